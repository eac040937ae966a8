import { NotLoadedError, whenLoaded } from '../../encodings/platform/index.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { warnOfIdleOptions } from '../errors/idle-options.js'
import { awaiting, type Task } from '../sources/task.js'
import type { Cursor } from '../wide/cursor.js'
import { nextLine } from '../wide/lines.js'
import type { WideReader } from '../wide/reader.js'

/** A batch of this many code units ends with its run. Holding several runs at once would make V8 copy them and grow its heap. */
const BATCH_UNITS = 8 * 1024

/** Takes something from the core reader, or returns `undefined` if that is done or needs more bytes. */
export type Take<T> = (reader: WideReader) => T | undefined

/** Lines that can be taken with no more ado, while `next` is below `limit`. */
export type PlainLines = Pick<Cursor, 'next' | 'limit' | 'take' | 'takeAll' | 'plainUnits'>

/** Keeps a core reader in bytes: those of one source, or those of a followed log, file after file. */
export interface Filler {
  /** The reader to take text from. Only `fill` may put another in its place. */
  readonly reader: WideReader
  /** The bad sequences that all its readers have passed. */
  readonly invalidCount: number
  /** Present if the lines are not simply those of `reader`, in its order. It stands in for `nextLine`. */
  takeLine?(): string | undefined
  /** With `takeLine`, these stand in for `reader` too. See the driver's members of the same names. */
  readonly cursor?: PlainLines
  readonly lineNumber?: number
  readonly lastReader?: WideReader
  readonly faultReader?: WideReader
  /** The place after the last line delivered. */
  checkpoint(): Checkpoint
  /** Called when the reader has nothing to give. Opens, reads or waits. Returns false if nothing more will come. */
  fill(): Task<boolean>
  /** Closes what it opened. It may be called more than once, and before any `fill`. */
  close(): Task<void>
}

/** Takes text from the core reader, and turns to the filler when that runs dry. The sync and async readers share it. */
export class Driver {
  reader: WideReader
  /** Set for good by the first error. */
  failure: { readonly error: unknown } | undefined = undefined
  /** Neither failed nor closed. */
  live = true

  private cursor: PlainLines
  /** What the last poll lacked. */
  private missing: NotLoadedError | undefined = undefined
  private filler: Filler
  private makeFiller: (() => Filler) | undefined
  private readonly async: boolean

  /** On the web, `filler` may only stand in until the encoding has been fetched. `makeFiller` then gives the real one. */
  constructor(filler: Filler, async: boolean, makeFiller?: () => Filler) {
    this.makeFiller = makeFiller
    this.async = async
    this.filler = filler
    this.reader = filler.reader
    this.cursor = filler.reader.cursor
  }

  get invalidCount(): number {
    return this.filler.invalidCount
  }

  /** A core reader that has just delivered the last line. */
  get lastReader(): WideReader {
    return this.filler.lastReader ?? this.reader
  }

  /** The core reader that met the last bad sequence. */
  get faultReader(): WideReader {
    return this.filler.faultReader ?? this.reader
  }

  get lineNumber(): number {
    return this.filler.lineNumber ?? this.reader.lineNumber
  }

  checkpoint(): Checkpoint {
    // A stand-in would name the wrong encoding, so this throws while the right one is missing.
    return (this.makeFiller?.() ?? this.filler).checkpoint()
  }

  /** Takes a line, for `pull`. */
  readonly nextLine: Take<string> = (reader) => (this.filler.takeLine ? this.filler.takeLine() : nextLine(reader))

  /** The next line, if it takes no I/O. An error is kept for `pull` to throw. */
  poll(): string | undefined {
    const { cursor } = this
    if (!this.live) return undefined
    return cursor.next < cursor.limit ? cursor.take() : this.pollWith(this.nextLine)
  }

  /** The same for whatever `take` takes. */
  pollWith<T>(take: Take<T>): T | undefined {
    try {
      return this.live ? take(this.reader) : undefined
    } catch (error) {
      if (error instanceof NotLoadedError) this.missing = error
      else this.fail(error)
      return undefined
    }
  }

  /** Some of the lines that take no I/O. */
  pollBatch(): string[] | undefined {
    const { cursor } = this
    let lines: string[] = []
    for (let units = 0; units < BATCH_UNITS; ) {
      const line = this.poll()
      if (line === undefined) break
      lines.push(line)
      units += line.length + 1
      if (cursor.next >= cursor.limit) continue
      units += cursor.plainUnits
      lines = cursor.takeAll(lines)
    }
    return lines.length > 0 ? lines : undefined
  }

  /** Reads until `take` has something. Returns `undefined` at the end. Closes the source then, and on an error. */
  *pull<T>(take: Take<T>): Task<T | undefined> {
    for (let more = true; more && this.live; ) {
      try {
        const value = take(this.reader)
        if (value !== undefined) return value
        if (this.missing) throw this.missing
        if (!this.makeFiller) warnOfIdleOptions(this.reader.settings, this.reader.settings.path)
        more = this.live && (yield* this.makeFiller ? this.replaceStandIn(this.makeFiller) : this.filler.fill())
        this.reader = this.filler.reader
        this.cursor = this.filler.cursor ?? this.reader.cursor
      } catch (error) {
        yield* this.loadOrFail(error)
      }
    }
    try {
      yield* this.close()
    } catch (error) {
      this.failure ??= { error }
    }
    if (this.failure) throw this.failure.error
    return undefined
  }

  /** Has no effect once the driver has failed or been closed. */
  fail(error: unknown): void {
    if (this.live) this.failure = { error }
    this.live = false
  }

  *close(): Task<void> {
    this.live = false
    yield* this.filler.close()
  }

  private *replaceStandIn(make: () => Filler): Task<true> {
    this.filler = yield* awaiting(
      () => whenLoaded(make),
      () => {},
    )
    this.makeFiller = undefined
    return true
  }

  /** On the web, an async reader waits for a part that it lacks. The reader has not moved, so it can try again. */
  private *loadOrFail(error: unknown): Task<void> {
    this.missing = undefined
    try {
      if (!this.async || !(error instanceof NotLoadedError)) throw error
      yield* awaiting(() => error.loaded())
    } catch (failure) {
      this.fail(failure)
    }
  }
}
