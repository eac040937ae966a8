import { INPUT, TABLE } from '../layout'
import { stop } from './stop'
import { inRange, interleaveHigh, interleaveLow, topBits } from './vectors'

const UNASSIGNED = 0xfffd
/** From this many bytes in 64, it is faster to look up all than to pick out those that need it. */
const MANY: u64 = 24

/**
 * Most tables have ASCII and one long range that is in the order of Unicode: `count` bytes from `first`, each `offset`
 * below its code unit. These are decoded in vectors, and then the other bytes are looked up one by one.
 */
export function decodeSingleByte(length: i32, out: i32, first: i32, count: i32, offset: i32, keepsAscii: bool): i32 {
  const end = INPUT + length
  const firsts = i8x16.splat(i8(first + 0x80))
  const counts = i8x16.splat(i8(count + 0x80))
  const offsets = i16x8.splat(i16(offset))
  const always: u64 = keepsAscii ? 0 : -1
  for (let at = INPUT; at < end; at += 64) {
    const to = out + ((at - INPUT) << 1)
    if (!keepsAscii && lookUpAll(at, to)) continue
    const a = storeLinear(to, v128.load(at), firsts, counts, offsets)
    const b = storeLinear(to + 32, v128.load(at, 16), firsts, counts, offsets)
    const c = storeLinear(to + 64, v128.load(at, 32), firsts, counts, offsets)
    const d = storeLinear(to + 96, v128.load(at, 48), firsts, counts, offsets)
    let others = topBits(a, b, c, d) | always
    if (popcnt(others) >= MANY && lookUpAll(at, to)) continue
    for (; others !== 0; others &= others - 1) {
      const index = i32(ctz(others))
      const unit = unitAt(at + index)
      if (unit === UNASSIGNED && at + index < end) return stop(at + index, to + (index << 1))
      store<u16>(to + (index << 1), unit)
    }
  }
  return stop(end, out + (length << 1))
}

/** Writes sixteen code units. Returns the bytes, with the top bit cleared in those of the range. */
function storeLinear(out: i32, bytes: v128, firsts: v128, counts: v128, offsets: v128): v128 {
  const linear = inRange(bytes, firsts, counts)
  v128.store(out, i16x8.add(i16x8.extend_low_i8x16_u(bytes), v128.and(interleaveLow(linear, linear), offsets)))
  v128.store(out, i16x8.add(i16x8.extend_high_i8x16_u(bytes), v128.and(interleaveHigh(linear, linear), offsets)), 16)
  return v128.andnot(bytes, linear)
}

/** Writes 64 code units. Returns whether each byte has a character. */
function lookUpAll(at: i32, out: i32): bool {
  let highest = i16x8.splat(0)
  for (const end = at + 64; at < end; at += 8, out += 16) {
    let units = v128.load16_splat(i32(load<u8>(at)) << 1, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 1)) << 1, units, 1, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 2)) << 1, units, 2, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 3)) << 1, units, 3, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 4)) << 1, units, 4, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 5)) << 1, units, 5, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 6)) << 1, units, 6, TABLE)
    units = v128.load16_lane(i32(load<u8>(at, 7)) << 1, units, 7, TABLE)
    v128.store(out, units)
    highest = i16x8.max_u(highest, units)
  }
  return !v128.any_true(i16x8.ge_u(highest, i16x8.splat(i16(UNASSIGNED))))
}

function unitAt(at: i32): i32 {
  return load<u16>(i32(load<u8>(at)) << 1, TABLE)
}
