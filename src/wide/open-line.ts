import type { Frame } from '../bytes/records.js'
import type { ByteWindow } from '../bytes/window.js'
import { LineText } from './line-text.js'
import type { Position, Run } from './run.js'

/**
 * What becomes of a line. `'invalid'`: the error policy dropped it. `'long'`: it is over the limit, and its rest is being
 * passed. `'skipped'`: the caller wants its bytes, and no policy applies.
 */
type Fate = 'delivered' | 'invalid' | 'long' | 'skipped'

/** A line that needs checks, or does not lie within one run: where it starts, and its text so far. */
export class OpenLine {
  fate: Fate = 'delivered'
  /** What will be delivered of a line that is too long. */
  kept: string | undefined
  /** No text and no bad sequence has been met since the start. */
  empty = true
  /** The bytes of the line, if it is a record. */
  frame: Frame | undefined
  /** The code points before the start, where part of the line has been taken. */
  columnsTaken = 0
  body = new LineText()

  private run: Run
  private index: number
  private located: Position | undefined

  constructor(run: Run, index: number) {
    this.run = run
    this.index = index
  }

  /** An offset at or before the start that is known without decoding. The window must keep the bytes from here on. */
  get floor(): number {
    return (this.located ?? this.run.start).offset
  }

  start(window: ByteWindow): Position {
    this.located ??= this.run.locate(this.index, window)
    return this.located
  }

  /** The column, from 1, of what comes next. */
  get column(): number {
    return this.columnsTaken + this.body.columns + 1
  }

  append(text: string): void {
    if (text === '') return
    this.empty = false
    if (this.fate === 'delivered') this.body.append(text)
  }

  appendReplacement(text: string): void {
    this.empty = false
    if (this.fate === 'delivered') this.body.appendReplacement(text)
  }

  /** Gives up the text so far. What is left of the line starts at `index` of `run`. */
  take(run: Run, index: number): string {
    const { text } = this.body
    this.columnsTaken = this.column - 1
    this.run = run
    this.index = index
    this.located = undefined
    this.clear()
    return text
  }

  /** Forgets the text, to read it again from the start. */
  clear(): void {
    if (!this.empty) this.body = new LineText()
    this.empty = true
  }
}
