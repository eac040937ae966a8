import { allocateSmall } from '../platform/index.js'
import type { KernelRules } from './kernel-rules.js'
import { LONGEST_TEXT } from './layout.js'
import { BOM_MIDDLE, CARRIAGE_RETURN, HIGH_BYTE, LINE_FEED, NEXT_LINE, WORDY_UNITS } from './line-rules.js'
import { driver, kernelFor, wantsFastPath } from './switch.js'

/** What `matchAt` says where the text ends too soon to tell. */
const UNDECIDED = -1

/**
 * The lines of a text that are certain to have ended. The leftmost terminator wins, and of those that start there the
 * longest. A call of `indexOf` costs as much as decoding a short line, so the kernel lists them all at once if it can.
 */
export class LineList {
  text = ''
  count = 0
  /** For each line, where it starts and where its terminator does. After them, where the next line starts. */
  bounds: Int32Array = new Int32Array(1)
  /** The lines that start or end in an unusual way, in order. Only these need a look for signs of damage. */
  odd: number[] = []

  /** Nothing can extend the text, so what is at its end is whole. */
  private final = false
  /** The longest first. */
  private readonly terminators: readonly string[]
  private firstUnits: readonly string[] | undefined = undefined
  private readonly isUtf16: boolean
  /** `null` if the kernel cannot find these terminators. */
  private forKernel: KernelRules | null | undefined = undefined

  constructor(terminators: readonly string[], isUtf16: boolean) {
    this.terminators = terminators
    this.isUtf16 = isUtf16
  }

  fill(text: string): void {
    this.text = text
    this.final = false
    this.count = 0
    this.bounds[0] = 0
    if (this.odd.length > 0) this.odd = []
    // Towards loading the kernel, a search counts for no more than one byte that is decoded.
    const kernel =
      this.forKernel !== null && text.length <= LONGEST_TEXT && wantsFastPath(text.length) ? kernelFor(1) : null
    if (kernel) this.forKernel ??= driver().kernelRulesFor(this.terminators, this.isUtf16) ?? null
    const { forKernel } = this
    if (kernel && forKernel) {
      const bounds = kernel.listLines(text, forKernel.feeds, forKernel.rules, this.odd)
      this.count = bounds.length >> 1
      this.makeRoom()
      this.bounds.set(bounds)
      if (!kernel.leftLines()) return
    }
    if (text !== '' && this.terminators.length > 0) this.listRest()
  }

  /** Lists `count` records. Each ends at the index that `endOf` gives, and the next starts `gap` after that. */
  addRecords(count: number, endOf: (entry: number) => number, gap: number): void {
    this.count = count
    this.makeRoom()
    const { text, bounds, odd } = this
    for (let entry = 0, start = 0; entry < count; entry++) {
      const end = endOf(entry)
      // Only a BOM, in some guise, is a sign at the start of a record.
      if (start < end && text.charCodeAt(start) > 0x7f && isOdd(text, start, end, false)) odd.push(entry)
      bounds[2 * entry + 1] = end
      bounds[2 * entry + 2] = start = end + gap
    }
  }

  /** Says that nothing follows the text, and lists the lines that this settles. */
  seal(): void {
    if (this.final) return
    this.final = true
    this.listRest()
  }

  /** The length of the terminator that starts at `index`, 0 if none does, or `UNDECIDED`. */
  matchAt(index: number): number {
    const { text } = this
    for (const terminator of this.terminators) {
      if (text.startsWith(terminator, index)) return terminator.length
      const isCut = index + terminator.length > text.length && !this.final
      if (isCut && terminator.startsWith(text.slice(index))) return UNDECIDED
    }
    return 0
  }

  /** Where the text ends that is no part of a terminator, given that none is listed from `from` on. */
  decidedEnd(from: number): number {
    const { length } = this.text
    const longest = this.terminators.length === 0 ? 0 : this.terminators[0].length
    let index = Math.max(from, length - longest + 1)
    while (index < length && this.matchAt(index) !== UNDECIDED) index++
    return Math.min(index, length)
  }

  /** The first odd line from `first` up to `limit` whose bounds pass the test; or `limit`. */
  findOdd(first: number, limit: number, test: (start: number, end: number) => boolean): number {
    const { odd, bounds } = this
    let index = 0
    for (let high = odd.length; index < high; ) {
      const middle = (index + high) >> 1
      if (odd[middle] < first) index = middle + 1
      else high = middle
    }
    for (; index < odd.length && odd[index] < limit; index++)
      if (test(bounds[2 * odd[index]], bounds[2 * odd[index] + 1])) return odd[index]
    return limit
  }

  /** The plain twin of the kernel. It goes on after the lines that are listed. */
  private listRest(): void {
    this.firstUnits ??= [...new Set(this.terminators.map((terminator) => terminator[0]))]
    const { text, firstUnits } = this
    const isOneUnit = this.terminators.every(({ length }) => length === 1)
    const found = firstUnits.map(() => -1)
    for (let from = this.bounds[2 * this.count]; ; ) {
      let end = text.length
      for (let unit = 0; unit < found.length; unit++) {
        if (found[unit] < from) found[unit] = text.indexOf(firstUnits[unit], from) >>> 0
        end = Math.min(end, found[unit])
      }
      const length = end === text.length ? UNDECIDED : isOneUnit ? 1 : this.matchAt(end)
      if (length === UNDECIDED) return
      from = end + (length || 1)
      if (length === 0) continue
      if (isOdd(text, this.bounds[2 * this.count], end, this.isUtf16)) this.odd.push(this.count)
      this.count++
      this.makeRoom()
      this.bounds[2 * this.count - 1] = end
      this.bounds[2 * this.count] = from
    }
  }

  private makeRoom(): void {
    if (2 * this.count < this.bounds.length) return
    const { buffer, byteOffset } = allocateSmall(16 * this.count)
    const bounds = new Int32Array(buffer, byteOffset, 4 * this.count)
    bounds.set(this.bounds)
    this.bounds = bounds
  }
}

/** Whether a code unit could be two bytes of ASCII text. So are a quarter of the ideographs, and most hiragana. */
export function isAsciiPair(unit: number): boolean {
  return (unit & 0x8080) === 0 && unit >= 0x0900 && (unit & 0xff) >= 0x09
}

export function holdsByte(unit: number, byte: number): boolean {
  return unit >> 8 === byte || (unit & 0xff) === byte
}

/** Whether a CR is at `index`, with NUL after it as in UTF-16, or with CR and perhaps a feed. */
export function isStrayReturn(text: string, index: number): boolean {
  if (index + 1 >= text.length || text.charCodeAt(index) !== CARRIAGE_RETURN) return false
  const next = text.charCodeAt(index + 1)
  if (next !== CARRIAGE_RETURN) return next === 0
  if (index + 2 === text.length) return true
  return text.charCodeAt(index + 2) === LINE_FEED || text.charCodeAt(index + 2) === NEXT_LINE
}

/** A control code or a BOM in some guise at the start, bytes that were taken for UTF-16, or a stray CR at either end. */
function isOdd(text: string, start: number, end: number, isUtf16: boolean): boolean {
  if (isStrayReturn(text, end) || (start > 0 && isStrayReturn(text, start - 1))) return true
  if (start === end) return false
  const first = text.charCodeAt(start)
  const second = text.charCodeAt(start + 1)
  if (first <= HIGH_BYTE || second <= HIGH_BYTE || second === BOM_MIDDLE || first === 0xfeff || first >= 0xfffd)
    return true
  return first + second === 0xfe + 0xff || (isUtf16 && isAsciiPair(second) && startsWithPairs(text, start))
}

/** Whether many pairs of ASCII bytes start there, or some that hold an LF. */
function startsWithPairs(text: string, start: number): boolean {
  for (let index = start; index < start + WORDY_UNITS; index++) {
    const unit = text.charCodeAt(index)
    if (!isAsciiPair(unit)) return false
    if (holdsByte(unit, LINE_FEED)) break
  }
  return true
}
