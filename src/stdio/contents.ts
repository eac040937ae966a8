import type { Codec } from '../../encodings/codec.js'
import type { DeviceExtras } from './device.js'
import { INITIAL, type Shift, shiftAfter } from './shift.js'

const BLOCK_BYTES = 64 * 1024

interface Mark {
  readonly offset: number
  readonly shift: Shift
}

/** What a device holds already, read without moving the stream. A device that cannot be read so looks empty. */
export class Contents {
  /** Known shift states, in order: one for each block that was scanned, and the last few that were asked for. */
  private marks: Mark[] = []
  /** Where the text in the present encoding starts. */
  private origin = 0
  private readonly readAt: DeviceExtras['readAt']

  constructor(readAt: DeviceExtras['readAt']) {
    this.readAt = readAt
  }

  /** The result is short only at the end. */
  read(offset: number, length: number): Uint8Array {
    const bytes = Buffer.allocUnsafe(length)
    let filled = 0
    for (let count = 1; count > 0 && filled < length; filled += count) {
      count = this.readAt?.(bytes.subarray(filled), offset + filled) ?? 0
    }
    return bytes.subarray(0, filled)
  }

  /** Where a decoder stands at `offset`. Only a scan from the start can tell. `undefined` if nothing could be read. */
  shiftAt(codec: Codec, offset: number): Shift | undefined {
    if (codec.stateless) return INITIAL
    const start: Mark = { offset: offset < this.origin ? 0 : this.origin, shift: INITIAL }
    let mark = this.marks.findLast((each) => each.offset <= offset) ?? start
    while (mark.offset < offset) {
      const block = this.read(mark.offset, Math.min(offset - mark.offset, BLOCK_BYTES))
      // A write past the end leaves a gap of zeros.
      if (block.length === 0) return mark.offset === 0 ? undefined : shiftAfter(codec, mark.shift, Uint8Array.of(0))
      mark = { offset: mark.offset + block.length, shift: shiftAfter(codec, mark.shift, block) }
      this.remember(mark)
    }
    if (mark.shift.cut.length === 0) return mark.shift
    // In UTF-7 a character can end inside a byte, and the position after that character is before that byte.
    const ahead = shiftAfter(codec, mark.shift, this.read(offset, 1))
    return ahead.cut.length === 1 && ahead.state !== mark.shift.state ? { ...INITIAL, state: ahead.state } : mark.shift
  }

  /** The bytes from `offset` on may change. */
  forgetFrom(offset: number): void {
    while ((this.marks.at(-1)?.offset ?? 0) > offset) this.marks.pop()
  }

  /** A text in another encoding starts at `offset`. */
  startText(offset: number): void {
    this.origin = offset
    this.marks = []
  }

  private remember(mark: Mark): void {
    const { marks } = this
    if (mark.offset <= (marks.at(-1)?.offset ?? this.origin)) return
    if (marks.length > 3 && mark.offset - marks[marks.length - 4].offset < BLOCK_BYTES) marks.splice(-3, 1)
    marks.push(mark)
  }
}
