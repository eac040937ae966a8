import type { Codec } from '../../../encodings/codec.js'
import { indexOfRange } from '../../../encodings/simd/index-of-range.js'
import type { LineList } from '../../../encodings/simd/line-list.js'
import { BOM_MIDDLE } from '../../../encodings/simd/line-rules.js'
import { toHex } from '../../errors/coded-error.js'
import type { Warnings } from '../../errors/warnings.js'
import { windowsPageFor } from './c1.js'
import { Utf8Witness } from './looks-utf8.js'
import type { SeenLine, Sign } from './seen-line.js'

const FIRST_C1 = 0x80
const LAST_C1 = 0x9f
const NEL = 0x85

/** Signs that the bytes outside ASCII are not of the legacy encoding that was named: `WARN_LOOKS_UTF8` and `WARN_C1`. */
export class HighBytes implements Sign {
  private readonly codec: Codec
  private readonly warnings: Warnings
  private readonly witness: Utf8Witness
  /** The code page to suggest, for as long as C1 controls are looked for. */
  private windowsPage: string | undefined
  /** What the codec makes of UTF-8's BOM, if a line that starts so is listed as odd. */
  private bom: string | undefined
  private readonly nelEndsLine: boolean
  /** The last search, which holds for as long as the reader is before what it found. */
  private searched = { text: '', from: 0, last: 0, found: -1 }

  constructor(codec: Codec, terminators: readonly string[], warnings: Warnings) {
    this.codec = codec
    this.warnings = warnings
    this.witness = new Utf8Witness(codec)
    this.windowsPage = windowsPageFor(codec)
    const bom = codec.decode(Uint8Array.of(0xef, 0xbb, 0xbf), 0, true).text
    this.bom = bom.length === 3 && bom.charCodeAt(1) === BOM_MIDDLE ? bom : undefined
    this.nelEndsLine = terminators.join('').includes('\x85')
  }

  firstSuspect(list: LineList, first: number, given: number): number {
    const { text, bounds, odd } = list
    const limit = odd.length === 0 ? given : list.findOdd(first, given, (start) => this.hasBom(text, start))
    if (first === limit || !(this.witness.watching || this.windowsPage)) return limit
    const found = this.search(text, bounds[2 * first])
    if (found < 0 || found >= bounds[2 * limit]) return limit
    let entry = first
    while (bounds[2 * entry + 2] <= found) entry++
    return entry
  }

  inspect(line: SeenLine): void {
    const { witness, warnings, codec } = this
    if (line.starts && this.hasBom(line.head, 0)) this.reportUtf8(line, line.locate().offset)
    if (!(witness.watching || this.windowsPage) || indexOfRange(line.text, 0, FIRST_C1, this.lastSought) < 0) return
    const { offset, bytes } = line.locate()
    const first = bytes.findIndex((byte) => byte >= 0x80)
    if (witness.watching && first >= 0 && witness.hear(bytes, first)) this.reportUtf8(line, offset + first)
    if (this.windowsPage === undefined) return
    const index = bytes.findIndex((byte) => byte >= FIRST_C1 && byte <= LAST_C1 && !(byte === NEL && this.nelEndsLine))
    if (index < 0) return
    const problem = `${toHex(bytes.subarray(index, index + 1))} at byte ${offset + index} is a control code in ${codec.name}`
    const advice = `so the text is probably ${this.windowsPage}; name the encoding: '${this.windowsPage}'`
    warnings.report('WARN_C1', `${problem}, ${advice}`, { line: line.number, offset: offset + index })
    this.windowsPage = undefined
  }

  /** A BOM tells of UTF-8 even after lines that are not, as where two files were joined. */
  private hasBom(text: string, start: number): boolean {
    return this.bom !== undefined && text.startsWith(this.bom, start)
  }

  private reportUtf8(line: SeenLine, offset: number): void {
    const problem = `the text at byte ${offset} is valid UTF-8, and is probably garbled as ${this.codec.name}`
    this.warnings.report('WARN_LOOKS_UTF8', `${problem}; name the encoding: 'utf-8'`, { line: line.number, offset })
    this.witness.watching = false
    this.windowsPage = undefined
    this.bom = undefined
  }

  /** The highest code unit that is of interest. */
  private get lastSought(): number {
    return this.witness.watching ? 0xffff : LAST_C1
  }

  private search(text: string, from: number): number {
    const { searched, lastSought: last } = this
    const holds = searched.last === last && searched.from <= from && (searched.found < 0 || searched.found >= from)
    if (!holds || searched.text !== text)
      this.searched = { text, from, last, found: indexOfRange(text, from, FIRST_C1, last) }
    return this.searched.found
  }
}
