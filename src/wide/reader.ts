// The `fgetwln` core. A run of bytes goes through three steps, once each: the decoder makes it text, with a mark for each
// bad sequence; the cursor cuts that into lines; and the reader delivers them. lines.ts, blocks.ts and characters.ts
// are the three ways to take text from it.
import { describeArchive } from '../bytes/archives.js'
import { ByteReader } from '../bytes/byte-reader.js'
import { endsAfter, fixedRecords } from '../bytes/records.js'
import { variableRecords } from '../bytes/variable-records.js'
import type { ByteWindow } from '../bytes/window.js'
import { Litter } from '../detect/signs/untidy.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { remedies } from '../errors/remedies.js'
import { Warnings } from '../errors/warnings.js'
import { Cursor } from './cursor.js'
import { type BadSequence, NO_STAND_INS } from './decode/damage.js'
import { Decoder } from './decode/decoder.js'
import { type Position, Run } from './decode/run.js'
import { Bookmark, Line } from './deliver/line.js'
import { LineLimit } from './deliver/line-limit.js'
import { Recovery } from './deliver/recovery.js'
import { Watch } from './deliver/watch.js'
import { EncodingChoice } from './encoding-choice.js'
import { type Settings, terminatorsOf } from './options.js'

/** For the sake of `raw()`, the window holds up to this much that the reader itself is done with. */
const MOST_SPARE_BYTES = 1024 * 1024

/**
 * The three steps over one input, and the place that they have come to. It does no I/O: a driver puts bytes into
 * `window`, and takes text until it gets `undefined`. Then either the reader is `done`, or it needs more bytes.
 *
 * An error is thrown. The reader has then not moved, so the next call meets the same bytes in the same state.
 */
export class WideReader {
  readonly settings: Settings
  readonly window: ByteWindow
  readonly cursor: Cursor
  readonly choice: EncodingChoice
  readonly warnings: Warnings
  readonly recovery: Recovery
  readonly limit: LineLimit
  readonly watch: Watch
  /** What `tidy` drops. */
  readonly litter: Litter | undefined
  /** The last call found the end of the input. */
  done = false
  /** The line in progress. There is none at the start of a line, until something is done about it. */
  line: Line | undefined = undefined
  /** The number of the last line that was truncated. */
  truncated = -1
  private readonly decoder: Decoder
  /** The start of a line that was delivered, where the cursor's list cannot tell it. */
  private last: Bookmark | undefined = undefined
  /** The place after the last line delivered, while the reader is past it because it has dropped something. */
  private held: Bookmark | Checkpoint | undefined = undefined

  constructor(settings: Settings, from?: Checkpoint) {
    const { recordLength, recordFormat } = settings
    this.settings = settings
    const engine = new ByteReader(
      recordFormat ? variableRecords(recordFormat) : recordLength ? fixedRecords(recordLength) : undefined,
    )
    const { window } = engine
    this.window = window
    this.warnings = new Warnings(settings.onWarning, settings.path, from)
    this.choice = new EncodingChoice(settings, window, this.warnings)
    if (from !== undefined) this.choice.resume(from)
    const { offset = 0, state = 0, line = 0 } = from ?? {}
    window.restart(offset)
    this.choice.seek(offset)
    this.decoder = new Decoder(engine)
    if (offset > 0) this.decoder.startSmall()
    const start = { offset, state, pending: '', ...(from && endsAfter(offset, from)) }
    this.cursor = new Cursor(settings, new Run(window, this.choice.codec, start), line)
    this.recovery = new Recovery(settings, window)
    this.limit = new LineLimit(settings, window, this.cursor, this.warnings, (line) => this.textStart(line))
    this.watch = new Watch(settings, this.warnings, () => this.choice.auto?.laterText)
    this.litter = settings.tidy ? new Litter(terminatorsOf(settings)) : undefined
  }

  /** The lines passed, dropped ones included. */
  get lineCount(): number {
    return this.cursor.lineCount
  }

  /** The number of the last line delivered. */
  get lineNumber(): number {
    const { held } = this
    return held instanceof Bookmark ? held.lineCount : (held?.line ?? this.lineCount)
  }

  /** The bad sequences passed. */
  get invalidCount(): number {
    return this.cursor.invalidCount
  }

  /** The place after the last line delivered. */
  checkpoint(): Checkpoint {
    return this.heldCheckpoint() ?? this.checkpointAt(this.position(), this.lineCount)
  }

  checkpointAt(position: Position, line: number): Checkpoint {
    const { choice } = this
    const { offset, state } = position
    const checkpoint: { -readonly [Field in keyof Checkpoint]: Checkpoint[Field] } = {
      version: 1,
      offset,
      line,
      encoding: choice.codec.name,
      state,
    }
    if (this.warnings.isRelative) checkpoint.relative = true
    const more = choice.describe()
    // Some programs ask after every line, and merging objects is slow.
    for (const _ in more) Object.assign(checkpoint, more)
    if (this.settings.recordFormat) Object.assign(checkpoint, endsAfter(offset, position))
    const fingerprint = this.window.fingerprint(offset)
    if (fingerprint) checkpoint.fingerprint = fingerprint
    return checkpoint
  }

  /** The place of the first text that has not been delivered or dropped. */
  position(): Position {
    return this.line?.start.locate() ?? this.cursor.position()
  }

  /** The start of the last line passed, unless the reader has gone on to the bytes after that line. */
  startOfLast(): Position | undefined {
    const hasMoved = this.line !== undefined && this.position().offset < this.window.end
    const last = hasMoved ? undefined : this.markLast()
    return last && last.floor >= this.window.start ? last.locate() : undefined
  }

  /** The offset of a line's first text, after any BOM or descriptor. */
  textStart({ start, frame }: Line): number {
    return Math.max(this.choice.pastBom(start.locate().offset), frame?.start ?? 0)
  }

  /** Lends room in the window for `size` more bytes. */
  reserve(size: number): Uint8Array {
    const needed = this.line?.start.floor ?? this.cursor.run.start.offset
    const floorOf = (mark?: Bookmark): number => (mark && needed - mark.floor <= MOST_SPARE_BYTES ? mark.floor : needed)
    return this.window.reserve(size, Math.min(needed, floorOf(this.last), floorOf(this.litter && this.line?.origin)))
  }

  /** Goes to a position whose bytes are in the window, or are the next to come. */
  seek(position: Position, lineCount: number): void {
    this.line = this.held = this.last = undefined
    this.recovery.reset()
    this.choice.seek(position.offset)
    this.restart(position, lineCount)
  }

  /** A line of the run starts at the cursor, and only what is in it can call for a closer look. */
  get isAtWholeLine(): boolean {
    const { cursor } = this
    if (!cursor.hasWholeLine || this.line?.isFresh === false) return false
    return cursor.run.end.offset < this.settings.to && !this.choice.unconfirmed && this.recovery.codec === undefined
  }

  /** Passes such a line in one step. */
  passLine(isDelivered: boolean): void {
    this.held = isDelivered ? undefined : (this.held ?? this.line?.start ?? new Bookmark(this.cursor))
    this.last = this.line?.origin
    this.line = undefined
    this.cursor.passLine()
    if (!isDelivered) this.tellOfDrop()
  }

  /** Lets the cursor take the lines ahead that need no closer look. Returns whether there are any: take one at once. */
  offerPlainLines(): boolean {
    const { cursor, line } = this
    if (cursor.next < cursor.limit) return true
    if (!this.isAtWholeLine) return false
    const { entry } = cursor
    const clean = cursor.findUnjudgedLine()
    const limit = clean > entry ? this.limit.findLong(this.watch.firstSuspect(cursor.list, entry, clean), line) : entry
    if (limit === entry) return false
    cursor.limit = 2 * limit
    this.last = line?.origin
    this.line = this.held = undefined
    return true
  }

  openLine(): Line {
    const { cursor } = this
    cursor.limit = 0
    this.line ??= new Line(cursor)
    this.line.frame ??= cursor.frame
    return this.line
  }

  /** Leaves the line, which the cursor is at the end of. */
  closeLine(line: Line): void {
    const { cursor, recovery } = this
    cursor.passLine()
    if (recovery.codec !== undefined) {
      cursor.addInvalid(1)
      this.restart({ ...cursor.position(), state: line.start.locate().state })
    }
    recovery.reset()
    this.line = undefined
    this.last = line.origin
    if (line.kept !== undefined) this.truncated = this.lineCount
    if (line.fate === 'skipped' || line.fate === 'delivered' || line.kept !== undefined) this.held = undefined
    else this.held ??= line.start
    if (line.fate === 'invalid') this.tellOfDrop()
  }

  /** Goes on to the next run, with the text that has not been passed. It may go back to the start of the line instead. */
  nextRun(): 'moved' | 'starved' | 'end' {
    const { choice, cursor, recovery } = this
    this.heldCheckpoint()
    // If no more bytes come, the last line stays the last.
    this.last = cursor.run.end.offset === this.window.end ? this.markLast() : undefined
    if (!this.prepare()) return 'starved'
    const codec = recovery.codec ?? choice.decoder(this.line?.start.floor === 0 && this.lineCount === 0)
    const seeksEvidence = choice.seeksEvidence && recovery.codec === undefined
    const standIns = seeksEvidence ? NO_STAND_INS : recovery.standInsFor(codec)
    const run = this.decoder.decodeAfter(cursor.run, cursor.index, codec, standIns)
    if (typeof run === 'string') return run
    if (!(run instanceof Run)) {
      const found = { ...run, codec: choice.codec, state: cursor.run.end.state }
      const kind = run.length === 0 ? 'incomplete' : 'illegal'
      // No policy can pass a broken descriptor.
      throw this.toError(this.openLine(), run.problem, { ...found, kind }, false)
    }
    const changed = seeksEvidence && run.damage.count > 0 && this.reconsider(this.openLine(), run)
    if (changed === undefined) return 'starved'
    if (changed) this.reread(this.openLine())
    else {
      cursor.load(run)
      this.decoder.sizeAfter(run, cursor.list.count)
    }
    return 'moved'
  }

  /** The reader is about to pass a part of the line that it will not deliver, and its checkpoint must stay before that. */
  holdPlace(line: Line): void {
    this.held ??= line.start
  }

  /** Moves the start of the line to the cursor, so that the window can let the bytes before go. Returns their text. */
  release(line: Line): string {
    const { cursor } = this
    if (cursor.index === cursor.run.text.length && !cursor.hasLineEnd) this.jump(cursor.run.end)
    return line.take(cursor)
  }

  /** Goes back to the start of the line. */
  reread(line: Line): void {
    const start = line.start.locate()
    line.clear()
    line.frame = undefined
    this.restart({ ...start, offset: this.choice.pastBom(start.offset), state: this.recovery.codec ? 0 : start.state })
  }

  /** Puts the cursor at a position, with nothing decoded. */
  jump(position: Position, lineCount?: number): void {
    this.cursor.load(new Run(this.window, this.choice.codec, position), lineCount)
  }

  /** Does the same where it may soon jump again. */
  restart(position: Position, lineCount?: number): void {
    this.decoder.startSmall()
    this.jump(position, lineCount)
  }

  /** `problem` says what is wrong with the bytes that come next in the line. */
  toError(line: Line, problem: string, bad: Omit<BadSequence, 'stateAfter'>, hasRemedy = true): IllegalSequenceError {
    const archive = describeArchive(this.window.head)
    const advice = hasRemedy ? remedies(this.settings, bad, this.choice.bomLength > 0) : ''
    return new IllegalSequenceError(archive ? `${problem}; ${archive}` : problem + advice, {
      encoding: bad.codec.name,
      offset: bad.offset,
      line: this.lineCount + 1,
      column: line.column,
      bytes: this.recovery.bytesOf(bad).slice(),
      incomplete: bad.kind !== 'illegal',
      partial: line.text,
      state: bad.state,
      checkpoint: this.checkpointAt(line.start.locate(), this.lineCount),
      path: this.settings.path,
    })
  }

  /** Passes a BOM, and lets go of the last run. Returns false if it needs more input. */
  private prepare(): boolean {
    const { choice, cursor } = this
    const { end, text } = cursor.run
    if (end.offset === 0 && !choice.open()) return false
    if (!this.watch.prepare(choice.codec, this.window, end.offset)) return false
    const offset = choice.pastBom(end.offset)
    if (offset > end.offset) this.jump({ offset, state: end.state, pending: cursor.pass(text.length) })
    // V8 mostly collects garbage when it makes the next text, and would grow its heap if the last were still in use.
    else if (text !== '' && this.line?.empty !== false && cursor.index === text.length) this.jump(end)
    return true
  }

  /** Under `'auto'`, a run's bad sequence may change the encoding. Returns whether it has, or `undefined` for more input. */
  private reconsider(line: Line, { damage, codec }: Run): boolean | undefined {
    const { kind, offset, length } = damage.describe(0, codec)
    const lineStart = line.start.locate().offset
    return kind === 'illegal' && this.choice.reconsider({ offset, length, lineStart, line: this.lineCount + 1 })
  }

  private tellOfDrop(): void {
    const { settings, window } = this
    if (settings.onDrop === undefined) return
    // The window has lost the start only if megabytes of litter came first.
    settings.onDrop(window.view(this.startOfLast()?.offset ?? window.start, this.position().offset), this.choice.codec)
    // The line has been handed over, so a checkpoint passes it.
    this.held = undefined
  }

  private markLast(): Bookmark | undefined {
    const { cursor, last } = this
    if (last?.lineCount === cursor.lineCount - 1) return last
    return cursor.entry > 0 ? new Bookmark(cursor, 1) : undefined
  }

  /** A held place must be worked out before its bytes leave the window. */
  private heldCheckpoint(): Checkpoint | undefined {
    if (this.held instanceof Bookmark) this.held = this.checkpointAt(this.held.locate(), this.held.lineCount)
    return this.held
  }
}
