import type { Codec } from '../../encodings/codec.js'
import { LineList } from '../../encodings/simd/line-list.js'
import type { ByteReader } from '../bytes/byte-reader.js'
import type { ByteWindow } from '../bytes/window.js'
import { type Settings, terminatorsOf } from './options.js'
import { PlainLines } from './plain-lines.js'
import { type Position, Run } from './run.js'
import { RunDecoder, type Stop } from './run-decoder.js'

/** The reader's place in the decoded text: a run, an index in it, and the count of the lines before. */
export class Cursor {
  run!: Run
  readonly plain: PlainLines
  /** The length of the terminator that `findTerminator` last found. */
  terminatorLength = 0
  /** The lines of the run, and the codec that they were listed for. */
  private list!: LineList
  private listed: Codec | undefined
  /** The index, the first listed line that does not end before it, and the count; all as before any plain lines. */
  private at = 0
  private entry = 0
  private lines = 0
  private readonly decoder: RunDecoder
  private readonly window: ByteWindow
  private readonly settings: Settings

  constructor(engine: ByteReader, settings: Settings) {
    this.window = engine.window
    this.settings = settings
    this.decoder = new RunDecoder(engine)
    this.plain = new PlainLines(settings)
  }

  /** The first code unit of the run's text that has not been passed. */
  get index(): number {
    const { plain } = this
    return plain.limit > 0 ? this.list.bounds[plain.next] : this.at
  }

  get lineCount(): number {
    const { plain } = this
    return plain.limit > 0 ? this.lines + plain.next / 2 - this.entry : this.lines
  }

  /** Where the text ends that cannot be part of a terminator, given that `findTerminator` has found none. */
  get decidedEnd(): number {
    return this.list.decidedEnd(this.at)
  }

  /** The index of the next terminator in the run, or -1. */
  findTerminator(): number {
    const { list } = this
    const entry = this.catchUp()
    // A reader of characters may stand inside a terminator, where another can start.
    for (let index = this.at; index < list.bounds[2 * entry]; index++) {
      this.terminatorLength = list.matchAt(index)
      if (this.terminatorLength > 0) return index
    }
    if (entry === list.count) return -1
    const end = list.bounds[2 * entry + 1]
    this.terminatorLength = list.bounds[2 * entry + 2] - end
    return end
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
    this.list.seal()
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

  /** Offers the lines ahead as plain ones, up to one of over `maxLength` code units or the first suspect. */
  offerPlainLines(maxLength: number, screen: { firstSuspect(list: LineList, first: number): number }): void {
    const { list } = this
    const { bounds } = list
    const first = this.catchUp()
    if (first === list.count || bounds[2 * first] !== this.at || maxLength < 0) return
    const suspect = screen.firstSuspect(list, first)
    let limit = maxLength < list.text.length ? first : suspect
    while (limit < suspect && bounds[2 * limit + 1] - bounds[2 * limit] <= maxLength) limit++
    this.plain.offer(list, first, limit)
  }

  /** Must come before any move but the taking of plain lines. */
  leavePlainLines(): void {
    const { plain } = this
    if (plain.limit === 0) return
    this.at = this.index
    this.lines = this.lineCount
    this.entry = plain.next / 2
    plain.withdraw()
  }

  /**
   * Lets go of a run whose plain lines have all been taken. V8 mostly collects garbage when it makes the next text, and
   * would grow its heap, at much cost, if the last one were still in use then.
   */
  leaveRun(): void {
    this.lines = this.lineCount
    this.load(Run.at(this.run.codec, this.run.end))
  }

  private catchUp(): number {
    const { bounds, count } = this.list
    while (this.entry < count && bounds[2 * this.entry + 1] < this.at) this.entry++
    return this.entry
  }

  private load(run: Run): void {
    const { codec } = run
    if (codec !== this.listed) this.listFor(codec)
    this.run = run
    this.at = 0
    this.entry = 0
    this.plain.withdraw()
    this.list.fill(run.text)
  }

  private listFor(codec: Codec): void {
    const { listed } = this
    const isAlike = listed && !listed.nelEndsLine === !codec.nelEndsLine && listed.unitBytes === codec.unitBytes
    if (!isAlike) this.list = new LineList(terminatorsOf(this.settings, codec), codec.unitBytes === 2)
    this.listed = codec
  }
}
