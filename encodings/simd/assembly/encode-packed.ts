import { INPUT, LENGTH_SHIFT, PACKED_TABLE, REPLACED_AT, REPLACED_COUNT, REPLACED_SHIFT } from '../layout'
import { stop } from './stop'

/** Writes the code units from byte `from` to byte `to` of the input by their packed bytes, up to one that has none. */
export function encodePacked(from: i32, to: i32, out: i32, keepsAscii: bool): i32 {
  const end = INPUT + to
  const beyondAscii = i16x8.splat(-0x80)
  let replaced = 0
  let at = INPUT + from
  while (at < end) {
    const blockEnd = at + 32
    if (keepsAscii && blockEnd <= end) {
      const low = v128.load(at)
      const high = v128.load(at, 16)
      if (!v128.any_true(v128.and(v128.or(low, high), beyondAscii))) {
        v128.store(out, i8x16.narrow_i16x8_u(low, high))
        at = blockEnd
        out += 16
        continue
      }
    }
    for (const limit = min(blockEnd, end); at < limit; at += 2) {
      const packed = load<i32>(i32(load<u16>(at)) << 2, PACKED_TABLE)
      if (packed === 0) return finish(at, out, replaced)
      store<i32>(out, packed)
      out += (packed >> LENGTH_SHIFT) & 3
      store<u16>(replaced << 1, at - INPUT, REPLACED_AT)
      replaced += (packed >> REPLACED_SHIFT) & 1
    }
  }
  return finish(at, out, replaced)
}

function finish(at: i32, out: i32, replaced: i32): i32 {
  store<u16>(REPLACED_COUNT, replaced)
  return stop(at, out)
}
