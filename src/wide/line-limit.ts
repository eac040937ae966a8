import { heapLimit } from '../../encodings/platform/index.js'
import type { ByteWindow } from '../bytes/window.js'
import { lineTooLong } from '../errors/coded-error.js'
import type { Warnings } from '../errors/warnings.js'
import type { Cursor } from './cursor.js'
import type { OpenLine } from './open-line.js'
import type { Settings } from './options.js'

/** No sequence of a stateless encoding is longer. */
const MAX_SEQUENCE_BYTES = 4
/** V8 has no longer string. The margin is for a terminator. */
const MAX_STRING_UNITS = 2 ** 29 - 2 ** 10
/** Any heap holds a line of this length, so a shorter one is spared the asking. */
const SAFE_UNITS = 2 ** 20
/** V8 counts about this much for its young generation, where no long line lives. */
const YOUNG_HEAP_BYTES = 48 * 2 ** 20
/** The first use of a line copies its pieces into one string, and the program needs room too. */
const HEAP_SHARE = 1 / 3

/** Why a line is too long: `maxLineBytes`, or what it is too long for. */
export type Excess = number | string

/** Holds lines to `maxLineBytes` and to what memory can take, and applies `onOverflow`. */
export class LineLimit {
  private readonly settings: Settings
  private readonly window: ByteWindow
  private readonly cursor: Cursor
  private readonly warnings: Warnings

  constructor(settings: Settings, window: ByteWindow, cursor: Cursor, warnings: Warnings) {
    this.settings = settings
    this.window = window
    this.cursor = cursor
    this.warnings = warnings
  }

  /** The code units up to which a line of the run is certain to fit, or -1 if each must be measured. */
  get safeLength(): number {
    const { start, end, text, codec } = this.cursor.run
    const { maxLineBytes } = this.settings
    if (end.offset - start.offset <= maxLineBytes) return text.length
    return codec.stateless ? Math.floor(maxLineBytes / MAX_SEQUENCE_BYTES) : -1
  }

  /** The offset that the line must end by. A BOM and a record's descriptor do not count. */
  end(line: OpenLine, bomLength: number): number {
    return Math.max(line.start(this.window).offset, line.frame?.start ?? 0, bomLength) + this.settings.maxLineBytes
  }

  /** Why the line is too long with the run's text up to `index`, if it is. */
  measure(line: OpenLine, index: number, bomLength: number): Excess | undefined {
    const { run } = this.cursor
    const { maxLineBytes } = this.settings
    if (line.fate === 'skipped' || line.fate === 'long') return undefined
    if (run.end.offset - line.floor > maxLineBytes) {
      const limit = this.end(line, bomLength)
      if ((index < run.text.length ? run.offsetOf(index, this.window) : run.end.offset) > limit) return maxLineBytes
    }
    const units = line.body.text.length + index - this.cursor.index
    return units > SAFE_UNITS ? exceedsMemory(units, line.body.wide) : undefined
  }

  /** Throws, or warns and leaves the rest of the line to be passed. Its text reaches `index` of the run's. */
  apply(line: OpenLine, index: number, excess: Excess, bomLength: number): void {
    const { cursor, window } = this
    const { onOverflow, path } = this.settings
    const place = { line: cursor.lineCount + 1, offset: line.start(window).offset }
    if (onOverflow === 'throw') throw lineTooLong(excess, { path, ...place })

    const cuts = onOverflow === 'truncate' && line.fate === 'delivered'
    const limit = typeof excess === 'number' ? `longer than the limit of ${excess} bytes; raise maxLineBytes` : excess
    const problem = `${cuts ? 'cut' : 'dropped'} the line at byte ${place.offset}, which is ${limit} to read all of it`
    this.warnings.report('WARN_LONG_LINE', problem, place)
    if (cuts) {
      const fitting = typeof excess === 'number' ? cursor.run.indexAt(this.end(line, bomLength), window) : 0
      line.kept = line.body.text + cursor.run.text.slice(cursor.index, Math.min(fitting, index))
    }
    line.fate = 'long'
  }
}

function exceedsMemory(units: number, wide: boolean): string | undefined {
  if (units > MAX_STRING_UNITS)
    return `longer than a string can be, at ${MAX_STRING_UNITS} code units; set newline or recordLength`
  const heap = Math.max(heapLimit() - YOUNG_HEAP_BYTES, 0)
  if (units * (wide ? 2 : 1) <= heap * HEAP_SHARE) return undefined
  return `too long for a heap of ${Math.round(heap / 2 ** 20)} MiB; check the line terminator, or raise --max-old-space-size`
}
