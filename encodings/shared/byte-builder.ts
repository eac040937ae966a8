import { allocateSmall, concat } from '../platform/index.js'

/** Node takes memory up to this size from a pool, at little cost. */
const POOLED_BYTES = 4000
/** A call may stop early at a character that the encoding lacks, so its memory grows by this factor at most. */
const FASTEST_GROWTH = 32

/** Collects the output of one `encode` call, at a cost in proportion to what is pushed. */
export class ByteBuilder {
  private readonly expected: number
  /** A hot loop may write here itself, after `reserve`, and then set `count`. */
  bytes: Uint8Array
  count = 0

  /** `expected` is the likely size of the whole output, or somewhat more. A good guess saves copying. */
  constructor(expected: number) {
    this.expected = expected
    this.bytes = allocateSmall(Math.min(expected, POOLED_BYTES))
  }

  /** Appends the low eight bits of `byte`. */
  push(byte: number): void {
    if (this.count === this.bytes.length) this.reserve(1)
    this.bytes[this.count++] = byte
  }

  /** Appends the low sixteen bits of `pair`, high byte first. */
  pushPair(pair: number): void {
    this.push(pair >> 8)
    this.push(pair)
  }

  /** Appends a byte, or a pair if the code is above 0xFF. */
  pushCode(code: number): void {
    if (code > 0xff) this.push(code >> 8)
    this.push(code)
  }

  pushAll(bytes: Uint8Array): void {
    this.reserve(bytes.length)
    this.bytes.set(bytes, this.count)
    this.count += bytes.length
  }

  /** Makes room for `more` bytes. */
  reserve(more: number): void {
    const needed = this.count + more
    if (needed <= this.bytes.length) return
    const size = needed <= this.expected ? Math.min(this.expected, FASTEST_GROWTH * needed) : 2 * needed
    const larger = allocateSmall(size)
    larger.set(this.bytes.subarray(0, this.count))
    this.bytes = larger
  }

  /** Returns bytes that the caller owns, and ends the use of this builder. */
  finish(): Uint8Array {
    const { bytes, count } = this
    if (count === bytes.length) return bytes
    const used = bytes.subarray(0, count)
    return bytes.length <= Math.max(POOLED_BYTES, 2 * count) ? used : concat([used])
  }
}
