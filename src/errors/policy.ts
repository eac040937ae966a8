import type { Codec } from '../../encodings/codec.js'
import { allowsEscape } from '../../encodings/shared/traits.js'
import { checkChoice, invalidArgument, mustBe } from './checks.js'
import type { IllegalSequenceError } from './illegal-sequence.js'

/** Returns the text that stands for a bad sequence, or `null` to drop its line. It may throw the error. */
export type InvalidHandler = (error: IllegalSequenceError) => string | null

export const POLICIES = ['throw', 'replace', 'skip-line', 'escape'] as const

/** What to do at a bad sequence, or at a character that an encoding lacks. */
export type Policy = (typeof POLICIES)[number] | InvalidHandler

/** Under `'escape'`, the byte b is the lone surrogate `ESCAPE_BASE + b`. */
export const ESCAPE_BASE = 0xdc00

export function checkReplacement(value: unknown): string | null {
  if (typeof value === 'string' || value === null) return value
  throw mustBe('the result of onInvalid', 'a string or null', value)
}

export function checkPolicy(value: unknown): Policy {
  return typeof value === 'function'
    ? (value as InvalidHandler)
    : checkChoice('onInvalid, unless it is a function,', value, POLICIES)
}

/** Refuses `'escape'` where a raw byte would garble the text around it. */
export function checkEscape(codec: Codec, policy: Policy): void {
  if (policy !== 'escape' || allowsEscape(codec)) return
  throw invalidArgument(`onInvalid 'escape' needs a stateless, ASCII-compatible encoding, and ${codec.name} is not one`)
}
