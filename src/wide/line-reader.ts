import type { Codec } from '../../encodings/codec.js'
import { ByteWindow } from '../bytes/window.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { lineTooLong } from '../errors/coded-error.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { Warnings } from '../errors/warnings.js'
import { EncodingChoice } from './encoding-choice.js'
import { OpenLine } from './open-line.js'
import type { Settings } from './options.js'
import { type BadSequence, describeBadSequence, fallbackScope, recover } from './recovery.js'
import { type Position, Run } from './run.js'
import { RunDecoder } from './run-decoder.js'
import { Splitter } from './splitter.js'

/** No sequence of a stateless encoding is longer. */
const MAX_SEQUENCE_BYTES = 4

/**
 * The `fgetwln` core, which every face drives. It does no I/O: a face puts bytes into `window`, and calls `next` until
 * that returns `undefined`. Then either the reader is `done`, or it needs more bytes.
 *
 * An error is thrown. The reader has then not moved, so the next call meets the same bytes in the same state.
 */
export class LineReader {
  readonly window = new ByteWindow()
  readonly choice: EncodingChoice
  readonly settings: Settings
  readonly warnings: Warnings
  /** The lines passed, dropped ones included. */
  lineCount = 0
  /** The bad sequences passed. */
  invalidCount = 0
  /** The last call found the end of the input. */
  done = false

  protected run!: Run
  /** The first code unit of the run's text that has not been passed. */
  protected cursor = 0
  /** The line in progress, unless it starts at the cursor and nothing has been done about it. */
  protected open: OpenLine | undefined
  /** The lines before this entry of the splitter's list need no check at all. */
  private plainEnd = 0
  protected readonly splitter: Splitter
  private readonly decoder = new RunDecoder(this.window)
  /** The start of the input has been looked at for a byte order mark. */
  private opened = false
  /** The place after the last line delivered, while the reader is past it because of dropped lines. */
  private delivered: Checkpoint | undefined

  constructor(settings: Settings, from?: Checkpoint) {
    this.settings = settings
    this.warnings = new Warnings(settings.onWarning, settings.path)
    this.choice = new EncodingChoice(settings)
    this.splitter = new Splitter(settings)
    if (from !== undefined) this.choice.resume(from)
    this.window.restart(from?.offset ?? 0)
    this.seek({ offset: from?.offset ?? 0, state: from?.state ?? 0, pending: '' }, from?.line ?? 0)
  }

  next(): string | undefined {
    return this.hasPlainLine ? this.nextPlain() : this.nextWithChecks()
  }

  /** The next line lies whole in the run, and needs no check. */
  get hasPlainLine(): boolean {
    return this.splitter.next < this.plainEnd
  }

  /** Takes the line that `hasPlainLine` has promised. It cannot fail. */
  nextPlain(): string {
    const { splitter, settings, cursor } = this
    const end = splitter.starts[splitter.next]
    this.cursor = splitter.pass(end)
    this.lineCount++
    const line = splitter.text.slice(cursor, settings.keepEnds ? this.cursor : end)
    return settings.copy ? detach(line) : line
  }

  /** The number of the last line delivered. */
  get lineNumber(): number {
    return this.delivered?.line ?? this.lineCount
  }

  /** The place after the last line delivered. */
  checkpoint(): Checkpoint {
    return this.delivered ?? this.checkpointAt(this.position())
  }

  /** The place of the first text that has not been delivered or dropped. */
  position(): Position {
    return this.open?.start(this.window) ?? this.run.locate(this.cursor, this.window)
  }

  /** Lends room in the window for `size` more bytes. */
  reserve(size: number): Uint8Array {
    return this.window.reserve(size, this.open?.floor ?? this.run.start.offset)
  }

  /** Goes to a position whose bytes are in the window, or are the next to come. */
  seek(position: Position, lineCount: number): void {
    this.open = undefined
    this.delivered = undefined
    this.lineCount = lineCount
    this.opened = position.offset !== 0
    this.choice.unconfirmed &&= position.offset === 0
    this.decoder.startSmall()
    this.jump(position)
  }

  private nextWithChecks(): string | undefined {
    let line: string | null | undefined
    do line = this.readLine()
    while (line === null)
    return line !== undefined && this.settings.copy ? detach(line) : line
  }

  /** Reads to the end of the line. Returns `null` if the line was dropped. */
  protected readLine(): string | null | undefined {
    const { to } = this.settings
    this.done = this.open === undefined && this.run.end.offset >= to && this.position().offset >= to
    if (this.done) return undefined
    const line = this.openLine()
    for (;;) {
      const end = this.splitter.find(this.cursor)
      if (end >= 0) return this.finish(line, end, end + this.splitter.length)
      const outcome = this.advance(line)
      if (outcome === 'starved') return undefined
      if (outcome === 'moved') continue
      this.done = line.empty && this.run.end.offset !== line.recordEnd
      if (this.done) return undefined
      this.jump(this.run.end)
      return this.finish(line, 0, 0)
    }
  }

  protected openLine(): OpenLine {
    this.plainEnd = 0
    this.open ??= new OpenLine(this.run, this.cursor)
    return this.open
  }

  /** Adds the rest of the run to the line, and takes one step: the next run, or past a bad sequence. */
  protected advance(line: OpenLine): 'moved' | 'starved' | 'end' {
    const { window, choice, splitter, settings } = this
    const undecided = this.run.text.length - splitter.countUndecided(this.cursor)
    line.append(this.run.text.slice(this.cursor, undecided))
    this.cursor = undecided
    if (!this.opened && this.run.end.offset === 0) {
      if (!choice.open(window)) return 'starved'
      this.opened = true
      const pending = this.run.text.slice(undecided)
      if (choice.bomLength > 0) this.jump({ offset: choice.bomLength, state: 0, pending })
    }
    this.checkLength(line, this.cursor)
    if (settings.recordLength !== undefined) line.recordEnd ??= this.run.end.offset + settings.recordLength

    const step = this.decoder.decodeAfter(this.run, this.cursor, this.codecFor(line), line.recordEnd)
    if (step instanceof Run) this.load(step)
    else if (step === 'starved') return step
    else if (step !== 'end' && choice.undecided && step.kind === 'illegal') {
      if (!choice.detect(window, line.start(window).offset, step.offset)) return 'starved'
      this.reread(line)
    } else if (this.cursor < this.run.text.length) splitter.final = true
    else if (step === 'end') return step
    else this.passBadSequence(line, step)
    return 'moved'
  }

  /** Ends the line at a terminator that lies from `end` to `after` in the run's text. */
  private finish(line: OpenLine, end: number, after: number): string | null {
    const { window, run } = this
    this.checkLength(line, end)
    if (this.choice.unconfirmed) {
      // The first byte of the terminator is as much as a reader of LF alone would have waited for.
      line.start(window)
      this.choice.confirm(window, run.locate(Math.min(end + 1, after), window).offset)
    }
    const text = line.text + run.text.slice(this.cursor, this.settings.keepEnds ? after : end)
    if (line.dropped === 'invalid') this.delivered ??= this.checkpointAt(line.start(window))
    else this.delivered = undefined
    this.cursor = after
    this.close(line)
    return line.dropped === undefined ? text : null
  }

  /** Leaves the line, which ends at the cursor, and works out which lines of the run need no checks. */
  protected close(line: OpenLine): void {
    const { window, settings } = this
    if (line.fallback === 'trying') {
      this.invalidCount++
      const { state } = line.start(window)
      this.decoder.startSmall()
      this.jump({ ...this.run.locate(this.cursor, window), state })
    }
    this.open = undefined
    this.lineCount++
    const { start, end } = this.run
    if (end.offset >= settings.to || this.choice.unconfirmed || line.dropped !== undefined) return
    const allFit = end.offset - start.offset <= settings.maxLineBytes
    if (!allFit && !this.choice.codec.stateless) return
    const maxLength = allFit ? this.run.text.length : Math.floor(settings.maxLineBytes / MAX_SEQUENCE_BYTES)
    this.plainEnd = this.splitter.findPlainLines(this.cursor, maxLength)
  }

  /** Throws if the line, taken up to `index` of the run's text, is too long. */
  private checkLength(line: OpenLine, index: number): void {
    const { window, run } = this
    const { maxLineBytes, path } = this.settings
    if (run.end.offset - line.floor <= maxLineBytes || line.dropped === 'asked') return
    const { offset } = line.start(window)
    const end = index < run.text.length ? run.offsetOf(index, window) : run.end.offset
    if (end - Math.max(offset, this.choice.bomLength) <= maxLineBytes) return
    // The likely cause comes first. It is judged by the bytes up to the limit, which are here however they were cut.
    if (this.choice.unconfirmed) this.choice.confirm(window, offset + maxLineBytes)
    throw lineTooLong(maxLineBytes, { path, line: this.lineCount + 1, offset })
  }

  private passBadSequence(line: OpenLine, bad: BadSequence): void {
    const end = bad.offset + bad.bytes.length
    if (line.dropped === undefined) {
      if (line.fallback !== 'failed' && fallbackScope(this.settings, bad) === 'line') {
        line.fallback = line.fallback === undefined ? 'trying' : 'failed'
        this.reread(line)
        return
      }
      if (this.choice.unconfirmed) this.choice.confirm(this.window, end)
      const replacement = recover(this.settings, bad, () => this.toError(line, bad))
      if (replacement === null) line.dropped = 'invalid'
      line.appendReplacement(replacement ?? '')
    } else line.appendReplacement('')
    this.invalidCount++
    this.jump({ offset: end, state: bad.stateAfter, pending: '' })
  }

  private toError(line: OpenLine, bad: BadSequence): IllegalSequenceError {
    return new IllegalSequenceError(describeBadSequence(this.settings, bad), {
      encoding: bad.codec.name,
      offset: bad.offset,
      line: this.lineCount + 1,
      column: line.column,
      bytes: bad.bytes.slice(),
      incomplete: bad.kind !== 'illegal',
      partial: line.text,
      state: bad.state,
      checkpoint: this.checkpointAt(line.start(this.window)),
      path: this.settings.path,
    })
  }

  /** Goes back to the start of the line. */
  protected reread(line: OpenLine): void {
    const { offset, state, pending } = line.start(this.window)
    line.clear()
    this.decoder.startSmall()
    this.jump({
      offset: offset === 0 && this.opened ? this.choice.bomLength : offset,
      state: line.fallback === 'trying' ? 0 : state,
      pending,
    })
  }

  protected jump(position: Position): void {
    this.load(Run.at(this.choice.codec, position))
  }

  private load(run: Run): void {
    this.run = run
    this.cursor = 0
    this.plainEnd = 0
    this.splitter.load(run.text, run.codec.nelEndsLine === true)
  }

  private codecFor(line: OpenLine): Codec {
    const { fallback } = this.settings
    if (fallback !== undefined && line.fallback === 'trying') return fallback
    return this.choice.decoder(this.lineCount === 0 && line.floor === 0)
  }

  private checkpointAt({ offset, state }: Position): Checkpoint {
    const { choice, lineCount } = this
    const checkpoint: Checkpoint = { version: 1, offset, line: lineCount, encoding: choice.codec.name, state }
    const fingerprint = this.window.fingerprint(offset)
    return Object.assign(checkpoint, choice.describe(), fingerprint && { fingerprint })
  }
}

/** A slice keeps its whole run alive. Joining it to something makes V8 copy the characters. */
function detach(line: string): string {
  return ` ${line}`.slice(1)
}
