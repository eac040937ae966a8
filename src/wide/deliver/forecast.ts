import type { ByteWindow } from '../../bytes/window.js'
import { toHex } from '../../errors/coded-error.js'
import type { Cursor } from '../cursor.js'
import { UNJUDGED } from '../decode/damage.js'

/** Answers are remembered by this many of the bad bytes. */
const KEY_BYTES = 4

/**
 * The text that a long line will have, if an `onInvalid` function goes on giving the same answers for the same bytes.
 *
 * An error's `partial` has the earlier answers in it. V8 would copy the whole line at the first look at each `partial`,
 * which takes quadratic time. While the forecast is right, they are all slices of it, and it is copied once.
 */
export class Forecast {
  private text = ''
  /** The answers that the text counts on, by the offset of their bad sequences. */
  private readonly expected = new Map<number, string>()
  private readonly answers = new Map<string, string>()
  /** How far to look ahead: as many answers as have been foreseen in a row. */
  private streak = 0
  private readonly window: ByteWindow

  constructor(window: ByteWindow) {
    this.window = window
  }

  /** A string that starts with `before`, the text of the line up to the bad sequence at the cursor. */
  around(before: string, cursor: Cursor): string {
    if (this.expected.has(cursor.badSequence.offset)) return this.text
    const { damage, text } = cursor.run
    const { end } = cursor
    let { index } = cursor
    let ahead = ''
    this.expected.clear()
    for (let mark = damage.countBefore(index); mark < damage.count && this.expected.size <= this.streak; mark++) {
      const at = damage.index(mark)
      if (at >= end) break
      if (text.charCodeAt(at) !== UNJUDGED) continue
      const offset = damage.origin + damage.offset(mark)
      const answer = this.answers.get(this.keyOf(offset, damage.length(mark))) ?? ''
      this.expected.set(offset, answer)
      ahead += text.slice(index, at) + answer
      index = at + 1
    }
    this.text = before + ahead
    return this.text
  }

  /** Takes note of what stands for some bytes. */
  learn(offset: number, length: number, answer: string): void {
    this.answers.set(this.keyOf(offset, length), answer)
    this.streak = this.expected.get(offset) === answer ? this.streak + 1 : 0
    if (this.streak === 0) this.expected.clear()
  }

  private keyOf(offset: number, length: number): string {
    return toHex(this.window.view(offset, offset + Math.min(length, KEY_BYTES)))
  }
}
