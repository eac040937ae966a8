// Compressed data, which is the commonest thing to be mistaken for a text file.
import { latin1Text } from '../../encodings/platform/index.js'

/** RFC 1952, 2.3.1: ID1, ID2, and the method, which is always deflate. */
export const GZIP_START: readonly number[] = [0x1f, 0x8b, 0x08]

export const SIGNATURE_BYTES = 8

/** The other formats, and how each starts: a character to a byte. */
const FORMATS = ['zip', 'bzip2', 'xz', 'zstd']
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is sought.
const OTHER_STARTS = /^(?:(PK\x03\x04|PK\x05\x06)|(BZh\d1AY&)|(\xfd7zXZ\0)|(\(\xb5\/\xfd))/

/** The format that the first bytes of an input are in, if it is a compressed one. */
export function findArchive(bytes: Uint8Array): string | undefined {
  if (bytes[0] === GZIP_START[0] && bytes[1] === GZIP_START[1]) return 'gzip'
  const match = OTHER_STARTS.exec(latin1Text(bytes, 0, Math.min(bytes.length, SIGNATURE_BYTES)))
  return match ? FORMATS[match.lastIndexOf(match[0]) - 1] : undefined
}

/** What to tell the user, if the first bytes of an input are those of an archive. */
export function describeArchive(start: Uint8Array): string | undefined {
  const format = findArchive(start)
  if (format === undefined) return undefined
  const tool = format === 'zip' ? 'unzip -p' : `${format} -dc`
  return `this is ${format} data, not text; ${format === 'gzip' ? 'use decompress, or ' : ''}pipe it through \`${tool}\` first`
}
