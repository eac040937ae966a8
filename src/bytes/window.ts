import { allocateSmall, concat, indexOf, lastIndexOf } from '../../encodings/platform/index.js'
import type { Fingerprint } from '../errors/checkpoint.js'
import { EDGE_BYTES, HEAD_BYTES, hashBytes } from './fingerprint.js'

/** With more room than this, large reads would go to new memory, which is slower than the same again. */
const SPARE_BYTES = 64 * 1024
const NO_BYTES = new Uint8Array(0)

/** The part of the input that is in memory. It is addressed by offsets in the source, and does no I/O. */
export class ByteWindow {
  /** The storage. `buffer[0]` is the byte at offset `start`. */
  buffer: Uint8Array = NO_BYTES
  start = 0
  end = 0
  /** The bytes that came last. */
  lastCount = 0
  /** The source has said that no byte follows `end`. */
  ended = false
  /** More may follow `end`, but not soon: the source is a followed file that has been read to its present end. */
  stalled = false
  /** The bytes after `end` can be had at once: the source is a file, and the last read was a long one. */
  flowing = false
  /** Bytes have been lent for writing or pushed back, so they may no longer be the source's. */
  altered = false

  /** A copy of the first bytes of the source, which outlives their stay in the window. */
  head: Uint8Array = NO_BYTES
  private headHash: number | undefined = undefined
  /** `buffer.buffer` and `buffer.byteOffset`, which are slow to ask for. */
  private memory: ArrayBufferLike = NO_BYTES.buffer
  private memoryOffset = 0
  /** The part of `buffer` that holds input, so that a search never runs on into stale bytes. */
  private filled: Uint8Array | undefined = undefined

  /** Lends bytes. The view is valid until the window next takes input. */
  view(from: number, to: number): Uint8Array {
    return new Uint8Array(this.memory, this.memoryOffset + from - this.start, to - from)
  }

  /** The offset of the first `byte` at or after `from`. */
  indexOf(byte: number, from: number): number | undefined {
    this.filled ??= this.buffer.subarray(0, this.end - this.start)
    const index = indexOf(this.filled, byte, from - this.start)
    return index < 0 ? undefined : this.start + index
  }

  /** The offset of the last `byte` from `from` up to `to`. */
  lastIndexOf(byte: number, from: number, to: number): number | undefined {
    const index = lastIndexOf(this.buffer.subarray(from - this.start, to - this.start), byte)
    return index < 0 ? undefined : from + index
  }

  /** Lends `size` bytes of room after `end`, to be filled and then committed. Bytes before `keepFrom` may go. */
  reserve(size: number, keepFrom: number): Uint8Array {
    if (this.end - this.start + size > this.buffer.length) {
      const from = Math.max(this.start, keepFrom - EDGE_BYTES)
      const kept = this.end - from
      // Twice the kept bytes, so that one long line is copied a constant number of times in all.
      const needed = 2 * kept + size
      const fits = needed <= this.buffer.length && this.buffer.length <= 8 * needed
      if (fits) this.buffer.copyWithin(0, from - this.start, this.end - this.start)
      else this.move(from, 0, needed + (size < SPARE_BYTES ? EDGE_BYTES : SPARE_BYTES))
      this.start = from
      this.filled = undefined
    }
    return this.view(this.end, this.end + size)
  }

  commit(count: number): void {
    if (this.end === this.head.length && this.end < HEAD_BYTES) {
      this.head = concat([this.head, this.view(this.end, Math.min(this.end + count, HEAD_BYTES))])
    }
    this.end += count
    this.lastCount = count
    this.filled = undefined
  }

  /** Pushback: puts `bytes` just before `offset`, over whatever was there. */
  prepend(bytes: Uint8Array, offset: number): void {
    if (offset - bytes.length < this.start) {
      const room = bytes.length + this.end - offset
      this.move(offset, room, room + this.end - offset)
      this.start = offset - room
      this.filled = undefined
    }
    this.buffer.set(bytes, offset - bytes.length - this.start)
  }

  /** Forgets the bytes. The next one to come is at `offset`. `head` is the start of the source, if it is known. */
  restart(offset: number, head: Uint8Array = NO_BYTES): void {
    this.start = offset
    this.end = offset
    this.ended = false
    this.altered = false
    this.filled = undefined
    this.head = head
    this.headHash = undefined
  }

  /** Identifies the first `length` bytes of the source, if the window has seen enough of them. */
  fingerprint(length: number): Fingerprint | undefined {
    const headLength = Math.min(length, HEAD_BYTES)
    const edgeStart = Math.max(0, length - EDGE_BYTES)
    if (this.altered || length <= 0 || this.head.length < headLength || edgeStart < this.start) return undefined
    if (headLength === HEAD_BYTES) this.headHash ??= hashBytes(this.head)
    const headHash = headLength === HEAD_BYTES ? this.headHash : hashBytes(this.head.subarray(0, headLength))
    return { length, hash: hashBytes(this.buffer, headHash, edgeStart - this.start, length - this.start) }
  }

  /** Copies the bytes from `from` on to `index` of new storage. */
  private move(from: number, index: number, capacity: number): void {
    const buffer = allocateSmall(capacity)
    if (from < this.end) buffer.set(this.view(from, this.end), index)
    this.buffer = buffer
    this.memory = buffer.buffer
    this.memoryOffset = buffer.byteOffset
  }
}
