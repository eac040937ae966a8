import type { ByteLines } from '../bytes/byte-lines.js'
import { lineTooLong } from '../errors/coded-error.js'
import type { Warnings } from '../errors/warnings.js'
import type { Settings } from '../wide/options.js'

/** Reads bytes through a delimiter, within `maxLineBytes` and under `onOverflow`. */
export class DelimitedReader {
  /** While the rest of a long line is being passed: how far that has come, and what is kept of the line. */
  private long: { offset: number; readonly kept: Uint8Array | undefined } | undefined
  private readonly bytes: ByteLines
  private readonly settings: Settings
  private readonly warnings: Warnings

  constructor(bytes: ByteLines, settings: Settings, warnings: Warnings) {
    this.bytes = bytes
    this.settings = settings
    this.warnings = warnings
  }

  /** The next line, if it ends in a line feed and needs nothing but the engine. */
  takePlainLine(): Uint8Array | undefined {
    return this.long === undefined ? this.bytes.takeLine(this.settings.maxLineBytes) : undefined
  }

  /** `fill` reads more, and returns false at the end. If it throws, the next call goes on from there. */
  read(delimiter: number, fill: () => boolean): Uint8Array | null {
    const { bytes } = this
    if (this.long?.offset !== bytes.offset) this.long = undefined
    for (let searched = 0, isEnd = false; ; ) {
      const found = bytes.window.indexOf(delimiter, bytes.offset + searched)
      const length = (found ?? bytes.window.end) - bytes.offset
      const isWhole = found !== undefined || isEnd
      if (this.long === undefined && length > this.settings.maxLineBytes) this.overflow()
      const { long } = this
      if (long === undefined) {
        if (isWhole) return bytes.available === 0 ? null : bytes.take(length + 1)
        searched = length
      } else {
        const last = bytes.take(length + 1).subarray(length)
        long.offset = bytes.offset
        searched = 0
        if (isWhole) this.long = undefined
        if (isWhole && long.kept) return new Uint8Array(Buffer.concat([long.kept, last]))
      }
      if (!isWhole) isEnd = !fill()
    }
  }

  private overflow(): void {
    const { bytes } = this
    const { maxLineBytes, onOverflow, path } = this.settings
    const place = { line: bytes.lineCount + 1, offset: bytes.offset }
    if (onOverflow === 'throw') throw lineTooLong(maxLineBytes, { path, ...place }, this.warnings.isRelative)
    const cuts = onOverflow === 'truncate'
    const problem = `${cuts ? 'cut' : 'dropped'} the line at byte ${place.offset}, which is longer than the limit of ${maxLineBytes} bytes`
    this.warnings.report('WARN_LONG_LINE', `${problem}; raise maxLineBytes to read all of it`, place)
    const kept = cuts ? bytes.window.view(place.offset, place.offset + maxLineBytes).slice() : undefined
    this.long = { offset: place.offset, kept }
  }
}
