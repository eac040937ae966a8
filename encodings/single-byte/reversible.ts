import type { Codec } from '../codec.js'

/** For each codec whose table has a character twice, the variant that has it once. */
export const reversibleVariants = new WeakMap<Codec, Codec>()

/**
 * For a single-byte codec in which two bytes decode to the same character, returns a variant that rejects the byte which
 * the encoder would not give back. Returns any other codec as it is.
 */
export function reversible(codec: Codec): Codec {
  return reversibleVariants.get(codec) ?? codec
}
