import { getEncoding } from '../../../encodings/registry.js'
import { allowsEscape } from '../../../encodings/shared/traits.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import type { Warning } from '../../errors/warnings.js'
import { detach } from '../../wide/cursor.js'
import { stepOn } from '../../wide/deliver/closer-look.js'
import { nextLine } from '../../wide/lines.js'
import { hasRecords, type Settings } from '../../wide/options.js'
import { WideReader } from '../../wide/reader.js'
import type { PlainLines } from '../driver.js'
import { LENIENT, withAutoOf, withoutAuto } from './line-start.js'
import { STRETCH_BYTES, type Stretch } from './stretches.js'

/** A run that reaches `to` is read a line at a time, so the last run is kept this short. */
const LAST_RUN_BYTES = 256

/** Some lines that are handed out from the last to the first. */
export interface Backwards {
  takeLine(): string | undefined
  /** The count of the lines delivered, with those of all the pages before. */
  readonly lineNumber: number
  /** The bad sequences of the lines that have been passed. */
  readonly invalidCount: number
  /** The start of the last line delivered, if it is one of these. */
  start(): Checkpoint | undefined
  /** A core reader that has just delivered that line. */
  reader(): WideReader | undefined
}

/** Takes the line that ends at `end` from a reader that stands at its start, and has the caller's own options. */
export type ReadAlone = (reader: WideReader, end: Checkpoint) => string | undefined

/** A core reader that is moved about in bytes at hand. */
class StretchReader {
  readonly core: WideReader
  private readonly settings: Settings & { to: number }

  constructor(settings: Settings, start: Checkpoint) {
    this.settings = { ...settings }
    this.core = new WideReader(this.settings, { ...withoutAuto(start), relative: true })
  }

  /** Fills the window, but for the last `withheld` bytes. */
  load({ offset, bytes, head }: NonNullable<Stretch['held']>, withheld = 0): this {
    const { window } = this.core
    window.restart(offset, head)
    window.reserve(bytes.length, offset).set(bytes)
    window.commit(bytes.length - withheld)
    window.ended = withheld === 0
    return this
  }

  /** Readies it for the lines from `start` up to `to`, which will be numbered on from `line`. */
  seek({ offset, state, blockEnd }: Checkpoint, to: number, line = 0): WideReader {
    this.settings.to = to
    this.core.seek({ offset, state, blockEnd, pending: '' }, line)
    return this.core
  }
}

/** One line, or a run of plain ones with two bounds to each. Strings are cut only when due, or they would all outlive a collection. */
interface Piece {
  /** The count of the stretch's lines up to its end. */
  readonly end: number
  readonly text: string
  readonly bounds: ArrayLike<number> | undefined
}

interface Contents {
  readonly pieces: Piece[]
  /** With the lines that are in no piece. */
  readonly lineCount: number
  readonly invalidCount: number
}

/** Reads stretches forwards, and leaves out each line that would throw or call a handler before its turn. */
export class PageReader {
  /** A line that is left out may be one to deliver or to fail at. */
  readonly defers: boolean
  private readonly reader: StretchReader

  constructor(settings: Settings, start: Checkpoint) {
    const { onInvalid, onOverflow, maxLineBytes, onWarning, encoding } = settings
    const named = typeof encoding === 'object' && encoding.codec.name === start.encoding ? encoding.codec : undefined
    const escapes = onInvalid === 'escape' && allowsEscape(named ?? getEncoding(start.encoding))
    const defersInvalid = onInvalid !== 'replace' && onInvalid !== 'skip-line' && !escapes
    const defersLong = onOverflow === 'throw' && maxLineBytes < STRETCH_BYTES
    const warn = (warning: Warning): void => (warning.code === 'WARN_LONG_LINE' ? undefined : onWarning(warning))
    this.defers = defersInvalid || defersLong
    this.reader = new StretchReader(
      {
        ...settings,
        ...(defersInvalid && { onInvalid: 'skip-line' }),
        ...(defersLong && { onOverflow: 'skip-line', onWarning: warn }),
      },
      start,
    )
  }

  read({ start, end, held }: Required<Stretch>): Contents {
    const withheld = Math.min(held.offset + held.bytes.length - end.offset + LAST_RUN_BYTES, held.bytes.length)
    // The signs that watch for warnings remember lines by number, and must not take two for neighbours.
    const before = this.reader.core.lineCount + 1
    const reader = this.reader.seek(start, end.offset, before)
    const { cursor, window, invalidCount } = reader
    const pieces: Contents['pieces'] = []
    const readAtHand = (): void => {
      for (let line: string | null | undefined = null; line !== undefined; ) {
        if (reader.offerPlainLines()) {
          const { text, bounds } = cursor.list
          const { next, limit } = cursor
          cursor.next = limit
          pieces.push({ end: reader.lineCount - before, text, bounds: bounds.slice(next, limit + 1) })
        }
        line = stepOn(reader)
        if (typeof line === 'string') pieces.push({ end: reader.lineCount - before, text: line, bounds: undefined })
      }
    }
    this.reader.load(held, withheld)
    if (window.end > start.offset) readAtHand()
    window.commit(withheld)
    window.ended = true
    readAtHand()
    return { pieces, lineCount: reader.lineCount - before, invalidCount: reader.invalidCount - invalidCount }
  }
}

/** The lines of one stretch. Where each starts is worked out only if someone asks. */
export class Page implements Backwards, PlainLines {
  /** Of the run of plain lines at hand, two to a line: those that have been taken from its end, and all of them. */
  next = 0
  limit = 0
  private text = ''
  private bounds: ArrayLike<number> = []
  /** The place of the first of those, or else of the last line passed. */
  private first: number
  /** Before that run: the place of the last line delivered, and the count of such lines. */
  private lastIndex: number
  private delivered: number
  private lineStarts: LineStarts | undefined = undefined
  private alone: StretchReader | undefined = undefined
  private readonly contents: Contents
  /** From a line's start in the bounds to where it is cut. */
  private readonly reach: number
  private readonly copies: boolean
  private readonly stretch: Required<Stretch>
  private readonly settings: Settings
  private readonly readAlone: ReadAlone | undefined

  /** `lineNumber` lines have been delivered before it. */
  constructor(
    stretch: Required<Stretch>,
    settings: Settings,
    lineNumber: number,
    reader: PageReader,
    readAlone: ReadAlone,
  ) {
    this.contents = reader.read(stretch)
    this.first = this.lastIndex = this.contents.lineCount
    this.delivered = lineNumber
    this.reach = settings.keepEnds && !hasRecords(settings) ? 2 : 1
    this.copies = settings.copy
    this.stretch = stretch
    this.settings = settings
    this.readAlone = reader.defers ? readAlone : undefined
  }

  take(): string {
    const { bounds } = this
    this.next += 2
    const at = this.limit - this.next
    const line = this.text.slice(bounds[at], bounds[at + this.reach])
    return this.copies ? detach(line) : line
  }

  takeAll(before: readonly string[]): string[] {
    const lines = new Array<string>(before.length + (this.limit - this.next) / 2)
    for (let index = 0; index < before.length; index++) lines[index] = before[index]
    for (let index = before.length; index < lines.length; index++) lines[index] = this.take()
    return lines
  }

  get plainUnits(): number {
    return this.bounds[this.limit - this.next] - this.bounds[0]
  }

  takeLine(): string | undefined {
    if (this.next < this.limit) return this.take()
    this.lastIndex = this.taken
    this.delivered = this.lineNumber
    this.next = this.limit = 0
    for (const { pieces } = this.contents; this.first > 0; ) {
      const piece = pieces.at(-1)?.end === this.first ? pieces.pop() : undefined
      if (piece?.bounds !== undefined) {
        this.text = piece.text
        this.bounds = piece.bounds
        this.limit = piece.bounds.length - 1
        this.first -= this.limit / 2
        return this.take()
      }
      const line = piece?.text ?? this.takeDeferred(this.first - 1)
      this.first--
      if (line === undefined) continue
      this.lastIndex = this.first
      this.delivered++
      return line
    }
    return undefined
  }

  get lineNumber(): number {
    return this.delivered + this.next / 2
  }

  get invalidCount(): number {
    const { lineCount, invalidCount } = this.contents
    const passed = this.next > 0 ? this.taken : this.first
    if (invalidCount === 0 || passed === 0) return invalidCount
    return passed === lineCount ? 0 : invalidCount - this.starts().invalidBefore(passed)
  }

  start(): Checkpoint | undefined {
    return this.taken < this.contents.lineCount ? this.startOf(this.taken) : undefined
  }

  reader(): WideReader | undefined {
    const start = this.start()
    const reader = start && this.starts().reader.seek(start, Infinity, this.taken)
    if (reader) nextLine(reader)
    return reader
  }

  /** The place of the last line delivered. It is past the end if there is none. */
  private get taken(): number {
    return this.next > 0 ? this.first + (this.limit - this.next) / 2 : this.lastIndex
  }

  private takeDeferred(index: number): string | undefined {
    if (this.readAlone === undefined) return undefined
    const [start, end] = [this.startOf(index), this.startOf(index + 1)]
    this.alone ??= new StretchReader(this.settings, this.stretch.start).load(this.stretch.held)
    return this.readAlone(this.alone.seek(start, end.offset, this.delivered), end)
  }

  private startOf(index: number): Checkpoint {
    const { start, end } = this.stretch
    if (index === 0) return start
    return index === this.contents.lineCount ? end : withAutoOf(start, this.starts().startOf(index))
  }

  private starts(): LineStarts {
    this.lineStarts ??= new LineStarts(this.stretch, this.settings, Math.min(this.taken + 1, this.contents.lineCount))
    return this.lineStarts
  }
}

/** A second reading of a stretch, with options that drop no line. It notes how the reader stands before each. */
class LineStarts {
  readonly reader: StretchReader
  /** Four to a line: the offset, the shift state, the end of the block, and the bad sequences before it. */
  private readonly notes: Float64Array

  constructor({ start, held }: Required<Stretch>, settings: Settings, lineCount: number) {
    this.reader = new StretchReader({ ...settings, ...LENIENT, copy: false }, start).load(held)
    this.notes = new Float64Array(4 * lineCount)
    const { notes } = this
    const core = this.reader.seek(start, Infinity)
    for (let at = 4; at < notes.length; at += 4) {
      nextLine(core)
      const { offset, state, blockEnd = 0 } = core.position()
      notes[at] = offset
      notes[at + 1] = state
      notes[at + 2] = blockEnd
      notes[at + 3] = core.invalidCount
    }
  }

  startOf(index: number): Checkpoint {
    const { notes } = this
    const position = {
      offset: notes[4 * index],
      state: notes[4 * index + 1],
      blockEnd: notes[4 * index + 2],
      pending: '',
    }
    return this.reader.core.checkpointAt(position, 0)
  }

  invalidBefore(index: number): number {
    return this.notes[4 * index + 3]
  }
}
