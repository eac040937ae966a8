import { deferred } from '../../encodings/platform/index.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { invalidCheckpoint } from '../errors/checkpoint.js'
import { Backlog } from '../sources/backlog.js'
import type { Source } from '../sources/source.js'
import type { Task } from '../sources/task.js'
import { WideReader } from '../wide/reader.js'
import type { Filler } from './driver.js'
import type { Input } from './input.js'
import type { LineSettings } from './options.js'
import { FIRST_READ_BYTES, readMore } from './read-more.js'
import { findMismatch, prime } from './seek/resume.js'

const idleWatch = deferred(() => import('../sources/idle-watch.js'), 'auto')

/** A reader that has been put in its place, and the source that has the bytes from there on. */
export interface Start {
  readonly reader: WideReader
  readonly source: Source
}

/** Finds a place to start other than `from`. */
type FindStart = (source: Source, settings: LineSettings, async: boolean) => Task<Start>

/** The bytes of one source, from its start or a checkpoint to its end. */
export class SourceFiller implements Filler {
  reader: WideReader
  private source: Source | undefined
  /** The source as it was opened, before any unpacking. */
  private opened: Source | undefined = undefined
  private started = false
  /** No more will be read, though the input has not ended. This runs once the reader has given its whole lines. */
  private breakOff: (() => void) | undefined
  private readonly input: Input
  private readonly settings: LineSettings
  private readonly async: boolean
  private readonly findStart: FindStart | undefined

  constructor(input: Input, settings: LineSettings, async: boolean, findStart?: FindStart) {
    this.input = input
    this.settings = settings
    this.async = async
    this.findStart = findStart
    this.source = input.source
    this.reader = new WideReader(settings, settings.from)
  }

  get invalidCount(): number {
    return this.reader.invalidCount
  }

  checkpoint(): Checkpoint {
    const checkpoint = this.reader.checkpoint()
    const { from } = this.settings
    const opened = this.started && this.opened?.object?.version !== undefined ? this.opened.object : undefined
    if (from === undefined) return opened ? { ...checkpoint, seen: opened } : checkpoint
    const { object, file } = from
    // A stream that starts at a checkpoint never sees its file's first bytes, but what was known of them still holds.
    const { fingerprint = from.fingerprint } = checkpoint
    const seen = opened ?? from.seen
    return {
      ...checkpoint,
      ...(fingerprint && { fingerprint }),
      ...(object ? { object } : seen && { seen }),
      ...(file && { file }),
    }
  }

  *fill(): Task<boolean> {
    if (this.reader.done) {
      yield* this.opened?.checkAtEnd?.(this.reader.warnings) ?? []
      return false
    }
    if (this.breakOff) {
      this.breakOff()
      return false
    }
    if (!this.started) yield* this.start()
    else if (this.reader.choice.auto?.holdsLine && (yield* this.isIdle())) this.reader.window.stalled = true
    else yield* this.readOn(this.source as Source)
    return true
  }

  *close(): Task<void> {
    const { source } = this
    this.source = undefined
    if (source?.close) yield* source.close()
  }

  private *start(): Task<void> {
    const { input, settings, async, findStart } = this
    const { from, decompress } = settings
    // `to` counts unpacked bytes, so it tells nothing of how much of an archive will be read.
    const to = findStart ? undefined : decompress ? Infinity : settings.to
    this.source = yield* input.open(from !== undefined || findStart !== undefined, {
      async,
      readsAhead: true,
      warnings: this.reader.warnings,
      from,
      to,
    })
    this.opened = this.source
    if (decompress && input.unpack) this.source = yield* input.unpack(this.source, settings.path)
    if (findStart) {
      const start = yield* findStart(this.source, settings, async)
      this.reader = start.reader
      this.source = start.source
    } else if (from) this.source = yield* this.resume(this.source, from)
    this.started = true
  }

  private *resume(source: Source, from: Checkpoint): Task<Source> {
    const backlog = source.startsAtZero ? new Backlog(source) : undefined
    const mismatch = yield* findMismatch(backlog ?? source, from)
    if (mismatch)
      throw invalidCheckpoint(`${mismatch}; if the file was rotated, resume with follow`, this.settings.path)
    yield* this.opened?.checkSince?.(from, this.reader.warnings) ?? []
    yield* prime(backlog ?? source, this.reader.window)
    return backlog?.rest() ?? source
  }

  /** Whether a live source has gone quiet. Only an async reader can stop waiting for it. */
  private *isIdle(): Task<boolean> {
    const { opened, source, reader } = this
    if (!this.async || reader.window.stalled || opened?.size || opened?.fileSize !== undefined) return false
    const { IdleWatch } = idleWatch()
    const watch = source instanceof IdleWatch ? source : new IdleWatch(source as Source)
    this.source = watch
    return yield* watch.isIdle(reader.window.end)
  }

  private *readOn(source: Source): Task<void> {
    const { reader } = this
    const { window } = reader
    const held = (): Uint8Array => window.view(Math.max(window.start, reader.position().offset), window.end)
    window.flowing = window.stalled = false
    try {
      const count = yield* readMore(source, reader, this.async)
      if (source.isIntact === undefined || (yield* source.isIntact(window.end, count, held))) {
        window.commit(count)
        window.ended = count === 0
        window.flowing = count >= FIRST_READ_BYTES && source.fileSize !== undefined
        return
      }
      this.breakOff = () => this.reportGap()
    } catch (error) {
      this.breakOff = () => {
        throw error
      }
    }
    // The reader may be holding whole lines back, for a sample that will now never fill.
    window.stalled = true
  }

  private reportGap(): void {
    const { reader } = this
    const { offset } = reader.position()
    const problem =
      `the file was truncated or rewritten while it was being read, so reading stops at byte ${offset}, ` +
      'and a line that may be cut short is withheld; to read a file that is being rotated, use follow'
    reader.warnings.report('WARN_GAP', problem, { line: reader.lineNumber + 1, offset })
  }
}
