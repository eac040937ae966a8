// Making a reader costs more than decoding a short text does. This goes without one where that would change nothing.
import type { Codec } from '../../encodings/codec.js'
import { hasByteUnits, isLegacy } from '../../encodings/shared/traits.js'
import { windowsPageFor } from '../detect/signs/c1.js'
import type { Settings } from '../wide/options.js'

const LONGEST_BYTES = 4096

/** Every sign of litter, of a misread BOM, of another width and of record descriptors has one of these. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is sought.
const SUSPECT = /[\0-\x06\x1a\ufeff]|\r\r|[\n\r].»/

/** Gives the text of some bytes, or `undefined` if a reader may have something to say about them. */
export type PlainDecoder = (bytes: Uint8Array) => string | undefined

export function plainDecoder({ encoding, onInvalid }: Settings): PlainDecoder | undefined {
  if (typeof encoding !== 'object' || !hasByteUnits(encoding.codec) || onInvalid === 'escape') return undefined
  const codec: Codec = encoding.codec
  const suspect = windowsPageFor(codec) ? new RegExp(`[\\x80-\\x9f]|${SUSPECT.source}`) : SUSPECT
  const isWatched = isLegacy(codec)
  return (bytes) => {
    if (bytes.length > LONGEST_BYTES || mayStartWithBom(bytes) || (isWatched && mayBeUtf8(bytes))) return undefined
    const { status, text } = codec.decode(bytes, 0, true)
    return status === 'done' && !suspect.test(text) ? text : undefined
  }
}

/** The BOM of UTF-32BE starts with NUL, which is suspect anyway. */
function mayStartWithBom(bytes: Uint8Array): boolean {
  return (bytes[0] === 0xef && bytes[1] === 0xbb) || (bytes[0] >= 0xfe && bytes[1] >= 0xfe)
}

/** False if all is ASCII, or if the first line that is not lacks the structure of UTF-8. */
function mayBeUtf8(bytes: Uint8Array): boolean {
  let owed = 0
  let isAscii = true
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]
    if (byte >> 6 === 2 ? owed-- === 0 : owed > 0) return false
    if (byte >= 0xc0) {
      owed = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3
      isAscii = false
    } else if (!isAscii && byte <= 0x0d) return true
  }
  return !isAscii && owed === 0
}
