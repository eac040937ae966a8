import { Buffer } from 'node:buffer'

const SCRATCH_UNITS = 32 * 1024
/** Up to this many code units, a loop beats the call into Node. */
const FEW_UNITS = 8
export const HOST_IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0

/** The scratch memory that no builder holds at present. */
let spare: { units: Uint16Array; bytes: Buffer } | undefined

function takeScratch(): NonNullable<typeof spare> {
  const scratch = spare
  spare = undefined
  if (scratch) return scratch
  const units = new Uint16Array(SCRATCH_UNITS)
  return { units, bytes: Buffer.from(units.buffer) }
}

/**
 * Collects the output of one `decode` call, at a cost in proportion to what is pushed. It borrows shared memory until
 * `finish`, and may be used while another builder is unfinished.
 */
export class TextBuilder {
  private readonly scratch = takeScratch()
  private readonly units = this.scratch.units
  private count = 0
  private text = ''

  /** Appends one UTF-16 code unit. */
  push(unit: number): void {
    if (this.count === SCRATCH_UNITS) this.drain()
    this.units[this.count++] = unit
  }

  /** Appends a code point of any plane. */
  pushCodePoint(codePoint: number): void {
    if (codePoint < 0x10000) {
      this.push(codePoint)
    } else {
      this.push(0xd7c0 + (codePoint >> 10))
      this.push(0xdc00 + (codePoint & 0x3ff))
    }
  }

  /** Returns the text, and ends the use of this builder. */
  finish(): string {
    this.drain()
    spare = this.scratch
    return this.text
  }

  private drain(): void {
    const { count, units } = this
    this.count = 0
    if (count <= FEW_UNITS) {
      for (let i = 0; i < count; i++) this.text += String.fromCharCode(units[i])
      return
    }
    const { bytes } = this.scratch
    if (HOST_IS_BIG_ENDIAN) bytes.subarray(0, count * 2).swap16()
    this.text += bytes.toString('utf16le', 0, count * 2)
  }
}
