import { END_OF_LIST, IndexList } from '../../encodings/simd/index-list.js'
import type { PlainLines } from './plain-lines.js'

const NUL = 0x00
const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d

/** What `matchAt` says where the text ends too soon to tell. */
const UNDECIDED = -1

/** Finds terminators in a run's text. The leftmost wins, and of those that start there the longest. */
export class Splitter {
  /** The length of the terminator that `find` last found. */
  length = 0
  /** Nothing can extend the text, so what is at its end is whole. */
  final = false

  private text = ''
  /** Every place where a terminator may start, and the entry that the last search came to. */
  private readonly candidates: IndexList
  private entry = 0
  /** The longest first. */
  private readonly terminators: readonly string[]
  /** LF and CR LF are terminators, and start no longer ones. So they need no comparing with each in turn. */
  private readonly takesLf: boolean
  private readonly takesCrLf: boolean

  constructor(terminators: readonly string[]) {
    this.terminators = terminators
    this.candidates = new IndexList([...new Set(terminators.map((terminator) => terminator[0]))])
    const isWhole = (text: string): boolean => terminators.find((terminator) => terminator.startsWith(text)) === text
    this.takesLf = isWhole('\n')
    this.takesCrLf = isWhole('\r\n')
  }

  load(text: string): void {
    this.text = text
    this.candidates.fill(text)
    this.entry = 0
    this.final = false
  }

  /** The index of the first terminator at or after `from`, or -1. `from` never goes back. */
  find(from: number): number {
    const { indexes } = this.candidates
    for (; indexes[this.entry] !== END_OF_LIST; this.entry++) {
      const index = indexes[this.entry]
      this.length = index < from ? 0 : this.matchAt(index)
      if (this.length !== 0) return this.length === UNDECIDED ? -1 : index
    }
    return -1
  }

  /** Lists the lines from `from` on that are certain to have ended, up to the first of over `maxLength` code units. */
  listLines(from: number, maxLength: number, lines: PlainLines): void {
    const { text, takesLf, takesCrLf } = this
    const { indexes, count: entries } = this.candidates
    const { starts, ends } = lines.prepare(text, entries)
    const last = text.length - 1
    let count = 0
    let start = from
    let { entry } = this
    for (; entry < entries; entry++) {
      const end = indexes[entry]
      if (end < start) continue
      const unit = text.charCodeAt(end)
      let length = 1
      if (unit !== LINE_FEED || !takesLf) {
        const next = unit === CARRIAGE_RETURN && end < last ? text.charCodeAt(end + 1) : -1
        // These are signs of damage, which only the checks of each line look for.
        if (next === CARRIAGE_RETURN || next === NUL) break
        length = next === LINE_FEED && takesCrLf ? 2 : this.matchAt(end)
        if (length === 0) continue
      }
      if (length === UNDECIDED || end - start > maxLength) break
      starts[count] = start
      ends[count++] = end
      start = end + length
    }
    starts[count] = start
    lines.count = count
  }

  /** How many code units at the end of the text, from `from` on, may be the start of a terminator. */
  countUndecided(from: number): number {
    const { length } = this.text
    const longest = this.terminators[0]?.length ?? 0
    for (let index = Math.max(from, length - longest + 1); index < length; index++) {
      if (this.matchAt(index) === UNDECIDED) return length - index
    }
    return 0
  }

  /** The length of the terminator that starts at `index`, 0 if none does, or `UNDECIDED`. */
  private matchAt(index: number): number {
    const { text } = this
    for (const terminator of this.terminators) {
      if (text.startsWith(terminator, index)) return terminator.length
      const isCut = index + terminator.length > text.length && !this.final
      if (isCut && terminator.startsWith(text.slice(index))) return UNDECIDED
    }
    return 0
  }
}
