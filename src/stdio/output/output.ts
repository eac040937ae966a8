import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import { OutputBuffer } from '../../write/output-buffer.js'
import { PartialResult } from '../partial-result.js'
import { NO_BYTES } from '../shift.js'
import type { Composer } from './composer.js'
import type { Outlet } from './outlet.js'
import { afterOthers, closing, joined, type Pen, penAt, rawStroke, type Stroke } from './pen.js'

export type Buffering = 'full' | 'line' | 'none'

/** A large write passes through the buffer in pieces of this size. */
const PIECE_BYTES = 1024 * 1024
const STARTS_WITH_MARK = /^[\p{M}\p{Sk}\u1160-\u11ff\uff9e\uff9f]/u

/** A text at the end of the buffer, which is encoded again if the next one starts with a combining mark. */
interface Joinable {
  readonly text: string
  readonly from: Pen
  readonly length: number
}

/** The writing side of a stream: its buffer, and when that is flushed. */
export class Output {
  buffering: Buffering = 'full'
  size: number
  /** The process is exiting, so any write may be the last. */
  isEnding = false
  /** After the buffered bytes. */
  private pen = penAt()
  /** After the bytes that the device has taken, which is where `purge` leaves it. */
  private settled = this.pen
  private joinable: Joinable | undefined
  /** The buffer holds encoded text. */
  private hasText = false
  /** How many bytes have left the buffer for the device. */
  private sent = 0
  private readonly buffer = new OutputBuffer()
  private readonly composer: Composer
  private readonly outlet: Outlet

  constructor(composer: Composer, outlet: Outlet, size: number) {
    this.composer = composer
    this.outlet = outlet
    this.size = size
  }

  /** The shift state after the buffered bytes. */
  get state(): number {
    return this.pen.state
  }

  /** The offset after the buffered bytes, with what others have written in the meantime. */
  tell(): number {
    return this.outlet.tell(this.buffer.length)
  }

  /** The buffer is empty, and the device stands at `offset`. `state` is taken on trust if the device cannot be read. */
  restart(offset: number, state: number): void {
    this.outlet.restart(offset)
    this.pen = this.settled = this.composer.start(offset, state)
  }

  /** While text waits to be appended, a new BOM is left to the flush, which can encode that text again. */
  heedBom(): void {
    if (!this.hasText) this.composer.encoding.heedBom()
  }

  /** What follows is in another encoding. */
  leaveEncoding(): void {
    this.endText()
    if (!this.composer.codec.stateless || this.outlet.heedsEncoding) this.flush()
    this.pen = this.settled = penAt()
  }

  /** Returns how many bytes were taken. Those that were not are neither written nor buffered. */
  write(bytes: Uint8Array): number {
    if (bytes.length === 0) return 0
    const { buffer, composer } = this
    let lead = composer.beforeBytes(this.pen, this.offset, bytes)
    for (let taken = 0; taken < bytes.length; ) {
      const piece = bytes.subarray(taken, taken + PIECE_BYTES)
      const lineEnd = this.buffering === 'line' ? piece.lastIndexOf(LINE_FEED) + 1 : 0
      const stroke = joined(lead, rawStroke(composer.codec, lead.pen, piece))
      try {
        this.put(stroke, lineEnd > 0 ? piece.length - lineEnd : undefined)
      } catch (error) {
        if (!(error instanceof PartialResult)) throw new PartialResult(taken, error)
        const count = Math.max(0, piece.length - buffer.length)
        buffer.retract(piece.length - count)
        this.pen = rawStroke(composer.codec, lead.pen, piece.subarray(0, count)).pen
        throw new PartialResult(taken + count, error.error)
      }
      taken += piece.length
      lead = { bytes: NO_BYTES, pen: this.pen }
    }
    return bytes.length
  }

  /** Takes all of the text or none. If the device fails after taking a part, the rest stays buffered. */
  writeText(text: string): void {
    const { composer } = this
    const earlier = this.joinable && STARTS_WITH_MARK.test(text) ? this.joinable : undefined
    if (earlier === undefined && this.joinable && this.isFull) this.flush()
    this.heedBom()
    if (text === '') this.outlet.startText()
    const whole = (earlier?.text ?? '') + text
    const from = earlier?.from ?? this.pen
    const stroke = composer.text(from, this.offset - (earlier?.length ?? 0), whole)
    if (stroke.bytes.length === 0) return

    this.hasText = true
    this.buffer.retract(earlier?.length ?? 0)
    const leave = this.buffering === 'line' && text.includes('\n') ? composer.unfinishedBytes(text) : undefined
    if (leave === undefined && !this.writesThrough && composer.mayJoin(whole)) {
      this.append(stroke)
      this.joinable = { text: whole, from, length: stroke.bytes.length }
    } else this.put(stroke, leave, earlier === undefined)
  }

  /** Buffers the return to the initial shift state, if text has left it. */
  endText(): void {
    this.joinable = undefined
    if (this.pen.after === 'text') this.append(closing(this.composer.codec, this.pen))
  }

  /** UTF-7 may hold back some bits of a character, and no place before those can be written at later. */
  endCharacter(): void {
    if (this.pen.shift.cut.length > 0) this.endText()
  }

  /** Writes all but the last `leave` bytes. What the device does not take stays buffered. */
  flush(leave = 0): void {
    const { buffer, composer, outlet } = this
    this.joinable = undefined
    if (this.mustClose) this.endText()
    if (buffer.length > leave) this.reachEnd()
    outlet.drain(buffer, leave, (bytes) => {
      this.sent += bytes.length
      this.settled = bytes.length === buffer.length ? this.pen : rawStroke(composer.codec, this.settled, bytes).pen
    })
    if (buffer.length > 0) return
    this.hasText = false
    if (outlet.isShared) this.pen = this.settled = afterOthers(composer.codec, this.pen)
  }

  purge(): void {
    if (this.buffer.length > 0) this.composer.encoding.forgetHead()
    this.buffer.clear()
    this.joinable = undefined
    this.hasText = false
    // A failed flush has left a part of some text, which is still ours to end.
    const isCut = this.settled.after === 'bytes' && this.pen.after !== 'bytes' && this.settled.shift.cut.length === 0
    this.pen = this.settled = isCut ? { ...this.settled, after: 'text' } : this.settled
  }

  private get offset(): number {
    return this.outlet.offset + this.buffer.length
  }

  /** A flush may leave the text shifted only if our own next bytes are all that can follow. */
  private get mustClose(): boolean {
    const { after, state, shift } = this.pen
    if (after !== 'text' || state === 0) return false
    return this.isEnding || this.outlet.isShared || shift.cut.length > 0 || this.composer.overwrites(this.offset)
  }

  private get writesThrough(): boolean {
    return this.buffering === 'none' || this.isEnding
  }

  /** A full buffer waits a while for the text to unshift by itself, as some decoders refuse two shifts in a row. */
  private get isFull(): boolean {
    const { length } = this.buffer
    if (this.writesThrough) return true
    return length >= this.size && (length >= 2 * this.size || !this.mustClose)
  }

  private append(stroke: Stroke): void {
    this.composer.encoding.note(this.offset, stroke.bytes)
    this.buffer.append(stroke.bytes)
    this.pen = stroke.pen
    this.joinable = undefined
  }

  /** Appends, and flushes if that is due. A stroke of which the device takes nothing is taken back, if it may be. */
  private put(stroke: Stroke, leave: number | undefined, mayRetract = true): void {
    const { buffer, pen } = this
    const start = this.sent + buffer.length
    this.append(stroke)
    try {
      if (this.isFull) this.flush()
      else if (leave !== undefined) this.flush(leave)
    } catch (error) {
      if (this.sent > start || !mayRetract) throw new PartialResult(0, error)
      buffer.retract(this.sent + buffer.length - start)
      this.pen = pen
      throw error
    }
  }

  /** If another appender has started the file with a BOM, the buffered text follows that. */
  private reachEnd(): void {
    const { buffer, composer } = this
    const { codec } = composer
    if (!this.outlet.reachEnd() || !this.hasText) return
    const waiting: Uint8Array[] = []
    buffer.drain((bytes) => waiting.push(new Uint8Array(bytes)) && bytes.length)
    buffer.append(composer.recode(codec, waiting[0]))
    this.pen = this.settled = penAt()
  }
}
