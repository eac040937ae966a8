import type { Codec } from '../../../encodings/codec.js'
import { bomOf } from '../../write/encoder.js'
import { OutputBuffer } from '../../write/output-buffer.js'
import type { Contents } from '../contents.js'
import { checkDeviceCount, type Device, type DeviceExtras, SEEK_CUR, SEEK_END, seekDevice } from '../device.js'
import { NO_BYTES } from '../shift.js'
import type { StreamEncoding } from '../stream-encoding.js'
import { closing, penAt } from './pen.js'

/** Takes buffered bytes to the device, and keeps track of where they land while others write to it too. */
export class Outlet {
  /** Where the next byte lands, as far as is known. */
  offset = 0
  readonly appends: boolean
  /** Others may write between two of our flushes. */
  readonly isShared: boolean
  /** Buffered bytes have to be written while their encoding is still the stream's. */
  readonly heedsEncoding: boolean
  private converter: { readonly codec: Codec; readonly convert: (bytes: Uint8Array) => Uint8Array } | undefined
  /** Where the file ended after our last append. If it still does, our own bytes say what state it is in. */
  private ownEnd: number | undefined
  /** What must precede the next append. */
  private readonly lead = new OutputBuffer()
  private readonly device: Device
  private readonly extras: DeviceExtras
  private readonly encoding: StreamEncoding
  private readonly contents: Contents
  private readonly writesBom: boolean

  constructor(device: Device, extras: DeviceExtras, encoding: StreamEncoding, contents: Contents, writesBom: boolean) {
    this.device = device
    this.extras = extras
    this.encoding = encoding
    this.contents = contents
    this.writesBom = writesBom
    this.appends = extras.appends === true
    this.isShared = this.appends || extras.isInherited === true
    this.heedsEncoding = this.appends || extras.toUtf8 !== undefined
  }

  restart(offset: number): void {
    this.offset = offset
    this.ownEnd = undefined
  }

  /** The offset after `buffered` more bytes. As in glibc, an appender asks for the size only if it has some. */
  tell(buffered: number): number {
    const { device, extras } = this
    if (this.appends && buffered > 0) {
      const size = seekDevice(device, 0, SEEK_END)
      return size + this.leadAt(size).length + buffered
    }
    if (extras.isInherited && extras.readAt) this.offset = seekDevice(device, 0, SEEK_CUR)
    return this.offset + buffered
  }

  /** An empty text has its BOM too. */
  startText(): void {
    if (this.appends && this.writesBom && seekDevice(this.device, 0, SEEK_END) === 0) this.reachEnd()
  }

  /** Makes ready to append text that starts in the initial state. Returns whether a new BOM has changed the encoding. */
  reachEnd(): boolean {
    if (!this.appends) return false
    const { encoding, lead } = this
    const size = seekDevice(this.device, 0, SEEK_END)
    if (size < this.offset) this.contents.forgetFrom(0)
    const isStarted = size > 0 && this.offset === 0
    if (isStarted) encoding.forgetHead()
    const changes = isStarted && encoding.heedBom()
    if (lead.length === 0 || size !== this.ownEnd) {
      lead.clear()
      lead.append(this.leadAt(size))
    }
    this.offset = size
    this.drain(lead, 0, () => {})
    return changes
  }

  /** Writes all but the last `leave` bytes of a buffer, and tells `onTaken` of each part before it leaves. */
  drain(buffer: OutputBuffer, leave: number, onTaken: (bytes: Uint8Array) => void): void {
    const { extras } = this
    let copy: Uint8Array | undefined
    this.contents.forgetFrom(buffer.length > leave ? this.offset : Infinity)
    buffer.drain((bytes) => {
      // One copy serves all the short writes, unless the device has transferred it.
      if (extras.keepsBytes) copy = copy?.length ? copy.subarray(-bytes.length) : new Uint8Array(bytes)
      const count = checkDeviceCount('write', this.write(copy ?? bytes), 1, bytes.length)
      this.offset += count
      this.ownEnd = this.offset
      onTaken(bytes.subarray(0, count))
      return count
    }, leave)
  }

  private write(bytes: Uint8Array): number {
    const { device, extras } = this
    if (extras.toUtf8 === undefined) return device.write?.(bytes) as number
    const { codec } = this.encoding
    if (this.converter?.codec !== codec) this.converter = { codec, convert: extras.toUtf8(codec) }
    device.write?.(this.converter.convert(bytes))
    return bytes.length
  }

  /** The BOM of an empty file, which it has lost if it was truncated; or the return from the state that it ends in. */
  private leadAt(size: number): Uint8Array {
    const { codec, hasBom } = this.encoding
    if (size === 0) return this.writesBom || (hasBom && this.offset > 0) ? bomOf(codec) : NO_BYTES
    return size === this.ownEnd ? NO_BYTES : closing(codec, penAt(this.contents.shiftAt(codec, size))).bytes
  }
}
