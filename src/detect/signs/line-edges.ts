import type { Codec } from '../../../encodings/codec.js'
import { isStrayReturn, type LineList } from '../../../encodings/simd/line-list.js'
import { HIGH_BYTE } from '../../../encodings/simd/line-rules.js'
import type { WarningCode, Warnings } from '../../errors/warnings.js'
import { findNarrowEnd, startsNarrow, startsWide } from './mixed-width.js'
import type { SeenLine, Sign } from './seen-line.js'
import { describeLitter, Litter } from './untidy.js'

/** Signs at the starts and ends of lines: `WARN_MIXED_WIDTH`, and what `tidy` drops or `WARN_UNTIDY` is given for. */
export class LineEdges implements Sign {
  private readonly codec: Codec
  private readonly terminators: readonly string[]
  private knownLitter: Litter | undefined
  private readonly tidy: boolean
  private readonly keepsEnds: boolean
  private readonly warnings: Warnings
  /** Which text of another width there may be. */
  private readonly other: 'wide' | 'narrow' | undefined
  private readonly bigEndian: boolean
  /** The number of the last line that ended in a lone CR. */
  private loneCr = -1

  constructor(
    codec: Codec,
    terminators: readonly string[],
    { tidy, keepEnds }: { tidy: boolean; keepEnds: boolean },
    warnings: Warnings,
  ) {
    this.keepsEnds = keepEnds
    this.codec = codec
    this.terminators = terminators
    this.tidy = tidy
    this.warnings = warnings
    this.bigEndian = codec.name === 'UTF-16BE'
    const hasText = terminators.length > 0 && !codec.nelEndsLine && !terminators.some((end) => end.includes('\0'))
    if (hasText && codec.unitBytes !== 4) this.other = codec.unitBytes === 2 ? 'narrow' : 'wide'
  }

  firstSuspect(list: LineList, first: number, limit: number): number {
    // The run before may have ended in another CR.
    if (first === 0 && list.text[0] === '\r') return first
    if (list.odd.length === 0 || (!this.tidy && this.isExplained)) return limit
    return list.findOdd(first, limit, (start, end) => this.isSuspect(list.text, start, end))
  }

  inspect(line: SeenLine): void {
    const { number, text, head, terminator, starts } = line
    if (this.isExplained) return
    const followsCr = this.loneCr === number - 1
    if (terminator === '\r') this.loneCr = number
    // CR NUL LF is the line end of UTF-16, whatever the script.
    if (
      starts &&
      this.other === 'wide' &&
      ((mayStartWide(head, 0) && startsWide(head)) || (followsCr && text === '\0' && terminator === '\n'))
    ) {
      this.reportWidth(line, 0, 'UTF-16')
    } else if (starts && this.other === 'narrow') this.inspectUtf16(line)
    if (this.tidy || this.isExplained || !this.warnings.wants('WARN_UNTIDY')) return

    const trailing = terminator === '' ? this.litter.findTrailing(text) : text.length
    // Unless the caller asked for it as text, a BOM at offset 0 never gets here.
    const leads =
      starts &&
      trailing > 0 &&
      this.litter.skipLeading(head, 0) > 0 &&
      !(text[0] === '\ufeff' && line.locate().offset === 0)
    if (leads) this.report('WARN_UNTIDY', line, 0, describeLitter(text[0], false))
    else if (trailing < text.length) {
      const litterBytes = (text.length - trailing) * (this.codec.unitBytes ?? 1)
      this.report('WARN_UNTIDY', line, line.locate().bytes.length - litterBytes, describeLitter(text[trailing], true))
    } else if (followsCr && text === '' && terminator?.length === 2 && terminator[0] === '\r') {
      this.report('WARN_UNTIDY', line, 0, 'CR CR LF makes an empty line here, as where line ends were converted twice')
    }
  }

  private get litter(): Litter {
    this.knownLitter ??= new Litter(this.terminators)
    return this.knownLitter
  }

  /** A warning has named the cause of whatever else is odd. */
  private get isExplained(): boolean {
    return !this.warnings.wants('WARN_MIXED_WIDTH') || !this.warnings.wants('WARN_RECORDS')
  }

  private isSuspect(text: string, start: number, end: number): boolean {
    if (this.isStray(text, end) || (start > 0 && this.isStray(text, start - 1))) return true
    if (this.litter.skipLeading(text, start) > start && (this.tidy || this.warnings.wants('WARN_UNTIDY'))) return true
    if (this.other === 'wide') return mayStartWide(text, start) && startsWide(text.slice(start, end))
    return this.other === 'narrow' && (text[start] === '\ufffe' || startsNarrow(text, start, this.bigEndian))
  }

  /** CR CR LF needs a look only until it has been warned of, or where `tidy` must take a CR off the line. */
  private isStray(text: string, index: number): boolean {
    if (!isStrayReturn(text, index)) return false
    return text.charCodeAt(index + 1) === 0 || (this.tidy ? this.keepsEnds : this.warnings.wants('WARN_UNTIDY'))
  }

  private inspectUtf16(line: SeenLine): void {
    const { text, head } = line
    const index =
      line.terminator === '' ? findNarrowEnd(text, this.bigEndian) : startsNarrow(head, 0, this.bigEndian) ? 0 : -1
    if (head[0] === '\ufffe') this.reportWidth(line, 0, 'UTF-16 of the other byte order')
    else if (index >= 0) this.reportWidth(line, 2 * index, 'ASCII or UTF-8')
  }

  private reportWidth(line: SeenLine, index: number, looksLike: string): void {
    const problem = `the text looks like ${looksLike}, but is being read as ${this.codec.name}, as when another program has appended to a file`
    this.report('WARN_MIXED_WIDTH', line, index, problem)
  }

  private report(code: WarningCode, line: SeenLine, index: number, problem: string): void {
    const offset = line.locate().offset + index
    const advice =
      code === 'WARN_UNTIDY' ? 'tidy drops that' : 'cut the file there, and read each part in its own encoding'
    this.warnings.report(code, `at byte ${offset}, ${problem}; ${advice}`, { line: line.number, offset })
  }
}

/** Every pattern of `startsWide` has a control code or a BOM in its first two code units. */
function mayStartWide(text: string, start: number): boolean {
  return (
    text.charCodeAt(start) <= HIGH_BYTE || text.charCodeAt(start) >= 0xfe || text.charCodeAt(start + 1) <= HIGH_BYTE
  )
}
