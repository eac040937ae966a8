import type { Codec } from '../../encodings/codec.js'
import { checkBoolean, mustBe } from '../errors/checks.js'
import { checkEncoding, isCodec, tryDecode } from './contract.js'
import type { DecoderSubject, WholeSubject } from './decoder-shapes.js'
import { WholeDecoder } from './whole-decoder.js'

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
