import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import type { ByteWindow } from '../../bytes/window.js'

/** Pairs each LF in a run's text with its byte, which spares decoding again to find where a line ends. */
export class LineFeeds {
  /** The index and the offset after each. There are no indexes if the text and the bytes have different counts. */
  private readonly indexes: number[] = []
  private readonly offsets: number[] = []
  private readonly text: string
  private entry = 0

  /** The text was decoded from the bytes from `start` up to `end`. */
  constructor(text: string, window: ByteWindow, start: number, end: number) {
    this.text = text
    let offset = window.indexOf(LINE_FEED, start) ?? end
    let index = text.indexOf('\n')
    for (; index >= 0 && offset < end; index = text.indexOf('\n', index + 1)) {
      this.indexes.push(index + 1)
      this.offsets.push(offset + 1)
      offset = window.indexOf(LINE_FEED, offset + 1) ?? end
    }
    if (index >= 0 || offset < end) this.indexes.length = 0
  }

  /** The offset that goes with `index`, if that follows an LF; or, where nothing shifts, if LF or CRLF is there. */
  offsetAt(index: number, isStateless: boolean): number | undefined {
    const { indexes } = this
    while (this.entry > 0 && indexes[this.entry - 1] >= index) this.entry--
    while (this.entry < indexes.length && indexes[this.entry] < index) this.entry++
    if (this.entry === indexes.length) return undefined
    const gap = indexes[this.entry] - index
    const isNear = gap === 0 || (isStateless && (gap === 1 || (gap === 2 && this.text[index] === '\r')))
    return isNear ? this.offsets[this.entry] - gap : undefined
  }
}
