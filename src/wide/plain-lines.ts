import type { Settings } from './options.js'

/** The lines that lie whole in a run and need no check. Nearly every line is one, and taking it cannot fail. */
export class PlainLines {
  text = ''
  /** Where each listed line starts, and after the last of them where the next would. */
  starts = new Int32Array(1)
  /** Where the terminator of each starts. */
  ends = new Int32Array(1)
  /** How many are listed. */
  count = 0
  /** The entry to take next. */
  next = 0
  /** The entries from `next` up to this one may be taken. */
  limit = 0

  /** Where each is cut. */
  private cuts = this.ends
  private readonly keepEnds: boolean
  private readonly copy: boolean

  constructor({ keepEnds, copy }: Settings) {
    this.keepEnds = keepEnds
    this.copy = copy
  }

  /** The next line. `next` must be below `limit`. */
  take(): string {
    const entry = this.next++
    const line = this.text.slice(this.starts[entry], this.cuts[entry])
    return this.copy ? detach(line) : line
  }

  /** All the lines that may be taken. */
  takeAll(): string[] {
    const lines = new Array<string>(this.limit - this.next)
    for (let index = 0; index < lines.length; index++) lines[index] = this.take()
    return lines
  }

  /** All of those as one text, with their terminators. */
  takeText(): string {
    const start = this.starts[this.next]
    this.next = this.limit
    return this.text.slice(start, this.starts[this.limit])
  }

  /** Makes room to list up to `count` lines of a text. */
  prepare(text: string, count: number): this {
    this.clear()
    this.text = text
    if (count >= this.starts.length) {
      this.starts = new Int32Array(2 * count)
      this.ends = new Int32Array(2 * count)
      this.cuts = this.keepEnds ? this.starts.subarray(1) : this.ends
    }
    return this
  }

  /** Goes on at the listed line that starts at `index` of the text. Returns false if there is none. */
  moveTo(index: number): boolean {
    while (this.next < this.count && this.starts[this.next] < index) this.next++
    return this.next < this.count && this.starts[this.next] === index
  }

  /** Lets no more lines be taken. */
  pause(): void {
    this.limit = 0
  }

  clear(): void {
    this.count = 0
    this.next = 0
    this.limit = 0
  }
}

/** A slice keeps its whole run alive. Joining it to something makes V8 copy the characters. */
export function detach(line: string): string {
  return ` ${line}`.slice(1)
}
