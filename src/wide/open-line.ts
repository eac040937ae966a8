import { countCodePoints } from '../../encodings/shared/surrogates.js'
import type { ByteWindow } from '../bytes/window.js'
import type { Position, Run } from './run.js'

/** Pieces are joined in groups of this many, or a line of a million bad bytes would be a million heap objects. */
const GROUP_SIZE = 1024

/** A line that does not lie within one run: where it starts, and its text so far. */
export class OpenLine {
  text = ''
  /** No text and no bad sequence has been met since the start. */
  empty = true
  /** `'invalid'`: the error policy dropped the line. `'asked'`: the caller skips it, and no policy applies. */
  dropped: 'invalid' | 'asked' | undefined
  /** Whether the line is being read again in the fallback encoding, or that has failed. */
  fallback: 'trying' | 'failed' | undefined
  /** With `recordLength`, the offset at which the line ends. */
  recordEnd: number | undefined
  /** The code points before the start, where part of the line has been taken. */
  columnsTaken = 0

  private run: Run
  private index: number
  private located: Position | undefined
  private groups = ''
  private lastGroup = ''
  private pieces: string[] = []
  private counted = 0
  private uncounted = ''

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
    this.counted += countCodePoints(this.uncounted)
    this.uncounted = ''
    return this.columnsTaken + this.counted + 1
  }

  append(text: string): void {
    if (text === '') return
    this.uncounted += text
    this.add(text)
  }

  /** Adds what stands for one bad sequence, which is one column wide whatever its text. */
  appendReplacement(text: string): void {
    this.counted = this.column - this.columnsTaken
    this.add(text)
  }

  /** The end of the text, in time that does not depend on its length. */
  tail(length: number): string {
    let tail = ''
    for (let i = this.pieces.length - 1; i >= 0 && tail.length < length; i--)
      tail = this.pieces[i].slice(-length) + tail
    return (this.lastGroup.slice(-length) + tail).slice(-length)
  }

  /** Gives up the text so far. What is left of the line starts at `index` of `run`. */
  take(run: Run, index: number): string {
    const { text } = this
    this.columnsTaken = this.column - 1
    this.run = run
    this.index = index
    this.located = undefined
    this.clear()
    return text
  }

  /** Forgets the text, to read it again from the start. */
  clear(): void {
    this.text = this.groups = this.lastGroup = this.uncounted = ''
    this.pieces = []
    this.counted = 0
    this.empty = true
  }

  private add(text: string): void {
    this.empty = false
    if (this.dropped !== undefined || text === '') return
    this.text += text
    if (this.pieces.push(text) < GROUP_SIZE) return
    this.lastGroup = this.pieces.join('')
    this.groups += this.lastGroup
    this.text = this.groups
    this.pieces = []
  }
}
