import { countCodePoints } from '../../../encodings/shared/surrogates.js'
import type { Frame } from '../../bytes/records.js'
import type { Cursor } from '../cursor.js'
import type { Position, Run } from '../decode/run.js'
import type { Forecast } from './forecast.js'

/** Small pieces are joined in groups, or a line of a million of them would be a million heap objects. */
const GROUP_PIECES = 1024
const GROUP_UNITS = 1024 * 1024
const EDGE_UNITS = 256
/** V8 wants two bytes for each code unit of a string that has one of these. */
export const WIDE_UNIT: RegExp = /[\u0100-\uffff]/

/**
 * What becomes of a line. `'invalid'`: the error policy dropped it. `'long'`: it is over the limit, and its rest is being
 * passed. `'skipped'`: the caller wants its bytes, and no policy applies.
 */
type Fate = 'delivered' | 'invalid' | 'long' | 'skipped'

/** Where the cursor once stood. Its position is worked out only if someone asks. */
export class Bookmark {
  readonly lineCount: number
  /** An offset at or before it that is known without decoding. The window must keep the bytes from here on. */
  floor: number
  private run: Run | undefined
  private readonly index: number
  private readonly entry: number
  private located: Position | undefined = undefined

  /** With `back`, it is the start of the line before the cursor's, which must lie in the same run. */
  constructor(cursor: Cursor, back: 0 | 1 = 0) {
    this.lineCount = cursor.lineCount - back
    this.run = cursor.run
    this.index = back ? cursor.list.bounds[cursor.next - 2] : cursor.index
    this.entry = cursor.entry - back
    this.floor = cursor.run.start.offset
    // Here it costs nothing, and lets go of the text.
    if (this.index === this.run.text.length && this.run.codec.stateless) this.locate()
  }

  locate(): Position {
    this.located ??= (this.run as Run).locate(this.index, this.entry)
    this.floor = this.located.offset
    this.run = undefined
    return this.located
  }
}

/** A line that gets a closer look, or does not lie within one run: where it starts, and its text so far. */
export class Line {
  start: Bookmark
  /** Where it started before any of it was taken, or dropped as litter. */
  readonly origin: Bookmark
  fate: Fate = 'delivered'
  /** What will be delivered of a line that is too long. */
  kept: string | undefined = undefined
  /** The bytes of the line, if it is a record. */
  frame: Frame | undefined = undefined
  /** The code points before the start, where part of the line has been taken. */
  columnsTaken = 0
  /** No text and no bad sequence has been met since the start. */
  empty = true
  text = ''
  forecast: Forecast | undefined = undefined
  /** Present once the text has a second piece. */
  private pieces: Pieces | undefined = undefined
  /** How many more code points the text has than columns, as a bad sequence is one column whatever stands for it. */
  private surplus = 0

  constructor(cursor: Cursor) {
    this.start = this.origin = new Bookmark(cursor)
  }

  /** Nothing has been done about it yet. */
  get isFresh(): boolean {
    return this.empty && this.columnsTaken === 0 && this.fate === 'delivered'
  }

  /** The column, from 1, of what comes next. */
  get column(): number {
    return this.columnsTaken + (this.pieces?.countCodePoints() ?? countCodePoints(this.text)) - this.surplus + 1
  }

  /** The first 256 code units at least, and the last. A look at any part of `text` would make V8 join all its pieces. */
  get head(): string {
    return this.pieces?.head ?? this.text
  }

  get tail(): string {
    return this.pieces?.tail() ?? this.text
  }

  get isWide(): boolean {
    return this.pieces?.isWide() ?? WIDE_UNIT.test(this.text)
  }

  append(text: string, surplus = 0): void {
    if (text !== '' || surplus !== 0) this.empty = false
    if (this.fate !== 'delivered') return
    this.surplus += surplus
    if (text === '') return
    if (this.text !== '') this.pieces ??= new Pieces(this.text)
    this.text = this.pieces?.add(text) ?? text
  }

  /** Adds what stands for one bad sequence. */
  appendReplacement(text: string): void {
    this.append(text, (text.length > 1 ? countCodePoints(text) : text.length) - 1)
  }

  /** Gives up the text so far. What is left of the line starts at the cursor. */
  take(cursor: Cursor): string {
    const { text } = this
    this.columnsTaken = this.column - 1
    this.start = new Bookmark(cursor)
    this.clear()
    return text
  }

  /** Forgets the text, to read it again from the start. */
  clear(): void {
    this.empty = true
    this.text = ''
    this.pieces = this.forecast = undefined
    this.surplus = 0
  }
}

/** A text that comes in pieces. It is held once, and each piece is looked at once, however long the text grows. */
class Pieces {
  head: string
  private text: string
  /** The text before the recent pieces. */
  private earlier = ''
  private recent: string[]
  private codePoints = 0
  private wide = false
  /** How many of the recent pieces each of those two covers. */
  private counted = 0
  private tested = 0

  constructor(first: string) {
    this.head = this.text = first
    this.recent = [first]
  }

  /** Returns the whole text. */
  add(piece: string): string {
    if (this.head.length < EDGE_UNITS) this.head += piece.slice(0, EDGE_UNITS)
    this.text += piece
    if (this.recent.push(piece) === GROUP_PIECES) this.group()
    return this.text
  }

  countCodePoints(): number {
    while (this.counted < this.recent.length) this.codePoints += countCodePoints(this.recent[this.counted++])
    return this.codePoints
  }

  isWide(): boolean {
    while (this.tested < this.recent.length) this.wide = WIDE_UNIT.test(this.recent[this.tested++]) || this.wide
    return this.wide
  }

  tail(): string {
    let tail = ''
    for (let i = this.recent.length - 1; i >= 0 && tail.length < EDGE_UNITS; i--)
      tail = this.recent[i].slice(-EDGE_UNITS) + tail
    return tail
  }

  private group(): void {
    this.countCodePoints()
    this.isWide()
    const tail = this.tail()
    if (this.text.length - this.earlier.length < GROUP_UNITS)
      this.text = this.earlier + this.recent.slice(this.earlier === '' ? 0 : 1).join('')
    this.earlier = this.text
    // The first recent piece is from now on only the end of the earlier text.
    this.recent = [tail]
    this.counted = this.tested = 1
  }
}
