import type { Codec } from '../../../encodings/codec.js'
import { checkEncoder } from '../../write/encoder.js'
import { INITIAL, NO_BYTES, type Shift, shiftAfter } from '../shift.js'

/** The shift state at the point of writing. It is a value, so a call that fails can put back the one before it. */
export interface Pen {
  /** The encoder's state. In UTF-7 it holds the last bits of a character, which the bytes still lack. */
  readonly state: number
  /** Where a decoder stands after the bytes. */
  readonly shift: Shift
  /**
   * What lies before the pen. Only `'text'` owes a return to the initial state.
   *
   * - `'found'`: bytes that were there already, or text that has been closed.
   * - `'text'`, `'bytes'`: what `fputws` and `fwrite` wrote.
   * - `'patch'`: text that was written over other text, and ends in the state that the rest of that needs.
   */
  readonly after: 'found' | 'text' | 'bytes' | 'patch'
}

/** Some bytes to write, and the pen after them. */
export interface Stroke {
  readonly bytes: Uint8Array
  readonly pen: Pen
}

export function penAt(shift: Shift = INITIAL, after: Pen['after'] = 'found'): Pen {
  return { state: shift.state, shift, after }
}

export function noStroke(pen: Pen): Stroke {
  return { bytes: NO_BYTES, pen }
}

/** One stroke, and then another from its pen. */
export function joined(first: Stroke, second: Stroke): Stroke {
  return first.bytes.length === 0 ? second : { bytes: Buffer.concat([first.bytes, second.bytes]), pen: second.pen }
}

export function rawStroke(codec: Codec, pen: Pen, bytes: Uint8Array): Stroke {
  return { bytes, pen: penAt(shiftAfter(codec, pen.shift, bytes), 'bytes') }
}

/** The pen stands inside a sequence that the encoder knows nothing of. */
export function isInSequence({ shift, after }: Pen): boolean {
  return shift.cut.length > 0 && (after === 'found' || after === 'bytes')
}

function lineFeedOf(codec: Codec): Uint8Array {
  return Uint8Array.of(codec.nelEndsLine ? 0x25 : 0x0a)
}

/**
 * The return to the initial state. A cut sequence would swallow it, so a line feed ends that first: in no encoding
 * does a bad sequence cover one.
 */
export function closing(codec: Codec, pen: Pen): Stroke {
  const mend = isInSequence(pen) ? rawStroke(codec, pen, lineFeedOf(codec)) : noStroke(pen)
  const { state, shift } = mend.pen
  const bytes = state === 0 ? NO_BYTES : checkEncoder(codec).encode('', state, true).bytes
  return joined(mend, { bytes, pen: penAt(bytes.length === 0 ? shift : shiftAfter(codec, shift, bytes)) })
}

/** What is left of a closed text's state once others have written lines. Some designations last only for a line. */
export function afterOthers(codec: Codec, pen: Pen): Pen {
  return pen.after === 'found' && pen.state !== 0 ? penAt(shiftAfter(codec, pen.shift, lineFeedOf(codec))) : pen
}
