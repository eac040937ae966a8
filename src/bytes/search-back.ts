// The framing behind `last`: how far before the end to look, and which line starts to remember on the way forwards.
// The lines themselves are counted by whoever decodes them, since only the decoded text is sure of where they end.

/** The first look takes this much of the end, which is less than one read. */
export const FIRST_REACH_BYTES: number = 48 * 1024

/** Each look goes at least twice as far back as the one before, and at most this many times as far. */
const MOST_GROWTH = 32
/** Going a little too far costs less than another look. */
const MARGIN = 1.25

/** Marks are at least this far apart, however small the reads. */
const SPACING_BYTES = 16 * 1024

/** How far before the end to look next, if the last `reach` bytes held only `found` of the `wanted` lines. */
export function widen(reach: number, found: number, wanted: number): number {
  const growth = found === 0 ? 4 : (MARGIN * wanted) / found
  return Math.ceil(reach * Math.min(Math.max(2, growth), MOST_GROWTH))
}

/** The start of a line, and the count of lines before it. */
interface Mark {
  readonly offset: number
  readonly line: number
}

/** The marks that a pass leaves behind it, back to the latest one that still has all the wanted lines after it. */
export class Trail<T extends Mark> {
  private readonly marks: T[] = []
  private readonly wanted: number

  constructor(wanted: number) {
    this.wanted = wanted
  }

  /** No wanted line starts before this mark. `undefined` stands for the start of the pass. */
  start: T | undefined

  /** Takes note of how far the pass has come. */
  pass(mark: T): void {
    const { marks } = this
    const latest = marks.at(-1) ?? this.start
    if (mark.offset >= (latest?.offset ?? 0) + SPACING_BYTES) marks.push(mark)
    while (marks.length > 0 && mark.line - marks[0].line >= this.wanted) this.start = marks.shift()
  }
}
