import type { Codec } from '../../../encodings/codec.js'
import { deferred, ifLoaded } from '../../../encodings/platform/index.js'
import type { Frame, RecordPlace } from '../../bytes/records.js'
import type { ByteWindow } from '../../bytes/window.js'
import { Damage, NO_STAND_INS } from './damage.js'
import type { LineFeeds } from './line-feeds.js'

const lineFeeds = deferred(() => import('./line-feeds.js'), 'encoding')

/** After this many places in one run, more are likely to be asked for. */
const MANY_PLACES = 4
const NO_DAMAGE = new Damage(NO_STAND_INS, 0)

/** A place from which decoding can go on. */
export interface Position extends RecordPlace {
  readonly offset: number
  readonly state: number
  /** Text that comes before the bytes at `offset`: pushback, or the rest of a sequence of several code points. */
  readonly pending: string
}

/** The records of a run, by their number in it. */
export interface Records {
  /** How many are whole. One more may have begun. */
  readonly count: number
  /** In the text, an LF follows each whole one if this is 1. */
  readonly gap: 0 | 1
  frameOf(entry: number): Frame | undefined
  /** For a whole one: the index at which its text ends, and the shift state after it. */
  endOf(entry: number): number
  stateAfter(entry: number): number
}

/** `ends` and `states` have an item for each whole record. */
export function listedRecords(frames: readonly Frame[], ends: readonly number[], states?: readonly number[]): Records {
  return {
    count: ends.length,
    gap: 1,
    frameOf: (entry) => frames[entry],
    endOf: (entry) => ends[entry],
    stateAfter: (entry) => states?.[entry] ?? 0,
  }
}

/** An index of the text whose position is known. */
interface Anchor {
  readonly index: number
  readonly position: Position
}

/**
 * Text that was decoded in one go, with a stand-in for each bad sequence. Lines are cut from it with no thought for
 * their byte offsets: those are worked out on demand, while the run's bytes are still in the window.
 *
 * Where a method takes an `entry`, that is the number of the run's line that the index is in. Only records need it.
 */
export class Run {
  readonly codec: Codec
  readonly start: Position
  text: string
  end: Position
  damage: Damage = NO_DAMAGE
  records: Records | undefined = undefined
  /** The end of the bytes that the decoder saw, which may be past those that it consumed. */
  limit: number
  private readonly window: ByteWindow
  /** The last answer of `search`. Callers move forward, so each byte is decoded again about once. */
  private known: Anchor | undefined = undefined
  /** The one before, for a caller that asks for the start of a line after its end. */
  private earlier: Anchor | undefined = undefined
  /** Each code unit of the text is one of the bytes. */
  private isEven: boolean | undefined = undefined
  private asked = 0
  private lineFeeds: LineFeeds | undefined = undefined

  /** A run of no bytes, until the decoder fills it in. */
  constructor(window: ByteWindow, codec: Codec, start: Position) {
    this.window = window
    this.codec = codec
    this.start = start
    this.text = start.pending
    this.end = start.pending === '' ? start : { ...start, pending: '' }
    this.limit = start.offset
  }

  /** The position just after `text[index - 1]`. */
  locate(index: number, entry: number): Position {
    if (this.records !== undefined) return this.locateInRecord(this.records, index, entry)
    if (index === this.text.length && this.codec.stateless) return this.end
    // A run of no bytes may be in a block or a record.
    if (this.start.offset === this.end.offset) return { ...this.start, pending: this.text.slice(index) }
    const likely = this.guessOffset(index)
    if (likely !== undefined && this.codec.stateless) return { offset: likely, state: 0, pending: '' }
    return this.search({ index: 0, position: this.start }, index, this.limit, likely)
  }

  /** The offset that {@link locate} gives. In ISO 2022 each LF is a byte 0A, so only the state would need decoding. */
  offsetAt(index: number, entry: number): number {
    const known = this.codec.name.startsWith('ISO-2022-') && !this.records ? this.guessOffset(index) : undefined
    return known ?? this.locate(index, entry).offset
  }

  /** The offset of what is at `index`, past any shift sequences that lead up to it. */
  offsetOf(index: number, entry: number): number {
    const { damage, records, codec } = this
    if (records && entry < records.count && index === records.endOf(entry)) return (records.frameOf(entry) as Frame).end
    if (index === this.text.length) return this.end.offset
    const mark = damage.countBefore(index)
    if (mark < damage.count && damage.index(mark) === index) return damage.origin + damage.offset(mark)
    const { offset, state } = this.locate(index, entry)
    const after = codec.stateless ? offset : this.locate(index + 1, entry).offset
    return after === offset ? offset : offset + codec.decode(this.window.view(offset, after - 1), state, false).read
  }

  private locateInRecord(records: Records, index: number, entry: number): Position {
    const first = entry === 0 ? 0 : records.endOf(entry - 1) + records.gap
    const state = entry === 0 ? this.start.state : records.stateAfter(entry - 1)
    if (index === first && entry === 0) return this.start
    const { start, end, blockEnd } = records.frameOf(index === first ? entry - 1 : entry) as Frame
    if (index === first) return { offset: end, state, pending: '', blockEnd }
    const position = this.search({ index: first, position: { offset: start, state, pending: '' } }, index, end)
    return { ...position, blockEnd, recordEnd: end }
  }

  /** Decodes the shortest stretch of bytes that reaches `index`, from `anchor` or a nearer known place. */
  private search(anchor: Anchor, index: number, limit: number, likely?: number): Position {
    const from = this.nearest(anchor, index)
    let { offset, state } = from.position
    let reached = from.index + from.position.pending.length
    // A code unit nearly always takes a byte or more, so this many bytes cannot go too far.
    let size = likely === undefined ? index - reached : Math.max(1, likely - offset)
    let shortest = false
    while (reached < index) {
      const to = Math.min(offset + size, limit)
      const step = this.codec.decode(this.window.view(offset, to), state, false)
      if (step.read === 0) {
        // The codec gave the rest of the text only because the input ended.
        if (to === limit) return this.finishAt(offset, state, limit, index - reached)
        size++
        shortest = true
      } else if (reached + step.text.length > index && size > 1 && !shortest) {
        size >>= 1
      } else {
        offset += step.read
        state = step.state
        reached += step.text.length
        size = index - reached
        shortest = false
      }
    }
    if (index !== this.known?.index) this.earlier = this.known
    this.known = { index, position: { offset, state, pending: this.text.slice(index, reached) } }
    return this.known.position
  }

  private finishAt(offset: number, state: number, end: number, passed: number): Position {
    const last = this.codec.decode(this.window.view(offset, end), state, true)
    return { offset: offset + last.read, state: last.state, pending: last.text.slice(passed) }
  }

  private nearest(anchor: Anchor, index: number): Anchor {
    const { known, earlier, damage } = this
    let best = known && known.index > anchor.index && known.index <= index ? known : anchor
    if (earlier && earlier.index > best.index && earlier.index <= index) best = earlier
    const mark = damage.countBefore(index) - 1
    if (mark < 0 || damage.index(mark) < best.index) return best
    const { offset, length, stateAfter } = damage.describe(mark, this.codec)
    const position = { offset: offset + length, state: stateAfter, pending: '' }
    return { index: damage.index(mark) + damage.width(mark), position }
  }

  /** The offset at `index`, where it can be told without decoding. In a shifting encoding the state is still unknown. */
  private guessOffset(index: number): number | undefined {
    const { codec, start, end, text } = this
    const width = codec.unitBytes ?? 1
    if (start.pending !== '') return undefined
    this.isEven ??= end.offset - start.offset === text.length * width && keepsInStep(codec) && this.damage.isEven(width)
    if (this.isEven) return start.offset + index * width
    // In EBCDIC, the byte 0A is no line feed.
    if (width === 1 && !codec.nelEndsLine && ++this.asked === MANY_PLACES)
      this.lineFeeds = ifLoaded(() => new (lineFeeds().LineFeeds)(text, this.window, start.offset, end.offset))
    return this.lineFeeds?.offsetAt(index, codec.stateless === true)
  }
}

/** Whether a text and bytes of equal length are certain to match unit for unit. */
function keepsInStep({ singleByte, name }: Codec): boolean {
  return singleByte === true || /^UTF-(8|16|32)/.test(name)
}
