import type { DecodeResult } from '../codec.js'
import type { TextBuilder } from './text-builder.js'

/** The verdict on one sequence: its length if it is valid, {@link INCOMPLETE}, or the result of {@link illegal}. */
export type Verdict = number

export const INCOMPLETE: Verdict = 0

/** The verdict on a bad sequence of `length` bytes. */
export function illegal(length: number): Verdict {
  return -length
}

/** The answer of a stateless decoder that cannot pass the sequence at `read`. */
export function stopAt(read: number, verdict: Verdict, out: TextBuilder): DecodeResult {
  const text = out.finish()
  if (verdict === INCOMPLETE) return { status: 'incomplete', read, text, state: 0 }
  return { status: 'illegal', read, text, state: 0, length: -verdict }
}
