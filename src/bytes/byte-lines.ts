import type { ByteWindow } from './window.js'

const LINE_FEED = 0x0a

/** The other side of the engine: it lends the window's bytes as they are, as lines for `fgetln` or by count. */
export class ByteLines {
  readonly window: ByteWindow
  /** Where the byte calls stand. The decoder keeps a place of its own, with its shift state. */
  offset = 0
  /** The line feeds passed. */
  lineCount = 0
  /** No line feed lies between `offset` and here, so a long line is searched only once. */
  private searched = 0

  constructor(window: ByteWindow) {
    this.window = window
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
