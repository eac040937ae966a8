import { latin1Text } from '../../../encodings/platform/index.js'
import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import type { ByteWindow } from '../../bytes/window.js'
import { findUnmarkedUnicode } from '../../detect/unmarked-unicode.js'
import { codedError, nameOf } from '../../errors/coded-error.js'

/** UTF-16 without a BOM shows within this many bytes, and lines are checked until they cover the second number. */
const SAMPLE_BYTES = 1024
const ENOUGH_BYTES = 8
const TAB = 0x09

/** Where no encoding was named, refuses UTF-16 and UTF-32 without a BOM, which are often valid UTF-8. */
export class Utf16Guard {
  /** The first line has yet to show that it is neither. */
  armed = false
  private readonly path: string | undefined

  constructor(path: string | undefined) {
    this.path = path
  }

  /** Where any LF ends a line: stands down at once if the lines that it would judge are there, with no control code. */
  glance({ head }: ByteWindow): void {
    for (let at = 0; this.armed && at < head.length && head[at] >= TAB; at++) {
      this.armed = at < ENOUGH_BYTES || head[at] !== LINE_FEED
    }
  }

  /** Judges the input up to `end`, where a line ends or a bad sequence starts. */
  check(window: ByteWindow, end: number): void {
    const start = window.start > 0 ? undefined : window.view(0, Math.min(end, SAMPLE_BYTES))
    // CR and LF side by side end a line of bytes, so any UTF-16 has been appended.
    const name = start && !latin1Text(start).includes('\r\n') ? findUnmarkedUnicode(start) : undefined
    if (name !== undefined) {
      const problem = `the first line looks like ${name} without a byte order mark`
      const advice = `name the encoding: '${name.toLowerCase()}', or 'utf-8' to read the bytes as they are`
      throw codedError('EFTYPE', `${nameOf(this.path)}:1:1: ${problem}; ${advice}`)
    }
    this.armed = end < ENOUGH_BYTES
  }
}
