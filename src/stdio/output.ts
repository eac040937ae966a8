import type { Codec } from '../../encodings/codec.js'
import { OutputBuffer } from '../write/output-buffer.js'
import { bomOf, checkEncoder, encodeText } from '../write/text-writer.js'
import { checkDeviceCount, type Device } from './device.js'
import type { StreamSettings } from './options.js'
import { PartialResult } from './partial-result.js'

export type Buffering = 'full' | 'line' | 'none'

const LINE_FEED = 0x0a
/** A large write passes through the buffer in pieces of this size. */
const PIECE_BYTES = 1024 * 1024

/** The writing side of a stream. */
export class Output {
  buffering: Buffering = 'full'
  size: number
  /** The encoder's shift state after the buffered bytes. */
  state = 0
  /** The offset of the first buffered byte. */
  private written = 0
  /** The shift state when the buffer was last empty, which is where `purge` leaves the device. */
  private writtenState = 0
  private readonly buffer = new OutputBuffer()
  private readonly device: Device
  private readonly settings: StreamSettings

  constructor(device: Device, settings: StreamSettings, size: number) {
    this.device = device
    this.settings = settings
    this.size = size
  }

  get offset(): number {
    return this.written + this.buffer.length
  }

  /** The buffer is empty, and the device stands at `offset`. */
  restart(offset: number, state: number): void {
    this.written = offset
    this.state = this.writtenState = state
  }

  /** Returns how many bytes were taken. Those that were not are neither written nor buffered. */
  write(bytes: Uint8Array, codec: Codec): number {
    if (bytes.length > 0) this.startText(codec)
    for (let taken = 0; taken < bytes.length; ) {
      const piece = bytes.subarray(taken, taken + PIECE_BYTES)
      const lineEnd = this.buffering === 'line' ? piece.lastIndexOf(LINE_FEED) + 1 : 0
      this.buffer.append(piece)
      taken += piece.length
      try {
        if (this.isFull) this.flush()
        else if (lineEnd > 0) this.flush(piece.length - lineEnd)
      } catch (error) {
        const refused = Math.min(this.buffer.length, piece.length)
        this.buffer.retract(refused)
        throw new PartialResult(taken - refused, error)
      }
    }
    return bytes.length
  }

  /** Takes all of the text or none. If the device fails after taking a part, the rest stays buffered. */
  writeText(text: string, codec: Codec): void {
    const { buffer, offset, state } = this
    const { onInvalid, path } = this.settings
    const bom = this.dueBom(codec)
    const place = { path, offset: offset + bom.length, state, line: 1, column: 1 }
    const encoded = encodeText(codec, text, onInvalid, place)
    if ('error' in encoded) throw encoded.error

    buffer.append(bom)
    for (const chunk of encoded.chunks) buffer.append(chunk)
    this.state = encoded.state
    try {
      if (this.isFull) this.flush()
      else if (this.buffering === 'line' && text.includes('\n')) this.flush(this.unfinishedBytes(text, codec))
    } catch (error) {
      if (this.written > offset) throw new PartialResult(0, error)
      buffer.retract(this.offset - offset)
      this.state = state
      throw error
    }
  }

  /** Buffers the byte order mark, if it is due. */
  startText(codec: Codec): void {
    this.buffer.append(this.dueBom(codec))
  }

  /** Buffers the return to the initial shift state. */
  endText(codec: Codec): void {
    if (this.state === 0) return
    const { bytes, state } = checkEncoder(codec).encode('', this.state, true)
    this.buffer.append(bytes)
    this.state = state
  }

  /** Writes all but the last `leave` bytes. What the device does not take stays buffered. */
  flush(leave = 0): void {
    this.buffer.drain((bytes) => {
      const count = checkDeviceCount('write', this.device.write?.(bytes) as number, 1, bytes.length)
      this.written += count
      return count
    }, leave)
    this.writtenState = this.state
  }

  purge(): void {
    this.buffer.clear()
    this.state = this.writtenState
  }

  private get isFull(): boolean {
    return this.buffering === 'none' || this.buffer.length >= this.size
  }

  private dueBom(codec: Codec): Uint8Array {
    return this.settings.writeBom && this.offset === 0 ? bomOf(codec) : new Uint8Array(0)
  }

  /** The bytes after the last line feed, which line buffering keeps back where it can tell them apart. */
  private unfinishedBytes(text: string, codec: Codec): number {
    if (!codec.stateless) return 0
    const rest = checkEncoder(codec).encode(text.slice(text.lastIndexOf('\n') + 1), 0, false)
    return rest.status === 'done' ? rest.bytes.length : 0
  }
}
