import { mustBe } from './checks.js'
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
