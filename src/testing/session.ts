import type { Codec, DecodeResult } from '../../encodings/codec.js'
import { mustBe, show } from '../errors/checks.js'
import { isCodec, tryDecode } from './contract.js'
import type { DecoderSubject, StringDecoderLike, TextDecoderLike } from './decoder-shapes.js'
import { describeText } from './describe.js'
import { emptyOutcome, type Outcome } from './outcome.js'
import { Program } from './programs/program.js'
import type { Subject } from './subject.js'

/**
 * How each chunk lies in memory.
 *
 * - `'view'`: at an odd offset in a larger `ArrayBuffer`, which finds out a subject that forgets `byteOffset`.
 * - `'aligned'`: at a multiple of 8, which a path that reads whole words asks for.
 * - `'overwritten'`: the same as a `Buffer`, which is overwritten after the call, as in a loop over `fs.read`.
 * - `'head'`: at the start of a larger `ArrayBuffer`.
 * - `'exact'`: in an `ArrayBuffer` of its own size.
 */
export type Layout = 'view' | 'aligned' | 'overwritten' | 'head' | 'exact'

/** The decoding of one input, whatever the shape of the subject. */
interface Session {
  readonly outcome: Outcome
  /** The subject gets a copy of the chunk. */
  feed(chunk: Uint8Array, isLast: boolean): void
}

/** The caller's buffer is filled with this once a call has returned. */
const SCRIBBLE = 0x2a

export function startSession(subject: DecoderSubject | Codec, layout: Layout = 'view'): Session {
  return isCodec(subject) ? new CodecSession(subject, layout) : new DecoderSession(subject, layout, subject.create())
}

export function decodeChunks(subject: Subject, chunks: readonly Uint8Array[], layout?: Layout): Outcome {
  return subject instanceof Program ? subject.read(chunks) : feedAll(startSession(subject, layout), chunks)
}

export function feedAll(session: Session, chunks: readonly Uint8Array[]): Outcome {
  for (let i = 0; i < chunks.length; i++) session.feed(chunks[i], i === chunks.length - 1)
  return session.outcome
}

function emit(outcome: Outcome, text: string): void {
  outcome.text += text
  if (!text.isWellFormed()) outcome.illFormed ??= `one call returned ${describeText(text)}`
}

function copyOf(head: Uint8Array | undefined, chunk: Uint8Array, layout: Layout): Buffer {
  const headLength = head?.length ?? 0
  const length = headLength + chunk.length
  const offset = layout === 'view' ? 1 : 8
  const copy =
    layout === 'head' || layout === 'exact'
      ? Buffer.alloc(layout === 'head' ? length + 8 : length, SCRIBBLE).subarray(0, length)
      : Buffer.allocUnsafe(offset + length).subarray(offset)
  if (head) copy.set(head)
  copy.set(chunk, headLength)
  return copy
}

/** How the engine words the slips of a program. It throws them as `TypeError` or `RangeError`, as decoders do. */
const SLIP = /^Cannot (read|set) propert|is not (a function|a constructor|iterable)|^Assignment to constant|call stack/

/** It goes by name, since a test runner's sandbox has classes of its own. */
function isRejection(subject: DecoderSubject, error: unknown): boolean {
  if (subject.fatal === false) return false
  if (subject.isRejection) return subject.isRejection(error)
  const { name, message } = Object(error) as Partial<Error>
  return name !== 'ReferenceError' && !SLIP.test(String(message))
}

function plainView(buffer: Uint8Array, from = 0): Uint8Array {
  return new Uint8Array(buffer.buffer, buffer.byteOffset + from, buffer.length - from)
}

export class DecoderSession implements Session {
  readonly outcome = emptyOutcome()
  private readonly decoder: TextDecoderLike | StringDecoderLike
  private readonly subject: DecoderSubject
  private readonly layout: Layout

  constructor(subject: DecoderSubject, layout: Layout, decoder: Partial<TextDecoderLike & StringDecoderLike>) {
    if (typeof decoder?.decode !== 'function' && !(typeof decoder?.write === 'function' && decoder.end)) {
      throw mustBe('the result of create()', 'an object with decode(), or with write() and end()', decoder)
    }
    this.decoder = decoder as TextDecoderLike | StringDecoderLike
    this.subject = subject
    this.layout = layout
  }

  feed(chunk: Uint8Array, isLast: boolean): void {
    const { decoder, outcome } = this
    if (outcome.rejected || outcome.crash !== undefined) return
    outcome.reachedEnd = isLast
    const copy = copyOf(undefined, chunk, this.layout)
    // A sweep makes tens of thousands of errors, and their stacks would take most of its time.
    const { stackTraceLimit } = Error
    Error.stackTraceLimit = 0
    try {
      if ('decode' in decoder) {
        const bytes = this.layout === 'overwritten' ? copy : plainView(copy)
        if (!isLast) this.accept(decoder.decode(bytes, { stream: true }))
        else this.accept(bytes.length === 0 ? decoder.decode() : decoder.decode(bytes))
      } else {
        this.accept(decoder.write(copy))
      }
      if (this.layout === 'overwritten') copy.fill(SCRIBBLE)
      if (isLast && !('decode' in decoder)) this.accept(decoder.end() ?? '')
    } catch (error) {
      const how = (): string => `it threw ${String(error)}`
      if (isRejection(this.subject, error)) Object.assign(outcome, { rejected: true, rejection: how })
      else outcome.crash = this.subject.fatal === false ? how() : `${how()}, which is a crash and no rejection`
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
  private readonly layout: Layout

  constructor(codec: Codec, layout: Layout) {
    this.codec = codec
    this.layout = layout
  }

  feed(chunk: Uint8Array, isLast: boolean): void {
    const { outcome, unread } = this
    if (outcome.crash !== undefined || (isLast && chunk.length === 0 && unread === undefined)) return
    const copy = copyOf(unread, chunk, this.layout)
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
    if (this.layout === 'overwritten') copy.fill(SCRIBBLE)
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
