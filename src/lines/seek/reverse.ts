// `reverse`. The source is cut into stretches from its end (stretches.ts). The core reader reads each one forwards, and its
// lines are handed out backwards (page.ts).
import { findArchive, SIGNATURE_BYTES } from '../../bytes/archives.js'
import { FIRST_REACH_BYTES } from '../../bytes/search-back.js'
import { type Checkpoint, invalidCheckpoint } from '../../errors/checkpoint.js'
import { invalidArgument } from '../../errors/checks.js'
import { nameOf } from '../../errors/coded-error.js'
import { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { type Warning, Warnings } from '../../errors/warnings.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { nextLine } from '../../wide/lines.js'
import { WideReader } from '../../wide/reader.js'
import { Driver, type Filler } from '../driver.js'
import { type Input, ready } from '../input.js'
import type { LineSettings } from '../options.js'
import { SourceFiller } from '../source-filler.js'
import { startAtLast } from './last-lines.js'
import { withoutAuto } from './line-start.js'
import { type Backwards, Page, PageReader, type ReadAlone } from './page.js'
import { findMismatch } from './resume.js'
import { type Stretch, Stretches } from './stretches.js'

/** Stands for the end in the checkpoint of a reader that has yet to find it. */
const THE_END = Number.MAX_SAFE_INTEGER

/** Gives the lines of a source that seeks, from the last to the first. */
export class ReverseFiller implements Filler {
  /** It has read the start of the source, and knows the encoding. It gives no lines. */
  reader: WideReader
  faultReader: WideReader | undefined = undefined
  private source: Source | undefined
  private stretches: Stretches | undefined
  private pages: { readonly encoding: string; readonly reader: PageReader } | undefined
  private page: Backwards | undefined = undefined
  /** What the pages before it came to. The place is that of the last line delivered, or else where the reading began. */
  private earlier: { lineNumber: number; invalidCount: number; place?: Checkpoint } = { lineNumber: 0, invalidCount: 0 }
  /** What each checkpoint says besides its place. */
  private fields: Partial<Checkpoint> = {}
  /** The end of the line that `faultReader` is on. Going backwards from there reads the line again. */
  private lineEnd: Checkpoint | undefined
  private readonly input: Input
  private readonly settings: LineSettings
  private readonly async: boolean
  private readonly warnings: Warnings

  constructor(input: Input, given: LineSettings, async: boolean) {
    const { from, to, onInvalid, onWarning, path } = given
    if (given.follow) {
      throw invalidArgument('reverse needs one file that has an end, so it cannot be used with follow or logFiles')
    }
    if (input.source && !input.source.size) throw cannotSeek(path)
    if (from && !from.until && to < from.offset) {
      throw invalidArgument(`reverse reads the lines between from and to, but to is before the offset ${from.offset}`)
    }
    const warned = new Set<string>()
    // Each core reader warns for itself. It has counted its lines forwards, from the start of a stretch.
    const warnOnce = (warning: Warning): void => {
      if (warned.has(warning.code)) return
      warned.add(warning.code)
      onWarning(warning.line === undefined ? warning : Object.assign(warning, { line: undefined }))
    }
    this.settings = {
      ...given,
      from: from?.offset === THE_END && !from.until ? undefined : from,
      onInvalid: typeof onInvalid === 'function' ? (error) => onInvalid(this.placed(error)) : onInvalid,
      onWarning: warnOnce,
    }
    this.input = input
    this.async = async
    this.warnings = new Warnings(warnOnce, path)
    this.reader = new WideReader(given, from)
  }

  get invalidCount(): number {
    return this.earlier.invalidCount + (this.page?.invalidCount ?? 0)
  }

  get lineNumber(): number {
    return (this.page ?? this.earlier).lineNumber
  }

  get cursor(): Page | undefined {
    return this.page instanceof Page ? this.page : undefined
  }

  get lastReader(): WideReader {
    return this.page?.reader() ?? new WideReader(this.settings)
  }

  checkpoint(): Checkpoint {
    const place = this.page?.start() ?? this.earlier.place
    return place ? this.toCheckpoint(place) : (this.settings.from ?? { ...this.reader.checkpoint(), offset: THE_END })
  }

  takeLine(): string | undefined {
    return this.page?.takeLine()
  }

  *fill(): Task<boolean> {
    this.stretches ??= yield* this.start()
    const { stretches, warnings, lineNumber, invalidCount } = this
    if (stretches.isDone) {
      yield* this.source?.checkAtEnd?.(warnings) ?? []
      return false
    }
    // The next page will take the memory of this one.
    this.earlier = { lineNumber, invalidCount, place: this.page?.start() ?? this.earlier.place ?? stretches.end }
    this.page = undefined
    const stretch = yield* stretches.next()
    const { origin, surveyor } = stretches
    const { confidence } = origin
    this.reader = origin.reader
    this.reader.cursor.limit = 0
    if (confidence < 1) this.fields = { ...this.fields, confidence }
    // `'auto'` may have come to a choice, which the place where the reading began must have too.
    if (this.earlier.place?.offset === stretches.end.offset) this.earlier.place = stretches.end
    if (surveyor.doubt) this.settings.onWarning(surveyor.doubt)
    const page = stretch && (yield* this.read(stretch, stretches.source))
    if (stretch === undefined || page === undefined) {
      const { offset } = stretches.end
      const problem = `the file was truncated or rewritten while it was being read, so the lines before byte ${offset} are missed`
      warnings.report('WARN_GAP', problem, { offset })
      return false
    }
    stretches.pass(stretch)
    this.page = page
    return true
  }

  *close(): Task<void> {
    const { source } = this
    this.source = undefined
    if (source?.close) yield* source.close()
  }

  private *start(): Task<Stretches> {
    const { settings, async, warnings } = this
    const { from, to, path } = settings
    this.source ??= yield* this.input.open(true, { async, warnings, from })
    const { source } = this
    if (source.size === undefined) throw cannotSeek(path)
    if (findArchive(yield* readRange(source, 0, SIGNATURE_BYTES)) === 'gzip') {
      throw invalidArgument(
        `reverse cannot read ${nameOf(path)}, as gzip can be read only from its start; unpack it first`,
      )
    }
    if (from) {
      const mismatch = yield* findMismatch(source, from)
      if (mismatch) throw invalidCheckpoint(mismatch, path)
      yield* source.checkSince?.(from, warnings) ?? []
    }
    // With `to`, a checkpoint that no reverse reader gave is the start of a part.
    const top = from?.until || to === Infinity ? from : undefined
    const floor = yield* this.findFloor(source, top)
    const { offset = 0, state = 0, blockEnd } = floor ?? {}
    const seen = source.object?.version === undefined ? from?.seen : source.object
    this.fields = {
      until: { offset, state, ...(blockEnd && { blockEnd }) },
      ...(from?.object ? { object: from.object } : seen && { seen }),
      ...(from?.file && { file: from.file }),
    }
    const size = yield* source.size()
    const stretches = new Stretches(source, size, settings, async, floor)
    // A small file may be one in /proc, whose size is false.
    const end = Math.min(to, top?.offset ?? (size > 2 * FIRST_REACH_BYTES ? size : Infinity))
    yield* stretches.start(top?.offset === end && !top.auto ? top : end)
    return stretches
  }

  /** The start of the earliest line to read. `undefined` is the start of the source, where nothing is settled yet. */
  private *findFloor(source: Source, top: Checkpoint | undefined): Task<Checkpoint | undefined> {
    const { settings } = this
    const { from, last } = settings
    if (top === undefined && from !== undefined) return from
    if (top === undefined) {
      const start = last === undefined ? undefined : yield* startAtLast(source, settings, this.async)
      return start?.reader.checkpoint()
    }
    const { encoding, auto, confidence, declared, until } = top
    // Where 'auto' met a shifting encoding is found again, since the source is scanned in any case.
    const detects = auto || (settings.encoding === 'auto' && !this.reader.choice.codec.stateless && !until?.offset)
    return {
      version: 1,
      offset: 0,
      line: 0,
      state: 0,
      encoding,
      confidence,
      declared,
      ...until,
      ...(detects && { auto: true }),
    }
  }

  /** Returns `undefined` if the source ends too early. */
  private *read({ start, end, held }: Stretch, source: Source): Task<Backwards | undefined> {
    const { settings, async } = this
    if (held !== undefined) {
      const { encoding } = start
      // One reader takes all the stretches, so that its watch for warnings keeps what it has learnt.
      if (this.pages?.encoding !== encoding) {
        this.pages = { encoding, reader: new PageReader(settings, { ...start, confidence: this.fields.confidence }) }
      }
      return new Page({ start, end, held }, settings, this.lineNumber, this.pages.reader, this.readAlone)
    }
    const from: Checkpoint = { ...withoutAuto(start), line: this.lineNumber, relative: true }
    const driver = new Driver(new SourceFiller(ready(source), { ...settings, from, to: end.offset }, async), async)
    const { reader } = driver
    const lines = [yield* driver.pull(() => this.readAlone(reader, end))]
    if (reader.window.end < end.offset) return undefined
    const isDelivered = lines[0] !== undefined
    return {
      takeLine: () => lines.pop(),
      lineNumber: this.lineNumber + Number(isDelivered),
      invalidCount: reader.invalidCount,
      start: () => (isDelivered ? start : undefined),
      reader: () => reader,
    }
  }

  private readonly readAlone: ReadAlone = (reader, end) => {
    this.faultReader = reader
    this.lineEnd = end
    try {
      return nextLine(reader)
    } catch (error) {
      throw error instanceof IllegalSequenceError ? this.placed(error) : error
    }
  }

  private placed(error: IllegalSequenceError): IllegalSequenceError {
    return Object.assign(error, { checkpoint: this.toCheckpoint(this.lineEnd as Checkpoint) })
  }

  private toCheckpoint(place: Checkpoint): Checkpoint {
    const { relative: _, ...rest } = place
    return { ...rest, line: 0, ...(place.offset > 0 && { relative: true }), ...this.fields }
  }
}

function cannotSeek(path: string | undefined): Error {
  const problem = `reverse needs a source that seeks, and ${nameOf(path)} is a stream`
  return invalidArgument(`${problem}, which can be read only from its start; save it to a file first`)
}
