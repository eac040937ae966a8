import { Buffer } from 'node:buffer'

const SCRATCH_BYTES = 64 * 1024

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
  private bytes = this.scratch
  private count = 0

  /** Appends the low eight bits of `byte`. */
  push(byte: number): void {
    if (this.count === this.bytes.length) this.grow()
    this.bytes[this.count++] = byte
  }

  /** Appends the low sixteen bits of `pair`, high byte first. */
  pushPair(pair: number): void {
    this.push(pair >> 8)
    this.push(pair)
  }

  /** Returns bytes that the caller owns, and ends the use of this builder. */
  finish(): Uint8Array {
    const result = Buffer.allocUnsafe(this.count)
    result.set(this.bytes.subarray(0, this.count))
    spare = this.scratch
    return result
  }

  private grow(): void {
    const larger = new Uint8Array(this.count * 2)
    larger.set(this.bytes)
    this.bytes = larger
  }
}
