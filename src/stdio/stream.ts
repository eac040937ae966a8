import type { Codec } from '../../encodings/codec.js'
import { mustBe } from '../errors/checks.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import type { Position } from '../wide/run.js'
import {
  checkDeviceCount,
  type Device,
  type DeviceExtras,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  type Whence,
} from './device.js'
import { Input } from './input.js'
import type { StreamSettings } from './options.js'
import { Output } from './output.js'
import { PartialResult } from './partial-result.js'

/** What the status calls return when they fail. */
export const EOF = -1

export const DEFAULT_BUFFER_BYTES = 64 * 1024

/** An open stream, as C's `FILE`. */
export interface Stream {
  /** The code of the last failure, such as `'EILSEQ'`, until `clearerr`. */
  readonly errno: string | null
  /** The last failure itself. For `'EILSEQ'` it is an `IllegalSequenceError`. */
  readonly error: Error | null
}

/** A stream's two sides over one device. Whichever was used last holds the position, and hands it over on a turn. */
export class OpenStream implements Stream {
  errno: string | null = null
  error: Error | null = null
  /** The error flag. */
  failed = false
  closed = false
  /** The output side holds the position. */
  writing = false
  readonly input: Input
  readonly output: Output
  readonly device: Device
  readonly extras: DeviceExtras
  readonly settings: StreamSettings
  readonly seekable: boolean
  /** The codecs that the stream has had, by name, so that a position can bring back the user's own. */
  readonly pastCodecs = new Map<string, Codec>()
  private bomPeeked = false

  constructor(device: Device, extras: DeviceExtras, settings: StreamSettings) {
    this.device = device
    this.extras = extras
    this.settings = { ...settings, path: extras.path }
    this.input = new Input(device, this.settings, DEFAULT_BUFFER_BYTES)
    this.output = new Output(device, this.settings, DEFAULT_BUFFER_BYTES)
    if (extras.isTerminal) this.output.buffering = 'line'
    const offset = startingOffset(device, extras.appends === true && device.read === undefined)
    this.seekable = offset !== undefined
    this.input.restart({ offset: offset ?? 0, state: 0, pending: '' }, 0)
  }

  get codec(): Codec {
    return this.input.wide.choice.codec
  }

  position(): Position {
    return this.writing ? { offset: this.output.offset, state: this.output.state, pending: '' } : this.input.position()
  }

  checkOpen(): void {
    if (this.closed) throw codedError('EBADF', 'the stream is closed')
  }

  /** Turns the stream to reading. */
  reader(): Input {
    if (this.closed || this.device.read === undefined) this.refuse('reading')
    if (this.writing) {
      // Without a common position, as on a socket, the two sides go their own ways.
      if (this.seekable) this.leaveOutput()
      else this.output.flush()
      this.writing = false
    }
    return this.input
  }

  /** Turns the stream to writing. */
  writer(): Output {
    if (this.closed || this.device.write === undefined) this.refuse('writing')
    if (!this.writing && this.seekable) {
      const { offset, state } = this.input.positionWithoutPushback()
      const target = this.extras.appends ? this.seekDevice(0, SEEK_END) : this.seekDevice(offset, SEEK_SET)
      this.input.restart({ offset: target, state: 0, pending: '' }, 0)
      this.output.restart(target, target === offset ? state : 0)
      if (target > 0) this.peekBom()
    }
    this.writing = true
    return this.output
  }

  /** Hands the position to the input side. */
  prepareSeek(): void {
    if (!this.seekable) throw codedError('ESPIPE', 'the stream cannot seek')
    if (this.writing) this.leaveOutput()
  }

  /** Moves the device and drops all input. `place` says what holds at the offset that the device arrives at. */
  seek(offset: number, whence: Whence, place: (offset: number) => readonly [Position, lineCount: number]): void {
    this.prepareSeek()
    const target = this.seekDevice(offset, whence)
    if (target > 0) this.peekBom()
    this.input.restart(...place(target))
  }

  /** Records a failure, and returns what the call should: its partial result, or else `failure`. */
  fail<T>(thrown: unknown, failure: T, setsFlag = true): T {
    const error = thrown instanceof PartialResult ? thrown.error : thrown
    this.errno = codeOf(error) ?? 'EIO'
    this.error = typeof error === 'object' && error !== null ? (error as Error) : codedError('EIO', String(error))
    this.failed ||= setsFlag
    return thrown instanceof PartialResult ? (thrown.value as T) : failure
  }

  /** Ends the text that was being written, and hands the position to the input side. */
  private leaveOutput(): void {
    try {
      this.output.endText(this.codec)
      this.output.flush()
    } catch (error) {
      this.failed = true
      throw error
    }
    const { offset, state } = this.output
    this.input.restart({ offset, state, pending: '' }, 0)
    this.output.restart(offset, 0)
    this.writing = false
  }

  private seekDevice(offset: number, whence: Whence): number {
    return checkDeviceCount('seek', this.device.seek?.(offset, whence) as number, 0, Number.MAX_SAFE_INTEGER)
  }

  /** A stream that starts its work in mid-file would never see the mark that decides the file's encoding. */
  private peekBom(): void {
    const { choice } = this.input.wide
    if (!this.bomPeeked && this.pastCodecs.size === 0 && this.extras.peekStart) choice.readBom(this.extras.peekStart())
    this.bomPeeked = true
  }

  private refuse(action: string): never {
    this.checkOpen()
    throw codedError('EBADF', `the stream is not open for ${action}`)
  }
}

/** Where the device stands, or `undefined` if it cannot seek. */
function startingOffset(device: Device, atEnd: boolean): number | undefined {
  try {
    return device.seek?.(0, atEnd ? SEEK_END : SEEK_CUR)
  } catch (error) {
    // Any other failure may pass, and a later seek reports it if it does not.
    return codeOf(error) === 'ESPIPE' ? undefined : 0
  }
}

export function internalsOf(fp: Stream): OpenStream {
  if (fp instanceof OpenStream) return fp
  throw mustBe('fp', 'a stream from fopen, fdopen, fmemopen or funopen', fp)
}

/** Runs a call on an open stream, and turns a failure into a return value. */
export function attempt<T>(fp: Stream, failure: T, call: (stream: OpenStream) => T, setsFlag = true): T {
  const stream = internalsOf(fp)
  try {
    stream.checkOpen()
    return call(stream)
  } catch (error) {
    return stream.fail(error, failure, setsFlag)
  }
}
