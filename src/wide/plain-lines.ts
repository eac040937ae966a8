import type { Settings } from './options.js'

const LINE_FEED = 0x0a

/** Lines that lie whole in a run and need no check. Nearly every line is one, and taking it cannot fail. */
export class PlainLines {
  /** Indexes into `bounds`, two to a line: the lines from `next` up to `limit` may be taken. */
  next = 0
  limit = 0
  private text = ''
  /** As in `LineList`. */
  private bounds: Int32Array = new Int32Array(1)
  /** From a line's start in `bounds` to where it is cut. */
  private readonly reach: number
  private readonly copy: boolean
  /** The last line is always copied, since the caller still holds it when the reader wants to let go of the text. */
  private copyFrom = 0

  constructor({ keepEnds, copy }: Pick<Settings, 'keepEnds' | 'copy'>) {
    this.reach = keepEnds ? 2 : 1
    this.copy = copy
  }

  /** The code units that the lines on offer span. */
  get units(): number {
    return this.bounds[this.limit] - this.bounds[this.next]
  }

  /** Offers the listed lines from `first` up to `limit`. */
  offer({ text, bounds }: { text: string; bounds: Int32Array }, first: number, limit: number): void {
    this.text = text
    this.bounds = bounds
    this.next = 2 * first
    this.limit = 2 * limit
    this.copyFrom = this.copy ? 0 : this.limit - 2
  }

  /** Offers none. */
  withdraw(): void {
    this.next = 0
    this.limit = 0
    this.text = ''
  }

  /** The next line. `next` must be below `limit`. */
  take(): string {
    const { bounds, next } = this
    this.next = next + 2
    const line = this.text.slice(bounds[next], bounds[next + this.reach])
    return next < this.copyFrom ? line : detach(line)
  }

  /** `before`, and then all the lines on offer. */
  takeAll(before: readonly string[]): string[] {
    const lines = new Array<string>(before.length + (this.limit - this.next) / 2)
    for (let index = 0; index < before.length; index++) lines[index] = before[index]
    for (let index = before.length; index < lines.length; index++) lines[index] = this.take()
    return lines
  }

  /** All the lines on offer as one text, with their terminators. */
  takeText(): string {
    const start = this.bounds[this.next]
    this.next = this.limit
    return this.text.slice(start, this.bounds[this.limit])
  }

  /** All the lines on offer as one text, with LF after each. It needs `keepEnds` to be off. */
  takeJoined(): string {
    const { bounds, text, limit } = this
    let at = this.next
    while (at < limit && bounds[at + 2] === bounds[at + 1] + 1 && text.charCodeAt(bounds[at + 1]) === LINE_FEED) at += 2
    return at === limit ? this.takeText() : `${this.takeAll([]).join('\n')}\n`
  }
}

/** A slice keeps its whole run alive. Joining it to something makes V8 copy the characters. */
export function detach(line: string): string {
  return ` ${line}`.slice(1)
}
