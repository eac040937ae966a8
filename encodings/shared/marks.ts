// How the built-in codecs go on past damage. It is no part of the codec contract, and changes none of their verdicts.
import type { Codec, DecodeResult } from '../codec.js'
import type { TextBuilder } from './text-builder.js'

/** What is written for a bad sequence. Where both are 0, decoding stops at it. */
export interface StandIns {
  /** A code unit for each byte value, or 0. These serve a sequence whose bytes all have one. */
  readonly perByte: Uint16Array
  /** One code unit for any other sequence, or 0. */
  readonly whole: number
  /** The rest of a damaged line is of no interest, so a mark may cover all up to the next CR or LF. */
  readonly coversLine?: boolean
}

/** As `Codec.decode`, but it writes the stand-in of a bad sequence, adds its mark and goes on. */
export type MarkingDecode = (bytes: Uint8Array, state: number, atEnd: boolean, marks?: Marks) => DecodeResult

/** The marking form of each `decode` that has one. */
export const markingForms = new WeakMap<Codec['decode'], MarkingDecode>()

const FIELDS = 4
const NO_FIELDS = new Int32Array(0)

/** The bad sequences of a text, in order: where each one's stand-in is in the text, and where its bytes are. */
export class Marks {
  count = 0
  readonly standIns: StandIns
  /** Where the text and the bytes of the present call start, among all that the marks describe. */
  baseIndex = 0
  baseOffset = 0
  private fields = NO_FIELDS
  /** The last answer of `countBefore`. The next is mostly near it. */
  private near = 0

  constructor(standIns: StandIns) {
    this.standIns = standIns
  }

  index(mark: number): number {
    return this.fields[FIELDS * mark]
  }

  /** The code units of its stand-in. */
  width(mark: number): number {
    return this.fields[FIELDS * mark + 1]
  }

  offset(mark: number): number {
    return this.fields[FIELDS * mark + 2]
  }

  length(mark: number): number {
    return this.fields[FIELDS * mark + 3]
  }

  /** How many marks start before this index of the text. */
  countBefore(index: number): number {
    let mark = this.near
    while (mark > 0 && this.index(mark - 1) >= index) mark--
    while (mark < this.count && this.index(mark) < index) mark++
    this.near = mark
    return mark
  }

  /** Writes the stand-in for `length` bad bytes at `at`, and marks it. Returns false if there is none. */
  pass(bytes: Uint8Array, at: number, length: number, out: TextBuilder): boolean {
    const { perByte, whole } = this.standIns
    let known = 0
    while (known < length && perByte[bytes[at + known]] !== 0) known++
    if (known < length && whole === 0) return false
    this.add(out.length, known < length ? 1 : length, at, length)
    if (known < length) out.push(whole)
    else for (let i = 0; i < length; i++) out.push(perByte[bytes[at + i]])
    return true
  }

  /** `index` and `offset` count from the bases. */
  add(index: number, width: number, offset: number, length: number): void {
    const at = this.grow(1)
    const { fields } = this
    fields[at] = this.baseIndex + index
    fields[at + 1] = width
    fields[at + 2] = this.baseOffset + offset
    fields[at + 3] = length
  }

  /** Adds marks as the kernel lists them. */
  addAll(memory: ArrayBuffer, address: number, count: number): void {
    const at = this.grow(count)
    this.fields.set(new Int32Array(memory, address, FIELDS * count), at)
  }

  /** Returns where the new marks go. */
  private grow(count: number): number {
    const at = FIELDS * this.count
    this.count += count
    if (FIELDS * this.count > this.fields.length) {
      const fields = new Int32Array(2 * at + FIELDS * (count + 3))
      fields.set(this.fields)
      this.fields = fields
    }
    return at
  }
}
