// The kernel, in AssemblyScript. Each decoder and encoder converts the plainly valid start of the bytes at INPUT,
// writes the result at `out`, and returns the count of bytes read. It never says why it stopped.
// The decoder of UTF-8 can also go on past bad sequences.
import { MEMORY_BYTES } from '../layout'
import { fillCodeShuffles } from './encode-by-table'
import { fillUtf8Shuffles } from './encode-utf8'
import { fillSplats, fillUnitShuffles } from './vectors'

export { decodeDoubleByte } from './decode-double-byte'
export { decodeIso2022Jp } from './decode-iso-2022-jp'
export { decodeSingleByte } from './decode-single-byte'
export { decodeUtf8 } from './decode-utf8'
export { decodeUtf16 } from './decode-utf16'
export { encodeByTable } from './encode-by-table'
export { encodePacked } from './encode-packed'
export { encodeUtf8 } from './encode-utf8'
export { indexOfRange } from './index-of-range'
export { listLines } from './list-lines'
export { narrow } from './narrow'

memory.grow((MEMORY_BYTES >> 16) + 1 - memory.size())
fillSplats()
fillUnitShuffles()
fillUtf8Shuffles()
fillCodeShuffles()
