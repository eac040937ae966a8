import { BOUNDS, INDEXES, LEFT_LINES, ODD_COUNT } from '../layout'
import {
  BOM_MIDDLE,
  CARRIAGE_RETURN,
  FEED,
  HIGH_BYTE,
  LINE_FEED,
  NEXT_LINE,
  PAIRS_ARE_ODD,
  RETURN,
  RETURN_FEED,
  TWO_RETURNS_FEED,
  WORDY_UNITS,
} from '../line-rules'
import { topBits } from './vectors'

/**
 * Lists lines as `LineList` does: their bounds at BOUNDS, and the odd ones at INDEXES. The text is at `text`, in two bytes
 * a unit if it is `wide`, or else in one. Returns the count. It stops at a CR that more text could give another meaning.
 */
export function listLines(text: i32, length: i32, wide: bool, a: i32, b: i32, rules: i32): i32 {
  const last = listIndexes(text, length, wide, a, b, CARRIAGE_RETURN)
  const shift = wide ? 1 : 0
  const mask = wide ? 0xffff : 0xff
  let out = BOUNDS
  let odd = INDEXES
  let start = 0
  let followsStray = 0
  let at = INDEXES
  for (; at < last; at += 4) {
    const end = load<i32>(at)
    let after = end + 1
    let isStray = 0
    if ((load<u16>(text + (end << shift)) & mask) === CARRIAGE_RETURN) {
      const next = load<u16>(text + (after << shift)) & mask
      const third = next === CARRIAGE_RETURN ? load<u16>(text + ((end + 2) << shift)) & mask : 0
      if (after + i32(next === CARRIAGE_RETURN) >= length) break
      isStray = i32(next === 0) | i32(third === LINE_FEED) | i32(third === NEXT_LINE)
      if ((rules & TWO_RETURNS_FEED) !== 0 && (third === a || third === b)) {
        after += 2
        at += 8
      } else if ((rules & RETURN_FEED) !== 0 && (next === a || next === b)) {
        after++
        at += 4
      } else if ((rules & RETURN) === 0) continue
    } else if ((rules & FEED) === 0) continue
    const first = load<u16>(text + (start << shift)) & mask
    const second = load<u16>(text + ((start + 1) << shift)) & mask
    // The list of odd lines takes the place of indexes that have been read.
    store<i32>(odd, (out - BOUNDS) >> 3)
    let isOdd = startsOddly(first, second)
    if ((rules & PAIRS_ARE_ODD) !== 0 && (isAsciiPair(first) & isAsciiPair(second)) !== 0) {
      isOdd |= i32(startsWithPairs(text + (start << 1), text + (length << 1)))
    }
    odd += ((i32(start < end) & isOdd) | isStray | followsStray) << 2
    followsStray = after === end + 1 ? isStray : 0
    store<i32>(out, start)
    store<i32>(out, end, 4)
    out += 8
    start = after
  }
  store<i32>(out, start)
  store<i32>(ODD_COUNT, (odd - INDEXES) >> 2)
  store<bool>(LEFT_LINES, at < last)
  return (out - BOUNDS) >> 3
}

/** 1 or 0, with no branch on the text, which nothing could predict. */
function startsOddly(first: i32, second: i32): i32 {
  const control = i32(first <= HIGH_BYTE) | i32(second <= HIGH_BYTE) | i32(second === BOM_MIDDLE)
  return control | i32(first === 0xfeff) | i32(first >= 0xfffd) | i32(first + second === 0xfe + 0xff)
}

/** Of wide text at `at`: whether it starts with many pairs of ASCII bytes, or with some that hold an LF. */
function startsWithPairs(at: i32, end: i32): bool {
  for (const limit = at + 2 * WORDY_UNITS; at < limit; at += 2) {
    if (at >= end || isAsciiPair(load<u16>(at)) === 0) return false
    if (load<u8>(at) === LINE_FEED || load<u8>(at, 1) === LINE_FEED) break
  }
  return true
}

function isAsciiPair(unit: i32): i32 {
  return i32((unit & 0x8080) === 0) & i32(unit >= 0x0900) & i32((unit & 0xff) >= 0x09)
}

/** Writes at INDEXES the index of every code unit that equals `a`, `b` or `c`. Returns the address after them. */
function listIndexes(text: i32, length: i32, wide: bool, a: i32, b: i32, c: i32): i32 {
  memory.fill(text + (wide ? length << 1 : length), 0, 128)
  const as = i8x16.splat(i8(a))
  const bs = i8x16.splat(i8(b))
  const cs = i8x16.splat(i8(c))
  let out = INDEXES
  for (let index = 0; index < length; index += 64) {
    const hits = wide ? wideHits(text + (index << 1), as, bs, cs) : narrowHits(text + index, as, bs, cs)
    out = storeIndexes(out, hits, index)
  }
  return out
}

function narrowHits(at: i32, a: v128, b: v128, c: v128): u64 {
  const first = equalsAny(v128.load(at), a, b, c)
  const second = equalsAny(v128.load(at, 16), a, b, c)
  return topBits(first, second, equalsAny(v128.load(at, 32), a, b, c), equalsAny(v128.load(at, 48), a, b, c))
}

function wideHits(at: i32, a: v128, b: v128, c: v128): u64 {
  const first = equalsAny(narrowed(at), a, b, c)
  const second = equalsAny(narrowed(at + 32), a, b, c)
  return topBits(first, second, equalsAny(narrowed(at + 64), a, b, c), equalsAny(narrowed(at + 96), a, b, c))
}

/** Sixteen code units as bytes. Each that is over 255 becomes 0 or 255. */
function narrowed(at: i32): v128 {
  return i8x16.narrow_i16x8_u(v128.load(at), v128.load(at, 16))
}

function equalsAny(bytes: v128, a: v128, b: v128, c: v128): v128 {
  return v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c))
}

/** Writing three at a time, be they there or not, spares a branch that nothing could predict. */
function storeIndexes(out: i32, hits: u64, base: i32): i32 {
  const end = out + (i32(popcnt(hits)) << 2)
  do {
    store<i32>(out, base + i32(ctz(hits)))
    hits &= hits - 1
    store<i32>(out, base + i32(ctz(hits)), 4)
    hits &= hits - 1
    store<i32>(out, base + i32(ctz(hits)), 8)
    hits &= hits - 1
    out += 12
  } while (hits !== 0)
  return end
}
