import { EDGE_BYTES } from '../../bytes/fingerprint.js'
import { Backlog } from '../../sources/backlog.js'
import { copyInto, readRange, type Source } from '../../sources/source.js'
import { done, type Task } from '../../sources/task.js'

/** Blocks grow by this factor, so that the first lines cost little and all of them take few requests. */
const GROWTH = 4
/** The longest stretch with its margins. Where a block costs a request, it may be four times that. */
const MOST_BLOCK_BYTES = 1028 * 1024
/** A scan marks the line starts between its reads, so no read may be long. */
const MOST_READ_BYTES = 64 * 1024

/** The mirror of reading ahead: a source that takes the bytes before those that are asked for along with them. */
export class ReadBehind implements Source {
  private block: { readonly start: number; readonly end: number; readonly bytes: Uint8Array }
  /** New memory for each block would cost as much as decoding it. */
  private memory = new Uint8Array(0)
  private readonly mostBytes: number
  private readonly backlog: Backlog
  private readonly length: number
  private readonly floor: number

  /** Nothing far before `floor` will be wanted. */
  constructor(source: Source, length: number, floor: number) {
    this.block = { start: 0, end: 0, bytes: new Uint8Array(0) }
    this.backlog = new Backlog(source)
    this.mostBytes = (source.object ? GROWTH : 1) * MOST_BLOCK_BYTES
    this.length = length
    this.floor = Math.max(0, floor - EDGE_BYTES)
  }

  /** The bytes from `from` up to `to`, or to the end. They stay valid until others are asked for that are not among them. */
  *hold(from: number, to: number): Task<Uint8Array> {
    if (from < this.block.start || to > this.block.end) {
      const size = Math.min(GROWTH * this.block.bytes.length, this.mostBytes)
      const start = Math.min(from, Math.max(this.floor, to - size))
      if (this.memory.length < to - start) this.memory = new Uint8Array(to - start)
      this.block = { start, end: to, bytes: yield* readRange(this.backlog.rest(), start, to - start, this.memory) }
    }
    return this.block.bytes.subarray(from - this.block.start, to - this.block.start)
  }

  read(target: Uint8Array, offset: number): Task<number> {
    const { start, bytes } = this.block
    const room = target.subarray(0, MOST_READ_BYTES)
    const isHeld = offset >= start && offset < start + bytes.length
    return isHeld ? done(copyInto(room, bytes.subarray(offset - start))) : this.backlog.read(room, offset)
  }

  size(): Task<number> {
    return done(this.length)
  }
}
