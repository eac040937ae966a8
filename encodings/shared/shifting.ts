import type { DecodeResult } from '../codec.js'
import { INCOMPLETE, illegal, type Verdict } from './sequence.js'
import type { TextBuilder } from './text-builder.js'

// What the decoders with a shift state have in common.
//
// Some of them must shift back before a line ends. Where a text does not, the line end is delivered all the same, since
// a bad sequence never covers one. But the writer may have meant the shift to end there or to go on, and the wrong guess
// would garble the next line in silence. So the state is then "in doubt": a shift settles it, and a character that
// comes first is an error.

export const SHIFT_OUT = 0x0e
export const SHIFT_IN = 0x0f
export const LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d

export function isLineEnd(byte: number): boolean {
  return byte === LINE_FEED || byte === CARRIAGE_RETURN
}

/** The answer of a decoder that cannot pass the sequence at `read`, in `state`. */
export function stopIn(
  state: number,
  read: number,
  verdict: Verdict,
  out: TextBuilder,
  stateAfter: number = state,
): DecodeResult {
  const text = out.finish()
  if (verdict === INCOMPLETE) return { status: 'incomplete', read, text, state }
  if (stateAfter === state) return { status: 'illegal', read, text, state, length: -verdict }
  return { status: 'illegal', read, text, state, length: -verdict, stateAfter }
}

/** Decodes bytes up to the first whose entry in `units` is 0, and returns its index. */
export function decodeSingles(units: Uint16Array, bytes: Uint8Array, from: number, out: TextBuilder): number {
  let at = from
  for (const end = bytes.length; at < end; at++) {
    const unit = units[bytes[at]]
    if (unit === 0) break
    out.push(unit)
  }
  return at
}

/** Decodes pairs up to the first that is cut, or whose entry in `units` is 0 or missing, and returns its index. */
export function decodePairs(units: Uint16Array, bytes: Uint8Array, from: number, out: TextBuilder): number {
  let at = from
  for (const last = bytes.length - 1; at < last; at += 2) {
    const pair = (bytes[at] << 8) | bytes[at + 1]
    const unit = pair < units.length ? units[pair] : 0
    if (unit === 0) break
    out.push(unit)
  }
  return at
}

/** The verdict on a seven-bit lead byte that begins no character. A control or a space is not part of the error. */
export function badSevenBitPair(bytes: Uint8Array, at: number): Verdict {
  if (at + 1 === bytes.length) return INCOMPLETE
  const trail = bytes[at + 1]
  return illegal(trail <= 0x20 || trail === 0x7f ? 1 : 2)
}
