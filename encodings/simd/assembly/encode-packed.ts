import { INPUT, LENGTH_SHIFT, PACKED_TABLE, REPLACED_COUNT, REPLACED_SHIFT } from '../layout'
import { stop } from './stop'

/** Writes the code units from byte `from` to byte `to` of the input by their packed bytes, up to one that has none. */
export function encodePacked(from: i32, to: i32, out: i32, keepsAscii: bool): i32 {
  const end = INPUT + to
  const lastBlock = keepsAscii ? end - 32 : 0
  let replaced = 0
  let at = INPUT + from
  while (at < end) {
    const unit = i32(load<u16>(at))
    if (unit < 0x80 && at <= lastBlock) {
      const low = v128.load(at)
      const high = v128.load(at, 16)
      const highest = i16x8.splat(0x7f)
      const others = i8x16.bitmask(i8x16.narrow_i16x8_s(i16x8.gt_u(low, highest), i16x8.gt_u(high, highest)))
      v128.store(out, i8x16.narrow_i16x8_u(low, high))
      // A branch lets the processor run ahead, which it cannot do while it waits for a count.
      if (others === 0) {
        at += 32
        out += 16
      } else {
        at += 2 * ctz(others)
        out += ctz(others)
      }
      continue
    }
    const packed = load<i32>(unit << 2, PACKED_TABLE)
    if (packed === 0) break
    store<i32>(out, packed)
    out += (packed >> LENGTH_SHIFT) & 3
    replaced += (packed >> REPLACED_SHIFT) & 1
    at += 2
  }
  store<i32>(REPLACED_COUNT, replaced)
  return stop(at, out)
}
