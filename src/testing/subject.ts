import type { Codec } from '../../encodings/codec.js'
import { checkBoolean, mustBe } from '../errors/checks.js'
import { checkEncoding, isCodec } from './contract.js'

/** A decoder in the shape of `TextDecoder`. A call without `stream: true` ends the input. */
export interface TextDecoderLike {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string
}

/** A decoder in the shape of `StringDecoder` and of iconv-lite's. It is given `Buffer`s. */
export interface StringDecoderLike {
  write(bytes: Uint8Array): string
  end(): string | undefined
}

/** A decoder that keeps its own state. */
export interface DecoderSubject {
  /** What it decodes: a label, or a codec that defines the encoding. */
  readonly encoding: string | Codec
  /** Returns a new decoder. Each is used for one input. */
  create(): TextDecoderLike | StringDecoderLike
  /** `true`, the default: it throws at bad input. `false`: it writes U+FFFD and goes on. */
  readonly fatal?: boolean
  /** What a report calls it. */
  readonly name?: string
}

/** What the harness can check: a decoder, or a codec as it is. */
export type Subject = DecoderSubject | Codec

export function checkSubject(name: string, subject: Subject): void {
  if (isCodec(subject)) return
  if (typeof subject?.create !== 'function') {
    throw mustBe(name, "a codec, or an object such as { encoding: 'utf-8', create: () => decoder }", subject)
  }
  checkEncoding(`${name}.encoding`, subject.encoding)
  checkBoolean(`${name}.fatal`, subject.fatal ?? true)
}

/** Whether a subject gives up at the first bad sequence. */
export function isFatal(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal !== false
}

/** Whether a subject's only sign of bad input is U+FFFD. */
export function isReplacing(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal === false
}
