import type { Codec } from '../../encodings/codec.js'
import type { ByteReader } from '../bytes/byte-reader.js'
import type { ByteWindow } from '../bytes/window.js'
import { type Settings, terminatorsOf } from './options.js'
import { PlainLines } from './plain-lines.js'
import { type Position, Run } from './run.js'
import { RunDecoder, type Stop } from './run-decoder.js'
import { Splitter } from './splitter.js'

/** The reader's place in the decoded text: a run, an index in it, and the count of the lines before. */
export class Cursor {
  run!: Run
  readonly plain: PlainLines
  private splitter: Splitter
  private nelEndsLine = false
  /** The index and the count, but for the plain lines that have been taken from entry `firstPlain` on. */
  private at = 0
  private lines = 0
  private firstPlain = 0
  private readonly decoder: RunDecoder
  private readonly window: ByteWindow
  private readonly settings: Settings

  constructor(engine: ByteReader, settings: Settings) {
    this.window = engine.window
    this.settings = settings
    this.decoder = new RunDecoder(engine)
    this.plain = new PlainLines(settings)
    this.splitter = new Splitter(terminatorsOf(settings))
  }

  /** The first code unit of the run's text that has not been passed. */
  get index(): number {
    const { plain } = this
    return plain.limit > 0 ? plain.starts[plain.next] : this.at
  }

  get lineCount(): number {
    const { plain } = this
    return plain.limit > 0 ? this.lines + plain.next - this.firstPlain : this.lines
  }

  /** The length of the terminator that `findTerminator` last found. */
  get terminatorLength(): number {
    return this.splitter.length
  }

  /** Where the text ends that cannot be part of a terminator, given that `findTerminator` has found none. */
  get decidedEnd(): number {
    return this.run.text.length - this.splitter.countUndecided(this.at)
  }

  /** The index of the next terminator in the run, or -1. */
  findTerminator(): number {
    return this.splitter.find(this.at)
  }

  position(): Position {
    return this.run.locate(this.index, this.window)
  }

  /** Passes the text up to `index`, and returns it. */
  take(index: number): string {
    const text = this.run.text.slice(this.at, index)
    this.at = index
    return text
  }

  countLine(): void {
    this.lines++
  }

  /** Goes on to the next run, with the text that has not been passed. Returns what prevents that, if anything does. */
  decode(codec: Codec, recordEnd: number | undefined): Stop | undefined {
    const step = this.decoder.decodeAfter(this.run, this.at, codec, recordEnd)
    if (!(step instanceof Run)) return step
    this.load(step)
    return undefined
  }

  /** No text can follow the run's, so a terminator at its end is whole. Returns false if no text is left. */
  seal(): boolean {
    this.splitter.final = true
    return this.at < this.run.text.length
  }

  /** Goes to a position, with nothing decoded. */
  jump(codec: Codec, position: Position): void {
    this.load(Run.at(codec, position))
  }

  /** Does the same where it may soon jump again, so that little is decoded at first. */
  restart(codec: Codec, position: Position, lineCount: number): void {
    this.decoder.startSmall()
    this.jump(codec, position)
    this.lines = lineCount
  }

  /** Offers the lines ahead as plain ones, up to one of over `maxLength` code units or the entry that `screen` gives. */
  offerPlainLines(maxLength: number, screen: { firstSuspect(lines: PlainLines): number }): void {
    const { plain } = this
    if (!plain.moveTo(this.at)) this.splitter.listLines(this.at, maxLength, plain)
    this.firstPlain = plain.next
    plain.limit = screen.firstSuspect(plain)
  }

  /** Must come before any move but the taking of plain lines. */
  leavePlainLines(): void {
    this.at = this.index
    this.lines = this.lineCount
    this.plain.pause()
  }

  private load(run: Run): void {
    if (this.nelEndsLine !== (run.codec.nelEndsLine === true)) {
      this.nelEndsLine = !this.nelEndsLine
      this.splitter = new Splitter(terminatorsOf(this.settings, run.codec))
    }
    this.run = run
    this.at = 0
    this.plain.clear()
    this.splitter.load(run.text)
  }
}
