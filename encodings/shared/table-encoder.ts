import type { EncodeResult } from '../codec.js'
import { type CodesByUnit, encodeByKernel } from '../simd/encode-by-table.js'
import { WINDOW } from '../simd/layout.js'
import { ByteBuilder } from './byte-builder.js'
import type { CodeTable } from './code-table.js'
import { InverseTable, lengthOf } from './inverse-table.js'

/** Writes a character that the table lacks, if the encoding has it all the same. */
export type EncodeOther = (codePoint: number, out: ByteBuilder) => boolean

/** The code units taken at first, and after a character that needed care, since another may be near. */
const SHORTEST_STEP = 128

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
    // The characters before `settled` cannot take a mark.
    for (let step = SHORTEST_STEP, settled = 0; read < text.length; ) {
      const end = Math.min(read + step, text.length)
      read = this.encodeRun(text, encodeByKernel(this, text, read, end, out), end, out)
      step = read === end ? Math.min(4 * step, WINDOW) : SHORTEST_STEP
      if (read === end) continue

      if (read > settled && this.inverse.marks.size > 0 && this.inverse.characterAt(text, read - 1) > 0xffff) {
        // The run has written the base of a sequence by itself.
        out.count -= this.codes[text.charCodeAt(--read)] > 0xff ? 2 : 1
      }
      const character = this.inverse.characterAt(text, read)
      const code = this.inverse.codeOf(character)
      if (code !== 0) out.pushCode(code)
      else if (!this.encodeOther?.(character, out)) return { status: 'illegal', read, bytes: out.finish(), state: 0 }
      read += lengthOf(character)
      settled = read
    }
    return { status: 'done', read, bytes: out.finish(), state: 0 }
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
