// Compressed data, which is the commonest thing to be mistaken for a text file.
import { toHex } from '../errors/coded-error.js'

/** RFC 1952, 2.3.1: ID1, ID2, and the method, which is always deflate. */
export const GZIP_START: Uint8Array = Uint8Array.of(0x1f, 0x8b, 0x08)

export const SIGNATURE_BYTES = 8

/** A format, how its first bytes look in hex, and the program that unpacks it to a pipe. */
interface Archive {
  readonly name: string
  readonly start: string
  readonly tool: string
}

/** The format that the first bytes of an input are in, if it is a compressed one. */
export function findArchive(bytes: Uint8Array): Archive | undefined {
  const hex = toHex(bytes.subarray(0, SIGNATURE_BYTES))
  return [
    { name: 'gzip', start: toHex(GZIP_START), tool: 'gzip -dc' },
    { name: 'zip', start: '50 4B (03 04|05 06)', tool: 'unzip -p' },
    { name: 'bzip2', start: '42 5A 68 3\\d 31 41 59', tool: 'bzip2 -dc' },
    { name: 'xz', start: 'FD 37 7A 58 5A 00', tool: 'xz -dc' },
    { name: 'zstd', start: '28 B5 2F FD', tool: 'zstd -dc' },
  ].find(({ start }) => hex.search(start) === 0)
}

/** What to tell the user, if the first bytes of an input are those of an archive. */
export function describeArchive(start: Uint8Array): string | undefined {
  const archive = findArchive(start)
  return archive && `this is ${archive.name} data, not text; pipe it through \`${archive.tool}\` first`
}
