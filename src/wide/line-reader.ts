import { ByteReader } from '../bytes/byte-reader.js'
import { fixedRecords, type RecordPlace, type Records } from '../bytes/records.js'
import { VariableRecords } from '../bytes/variable-records.js'
import type { ByteWindow } from '../bytes/window.js'
import { isPadding, Litter } from '../detect/signs/untidy.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { Warnings } from '../errors/warnings.js'
import { Cursor } from './cursor.js'
import { EncodingChoice } from './encoding-choice.js'
import { type Excess, LineLimit } from './line-limit.js'
import { OpenLine } from './open-line.js'
import { type Settings, terminatorsOf } from './options.js'
import { detach, type PlainLines } from './plain-lines.js'
import { type BadSequence, describeBadSequence, Recovery } from './recovery.js'
import type { Position } from './run.js'
import { Watch } from './watch.js'

/**
 * The `fgetwln` core, which every API drives. It does no I/O: a driver puts bytes into `window`, and calls `next` until
 * that returns `undefined`. Then either the reader is `done`, or it needs more bytes.
 *
 * The engine frames the bytes, and the cursor decodes them a run at a time. Most lines are cut from the run as plain
 * ones. Any other goes through `readLine`, which calls on the choice of encoding, recovery, the limit and the watch.
 *
 * An error is thrown. The reader has then not moved, so the next call meets the same bytes in the same state.
 */
export class LineReader {
  readonly settings: Settings
  readonly engine: ByteReader
  readonly window: ByteWindow
  readonly choice: EncodingChoice
  readonly warnings: Warnings
  readonly watch: Watch
  readonly plain: PlainLines
  /** The last call found the end of the input. */
  done = false

  protected readonly cursor: Cursor
  private readonly recovery: Recovery
  private readonly limit: LineLimit
  /** What `tidy` drops. */
  private readonly litter: Litter | undefined
  private open: OpenLine | undefined
  /** The plain lines have come to the end of a run, and the next needs more bytes. */
  private betweenRuns = false
  /** The place after the last line delivered, while the reader is past it because it has dropped something. */
  private delivered: Checkpoint | undefined

  constructor(settings: Settings, from?: Checkpoint) {
    this.settings = settings
    this.engine = new ByteReader(recordsOf(settings))
    this.window = this.engine.window
    this.warnings = new Warnings(settings.onWarning, settings.path)
    this.choice = new EncodingChoice(settings, this.window, this.warnings)
    this.cursor = new Cursor(this.engine, settings)
    this.plain = this.cursor.plain
    this.recovery = new Recovery(settings)
    this.limit = new LineLimit(settings, this.window, this.cursor, this.warnings)
    this.watch = new Watch(settings, this.warnings, () => this.choice.auto?.laterText)
    this.litter = settings.tidy ? new Litter(terminatorsOf(settings)) : undefined
    if (from !== undefined) this.choice.resume(from)
    this.window.restart(from?.offset ?? 0)
    this.seek({ offset: from?.offset ?? 0, state: from?.state ?? 0, pending: '' }, from?.line ?? 0, from)
  }

  next(): string | undefined {
    const { plain } = this
    return plain.next < plain.limit || this.offerNextRun() ? plain.take() : this.nextWithChecks()
  }

  /** The lines passed, dropped ones included. */
  get lineCount(): number {
    return this.cursor.lineCount
  }

  /** The number of the last line delivered. */
  get lineNumber(): number {
    return this.delivered?.line ?? this.lineCount
  }

  /** The bad sequences passed. */
  get invalidCount(): number {
    return this.recovery.invalidCount
  }

  /** The place after the last line delivered. */
  checkpoint(): Checkpoint {
    return this.delivered ?? this.checkpointAt(this.position())
  }

  /** The place of the first text that has not been delivered or dropped. */
  position(): Position {
    return this.open?.start(this.window) ?? this.cursor.position()
  }

  /** Lends room in the window for `size` more bytes. */
  reserve(size: number): Uint8Array {
    return this.window.reserve(size, this.open?.floor ?? this.cursor.run.start.offset)
  }

  /** Goes to a position whose bytes are in the window, or are the next to come. Without `place`, that is in the same record and block. */
  seek(position: Position, lineCount: number, place?: RecordPlace): void {
    this.open = undefined
    this.betweenRuns = false
    this.delivered = undefined
    this.recovery.reset()
    this.choice.seek(position.offset)
    if (place !== undefined) this.engine.records?.resume?.(position.offset, place)
    this.cursor.restart(this.choice.codec, position, lineCount)
  }

  /** The line in progress. There is none at the start of a line, until something is done about it. */
  protected get line(): OpenLine | undefined {
    return this.open
  }

  protected openLine(): OpenLine {
    const { cursor } = this
    cursor.leavePlainLines()
    this.betweenRuns = false
    this.open ??= new OpenLine(cursor.run, cursor.index)
    return this.open
  }

  /** Where the plain lines reached the end of their run, goes straight on to those of the next. Returns whether any. */
  protected offerNextRun(): boolean {
    const { cursor, plain } = this
    if (!this.betweenRuns) {
      if (plain.limit === 0 || cursor.index < cursor.run.text.length) return false
      // A run may end with shift sequences, which belong to the next line.
      if (cursor.run.codec.stateless) cursor.leaveRun()
      else this.openLine()
    }
    const stop = cursor.decode(this.choice.decoder(false), undefined)
    this.betweenRuns = stop === 'starved' && this.open === undefined
    if (stop === undefined) this.offerPlainLines()
    if (plain.next >= plain.limit) return false
    this.open = undefined
    return true
  }

  private offerPlainLines(): void {
    const { cursor } = this
    const needsChecks = cursor.run.end.offset >= this.settings.to || this.choice.unconfirmed || this.delivered
    if (!needsChecks) cursor.offerPlainLines(this.limit.safeLength, this.watch)
  }

  private nextWithChecks(): string | undefined {
    if (this.betweenRuns) return undefined
    let line: string | null | undefined
    do line = this.readLine()
    while (line === null)
    return line !== undefined && this.settings.copy ? detach(line) : line
  }

  /** Reads to the end of the line. Returns `null` if the line was dropped. */
  protected readLine(): string | null | undefined {
    const { cursor } = this
    const { to } = this.settings
    this.done = this.open === undefined && cursor.run.end.offset >= to && this.position().offset >= to
    if (this.done) return undefined
    const line = this.openLine()
    for (;;) {
      this.skipLitter(line)
      const end = cursor.findTerminator()
      if (end >= 0) return this.finish(line, end, end + cursor.terminatorLength)
      const outcome = this.advance(line)
      if (outcome === 'starved') return undefined
      if (outcome === 'moved') continue
      const endsRecord = cursor.run.end.offset === line.frame?.end
      if (!endsRecord) this.dropLastLitter(line)
      this.done = !endsRecord && line.empty && line.fate !== 'long'
      if (this.done) return undefined
      this.jump(cursor.run.end)
      return this.finish(line, 0, 0)
    }
  }

  /** Adds the rest of the run to the line, and takes one step: the next run, or past a bad sequence. */
  protected advance(line: OpenLine): 'moved' | 'starved' | 'end' {
    const { choice, cursor } = this
    const end = cursor.decidedEnd
    this.checkLength(line, end)
    line.append(cursor.take(end))
    if (line.fate === 'long') this.release(line)
    if (!this.prepare(line)) return 'starved'

    const codec = this.recovery.codec ?? choice.decoder(this.lineCount === 0 && line.floor === 0)
    const stop = cursor.decode(codec, line.frame?.end)
    if (stop === undefined) return 'moved'
    if (stop === 'starved') return stop
    const changed = stop !== 'end' && this.reconsider(line, stop)
    if (changed === undefined) return 'starved'
    if (changed) this.reread(line)
    else if (cursor.seal()) return 'moved'
    else if (stop === 'end') return stop
    else this.passBadSequence(line, stop)
    return 'moved'
  }

  /** Under `'auto'`, a bad sequence may change the encoding. Returns whether it has, or `undefined` for more input. */
  private reconsider(line: OpenLine, { kind, offset, bytes }: BadSequence): boolean | undefined {
    if (kind !== 'illegal' || !this.choice.mayChange || this.recovery.codec !== undefined) return false
    const lineStart = line.start(this.window).offset
    return this.choice.reconsider({ offset, length: bytes.length, lineStart, line: this.lineCount + 1 })
  }

  /** Passes what lies before the next text: a BOM, or a record's descriptor. Returns false if it needs more input. */
  private prepare(line: OpenLine): boolean {
    const { window, choice, cursor } = this
    const { offset } = cursor.run.end
    if (offset === 0 && !choice.open()) return false
    if (!this.watch.prepare(choice.codec, window, offset)) return false
    let start = choice.pastBom(offset)
    if (this.engine.records !== undefined) {
      const frame = line.frame ?? this.engine.records.frame(window, start)
      if (frame === undefined) return false
      if ('problem' in frame) {
        const bytes = window.view(frame.offset, frame.offset + frame.length)
        throw this.toError(line, frame.problem, { ...cursor.run.end, codec: choice.codec, offset: frame.offset, bytes })
      }
      line.frame = frame
      start = Math.max(start, frame.start)
    }
    if (start > offset) this.jump({ offset: start, state: cursor.run.end.state, pending: cursor.take(Infinity) })
    return true
  }

  /** Ends the line at a terminator that lies from `end` to `after` in the run's text. */
  private finish(line: OpenLine, end: number, after: number): string | null {
    const { window, choice, cursor, settings } = this
    const { run } = cursor
    this.checkLength(line, end)
    if (choice.unconfirmed) {
      // The first byte of the terminator is as much as a reader of LF alone would have waited for.
      line.start(window)
      choice.confirm(run.locate(Math.min(end + 1, after), window).offset)
    }
    const text = line.fate === 'delivered' ? line.body.text + run.text.slice(cursor.index, end) : line.kept
    let terminator = run.text.slice(end, after)
    if (line.fate === 'delivered') this.inspect(line, text as string, end, line.frame ? undefined : terminator)
    if (text !== undefined) this.delivered = undefined
    else if (line.fate !== 'skipped') this.holdPlace(line)
    cursor.take(after)
    this.close(line)
    if (settings.tidy && settings.newline === 'any') terminator = terminator.slice(-2)
    return text === undefined ? null : settings.keepEnds ? text + terminator : text
  }

  /** Leaves the line, which ends at the cursor, and offers the lines of the run that need no checks. */
  protected close(line: OpenLine): void {
    const { choice, cursor, recovery } = this
    if (recovery.codec !== undefined) {
      recovery.invalidCount++
      const { state } = line.start(this.window)
      cursor.restart(choice.codec, { ...cursor.position(), state }, this.lineCount)
    }
    recovery.reset()
    this.open = undefined
    if (line.fate === 'skipped') this.delivered = undefined
    cursor.countLine()
    if (line.frame === undefined) this.offerPlainLines()
  }

  /** Shows the watch a line, or the next piece of one, which ends at `end` of the run's text. */
  protected inspect(line: OpenLine, text: string, end: number, terminator: string | undefined): void {
    const { window } = this
    const { run } = this.cursor
    if (this.recovery.codec !== undefined) return
    const locate = (): { offset: number; bytes: Uint8Array } => {
      const offset = Math.max(this.choice.pastBom(line.start(window).offset), line.frame?.start ?? 0)
      return { offset, bytes: window.view(offset, Math.max(offset, run.locate(end, window).offset)) }
    }
    const head = line.body.head.length < line.body.text.length ? line.body.head : text
    this.watch.inspect({ number: this.lineCount + 1, text, head, starts: line.columnsTaken === 0, terminator, locate })
  }

  private checkLength(line: OpenLine, index: number): void {
    const excess = this.limit.measure(line, index, this.choice.bomLength)
    if (excess !== undefined) this.overflow(line, index, excess)
  }

  private overflow(line: OpenLine, index: number, excess: Excess): void {
    const { choice, window } = this
    // The likely cause comes first. It is judged by the bytes up to the limit, which are here however they were cut.
    if (choice.unconfirmed) choice.confirm(Math.min(line.start(window).offset + this.settings.maxLineBytes, window.end))
    this.limit.apply(line, index, excess, choice.bomLength)
    this.holdPlace(line)
  }

  private passBadSequence(line: OpenLine, bad: BadSequence): void {
    const { recovery, choice, settings } = this
    const end = bad.offset + bad.bytes.length
    const endsInput = bad.kind === (line.frame ? 'short record' : 'incomplete')
    const isLitter = settings.tidy && endsInput && isPadding(bad.bytes)
    const mayBeCut = settings.onOverflow !== 'throw' && line.fate === 'delivered' && !isLitter
    if (mayBeCut && end > this.limit.end(line, choice.bomLength)) this.overflow(line, 0, settings.maxLineBytes)
    if (line.fate === 'delivered' && !isLitter) {
      if (recovery.startsOver(bad)) {
        this.reread(line)
        return
      }
      if (choice.unconfirmed) choice.confirm(end)
      const replacement = recovery.replace(bad, () => this.toError(line, describeBadSequence(settings, bad), bad))
      if (replacement === null) line.fate = 'invalid'
      line.appendReplacement(replacement ?? '')
    } else if (!isLitter) line.appendReplacement('')
    if (!isLitter) recovery.invalidCount++
    this.jump({ offset: end, state: bad.stateAfter, pending: '' })
  }

  /** Under `tidy`, passes the litter at the start of a line. It may be gigabytes long, and is no part of the line. */
  protected skipLitter(line: OpenLine): void {
    const { cursor } = this
    if (this.litter === undefined || !line.empty || line.columnsTaken > 0 || line.fate !== 'delivered') return
    const end = this.litter.skipLeading(cursor.run.text, cursor.index)
    if (end === cursor.index) return
    this.holdPlace(line)
    cursor.take(end)
    line.take(cursor.run, end)
  }

  /** Under `tidy`, takes the litter off the end of the last line. */
  private dropLastLitter(line: OpenLine): void {
    const { text } = line.body
    const end = this.litter?.findTrailing(text) ?? text.length
    if (end === text.length || line.fate !== 'delivered') return
    line.clear()
    line.append(text.slice(0, end))
  }

  /** The reader is about to pass something that it will not deliver, and its checkpoint must stay before that. */
  private holdPlace(line: OpenLine): void {
    this.delivered ??= this.checkpointAt(line.start(this.window))
  }

  /** Moves the start of the line to the cursor, so that the window can let the bytes before go. Returns their text. */
  protected release(line: OpenLine): string {
    const { cursor } = this
    if (cursor.index === cursor.run.text.length) this.jump(cursor.run.end)
    return line.take(cursor.run, cursor.index)
  }

  /** Goes back to the start of the line. */
  protected reread(line: OpenLine): void {
    const { offset, state, pending } = line.start(this.window)
    line.clear()
    if (line.frame?.provisional) line.frame = undefined
    const start = { offset: this.choice.pastBom(offset), state: this.recovery.codec ? 0 : state, pending }
    this.cursor.restart(this.choice.codec, start, this.lineCount)
  }

  /** Does the same, and forgets what has been tried on the line. */
  protected rereadAfresh(line: OpenLine): void {
    this.recovery.reset()
    this.reread(line)
  }

  protected jump(position: Position): void {
    this.cursor.jump(this.choice.codec, position)
  }

  private toError(
    line: OpenLine,
    problem: string,
    bad: Pick<BadSequence, 'codec' | 'offset' | 'bytes' | 'state'> & Partial<BadSequence>,
  ): IllegalSequenceError {
    return new IllegalSequenceError(problem, {
      encoding: bad.codec.name,
      offset: bad.offset,
      line: this.lineCount + 1,
      column: line.column,
      bytes: bad.bytes.slice(),
      incomplete: bad.kind === undefined ? bad.bytes.length === 0 : bad.kind !== 'illegal',
      partial: line.body.text,
      state: bad.state,
      checkpoint: this.checkpointAt(line.start(this.window)),
      path: this.settings.path,
    })
  }

  private checkpointAt({ offset, state }: Position): Checkpoint {
    const { choice, lineCount } = this
    const checkpoint: { -readonly [Field in keyof Checkpoint]: Checkpoint[Field] } = {
      version: 1,
      offset,
      line: lineCount,
      encoding: choice.codec.name,
      state,
    }
    const more = choice.describe()
    // Some programs ask after every line, and merging objects is slow.
    for (const _ in more) Object.assign(checkpoint, more)
    if (this.engine.records?.describe) Object.assign(checkpoint, this.engine.records.describe(offset))
    const fingerprint = this.window.fingerprint(offset)
    if (fingerprint) checkpoint.fingerprint = fingerprint
    return checkpoint
  }
}

function recordsOf({ recordLength, recordFormat }: Settings): Records | undefined {
  if (recordFormat !== undefined) return new VariableRecords(recordFormat)
  return recordLength === undefined ? undefined : fixedRecords(recordLength)
}
