import { EDGE_BYTES, HEAD_BYTES } from '../../bytes/fingerprint.js'
import { FIRST_REACH_BYTES } from '../../bytes/search-back.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { nextLine, passLines } from '../../wide/lines.js'
import { hasUsualLines } from '../../wide/options.js'
import type { LineSettings } from '../options.js'
import { type Origin, Surveyor, withAutoOf, withoutAuto } from './line-start.js'
import { ReadBehind } from './read-behind.js'
import { matches, takeFingerprint } from './resume.js'

/** The lines of this many bytes are held at once. A longer stretch is one line. */
export const STRETCH_BYTES: number = 1024 * 1024
/** A decoder may have to see this far past a line end to be sure of the bytes before it. */
const LOOK_AHEAD_BYTES = 64
/** The probe of `'auto'` makes a string of what it is given, and V8 is slow to make a long one. */
const PROBE_BYTES = 64 * 1024
/** How many marks a scan leaves. If the most are too few, what lies between two is scanned again when its turn comes. */
const FEWEST_MARKS = 8
const MOST_MARKS = 16 * 1024

/** Whole lines, from one line start to another. */
export interface Stretch {
  readonly start: Checkpoint
  readonly end: Checkpoint
  /** Its bytes, with a few on each side, and those that a fingerprint takes from the start. A long line has none. */
  readonly held?: { readonly offset: number; readonly bytes: Uint8Array; readonly head: Uint8Array }
}

interface Mark {
  readonly start: Checkpoint
  /** What lies between it and the next is short enough, or is one line. */
  readonly isFinal?: boolean
}

/** Cuts a source that seeks into stretches, from the last to the first. */
export class Stretches {
  readonly source: ReadBehind
  readonly surveyor: Surveyor
  origin!: Origin
  /** Where the next stretch ends. */
  end!: Checkpoint
  private readonly settings: LineSettings
  private readonly floor: Checkpoint | undefined
  /** The line starts that are known before `end`, in their order. */
  private marks: Mark[] = []
  /** Stretches start small, so that the first lines cost little. */
  private reach = FIRST_REACH_BYTES
  /** `'auto'` has seen only ASCII, and has not been through the bytes in the middle. */
  private mayYetDecide = false

  /** No stretch starts before `floor`. */
  constructor(source: Source, size: number, settings: LineSettings, async: boolean, floor?: Checkpoint) {
    this.source = new ReadBehind(source, size, floor?.offset ?? 0)
    this.surveyor = new Surveyor(this.source, settings, async)
    this.settings = settings
    this.floor = floor
  }

  /** Finds the end of the last line that starts before `to`, unless that is known. */
  *start(to: number | Checkpoint, mayStayOpen = hasUsualLines(this.settings)): Task<void> {
    const floor = this.floor ?? { offset: 0, state: 0, blockEnd: undefined }
    const origin = yield* this.surveyor.settle(mayStayOpen ? floor.offset + FIRST_REACH_BYTES : Infinity, this.floor)
    const { codec, asciiEnd, reader } = origin
    // With a confidence, each of the many readers would start to weigh the guess anew.
    const { confidence: _, ...choice } = origin.first
    const first = {
      ...choice,
      offset: floor.offset,
      state: floor.state,
      ...(floor.blockEnd && { blockEnd: floor.blockEnd }),
    }
    // Records and code units line up with any line start, as they do with the end of a BOM.
    this.origin = { ...origin, first, bomLength: floor.offset || origin.bomLength }
    this.mayYetDecide = mayStayOpen && reader.choice.undecided && !reader.done
    const offset = typeof to === 'number' ? to : to.offset
    // A shifting encoding would take a ~ or an SO in the ASCII before it for a shift.
    const ascii: Checkpoint = { ...first, encoding: 'US-ASCII', auto: true }
    const starts = codec.stateless || asciiEnd <= floor.offset ? [first] : [ascii, { ...first, offset: asciiEnd }]
    this.marks = starts.filter((start, index) => index === 0 || start.offset < offset).map((start) => ({ start }))
    if (typeof to === 'object' && this.surveyor.canSeek(codec)) this.end = to
    else {
      if (offset < Infinity) yield* this.seekBefore(offset)
      this.end = yield* this.scan(offset)
    }
  }

  get isDone(): boolean {
    return this.marks.length === 0
  }

  /** Its bytes stay valid until the next call. Returns `undefined` if they no longer lead up to those that were read. */
  *next(): Task<Stretch | undefined> {
    const { source, end } = this
    const mayCut = (): boolean => !this.mark.isFinal && end.offset - this.mark.start.offset > this.reach
    while (mayCut()) {
      yield* this.seekBefore(end.offset)
      if (mayCut() && (yield* this.scan(end.offset)).offset < end.offset) return undefined
    }
    const { start } = this.mark
    const offset = Math.max(0, start.offset - EDGE_BYTES)
    const isShort = end.offset - start.offset <= STRETCH_BYTES
    const bytes = isShort ? yield* source.hold(offset, end.offset + LOOK_AHEAD_BYTES) : undefined
    if ((bytes && offset + bytes.length < end.offset) || !(yield* matches(source, end.fingerprint))) return undefined
    if (this.mayYetDecide && !(yield* this.isAscii(start.offset, end.offset))) {
      yield* this.start(end.offset, false)
      return yield* this.next()
    }
    const held = bytes && { offset, bytes, head: yield* readRange(source, 0, Math.min(offset, HEAD_BYTES)) }
    const fingerprint = start.fingerprint ?? (yield* takeFingerprint(source, start.offset))
    return { start: { ...start, ...(fingerprint && { fingerprint }) }, end, held }
  }

  /** Goes on before a stretch that has been read. */
  pass({ start }: Stretch): void {
    this.marks.pop()
    this.end = start
    this.reach = Math.min(4 * this.reach, STRETCH_BYTES)
  }

  private get mark(): Mark {
    return this.marks[this.marks.length - 1]
  }

  /** Adds a mark not far before `end`, if the encoding lets one be found from there. */
  private *seekBefore(end: number): Task<void> {
    const { surveyor, origin, marks, reach } = this
    const floor = this.mark.start.offset
    if (!surveyor.canSeek(origin.codec) || end - floor <= reach) return
    yield* this.source.hold(Math.max(0, end - reach - EDGE_BYTES), end + LOOK_AHEAD_BYTES)
    const start = yield* surveyor.lineStartBefore(origin, end, reach, floor)
    if (start) marks.push({ start })
  }

  /** Reads from the last mark on, and leaves marks on the way. Returns the first line start at or after `to`, or the end. */
  private *scan(to: number): Task<Checkpoint> {
    const { start } = this.mark
    const span = to === Infinity ? FIRST_REACH_BYTES : to - start.offset
    const spacing = Math.max(Math.min(span / FEWEST_MARKS, STRETCH_BYTES), span / MOST_MARKS, FIRST_REACH_BYTES)
    const found = [start]
    const note = (place: Checkpoint): void => {
      const last = found.length - 1
      if (place.offset === found[last].offset) return
      const replaces = last > 0 && place.offset - found[last - 1].offset <= spacing
      found[replaces ? last : last + 1] = withAutoOf(start, place)
    }
    const driver = this.surveyor.driver({ ...withoutAuto(start), fingerprint: undefined }, to)
    yield* driver.pull((reader) => {
      // Only the first line after a read can be a long one, and that must be a stretch of its own.
      if (nextLine(reader) === undefined) return
      note(reader.checkpoint())
      passLines(reader)
      note(reader.checkpoint())
    })
    const { reader } = driver
    // What follows the last line is no line to this reader, but it may be one under other options.
    if (reader.position().offset < to) note(reader.checkpointAt(reader.cursor.run.end, reader.lineCount))
    this.marks.pop()
    const end = found.length > 1 ? (found.pop() as Checkpoint) : start
    for (const start of found) this.marks.push({ start, isFinal: spacing <= STRETCH_BYTES || found.length === 1 })
    return end
  }

  /** Whether every encoding that `'auto'` may choose reads these bytes alike. */
  private *isAscii(from: number, to: number): Task<boolean> {
    const probe = this.origin.reader.choice.decoder(false)
    for (let end = to; end > from; end -= PROBE_BYTES) {
      const bytes = yield* this.source.hold(Math.max(from, end - PROBE_BYTES), Math.min(end + LOOK_AHEAD_BYTES, to))
      if (probe.decode(bytes, 0, true).status !== 'done') return false
    }
    return true
  }
}
