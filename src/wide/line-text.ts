import { countCodePoints } from '../../encodings/shared/surrogates.js'

/** Pieces are joined in groups, or a line of a million bad bytes would be a million heap objects. */
const GROUP_PIECES = 1024
const GROUP_UNITS = 512 * 1024
const HEAD_UNITS = 256

const WIDE_UNIT = /[\u0100-\uffff]/

/** The text of a line that comes in pieces, and its width in columns. It is held once, however long it grows. */
export class LineText {
  text = ''
  /** Its first code units. A look at any part of `text` would make V8 join all the pieces. */
  head = ''
  /** The text as far as it has been grouped has a code unit over 255, so V8 will want two bytes for each. */
  wide = false

  private groups = ''
  private lastGroup = ''
  private pieces: string[] = []
  private counted = 0
  private uncounted = ''

  /** Code points, with one for each bad sequence. */
  get columns(): number {
    if (this.uncounted !== '') this.counted += countCodePoints(this.uncounted)
    this.uncounted = ''
    return this.counted
  }

  append(text: string): void {
    this.uncounted += text
    this.add(text)
  }

  /** Adds what stands for one bad sequence, which is one column wide whatever its text. */
  appendReplacement(text: string): void {
    this.counted++
    if (text !== '') this.add(text)
  }

  /** The end of the text, in time that does not depend on its length. */
  tail(length: number): string {
    let tail = ''
    for (let i = this.pieces.length - 1; i >= 0 && tail.length < length; i--) {
      tail = this.pieces[i].slice(-length) + tail
    }
    return (this.lastGroup.slice(-length) + tail).slice(-length)
  }

  private add(text: string): void {
    this.text += text
    if (this.head.length < HEAD_UNITS) this.head += text.slice(0, HEAD_UNITS)
    if (this.pieces.push(text) < GROUP_PIECES && this.text.length - this.groups.length < GROUP_UNITS) return
    this.counted = this.columns
    this.lastGroup = this.pieces.join('')
    this.wide ||= WIDE_UNIT.test(this.lastGroup)
    this.groups += this.lastGroup
    this.text = this.groups
    this.pieces = []
  }
}
