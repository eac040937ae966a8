import { heapLimit } from '../../../encodings/platform/index.js'
import type { ByteWindow } from '../../bytes/window.js'
import { lineTooLong } from '../../errors/coded-error.js'
import type { Warnings } from '../../errors/warnings.js'
import type { Cursor } from '../cursor.js'
import type { Settings } from '../options.js'
import type { Line } from './line.js'

/** No sequence of a stateless encoding is longer. */
const MAX_SEQUENCE_BYTES = 4
/** V8 has no longer string. The margin is for a terminator. */
export const MAX_STRING_UNITS = 2 ** 29 - 2 ** 10
/** Any heap holds a line of this length, so a shorter one is spared the asking. */
export const SAFE_UNITS = 2 ** 20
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
  /** Where the text of a line starts: a BOM and a record's descriptor do not count. */
  private readonly textStart: (line: Line) => number

  constructor(
    settings: Settings,
    window: ByteWindow,
    cursor: Cursor,
    warnings: Warnings,
    textStart: (line: Line) => number,
  ) {
    this.settings = settings
    this.window = window
    this.cursor = cursor
    this.warnings = warnings
    this.textStart = textStart
  }

  /** The first line of the run, from the cursor up to `limit`, that may be too long; or `limit`. */
  findLong(limit: number, line: Line | undefined): number {
    const { run, list } = this.cursor
    const { maxLineBytes } = this.settings
    let { entry } = this.cursor
    if (run.end.offset - (line?.start.floor ?? run.start.offset) <= maxLineBytes) return limit
    // Shift sequences at the end of the run before may be part of the line.
    if (line !== undefined && !run.codec.stateless) return entry
    // Shift sequences have no text, and a mark that covers the rest of its line has one code unit.
    const safe = run.codec.stateless && !run.damage.standIns.coversLine ? maxLineBytes / MAX_SEQUENCE_BYTES : -1
    for (const { bounds } = list; entry < limit; entry++) {
      if (bounds[2 * entry + 1] - bounds[2 * entry] <= safe) continue
      const start = run.offsetAt(bounds[2 * entry], entry)
      if (run.offsetAt(bounds[2 * entry + 2], entry + 1) - start > maxLineBytes) break
    }
    return entry
  }

  /** Whether the line could pass `maxLineBytes` within the run. */
  isNear({ fate, start }: Line): boolean {
    return (
      fate !== 'skipped' && fate !== 'long' && this.cursor.run.end.offset - start.floor > this.settings.maxLineBytes
    )
  }

  /** The offset that the line must end by. */
  end(line: Line): number {
    return this.textStart(line) + this.settings.maxLineBytes
  }

  /** Why the line is too long with the run's text up to `index`, if it is. */
  measure(line: Line, index: number): Excess | undefined {
    const { cursor } = this
    if (this.isNear(line) && this.end(line) < cursor.run.offsetOf(index, cursor.entry))
      return this.settings.maxLineBytes
    const units = line.text.length + index - cursor.index
    return units > SAFE_UNITS && line.fate === 'delivered' ? exceedsMemory(units, line.isWide) : undefined
  }

  /** Throws, or warns and leaves the rest of the line to be passed. Its text reaches `index` of the run's. */
  apply(line: Line, index: number, excess: Excess): void {
    const { cursor } = this
    const { onOverflow, path } = this.settings
    const place = { line: cursor.lineCount + 1, offset: line.start.locate().offset }
    if (onOverflow === 'throw') throw lineTooLong(excess, { path, ...place }, this.warnings.isRelative)

    const cuts = onOverflow === 'truncate' && line.fate === 'delivered'
    if (this.warnings.wants('WARN_LONG_LINE')) {
      const limit = typeof excess === 'number' ? `longer than the limit of ${excess} bytes; raise maxLineBytes` : excess
      const problem = `${cuts ? 'cut' : 'dropped'} the line at byte ${place.offset}, which is ${limit} to read all of it`
      this.warnings.report('WARN_LONG_LINE', problem, place)
    }
    if (cuts)
      line.kept = line.text + (typeof excess === 'number' ? this.fitting(line).slice(0, index - cursor.index) : '')
    line.fate = 'long'
  }

  /** The whole characters from the cursor on that are within the limit. */
  private fitting(line: Line): string {
    const { run } = this.cursor
    const { offset, state, pending } = line.empty ? line.start.locate() : this.cursor.position()
    const from = Math.max(offset, this.textStart(line))
    const to = Math.min(this.end(line), run.end.offset)
    return from > to ? '' : pending + run.codec.decode(this.window.view(from, to), state, false).text
  }
}

/** The memory that long strings can live in. */
export function oldHeapBytes(): number {
  return Math.max(heapLimit() - YOUNG_HEAP_BYTES, 0)
}

/** Says what a line of so many code units is too long for, and what to try; or nothing if memory can hold it. */
function exceedsMemory(units: number, wide: boolean): string | undefined {
  if (units > MAX_STRING_UNITS)
    return `longer than a string can be, at ${MAX_STRING_UNITS} code units; set newline or recordLength`
  const heap = oldHeapBytes()
  if (units * (wide ? 2 : 1) <= heap * HEAP_SHARE) return undefined
  return `too long for a heap of ${Math.round(heap / 2 ** 20)} MiB; check the line terminator, or raise --max-old-space-size`
}
