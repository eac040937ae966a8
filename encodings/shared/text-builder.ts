import { utf16Text, viewOf } from '../platform/index.js'

const SCRATCH_UNITS = 32 * 1024
/** Up to this many code units, a loop beats the call into Node. */
const FEW_UNITS = 8
export const HOST_IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0

/** The scratch memory that no builder holds at present. */
let spare: { units: Uint16Array; bytes: Uint8Array } | undefined

function takeScratch(): NonNullable<typeof spare> {
  const scratch = spare
  spare = undefined
  if (scratch) return scratch
  const units = new Uint16Array(SCRATCH_UNITS)
  return { units, bytes: viewOf(units.buffer) }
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

  get length(): number {
    return this.text.length + this.count
  }

  /** Appends one UTF-16 code unit. */
  push(unit: number): void {
    if (this.count === SCRATCH_UNITS) this.drain()
    this.units[this.count++] = unit
  }

  /** Appends a code point of any plane, or a base and a combining mark as `base << 16 | mark`. */
  pushCharacter(character: number): void {
    if (character <= 0xffff) {
      this.push(character)
    } else if (character <= 0x10ffff) {
      this.push(0xd7c0 + (character >> 10))
      this.push(0xdc00 + (character & 0x3ff))
    } else {
      this.push(character >> 16)
      this.push(character & 0xffff)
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
    if (HOST_IS_BIG_ENDIAN) swapPairs(bytes.subarray(0, count * 2))
    this.text += utf16Text(bytes, 0, count * 2)
  }
}

/** Changes the byte order of UTF-16 in place. */
export function swapPairs(bytes: Uint8Array): Uint8Array {
  for (let at = 0; at < bytes.length; at += 2) {
    const first = bytes[at]
    bytes[at] = bytes[at + 1]
    bytes[at + 1] = first
  }
  return bytes
}
