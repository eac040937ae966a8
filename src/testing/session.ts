import type { Codec, DecodeResult } from '../../encodings/codec.js'
import { mustBe, show } from '../errors/checks.js'
import { isCodec, tryDecode } from './contract.js'
import type { DecoderSubject, StringDecoderLike, TextDecoderLike } from './decoder-shapes.js'
import type { Subject } from './subject.js'

/** One call of a codec's `decode`. */
export interface Call {
  /** Where its bytes lie in the input. */
  readonly start: number
  readonly end: number
  readonly state: number
  readonly atEnd: boolean
  readonly result: DecodeResult
}

/** What came of decoding an input. */
export interface Outcome {
  /** All the output. For a codec, it has U+FFFD for each bad sequence. */
  text: string
  /** The subject threw, as a fatal one may, or a codec named a bad sequence. */
  rejected: boolean
  /** What a fatal subject threw. */
  error?: unknown
  /** How the subject misbehaved, such that it could not go on. */
  crash?: string
  /** The first output of a single call that was not well-formed. */
  illFormed?: string
  calls: Call[]
}

/** The decoding of one input, whatever the shape of the subject. */
interface Session {
  readonly outcome: Outcome
  /** The subject gets a copy of the chunk. */
  feed(chunk: Uint8Array, isLast: boolean): void
}

/** The caller's buffer is filled with this once a call has returned. */
const SCRIBBLE = 0x2a

/** With `overwrite`, each chunk comes as a `Buffer` that is overwritten after the call, as in a loop over `fs.read`. */
export function startSession(subject: Subject, overwrite = false): Session {
  return isCodec(subject) ? new CodecSession(subject, overwrite) : new DecoderSession(subject, overwrite)
}

export function decodeChunks(subject: Subject, chunks: readonly Uint8Array[], overwrite = false): Outcome {
  const session = startSession(subject, overwrite)
  for (let i = 0; i < chunks.length; i++) session.feed(chunks[i], i === chunks.length - 1)
  return session.outcome
}

function emptyOutcome(): Outcome {
  return { text: '', rejected: false, error: undefined, crash: undefined, illFormed: undefined, calls: [] }
}

function emit(outcome: Outcome, text: string): void {
  outcome.text += text
  if (!text.isWellFormed()) outcome.illFormed ??= text
}

/** A copy that does not start its `ArrayBuffer`, so that a subject which forgets `byteOffset` is found out. */
function copyOf(head: Uint8Array | undefined, chunk: Uint8Array): Buffer {
  const headLength = head?.length ?? 0
  const copy = Buffer.allocUnsafe(1 + headLength + chunk.length).subarray(1)
  if (head) copy.set(head)
  copy.set(chunk, headLength)
  return copy
}

function plainView(buffer: Uint8Array, from = 0): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset + from, buffer.length - from)
}

class DecoderSession implements Session {
  readonly outcome = emptyOutcome()
  private readonly decoder: TextDecoderLike | StringDecoderLike
  private readonly fatal: boolean
  private readonly overwrite: boolean

  constructor(subject: DecoderSubject, overwrite: boolean) {
    const decoder: Partial<TextDecoderLike & StringDecoderLike> | undefined = subject.create()
    if (typeof decoder?.decode !== 'function' && !(typeof decoder?.write === 'function' && decoder.end)) {
      throw mustBe('the result of create()', 'an object with decode(), or with write() and end()', decoder)
    }
    this.decoder = decoder as TextDecoderLike | StringDecoderLike
    this.fatal = subject.fatal !== false
    this.overwrite = overwrite
  }

  feed(chunk: Uint8Array, isLast: boolean): void {
    const { decoder, outcome } = this
    if (outcome.rejected || outcome.crash !== undefined) return
    const copy = copyOf(undefined, chunk)
    // A sweep makes tens of thousands of errors, and their stacks would take most of its time.
    const { stackTraceLimit } = Error
    Error.stackTraceLimit = 0
    try {
      if ('decode' in decoder) {
        const bytes = this.overwrite ? copy : plainView(copy)
        if (!isLast) this.accept(decoder.decode(bytes, { stream: true }))
        else this.accept(bytes.length === 0 ? decoder.decode() : decoder.decode(bytes))
      } else {
        this.accept(decoder.write(copy))
      }
      if (this.overwrite) copy.fill(SCRIBBLE)
      if (isLast && !('decode' in decoder)) this.accept(decoder.end() ?? '')
    } catch (error) {
      if (this.fatal) Object.assign(outcome, { rejected: true, error })
      else outcome.crash = `it threw ${error}`
    } finally {
      Error.stackTraceLimit = stackTraceLimit
    }
  }

  private accept(text: unknown): void {
    if (typeof text === 'string') emit(this.outcome, text)
    else this.outcome.crash ??= `it returned ${show(text)}, not a string`
  }
}

/** Drives a codec as a reader does that skips bad sequences. */
class CodecSession implements Session {
  readonly outcome = emptyOutcome()
  private unread: Uint8Array | undefined
  private offset = 0
  private state = 0
  private readonly codec: Codec
  private readonly overwrite: boolean

  constructor(codec: Codec, overwrite: boolean) {
    this.codec = codec
    this.overwrite = overwrite
  }

  feed(chunk: Uint8Array, isLast: boolean): void {
    const { outcome, unread } = this
    if (outcome.crash !== undefined || (isLast && chunk.length === 0 && unread === undefined)) return
    const copy = copyOf(unread, chunk)
    let at = 0
    for (let goesOn = true; goesOn; ) {
      const bytes = plainView(copy, at)
      const result = tryDecode(this.codec, bytes, this.state, isLast)
      if (typeof result === 'string') {
        outcome.crash = result
        return
      }
      at += this.record(bytes.length, isLast, result)
      goesOn = result.status === 'illegal' && at < copy.length
    }
    const intact = unread ? Buffer.concat([unread, chunk]) : chunk
    if (!copy.equals(intact)) outcome.crash = 'it changed the bytes that it was given'
    this.unread = at < intact.length ? intact.subarray(at) : undefined
    if (this.overwrite) copy.fill(SCRIBBLE)
    // A copy has no spare room, and a run keeps tens of thousands of these.
    if (isLast) outcome.calls = outcome.calls.slice()
  }

  /** Returns how many bytes to move on by. */
  private record(given: number, atEnd: boolean, result: DecodeResult): number {
    const { outcome, offset, state } = this
    // A copy, in case the codec uses one object for every answer.
    outcome.calls.push({ start: offset, end: offset + given, state, atEnd, result: { ...result } })
    emit(outcome, result.text)
    this.state = result.state
    let passed = result.read
    if (result.status === 'illegal' || (result.status === 'incomplete' && atEnd)) {
      outcome.text += '\ufffd'
      outcome.rejected = true
      passed = result.status === 'illegal' ? result.read + result.length : given
      if (result.status === 'illegal') this.state = result.stateAfter ?? result.state
    }
    this.offset += passed
    return passed
  }
}
