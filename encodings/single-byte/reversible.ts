import type { Codec } from '../codec.js'

/** For each built-in single-byte codec, the way to its variant that has no character twice. */
export const reversibleVariants = new WeakMap<Codec, () => Codec>()

/**
 * For a single-byte codec in which two bytes decode to the same character, returns a variant that rejects the byte which
 * the encoder would not give back. Returns any other codec as it is.
 */
export function reversible(codec: Codec): Codec {
  return reversibleVariants.get(codec)?.() ?? codec
}
