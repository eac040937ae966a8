import { CODE_SHUFFLES, INPUT, INVERSE_TABLE } from '../layout'
import { stop } from './stop'

/** For each choice of which of eight codes are pairs, makes the shuffle that packs their bytes, each lead first. */
export function fillCodeShuffles(): void {
  for (let pairs = 0; pairs < 256; pairs++) {
    let at = CODE_SHUFFLES + pairs * 16
    for (let lane = 0; lane < 8; lane++) {
      if ((pairs & (1 << lane)) !== 0) store<u8>(at++, lane * 2 + 1)
      store<u8>(at++, lane * 2)
    }
  }
}

/**
 * Encodes `length` bytes of UTF-16 by the table of codes, 16 units at a time. It stops before the first block that is
 * short, or that has a unit whose code is 0.
 */
export function encodeByTable(length: i32, out: i32, keepsAscii: bool, hasPairs: bool): i32 {
  const beyondAscii = i16x8.splat(-0x80)
  let at = INPUT
  for (const last = INPUT + length - 32; at <= last; at += 32) {
    const low = v128.load(at)
    const high = v128.load(at, 16)
    if (keepsAscii && !v128.any_true(v128.and(v128.or(low, high), beyondAscii))) {
      v128.store(out, i8x16.narrow_i16x8_u(low, high))
      out += 16
      continue
    }
    const first = codesAt(at)
    const second = codesAt(at + 16)
    if (!i16x8.all_true(i16x8.min_u(first, second))) break
    if (hasPairs) out = storeCodes(storeCodes(out, first), second)
    else {
      v128.store(out, i8x16.narrow_i16x8_u(first, second))
      out += 16
    }
  }
  return stop(at, out)
}

/** The codes of the eight units at `at`. */
function codesAt(at: i32): v128 {
  let codes = v128.load16_splat(i32(load<u16>(at)) << 1, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 2)) << 1, codes, 1, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 4)) << 1, codes, 2, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 6)) << 1, codes, 3, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 8)) << 1, codes, 4, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 10)) << 1, codes, 5, INVERSE_TABLE)
  codes = v128.load16_lane(i32(load<u16>(at, 12)) << 1, codes, 6, INVERSE_TABLE)
  return v128.load16_lane(i32(load<u16>(at, 14)) << 1, codes, 7, INVERSE_TABLE)
}

/** Writes eight codes of one byte or two. */
export function storeCodes(out: i32, codes: v128): i32 {
  const pairs = i16x8.bitmask(i16x8.neg(i16x8.shr_u(codes, 8)))
  v128.store(out, i8x16.swizzle(codes, v128.load(pairs << 4, CODE_SHUFFLES)))
  return out + 8 + popcnt(pairs)
}
