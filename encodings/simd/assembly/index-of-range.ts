/** The index of the first code unit from `first` to `last`, at or after `from`, or -1. The text is as for `listLines`. */
export function indexOfRange(text: i32, length: i32, wide: bool, from: i32, first: i32, last: i32): i32 {
  const shift = wide ? 1 : 0
  const span = (wide ? last : min(last, 0xff)) - first
  const end = text + (length << shift)
  const start = text + (from << shift)
  const group = wide ? skipWide(start, end, first, span) : skipNarrow(start, end, first, span)
  for (let at = group; at < end; at += 1 + shift) {
    const unit = wide ? i32(load<u16>(at)) : i32(load<u8>(at))
    if (u32(unit - first) <= u32(span)) return (at - text) >> shift
  }
  return -1
}

/** Returns the address of the first 64 bytes that have a unit in the range, or that pass `end`. */
function skipNarrow(at: i32, end: i32, first: i32, span: i32): i32 {
  const firsts = i8x16.splat(i8(first))
  const spans = i8x16.splat(i8(span))
  for (; at + 64 <= end; at += 64) {
    const front = i8x16.min_u(i8x16.sub(v128.load(at), firsts), i8x16.sub(v128.load(at, 16), firsts))
    const back = i8x16.min_u(i8x16.sub(v128.load(at, 32), firsts), i8x16.sub(v128.load(at, 48), firsts))
    if (v128.any_true(i8x16.le_u(i8x16.min_u(front, back), spans))) break
  }
  return at
}

function skipWide(at: i32, end: i32, first: i32, span: i32): i32 {
  const firsts = i16x8.splat(i16(first))
  const spans = i16x8.splat(i16(span))
  for (; at + 64 <= end; at += 64) {
    const front = i16x8.min_u(i16x8.sub(v128.load(at), firsts), i16x8.sub(v128.load(at, 16), firsts))
    const back = i16x8.min_u(i16x8.sub(v128.load(at, 32), firsts), i16x8.sub(v128.load(at, 48), firsts))
    if (v128.any_true(i16x8.le_u(i16x8.min_u(front, back), spans))) break
  }
  return at
}
