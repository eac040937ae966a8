import type { Codec } from '../codec.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { readPairTable } from '../shared/pair-table.js'
import { illegal } from '../shared/sequence.js'

/** EUC-KR, which is Windows code page 949: "EUC-KR decoder" in the WHATWG Encoding Standard. */
export function loadEucKr(): Codec {
  return multiByteCodec({
    name: 'EUC-KR',
    units: readPairTable('cp949', [[0x81, 0xfe]], [0x41, 0xfe]).units,
    decodeOther: (bytes, at) => (bytes[at] === 0x80 || bytes[at] === 0xff ? illegal(1) : badPair(bytes, at)),
  })
}
