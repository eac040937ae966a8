import type { Records } from './records.js'
import { ByteWindow } from './window.js'

const LINE_FEED = 0x0a

/** How a line end looks in the bytes of an encoding. It is a hint, since only the decoded text can tell for sure. */
export interface LineEndHint {
  /** Bytes of which a line end has one. */
  readonly bytes: readonly number[]
  readonly unitBytes: number
}

/**
 * The `fgetln` engine. It owns the window, and frames its bytes: as lines for `fgetln`, and as runs and records for the
 * decoder. It decodes nothing and does no I/O.
 */
export class ByteReader {
  readonly window = new ByteWindow()
  /** Where records start and end, if the input has those in place of terminators. */
  readonly records: Records | undefined
  /** Where the byte calls stand. The decoder keeps a place of its own, with its shift state. */
  offset = 0
  /** The line feeds passed. */
  lineCount = 0
  /** No line feed lies between `offset` and here, so a long line is searched only once. */
  private searched = 0

  constructor(records: Records | undefined) {
    this.records = records
  }

  seek(offset: number, lineCount: number): void {
    this.offset = offset
    this.searched = offset
    this.lineCount = lineCount
  }

  get available(): number {
    return this.window.end - this.offset
  }

  /** Lends the next line through its line feed, if all of it is there and at most `limit` bytes precede that. */
  takeLine(limit: number): Uint8Array | undefined {
    const { window, offset } = this
    const found = window.indexOf(LINE_FEED, Math.max(offset, this.searched))
    if (found === undefined) {
      this.searched = window.end
      return undefined
    }
    if (found - offset > limit) return undefined
    this.offset = found + 1
    this.lineCount++
    return window.view(offset, found + 1)
  }

  /**
   * Lends a run of the bytes from `from` up to `to`: all if they fit in `size`, or else up to a line end if it can.
   * If the caller `mayWait` for more input, the start of a line at the end of the bytes is held back.
   */
  lendRun(from: number, to: number, size: number, hint: LineEndHint, mayWait: boolean): Uint8Array | undefined {
    const { bytes, unitBytes } = hint
    const { window } = this
    const isAll = to - from <= size
    if (isAll && !mayWait) return window.view(from, to)
    // The first of the fewest equal parts that fit, in whole code units. So no run is a tiny rest.
    const limit = isAll ? to : from + 4 * Math.ceil((to - from) / Math.ceil((to - from) / size) / 4)
    let last = from - 1
    for (const byte of bytes) last = window.lastIndexOf(byte, last + 1, limit) ?? last
    const end = last < from ? limit : from + unitBytes * Math.ceil((last + 1 - from) / unitBytes)
    return isAll && (last < from || end > to) ? undefined : window.view(from, end)
  }

  /** Lends up to `count` bytes. */
  take(count: number): Uint8Array {
    const bytes = this.window.view(this.offset, this.offset + Math.min(count, this.available))
    this.offset += bytes.length
    this.lineCount += countLineFeeds(bytes)
    return bytes
  }

  /** The next byte, which must be available. */
  takeByte(): number {
    const byte = this.window.buffer[this.offset++ - this.window.start]
    if (byte === LINE_FEED) this.lineCount++
    return byte
  }

  pushBack(bytes: Uint8Array): void {
    this.window.prepend(bytes, this.offset)
    this.seek(this.offset - bytes.length, Math.max(0, this.lineCount - countLineFeeds(bytes)))
  }
}

function countLineFeeds(bytes: Uint8Array): number {
  let count = 0
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === LINE_FEED) count++
  return count
}
