import { heapLimit } from '../../../encodings/platform/index.js'
import { FIRST_REACH_BYTES, Trail, widen } from '../../bytes/search-back.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { codedError, nameOf } from '../../errors/coded-error.js'
import { Backlog } from '../../sources/backlog.js'
import type { Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { nextLine, passLines } from '../../wide/lines.js'
import { hasUsualLines } from '../../wide/options.js'
import { WideReader } from '../../wide/reader.js'
import type { LineSettings } from '../options.js'
import type { Start } from '../source-filler.js'
import { NOT_YET_WRITTEN, Surveyor } from './line-start.js'
import { prime } from './resume.js'

/** A guess from the end alone is taken if it is this sure. Otherwise the text before has its say. */
const SURE_ENOUGH = 0.95

/** A stream's line of this length is held, even if `maxLineBytes` is less. */
const LONG_LINE_BYTES = 128 * 1024 ** 2
/** The most of a stream that is held, and the share of the heap's size if that is less. */
const MOST_HELD_BYTES = 1280 * 1024 ** 2
const HEAP_SHARE = 1 / 4
/** Rather than hold more than this, a source that can be read again is. */
const WORTH_HOLDING_BYTES = 8 * 1024 ** 2

/** A reader that stands at the last `settings.last` lines, and the source to go on with. A stream is read to its end. */
export function* startAtLast(source: Source, settings: LineSettings, async: boolean): Task<Start> {
  const backlog = new Backlog(source)
  const reader = yield* new LastLines(backlog, source, settings, async).find()
  yield* prime(backlog, reader.window)
  return { reader, source: backlog.rest() }
}

/** What a pass over a stretch of the input has found. */
interface Tally {
  /** How many more lines it has than were wanted of it. Negative if it has too few. */
  readonly spare: number
  /** A line start that no wanted line precedes, numbered as in the pass. `undefined` is the start of the input. */
  readonly mark: Checkpoint | undefined
}

/** The search for the place where the last lines start. */
class LastLines {
  private readonly backlog: Backlog
  private readonly seeks: boolean
  private readonly rereads: boolean
  private readonly settings: LineSettings
  private readonly wanted: number
  private readonly surveyor: Surveyor
  private confidence = 1
  /** `'auto'` has come to a choice that the text before it might have overturned. */
  private isChoiceDoubtful = false

  constructor(backlog: Backlog, source: Source, settings: LineSettings, async: boolean) {
    const seeks = source.size !== undefined
    this.backlog = backlog
    this.seeks = seeks
    this.rereads = source.rereads === true
    this.settings = settings
    this.wanted = settings.last ?? 0
    function* read(target: Uint8Array, offset: number): Task<number> {
      const count = yield* backlog.read(target, offset)
      if (count === 0 && settings.follow && seeks) throw NOT_YET_WRITTEN
      return count
    }
    this.surveyor = new Surveyor(seeks ? { read, size: () => backlog.size() } : { read }, settings, async)
  }

  *find(): Task<WideReader> {
    const { settings, surveyor } = this
    const nearEnd = this.seeks ? yield* this.searchBack() : undefined
    const from = yield* this.passSpareLines(nearEnd ?? (yield* this.count(undefined, settings.to, this.wanted)))
    const reader = new WideReader(settings, from)
    // A reader that does its own detection has its own doubts.
    if (from === undefined || from.auto) return reader
    reader.choice.confidence = this.confidence
    if (surveyor.doubt) settings.onWarning(surveyor.doubt)
    return reader
  }

  /** Returns `undefined` if the input has to be read from its start, or may as well be. */
  private *searchBack(): Task<Tally | undefined> {
    const size = Math.min(yield* this.backlog.size(), this.settings.to)
    if (size <= 2 * FIRST_REACH_BYTES) return undefined
    // LF and CR are found without knowing which encoding follows a start in ASCII. Another terminator may not be.
    const mayStayOpen = hasUsualLines(this.settings)
    const tally = yield* this.countBack(size, mayStayOpen ? FIRST_REACH_BYTES : Infinity)
    if (!this.isChoiceDoubtful) return tally
    this.surveyor.doubt = undefined
    return yield* this.countBack(size, Infinity)
  }

  /** Counts ever earlier stretches until they have enough lines. `enoughAscii` is for {@link Surveyor.settle}. */
  private *countBack(size: number, enoughAscii: number): Task<Tally | undefined> {
    const { surveyor, wanted } = this
    const origin = yield* this.untilCut(surveyor.settle(enoughAscii))
    if (origin === undefined || !surveyor.canSeek(origin.codec)) return undefined
    this.confidence = origin.confidence
    let missing = wanted
    for (let { to } = this.settings, reach = FIRST_REACH_BYTES; ; ) {
      const from = yield* surveyor.lineStartBefore(origin, Math.min(to, size), reach)
      const tally = yield* this.count(from, to, missing)
      if (from === undefined || tally.spare >= 0) return tally
      missing = -tally.spare
      to = from.offset
      reach = Math.max(FIRST_REACH_BYTES, widen(size - to, wanted - missing, wanted) - (size - to))
    }
  }

  private *count(from: Checkpoint | undefined, to: number, wanted: number): Task<Tally> {
    const { backlog, surveyor } = this
    const driver = surveyor.driver(from, to)
    const trail = new Trail<Checkpoint>(wanted)
    if (!this.seeks) backlog.keepFrom = 0
    yield* this.untilCut(
      driver.pull((reader) => {
        passLines(reader)
        const place = reader.checkpoint()
        trail.pass(place)
        if (!this.seeks) this.hold(trail.start?.offset ?? 0, place.offset, reader.window.end)
      }),
    )
    if (this.rereads) backlog.keepFrom = Infinity
    const { choice, lineNumber } = driver.reader
    this.confidence = Math.min(this.confidence, choice.confidence)
    if (from?.auto && !choice.undecided) {
      this.isChoiceDoubtful ||=
        !choice.codec.stateless || choice.confidence < SURE_ENOUGH || surveyor.doubt !== undefined
    }
    return { spare: lineNumber - wanted, mark: trail.start ?? from }
  }

  /** Keeps a stream's bytes from `start` to `end`, as they may prove to be the last lines. A line is open at `lineStart`. */
  private hold(start: number, lineStart: number, end: number): void {
    const { onOverflow, maxLineBytes, path } = this.settings
    this.backlog.keepFrom = this.rereads && end - start > WORTH_HOLDING_BYTES ? Infinity : start
    if (this.rereads || end - start <= WORTH_HOLDING_BYTES) return
    const most = Math.min(MOST_HELD_BYTES, Math.floor(heapLimit() * HEAP_SHARE))
    const longest = onOverflow === 'throw' ? Math.min(Math.max(maxLineBytes, LONG_LINE_BYTES), most) : most
    const isOneLine = end - lineStart > longest + FIRST_REACH_BYTES
    if (!isOneLine && end - start <= most + FIRST_REACH_BYTES) return
    const [offset, limit] = isOneLine ? [lineStart, longest] : [start, most]
    const problem = `the ${isOneLine ? 'line' : 'text'} at byte ${offset} is over ${limit} bytes, too long to hold while a stream is read to its last lines`
    const advice = isOneLine ? 'check the line terminator' : 'ask for fewer lines'
    const message = `${nameOf(path)}: ${problem}; ${advice}, or read from a file`
    throw Object.assign(codedError('EOVERFLOW', message, RangeError), { path, offset })
  }

  private *passSpareLines({ spare, mark }: Tally): Task<Checkpoint | undefined> {
    if (spare <= (mark?.line ?? 0)) return mark && { ...mark, line: 0 }
    const driver = this.surveyor.driver(mark)
    yield* driver.pull((reader) => {
      while (nextLine(reader) !== undefined) if (reader.lineNumber >= spare) return true
      return undefined
    })
    return { ...driver.checkpoint(), line: 0 }
  }

  /** The lines before a stream's failure are its last ones. The reader meets the failure again after them. */
  private *untilCut<T>(task: Task<T>): Task<T | undefined> {
    try {
      return yield* task
    } catch (error) {
      const { failure } = this.backlog
      if (error === NOT_YET_WRITTEN || (!this.seeks && failure && error === failure.error)) return undefined
      throw error
    }
  }
}
