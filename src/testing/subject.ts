import type { Codec } from '../../encodings/codec.js'
import { checkBoolean, mustBe } from '../errors/checks.js'
import { checkEncoding, isCodec, tryDecode } from './contract.js'
import { WholeDecoder } from './whole-decoder.js'

/** A decoder in the shape of `TextDecoder`. A call without `stream: true` ends the input. */
export interface TextDecoderLike {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string
}

/** A decoder in the shape of `StringDecoder` and of iconv-lite's. It is given `Buffer`s. */
export interface StringDecoderLike {
  write(bytes: Uint8Array): string
  end(): string | undefined
}

/** What the harness must know of a decoder. */
interface Described {
  /** What it decodes: a label, or a codec that defines the encoding. */
  readonly encoding: string | Codec
  /** `true`, the default: it throws at bad input. `false`: it writes U+FFFD and goes on. */
  readonly fatal?: boolean
  /** What a report calls it. */
  readonly name?: string
}

/** A decoder that keeps its own state. */
export interface DecoderSubject extends Described {
  /** Returns a new decoder. Each is used for one input. */
  create(): TextDecoderLike | StringDecoderLike
}

/** A decoder that takes a whole input at once. The laws about chunks are skipped. */
export interface WholeSubject extends Described {
  /** Returns the text of all of the bytes. */
  decode(bytes: Buffer): string
}

/** What the harness can check: a decoder of either kind, or a codec as it is. */
export type AnySubject = DecoderSubject | WholeSubject | Codec

/** A subject as the laws see it. */
export type Subject = DecoderSubject | Codec

export function resolveSubject(name: string, subject: AnySubject): Subject {
  if (isCodec(subject) && (!('encoding' in subject) || answersAsCodec(subject))) return subject
  const { create, decode, encoding, fatal = true } = (subject ?? {}) as DecoderSubject & WholeSubject
  // An instance of `TextDecoder` has `encoding`, `fatal` and `decode` too, but it is one decoder with one state.
  if (typeof create !== 'function' && (typeof decode !== 'function' || 'ignoreBOM' in subject)) {
    const shapes = "{ encoding: 'utf-8', create: () => decoder } or { encoding: 'utf-8', decode: (bytes) => text }"
    throw mustBe(name, `a codec, or an object such as ${shapes}`, subject)
  }
  checkEncoding(`${name}.encoding`, encoding)
  checkBoolean(`${name}.fatal`, fatal)
  return typeof create === 'function' ? (subject as DecoderSubject) : new WholeDecoder(subject as WholeSubject)
}

/** A codec and a named {@link WholeSubject} can have the same fields. */
function answersAsCodec(codec: Codec): boolean {
  return typeof tryDecode(codec, Buffer.alloc(0), 0, true) !== 'string'
}

/** Whether a subject gives up at the first bad sequence. */
export function isFatal(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal !== false
}

/** Whether a subject's only sign of bad input is U+FFFD. */
export function isReplacing(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal === false
}
