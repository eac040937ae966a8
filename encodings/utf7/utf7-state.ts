// The state of UTF-7. Checkpoints hold these values, so they never change; see docs/shift-states.md.
//
// In base64 a code unit may end in the middle of a sextet. If the rest of that sextet is zero, it may be padding, so the
// decoder passes it and the state counts the zeros. If it is not, another character has begun, so the sextet stays
// unread, and an input that ends there is seen to be cut. The state then has the bits of the sextet that belong to the
// character before. Those are just what an encoder has yet to write at that offset, so both use the same values.

export const DIRECT = 0
/** In base64, where the next sextet starts a code unit. */
export const ALIGNED = 1
const TWO_ZEROS = 2
const FOUR_ZEROS = 3

/** The state in which the next code unit starts with `count` zero bits (0, 2 or 4) that have been read. */
export function afterZeros(count: number): number {
  return ALIGNED + (count >> 1)
}

export function zerosIn(state: number): number {
  return state === TWO_ZEROS || state === FOUR_ZEROS ? (state - ALIGNED) << 1 : 0
}

/** The state in which the next sextet starts with the last `count` (0, 2 or 4) of `bits`, which end a character. */
export function sharing(bits: number, count: number): number {
  return (1 << count) | (bits & ((1 << count) - 1))
}

/** How many bits of the next sextet belong to the character before. The state's lowest bits are those. */
export function sharedBitsIn(state: number): number {
  if (state < 4) return 0
  return state < 16 ? 2 : 4
}

export function describeState(state: number): string | undefined {
  if (state === DIRECT) return 'direct'
  if (state === ALIGNED) return 'base64'
  if (zerosIn(state) > 0) return `base64, after ${zerosIn(state)} zero bits`
  const count = sharedBitsIn(state)
  if (state !== sharing(state, count)) return undefined
  return `base64, ${count} bits (${state.toString(2).slice(1)}) into a sextet`
}
