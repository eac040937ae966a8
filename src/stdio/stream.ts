import { mustBe } from '../errors/checks.js'
import { codedError, codeOf } from '../errors/coded-error.js'
import type { Position } from '../wide/decode/run.js'
import type { Settings } from '../wide/options.js'
import { Contents } from './contents.js'
import {
  checkDeviceCount,
  type Device,
  type DeviceExtras,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  seekDevice,
  type Whence,
} from './device.js'
import { Input, type Place, placeAt } from './input.js'
import type { StreamSettings } from './options.js'
import { Composer } from './output/composer.js'
import { Outlet } from './output/outlet.js'
import { Output } from './output/output.js'
import { PartialResult } from './partial-result.js'
import { StreamEncoding } from './stream-encoding.js'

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

/** The open streams that can write. */
export const outputStreams: Set<OpenStream> = new Set()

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
  readonly encoding: StreamEncoding
  private readonly contents: Contents
  /** Where the stream last turned to writing. Reading goes on from there if nothing comes of that. */
  private turn: Place | undefined

  constructor(device: Device, extras: DeviceExtras, given: StreamSettings) {
    const settings = { ...given, path: extras.path }
    const appends = extras.appends === true
    const offset = startingOffset(device, appends && device.read === undefined)
    this.device = device
    this.extras = extras
    this.settings = settings
    this.seekable = offset !== undefined
    this.contents = new Contents(this.seekable ? extras.readAt : undefined)
    this.input = new Input((room, at) => this.readDevice(room, at), settings, DEFAULT_BUFFER_BYTES)
    this.input.restart(placeAt(offset ?? 0))
    this.encoding = new StreamEncoding(this.input.wide.choice, this.contents, settings.encoding)
    const composer = new Composer(this.encoding, this.contents, settings, this.input.wide.warnings, appends)
    const outlet = new Outlet(device, extras, this.encoding, this.contents, settings.writeBom)
    this.output = new Output(composer, outlet, DEFAULT_BUFFER_BYTES)
    if (extras.isTerminal) this.output.buffering = 'line'
  }

  position(): Position {
    return this.writing ? { offset: this.output.tell(), state: this.output.state, pending: '' } : this.input.position()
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

  /** Turns the stream to reading text. */
  wideReader(): Input {
    const input = this.reader()
    if (!this.encoding.isSettled) this.heedBom()
    return input
  }

  /** Lets a BOM decide the encoding, if the input side has passed it. At offset 0 the wide reader does that. */
  heedBom(): void {
    const { input, encoding } = this
    if (encoding.isSettled || input.position().offset <= 0 || !encoding.heedBom()) return
    input.reposition({ ...input.position(), state: 0 }, input.lineCount)
  }

  /** Turns the stream to writing. */
  writer(): Output {
    const { device, extras, input } = this
    if (this.closed || device.write === undefined) this.refuse('writing')
    if (!this.writing && this.seekable) {
      const place = input.place()
      // With nothing read ahead the device is in place, or else another user of its descriptor has moved it on.
      const isInPlace = extras.isInherited && place.offset === input.wide.window.end
      const [offset, whence] = extras.appends ? [0, SEEK_END] : isInPlace ? [0, SEEK_CUR] : [place.offset, SEEK_SET]
      const target = seekDevice(device, offset, whence as Whence)
      this.turn = target === place.offset ? place : placeAt(target)
      input.restart(this.turn)
      this.output.restart(target, this.turn.state)
    }
    this.writing = true
    return this.output
  }

  /** Goes on in another encoding, from its initial state. */
  changeEncoding(encoding: NonNullable<Settings['encoding']>): void {
    const { input } = this
    this.output.leaveEncoding()
    const { offset } = this.position()
    // An appender that has yet to write names the encoding of the text that it adds to.
    this.contents.startText(this.extras.appends && !this.writing ? 0 : offset)
    this.encoding.declare(encoding, offset)
    this.turn = undefined
    input.reposition({ ...input.position(), state: 0 }, input.lineCount)
  }

  /** Hands the position to the input side. */
  prepareSeek(): void {
    if (!this.seekable) throw codedError('ESPIPE', 'the stream cannot seek')
    if (this.writing) this.leaveOutput()
  }

  /** Moves the device and drops all input. `place` says what holds at the offset that the device arrives at. */
  seek(offset: number, whence: Whence, place: (offset: number) => Place): void {
    this.prepareSeek()
    this.input.restart(place(seekDevice(this.device, offset, whence)))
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
      this.output.endText()
      this.output.flush()
    } catch (error) {
      this.failed = true
      throw error
    }
    const offset = this.output.tell()
    if (this.extras.appends) seekDevice(this.device, offset, SEEK_SET)
    this.input.restart(offset === this.turn?.offset ? this.turn : placeAt(offset, this.output.state))
    this.writing = false
  }

  private readDevice(room: Uint8Array, offset: number): number {
    // ISO C, 7.21.3: a read that is not fully buffered may wait for a person, so a prompt must show first.
    if (this.output.buffering !== 'full') {
      for (const stream of outputStreams) {
        if (stream.output.buffering === 'line') attempt(stream, undefined, ({ output }) => output.flush())
      }
    }
    const count = checkDeviceCount('read', this.device.read?.(room) as number, 0, room.length)
    this.encoding.note(offset, room.subarray(0, count))
    return count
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

/** A stream that is opened by the first call on it. */
export class LazyStream implements Stream {
  #opened: OpenStream | undefined
  readonly #open: () => OpenStream

  constructor(open: () => OpenStream) {
    this.#open = open
  }

  get errno(): string | null {
    return this.#opened?.errno ?? null
  }

  get error(): Error | null {
    return this.#opened?.error ?? null
  }

  open(): OpenStream {
    this.#opened ??= this.#open()
    return this.#opened
  }
}

export function internalsOf(fp: Stream): OpenStream {
  if (fp instanceof OpenStream) return fp
  if (fp instanceof LazyStream) return fp.open()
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
