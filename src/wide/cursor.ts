import type { Codec } from '../../encodings/codec.js'
import { LineList } from '../../encodings/simd/line-list.js'
import type { Frame } from '../bytes/records.js'
import { type BadSequence, UNJUDGED } from './decode/damage.js'
import type { Position, Run } from './decode/run.js'
import { hasRecords, type Settings, terminatorsOf } from './options.js'

/** The second step. It cuts each run into lines, and is the reader's place among them. */
export class Cursor {
  run: Run
  list: LineList
  /** Indexes into the list's bounds, two to a line. The lines from `next` up to `limit` are plain: they may be taken. */
  next = 0
  limit = 0
  /** The lines and the bad sequences before the run. */
  private linesBefore: number
  private invalidBefore = 0
  /** How far the text has been passed, where that is inside a line. */
  private at = 0
  /** No mark from the cursor up to this one is unjudged. */
  private unjudged = 0
  /** From a line's start in the bounds to where it is cut. */
  private readonly reach: number
  /** The last line is always copied, since the caller still holds it when the reader wants to let go of the text. */
  private copyFrom = 0
  private readonly settings: Settings

  constructor(settings: Settings, run: Run, lineCount = 0) {
    this.settings = settings
    this.linesBefore = lineCount
    this.reach = settings.keepEnds && !hasRecords(settings) ? 2 : 1
    this.run = run
    this.list = listFor(settings, run.codec)
  }

  /** The number of the run's line that the cursor is in. */
  get entry(): number {
    return this.next >> 1
  }

  /** The first code unit of the run's text that has not been passed. */
  get index(): number {
    return Math.max(this.at, this.list.bounds[this.next])
  }

  get lineCount(): number {
    return this.linesBefore + this.entry
  }

  /** The bad sequences passed. */
  get invalidCount(): number {
    return this.invalidBefore + this.run.damage.countBefore(this.index)
  }

  /** The line ends in this run. */
  get hasLineEnd(): boolean {
    return this.next < 2 * this.list.count
  }

  /** It also starts at the cursor. */
  get hasWholeLine(): boolean {
    return this.hasLineEnd && this.at <= this.list.bounds[this.next]
  }

  /** Where the line's terminator starts, or else where the text ends that cannot be part of one. */
  get end(): number {
    return this.hasLineEnd ? this.list.bounds[this.next + 1] : this.list.decidedEnd(this.index)
  }

  /** The terminator of a line that ends in this run. A record has none. */
  get terminator(): string {
    const { bounds, text } = this.list
    return this.hasLineEnd && !this.run.records ? text.slice(bounds[this.next + 1], bounds[this.next + 2]) : ''
  }

  get frame(): Frame | undefined {
    return this.run.records?.frameOf(this.entry)
  }

  position(): Position {
    return this.run.locate(this.index, this.entry)
  }

  /** Goes to the start of a run. */
  load(run: Run, lineCount: number = this.lineCount): void {
    const { codec, records } = run
    const before = this.run.codec
    this.invalidBefore = this.invalidCount
    this.linesBefore = lineCount
    if (!before.nelEndsLine !== !codec.nelEndsLine || before.unitBytes !== codec.unitBytes) {
      this.list = listFor(this.settings, codec)
    }
    this.run = run
    this.next = this.limit = this.at = this.unjudged = 0
    this.list.fill(run.text)
    if (records !== undefined) this.list.addRecords(records.count, records.endOf, records.gap)
    this.copyFrom = this.settings.copy ? 0 : 2 * this.list.count - 2
  }

  /** The next plain line. */
  take(): string {
    const { next } = this
    const { text, bounds } = this.list
    this.next = next + 2
    const line = text.slice(bounds[next], bounds[next + this.reach])
    return next < this.copyFrom ? line : detach(line)
  }

  /** `before`, and then all the plain lines. */
  takeAll(before: readonly string[]): string[] {
    const lines = new Array<string>(before.length + (this.limit - this.next) / 2)
    for (let index = 0; index < before.length; index++) lines[index] = before[index]
    for (let index = before.length; index < lines.length; index++) lines[index] = this.take()
    return lines
  }

  /** The code units that the plain lines span. */
  get plainUnits(): number {
    return this.list.bounds[this.limit] - this.list.bounds[this.next]
  }

  /** Passes the text up to `index`, and returns it. */
  pass(index: number): string {
    const text = this.run.text.slice(this.index, index)
    this.at = index
    return text
  }

  /** Passes the rest of the line. One that does not end in this run has ended with the input. */
  passLine(): void {
    if (this.hasLineEnd) this.next += 2
    else this.linesBefore++
  }

  /** The index of the next stand-in, or `Infinity`. */
  findMark(): number {
    const { damage } = this.run
    const mark = damage.countBefore(this.index)
    return mark < damage.count ? damage.index(mark) : Infinity
  }

  /** The same for the next that the policy has yet to judge. */
  findUnjudged(): number {
    const { damage, text } = this.run
    if (!damage.mayBeUnjudged) return Infinity
    const { index } = this
    let mark = this.unjudged
    while (mark < damage.count && (damage.index(mark) < index || text.charCodeAt(damage.index(mark)) !== UNJUDGED))
      mark++
    this.unjudged = mark
    return mark < damage.count ? damage.index(mark) : Infinity
  }

  /** The first line from here that has such a stand-in, or else the count of the lines. */
  findUnjudgedLine(): number {
    const { bounds, count } = this.list
    const index = this.findUnjudged()
    let entry = index === Infinity ? count : this.entry
    while (entry < count && bounds[2 * entry + 2] <= index) entry++
    return entry
  }

  /** The bad sequence at the cursor. */
  get badSequence(): BadSequence {
    const { damage, codec } = this.run
    return damage.describe(damage.countBefore(this.index), codec)
  }

  passBadSequence(): void {
    const { damage } = this.run
    this.at = this.index + damage.width(damage.countBefore(this.index))
  }

  /** Corrects `invalidCount`, where the marks passed do not count as one each. */
  addInvalid(count: number): void {
    this.invalidBefore += count
  }
}

function listFor(settings: Settings, codec: Codec): LineList {
  return new LineList(terminatorsOf(settings, codec), codec.unitBytes === 2)
}

/** A slice keeps its whole run alive. Joining it to something makes V8 copy the characters. */
export function detach(line: string): string {
  return ` ${line}`.slice(1)
}
