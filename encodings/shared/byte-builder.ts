import { allocate, allocateSmall } from '../platform/index.js'

const SCRATCH_BYTES = 64 * 1024
/** Up to this many bytes, a loop copies them sooner than a view of them is made. */
const FEW_BYTES = 48

/** The scratch memory that no builder holds at present. */
let spare: Uint8Array | undefined

function takeScratch(): Uint8Array {
  const scratch = spare ?? new Uint8Array(SCRATCH_BYTES)
  spare = undefined
  return scratch
}

/**
 * Collects the output of one `encode` call, at a cost in proportion to what is pushed. It borrows shared memory until
 * `finish`, and may be used while another builder is unfinished.
 */
export class ByteBuilder {
  private readonly scratch = takeScratch()
  private readonly expected: number
  /** A hot loop may write here itself, after `reserve`, and then set `count`. */
  bytes = this.scratch
  count = 0

  /** `expected` is the likely size of the whole output. A good guess spares a large output its copying. */
  constructor(expected = 0) {
    this.expected = expected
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
    const larger = allocate(needed <= this.expected ? this.expected : 2 * needed)
    larger.set(this.bytes.subarray(0, this.count))
    this.bytes = larger
  }

  /** Returns bytes that the caller owns, and ends the use of this builder. */
  finish(): Uint8Array {
    const { bytes, count } = this
    spare = this.scratch
    if (bytes !== this.scratch && 2 * count >= bytes.length) return bytes.subarray(0, count)
    const result = allocateSmall(count)
    if (count > FEW_BYTES) result.set(bytes.subarray(0, count))
    else for (let at = 0; at < count; at++) result[at] = bytes[at]
    return result
  }
}
