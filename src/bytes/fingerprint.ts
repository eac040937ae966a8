// Stored checkpoints hold these hashes, so neither the two sizes nor the function may change.

export const HEAD_BYTES = 1024
export const EDGE_BYTES = 128

const FNV_OFFSET_BASIS = 0x811c9dc5
const FNV_PRIME = 0x01000193

/** 32-bit FNV-1a. Pass an earlier result as `seed` to go on from it. */
export function hashBytes(bytes: Uint8Array, seed: number = FNV_OFFSET_BASIS, start = 0, end = bytes.length): number {
  let hash = seed | 0
  for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i], FNV_PRIME)
  return hash >>> 0
}
