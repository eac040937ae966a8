import type { EncodeResult } from '../codec.js'
import { type CodesByUnit, encodeByKernel } from '../simd/encode-by-table.js'
import { WINDOW } from '../simd/layout.js'
import { ByteBuilder } from './byte-builder.js'
import { type CodeTable, isSequence } from './code-table.js'
import { InverseTable, lengthOf } from './inverse-table.js'

/** Writes a character that the table lacks, if the encoding has it all the same. */
export type EncodeOther = (codePoint: number, out: ByteBuilder) => boolean

/** The code units taken at first, and after a character that needed care, since another may be near. */
const SHORTEST_STEP = 256
/** The bounds on how many code units are then encoded with care. */
const SHORTEST_DETOUR = 16
const LONGEST_DETOUR = 4096

/** The encoder of a stateless encoding in which most characters are one code of a table. */
export class TableEncoder implements CodesByUnit {
  readonly inverse: InverseTable
  /** The codes of `inverse` without the combining marks, so that a run stops at each. */
  readonly codes: Uint16Array
  readonly keepsAscii: boolean
  readonly hasPairs: boolean
  private readonly encodeOther: EncodeOther | undefined

  constructor(table: Pick<CodeTable, 'units' | 'longer' | 'repeats'>, encodeOther?: EncodeOther) {
    this.inverse = new InverseTable(table)
    const { codes, marks } = this.inverse
    this.codes = marks.size > 0 ? codes.slice() : codes
    for (const mark of marks) this.codes[mark] = 0
    this.keepsAscii = codes.subarray(0, 0x80).every((code, unit) => code === unit)
    this.hasPairs = table.units.length > 0x100
    this.encodeOther = encodeOther
  }

  encode(text: string): EncodeResult {
    const out = new ByteBuilder(this.hasPairs ? 2 * text.length : text.length)
    let read = 0
    for (let step = SHORTEST_STEP, detour = SHORTEST_DETOUR; read < text.length; ) {
      const start = read
      const end = Math.min(read + step, text.length)
      read = this.encodeRun(text, encodeByKernel(this, text, read, end, out), end, out)
      step = read === end ? Math.min(4 * step, WINDOW) : SHORTEST_STEP
      if (read === end) continue

      // Where such characters are dense, a run would stop at each.
      detour = read - start < SHORTEST_DETOUR ? Math.min(2 * detour, LONGEST_DETOUR) : SHORTEST_DETOUR
      const detourEnd = Math.min(read + detour, text.length)
      read = this.encodeWithCare(text, this.retractBase(text, read, out), detourEnd, out)
      if (read < detourEnd) return { status: 'illegal', read, bytes: out.finish(), state: 0 }
    }
    return { status: 'done', read, bytes: out.finish(), state: 0 }
  }

  /** If a run has written the base of the mark at `at` by itself, takes that back. Returns the index to go on from. */
  private retractBase(text: string, at: number, out: ByteBuilder): number {
    const code = at > 0 ? this.codes[text.charCodeAt(at - 1)] : 0
    if (code === 0 || !isSequence(this.inverse.characterAt(text, at - 1))) return at
    out.count -= code > 0xff ? 2 : 1
    return at - 1
  }

  /** Encodes whole characters until it has passed `end`, or the encoding lacks one, and returns the index. */
  private encodeWithCare(text: string, from: number, end: number, out: ByteBuilder): number {
    const { inverse, encodeOther } = this
    let at = from
    while (at < end) {
      const character = inverse.characterAt(text, at)
      const code = inverse.codeOf(character)
      if (code !== 0 || character === 0) out.pushCode(code)
      else if (!encodeOther?.(character, out)) break
      at += lengthOf(character)
    }
    return at
  }

  /** Encodes up to `end`, or to the first code unit that has no code, and returns its index. */
  private encodeRun(text: string, from: number, end: number, out: ByteBuilder): number {
    out.reserve(this.hasPairs ? 2 * (end - from) : end - from)
    const { codes } = this
    const { bytes } = out
    let { count } = out
    let at = from
    for (; at < end; at++) {
      const unit = text.charCodeAt(at)
      const code = codes[unit]
      if (code > 0xff) bytes[count++] = code >> 8
      else if (code === 0 && unit !== 0) break
      bytes[count++] = code
    }
    out.count = count
    return at
  }
}
