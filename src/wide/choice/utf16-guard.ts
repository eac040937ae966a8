import { latin1Text } from '../../../encodings/platform/index.js'
import type { ByteWindow } from '../../bytes/window.js'
import { findUnmarkedUnicode } from '../../detect/unmarked-unicode.js'
import { codedError, nameOf } from '../../errors/coded-error.js'

/** UTF-16 without a BOM shows within this many bytes, and lines are checked until they cover the second number. */
const SAMPLE_BYTES = 1024
const ENOUGH_BYTES = 8

// biome-ignore lint/suspicious/noControlCharactersInRegex: the high bytes of UTF-16 are what is sought.
const HIGH_BYTE = /[\0-\x08]/

/** Where no encoding was named, refuses UTF-16 and UTF-32 without a BOM, which are often valid UTF-8. */
export class Utf16Guard {
  /** The first line has yet to show that it is neither. */
  armed = false
  private readonly path: string | undefined

  constructor(path: string | undefined) {
    this.path = path
  }

  /** Judges the input up to `end`, where a line ends or a bad sequence starts. */
  check(window: ByteWindow, end: number): void {
    const start = window.start > 0 ? undefined : window.view(0, Math.min(end, SAMPLE_BYTES))
    const text = start ? latin1Text(start) : ''
    // CR and LF side by side end a line of bytes, so any UTF-16 has been appended.
    const name = start && HIGH_BYTE.test(text) && !text.includes('\r\n') ? findUnmarkedUnicode(start) : undefined
    if (name !== undefined) {
      const problem = `the first line looks like ${name} without a byte order mark`
      const advice = `name the encoding: '${name.toLowerCase()}', or 'utf-8' to read the bytes as they are`
      throw codedError('EFTYPE', `${nameOf(this.path)}:1:1: ${problem}; ${advice}`)
    }
    this.armed = end < ENOUGH_BYTES
  }
}
