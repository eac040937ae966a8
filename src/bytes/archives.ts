// Compressed data, which is the commonest thing to be mistaken for a text file.
import { latin1Text } from '../../encodings/platform/index.js'

/** RFC 1952, 2.3.1: ID1, ID2, and the method, which is always deflate. */
export const GZIP_START: readonly number[] = [0x1f, 0x8b, 0x08]

export const SIGNATURE_BYTES = 8

/** How each format starts, a character to a byte. */
const SIGNATURES = Object.entries({
  gzip: [String.fromCharCode(GZIP_START[0], GZIP_START[1])],
  zip: ['PK\x03\x04', 'PK\x05\x06'],
  bzip2: Array.from('123456789', (blockSize) => `BZh${blockSize}1AY&`),
  xz: ['\xfd7zXZ\0'],
  zstd: ['(\xb5/\xfd'],
})

/** The format that the first bytes of an input are in, if it is a compressed one. */
export function findArchive(bytes: Uint8Array): string | undefined {
  const start = latin1Text(bytes, 0, Math.min(bytes.length, SIGNATURE_BYTES))
  return SIGNATURES.find(([, signatures]) => signatures.some((signature) => start.startsWith(signature)))?.[0]
}

/** What to tell the user, if the first bytes of an input are those of an archive. */
export function describeArchive(start: Uint8Array): string | undefined {
  const format = findArchive(start)
  if (format === undefined) return undefined
  const tool = format === 'zip' ? 'unzip -p' : `${format} -dc`
  return `this is ${format} data, not text; ${format === 'gzip' ? 'use decompress, or ' : ''}pipe it through \`${tool}\` first`
}
