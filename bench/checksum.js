import { createHash } from 'node:crypto'

/** A hash of lines, with or without their LF. */
export function checksummer() {
  const hash = createHash('sha1')
  let lines = 0
  return {
    take(line) {
      lines++
      hash.update(line.endsWith('\n') ? line : `${line}\n`, 'utf16le')
    },
    result: () => ({ lines, checksum: hash.digest('hex') }),
  }
}

/** The hash of a text's lines. */
export function checksumOf(text) {
  const { take, result } = checksummer()
  take(text)
  return result().checksum
}
