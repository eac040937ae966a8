import { EDGE_BYTES, HEAD_BYTES } from '../bytes/fingerprint.js'
import { invalidCheckpoint } from '../errors/checkpoint.js'
import { checkCount } from '../errors/checks.js'
import { codedError, nameOf } from '../errors/coded-error.js'
import { warnOfChange } from './change-warning.js'
import { describeChange, FIND_CHANGE, type Identity, type Rechecked } from './object-change.js'
import { copyInto, readRange, type Source, type SourceUse } from './source.js'
import { awaiting, done, type Task } from './task.js'

/** An object that is read in ranges of bytes, such as one in an object store. Readers seek in it. */
export interface RangeSource {
  /** The name for messages. */
  readonly name?: string
  /** The length in bytes. */
  size(signal?: AbortSignal): Promise<number>
  /** The bytes from `start` up to, but without, `end`. A reader asks for no empty range, and none past the size. */
  read(start: number, end: number, signal?: AbortSignal): Promise<RangeBody>
  /** What tells this content from any other under the same name, such as an ETag. The parts of a split keep it. */
  version?(signal?: AbortSignal): Promise<string | undefined>
}

/** Anything that `readLines` takes as a stream. */
type RangeBody =
  | AsyncIterable<Uint8Array>
  | Iterable<Uint8Array>
  | { getReader(): unknown }
  | Uint8Array
  | ArrayBuffer
  | Blob
  | Response

/** Some bytes of the object, and their offset. */
interface Block {
  readonly start: number
  readonly bytes: Uint8Array
}

/** Makes a source of what `RangeSource.read` gave. */
type OpenBody = (body: unknown) => Task<Source>

/** A read of no more than this is a look at a fingerprint or a boundary, and is likely to come again. */
const LOOK_BYTES = 4 * 1024
/** What a search takes along with a look, so that the lines after it cost no second request. */
const NEARBY_BYTES = 16 * 1024
/** Where no end is known, requests start at this size, and grow by this factor while each follows the last. */
const FIRST_REQUEST_BYTES = 64 * 1024
const GROWTH = 4

/** Opens a range source for one reader. Refuses a part that was split from another version of the object. */
export function* openRanges(ranges: RangeSource, openBody: OpenBody, use: SourceUse): Task<Source> {
  const object = yield* abortable((signal) => identify(ranges, signal))
  const split = use.from?.object
  if (split && !isSame(split, object)) {
    throw invalidCheckpoint(`the object has changed since it was split, ${describeChange(split, object)}`, ranges.name)
  }
  const reader = new RangeReader(object.size, use.to, (start, end) => new Transfer(ranges, openBody, start, end))
  return {
    object,
    size: () => done(object.size),
    read: (target, offset) => reader.read(target, offset),
    close: () => reader.close(),
    checkSince({ seen }, warnings) {
      // The checkpoint's fingerprint has been found to fit, so a longer object is taken to have only grown.
      if (seen !== undefined && !isSame(seen, object) && object.size <= seen.size) {
        warnOfChange(warnings, `the object has changed since the checkpoint, ${describeChange(seen, object)}`)
      }
      return done(undefined)
    },
    *checkAtEnd(warnings) {
      // A store may allow only one connection.
      yield* reader.close()
      const how = yield* abortable((signal) => findChange(ranges, object, signal))
      if (how) warnOfChange(warnings, `the object has changed while it was being read, ${how}`)
    },
  }
}

async function identify(ranges: RangeSource, signal: AbortSignal): Promise<Identity> {
  const size = checkCount('the size of a range source', await ranges.size(signal), 0)
  const version = await ranges.version?.(signal)
  return version === undefined ? { size } : { size, version: String(version) }
}

async function findChange(ranges: RangeSource, before: Identity, signal: AbortSignal): Promise<string | undefined> {
  if (FIND_CHANGE in ranges) return (ranges as Rechecked)[FIND_CHANGE](signal)
  if (before.version === undefined) return undefined
  // Every byte has been read, so a store that no longer answers is no failure.
  const after = await identify(ranges, signal).catch(() => before)
  return isSame(before, after) ? undefined : describeChange(before, after)
}

/** Two kinds of source may serve one object, and only one of them know its version. */
function isSame(a: Identity, b: Identity): boolean {
  return a.size === b.size && (a.version === b.version || a.version === undefined || b.version === undefined)
}

function abortable<T>(call: (signal: AbortSignal) => Promise<T>, control = new AbortController()): Task<T> {
  return awaiting(
    () => call(control.signal),
    () => control.abort(),
  )
}

/** Turns a reader's many reads into few requests, which take little that the reader will not want. */
class RangeReader {
  private readonly size: number
  /** The reader will go on to this offset. Without one, it is searching. */
  private readonly to: number | undefined
  private readonly request: (start: number, end: number) => Transfer
  private transfer: Transfer | undefined
  private head: Block | undefined
  private lastLook: Block | undefined

  constructor(size: number, to: number | undefined, request: (start: number, end: number) => Transfer) {
    this.size = size
    this.to = to
    this.request = request
  }

  *read(target: Uint8Array, offset: number): Task<number> {
    if (offset >= this.size) return 0
    const { transfer } = this
    if (transfer?.offset === offset && offset < transfer.end) return yield* transfer.read(target)
    let block = [this.head, this.lastLook].find((it) => it && offset >= it.start && offset < it.start + it.bytes.length)
    if (target.length <= LOOK_BYTES) block ??= yield* this.look(offset, offset + target.length)
    if (block === undefined)
      return yield* (yield* this.start(offset, this.endOfRequest(offset, target.length))).read(target)
    return copyInto(target, block.bytes.subarray(offset - block.start))
  }

  *close(): Task<void> {
    const { transfer } = this
    this.transfer = undefined
    if (transfer) yield* transfer.close()
  }

  private *look(from: number, to: number): Task<Block> {
    const start = from < HEAD_BYTES ? 0 : from - EDGE_BYTES
    const transfer = yield* this.start(start, Math.max(to, this.to === undefined ? from + NEARBY_BYTES : HEAD_BYTES))
    const block = { start, bytes: yield* readRange(transfer, start, transfer.end - start) }
    if (start === 0) this.head = block
    else this.lastLook = block
    return block
  }

  private endOfRequest(offset: number, wanted: number): number {
    const { to, transfer } = this
    // The line that ends at `to` may need the bytes after it to be sure of its terminator.
    if (to !== undefined && offset < to) return to + LOOK_BYTES
    const follows = transfer?.end === offset && (to === undefined || transfer.start >= to)
    const least = to === undefined ? Math.max(wanted, FIRST_REQUEST_BYTES) : FIRST_REQUEST_BYTES
    return offset + Math.max(least, follows ? GROWTH * (offset - transfer.start) : 0)
  }

  private *start(start: number, end: number): Task<Transfer> {
    yield* this.close()
    this.transfer = this.request(start, Math.min(end, this.size))
    return this.transfer
  }
}

/** One call of `RangeSource.read`, held to the length that it was asked for. */
class Transfer implements Source {
  readonly start: number
  readonly end: number
  /** The offset of the next byte. */
  offset: number
  private body: Source | undefined
  private finished = false
  private readonly control = new AbortController()
  private readonly ranges: RangeSource
  private readonly openBody: OpenBody

  constructor(ranges: RangeSource, openBody: OpenBody, start: number, end: number) {
    this.ranges = ranges
    this.openBody = openBody
    this.start = start
    this.end = end
    this.offset = start
  }

  *read(target: Uint8Array): Task<number> {
    const { start, end } = this
    this.body ??= yield* this.open()
    const count = yield* this.body.read(target.subarray(0, end - this.offset), this.offset - start)
    if (count === 0) throw this.fault(`ended early, at byte ${this.offset}`)
    this.offset += count
    if (this.offset < end) return count
    this.finished = (yield* this.body.read(new Uint8Array(1), end - start)) === 0
    if (!this.finished) throw this.fault(`gave more than ${end - start} bytes; the end of a range is not part of it`)
    return count
  }

  *close(): Task<void> {
    try {
      if (this.body?.close) yield* this.body.close()
    } finally {
      if (!this.finished) this.control.abort()
    }
  }

  private *open(): Task<Source> {
    const body = yield* abortable(async (signal) => this.ranges.read(this.start, this.end, signal), this.control)
    const response = body as Partial<Response> | undefined
    if (response?.ok === false) throw this.fault(`gave an error page, with the status ${response.status}`)
    return yield* this.openBody(body)
  }

  private fault(problem: string): Error {
    const message = `${nameOf(this.ranges.name)}: the range source's read(${this.start}, ${this.end}) ${problem}`
    return codedError('ERR_SOURCE_RANGE', message)
  }
}
