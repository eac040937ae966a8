import type { Codec } from '../../encodings/codec.js'

/** Where a decoder stands after some bytes. */
export interface Shift {
  readonly state: number
  /** The bytes of a sequence that has yet to end. `state` holds before them. */
  readonly cut: Uint8Array
}

export const NO_BYTES: Uint8Array = new Uint8Array(0)
export const INITIAL: Shift = { state: 0, cut: NO_BYTES }

/** A decoder starts again after each bad sequence, at a cost that may grow with the length of its input. */
const SLICE_BYTES = 4096

/** Follows the shifts in some bytes, as a reader does that passes bad sequences. Without shifts, nothing is followed. */
export function shiftAfter(codec: Codec, from: Shift, bytes: Uint8Array): Shift {
  if (codec.stateless) return INITIAL
  const all = from.cut.length === 0 ? bytes : Buffer.concat([from.cut, bytes])
  let { state } = from
  for (let at = 0; ; ) {
    const slice = all.subarray(at, at + SLICE_BYTES)
    const isLast = at + slice.length === all.length
    const result = codec.decode(slice, state, false)
    at += result.read
    state = result.state
    if (result.status === 'illegal') {
      at += result.length
      state = result.stateAfter ?? state
    } else if (isLast || result.read === 0) {
      return { state, cut: at === all.length ? NO_BYTES : new Uint8Array(all.subarray(at)) }
    }
  }
}
