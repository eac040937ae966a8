import type { Codec } from '../../encodings/codec.js'
import { checkBoolean, invalidArgument, mustBe } from '../errors/checks.js'
import { checkEncoding, isCodec, tryDecode } from './contract.js'
import type { CommandSubject, DecoderSubject, DriverSubject, WholeSubject } from './decoder-shapes.js'
import { Program } from './programs/program.js'
import { WholeDecoder } from './whole-decoder.js'

/** What the harness can check: a decoder in JavaScript, a program, or a codec as it is. */
export type AnySubject = DecoderSubject | WholeSubject | CommandSubject | DriverSubject | Codec

/** A subject as the laws see it. */
export type Subject = DecoderSubject | Program | Codec

export function resolveSubject(name: string, subject: AnySubject): Subject {
  if (isCodec(subject) && (!('encoding' in subject) || answersAsCodec(subject))) return subject
  const fields = (subject ?? {}) as DecoderSubject & WholeSubject & CommandSubject & DriverSubject
  const { create, decode, command, driver, encoding, fatal = true, isRejection } = fields
  // An instance of `TextDecoder` has `encoding`, `fatal` and `decode` too, but it is one decoder with one state.
  const isInProcess = typeof create === 'function' || (typeof decode === 'function' && !('ignoreBOM' in subject))
  if (!isInProcess && command === undefined && driver === undefined) {
    const shapes = "{ encoding: 'utf-8', create: () => decoder }, or one with decode, command or driver for create"
    throw mustBe(name, `a codec, or an object such as ${shapes}`, subject)
  }
  checkEncoding(`${name}.encoding`, encoding)
  checkBoolean(`${name}.fatal`, fatal)
  if (isRejection !== undefined && typeof isRejection !== 'function') {
    throw mustBe(`${name}.isRejection`, 'a function', isRejection)
  }
  if (isInProcess) return typeof create === 'function' ? fields : new WholeDecoder(fields)
  if (command !== undefined && driver !== undefined)
    throw invalidArgument(`${name} has both command and driver; keep one`)
  return new Program(name, fields, driver === undefined ? 'command' : 'driver', driver ?? command)
}

/** A codec and a named {@link WholeSubject} can have the same fields. */
function answersAsCodec(codec: Codec): boolean {
  return typeof tryDecode(codec, Buffer.alloc(0), 0, true) !== 'string'
}

/** Whether each input takes a process. */
export function isCommand(subject: Subject): boolean {
  return subject instanceof Program && !subject.isDriver
}

export function takesChunks(subject: Subject): boolean {
  return !(subject instanceof WholeDecoder || isCommand(subject))
}

/** An author's text as the `expected` one would have it: a decoder is free to drop a leading BOM, and a codec is not. */
export function withBom(actual: string, expected: string, author: Subject): string {
  if (isCodec(author) || !expected.startsWith('\ufeff')) return actual
  return leadingBoms(actual) === leadingBoms(expected) - 1 ? `\ufeff${actual}` : actual
}

function leadingBoms(text: string): number {
  let count = 0
  while (text[count] === '\ufeff') count++
  return count
}

/** Whether a subject gives up at the first bad sequence. */
export function isFatal(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal !== false
}

/** Whether a subject's only sign of bad input is U+FFFD. */
export function isReplacing(subject: Subject): boolean {
  return !isCodec(subject) && subject.fatal === false
}
