// Every byte is decoded as if it were the last of its sequence, from itself and the two bytes before it. Then the units
// of the bytes that are not last are dropped. So no branch depends on where the sequences lie.
import { INPUT, MARK_COUNT, MARKS, OUTPUT_END, STAND_INS } from '../layout'
import { CARRIAGE_RETURN, LINE_FEED } from '../line-rules'
import { stop } from './stop'
import { atLeast, interleaveHigh, interleaveLow, splat, storeKept, storeWidened } from './vectors'

/**
 * Unless `marks` is 0, it passes bad sequences as `Marks.pass` does; if that is 2, each with the rest of its line.
 * `index` and `offset` are the bases of the marks.
 */
export function decodeUtf8(length: i32, out: i32, marks: i32, whole: i32, index: i32, offset: i32): i32 {
  // FF is never valid, so the end of the input needs no test of its own.
  store<u8>(INPUT + length, 0xff)
  store<i32>(MARK_COUNT, 0)
  index -= out >> 1
  let read = 0
  while (true) {
    read = decodeValid(INPUT + read, out)
    if (marks === 0) return read
    const after = passDamage(
      INPUT + read,
      INPUT + length,
      load<i32>(OUTPUT_END),
      whole,
      index,
      offset - INPUT,
      marks === 2,
    )
    if (after === read) return read
    read = after
    out = load<i32>(OUTPUT_END)
    // The bytes before must not look like leads.
    store<u16>(INPUT + read - 2, 0)
  }
}

/** Takes ASCII and bad sequences, up to a stretch of valid ones, one with no stand-in, or one that the end may have cut. */
function passDamage(at: i32, end: i32, out: i32, whole: i32, index: i32, offset: i32, coversLine: bool): i32 {
  let mark = MARKS + (load<i32>(MARK_COUNT) << 4)
  let validInRow = 0
  while (true) {
    const a = v128.load(at)
    const b = v128.load(at, 16)
    storeWidened(out, a)
    storeWidened(out + 32, b)
    const ascii = ctz(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16))
    at += ascii
    out += ascii << 1
    if (ascii === 32) continue
    if (at + 4 > end) break
    let length = badLengthAt(at)
    if (length === 0) {
      // Text in another encoding has many short sequences that are valid by chance.
      const lead = i32(load<u8>(at))
      if (lead >= 0xe0 || ++validInRow > 2) break
      store<u16>(out, ((lead & 0x1f) << 6) | (load<u8>(at, 1) & 0x3f))
      at += 2
      out += 2
      continue
    }
    validInRow = 0
    const width = storeStandIn(out, at, length, whole)
    if (width === 0) break
    if (coversLine) length = findLineEnd(at, end) - at
    store<i32>(mark, index + (out >> 1))
    store<i32>(mark, width, 4)
    store<i32>(mark, offset + at, 8)
    store<i32>(mark, length, 12)
    mark += 16
    at += length
    out += width << 1
  }
  store<i32>(MARK_COUNT, (mark - MARKS) >> 4)
  return stop(at, out)
}

/** The address of the next CR or LF, or else `end`. */
function findLineEnd(at: i32, end: i32): i32 {
  for (; at < end; at += 16) {
    const bytes = v128.load(at)
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, splat(LINE_FEED)), i8x16.eq(bytes, splat(CARRIAGE_RETURN))))
    if (found !== 0) return min(at + ctz(found), end)
  }
  return end
}

/** The length of the maximal subpart that starts outside ASCII at `at`, or 0 if the sequence is valid. */
function badLengthAt(at: i32): i32 {
  const lead = i32(load<u8>(at))
  const second = i32(load<u8>(at, 1))
  if ((second & 0xc0) !== 0x80 || lead < 0xc2 || lead > 0xf4) return 1
  if (lead < 0xe0) return 0
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  if (second < lowest || second > highest) return 1
  if ((load<u8>(at, 2) & 0xc0) !== 0x80) return 2
  return lead < 0xf0 || (load<u8>(at, 3) & 0xc0) === 0x80 ? 0 : 3
}

/** Returns the count of code units written. */
function storeStandIn(out: i32, at: i32, length: i32, whole: i32): i32 {
  for (let i = 0; i < length; i++) {
    const unit = load<u16>(i32(load<u8>(at + i)) << 1, STAND_INS)
    if (unit === 0) {
      store<u16>(out, whole)
      return i32(whole !== 0)
    }
    store<u16>(out + (i << 1), unit)
  }
  return length
}

function decodeValid(from: i32, out: i32): i32 {
  // This stays two bytes behind, since an offset in a load is free and cannot be negative.
  let behind = from - 2
  while (true) {
    const a = v128.load(behind, 2)
    const b = v128.load(behind, 18)
    const highest = i8x16.max_u(i8x16.max_u(a, b), v128.load(behind))
    if (i8x16.bitmask(highest) === 0) {
      storeWidened(out, a)
      storeWidened(out + 32, b)
      out += 64
      behind += 32
      continue
    }
    const beforeA = v128.load(behind, 1)
    const beforeB = v128.load(behind, 17)
    if (i8x16.bitmask(atLeast(highest, 0xe0)) === 0 && areInPlace(a, beforeA, b, beforeB)) {
      out = storeShort(storeShort(out, a, beforeA), b, beforeB)
      behind += 32
      continue
    }
    const thirdA = v128.load(behind)
    const thirdB = v128.load(behind, 16)
    const bad = i8x16.bitmask(faults(a, beforeA, thirdA)) | (i8x16.bitmask(faults(b, beforeB, thirdB)) << 16)
    const keepA = lastBytes(a, beforeA)
    const keepB = lastBytes(b, beforeB)
    const end = storeAny(storeAny(out, a, beforeA, thirdA, keepA), b, beforeB, thirdB, keepB)
    if (bad === 0) {
      out = end
      behind += 32
      continue
    }
    out += popcnt((keepA | (keepB << 16)) & ~bad & (bad - 1)) << 1
    const at = sequenceStart(behind + 2 + ctz(bad))
    const passed = decodeFourByteRun(out, at)
    if (passed === 0) return stop(at, out)
    out += passed
    behind = at + passed - 2
  }
}

function isTrail(bytes: v128): v128 {
  return i8x16.lt_s(bytes, splat(0xc0))
}

function isOverlongLead(bytes: v128): v128 {
  return i8x16.eq(v128.and(bytes, splat(0xfe)), splat(0xc0))
}

function areInPlace(a: v128, beforeA: v128, b: v128, beforeB: v128): bool {
  return i8x16.bitmask(v128.or(shortFaults(a, beforeA), shortFaults(b, beforeB))) === 0
}

/** Sets the top bit of each byte that is out of place, given that no byte is E0 or more. */
function shortFaults(bytes: v128, before: v128): v128 {
  return v128.or(v128.xor(isTrail(bytes), atLeast(before, 0xc0)), isOverlongLead(bytes))
}

/** Sets the top bit of each byte that is out of place, and of the leads of four-byte sequences. */
function faults(bytes: v128, before: v128, twoBefore: v128): v128 {
  const wantsTrail = v128.or(atLeast(before, 0xc0), atLeast(twoBefore, 0xe0))
  // E0 before a low trail byte is overlong, and ED before a high one is a surrogate.
  const forbiddenLead = v128.xor(splat(0xed), v128.and(i8x16.lt_s(bytes, splat(0xa0)), splat(0xed ^ 0xe0)))
  const badTrail = v128.or(v128.xor(isTrail(bytes), wantsTrail), i8x16.eq(before, forbiddenLead))
  return v128.or(badTrail, v128.or(atLeast(bytes, 0xf0), isOverlongLead(bytes)))
}

/** A bit for each byte that ends a sequence. */
function lastBytes(bytes: v128, before: v128): i32 {
  return i8x16.bitmask(v128.or(atLeast(bytes, 0xc0), atLeast(before, 0xe0))) ^ 0xffff
}

/** Writes valid sequences of one or two bytes. */
function storeShort(out: i32, bytes: v128, before: v128): i32 {
  const middle = i8x16.sub_sat_u(before, splat(0xc0))
  return storeUnits(
    out,
    lowHalves(bytes, middle),
    highBitsOf(middle),
    i8x16.bitmask(v128.andnot(bytes, isTrail(bytes))) ^ 0xffff,
  )
}

/** Writes valid sequences of up to three bytes. */
function storeAny(out: i32, bytes: v128, before: v128, twoBefore: v128, keep: i32): i32 {
  const middle = v128.and(before, isTrail(bytes))
  // A valid lead is at most EF here, so the shift carries nothing into the next byte before a fault.
  const top = i16x8.shl(i8x16.sub_sat_u(twoBefore, splat(0xe0)), 4)
  return storeUnits(out, lowHalves(bytes, middle), v128.or(highBitsOf(middle), top), keep)
}

/** The low byte of each unit: seven bits of ASCII, or six of a trail byte and two of the byte before. */
function lowHalves(bytes: v128, middle: v128): v128 {
  return v128.or(v128.and(bytes, splat(0x7f)), v128.and(i16x8.shl(middle, 6), splat(0xc0)))
}

function highBitsOf(middle: v128): v128 {
  return v128.and(i16x8.shr_u(middle, 2), splat(0x0f))
}

function storeUnits(out: i32, low: v128, high: v128, keep: i32): i32 {
  return storeKept(storeKept(out, interleaveLow(low, high), keep & 0xff), interleaveHigh(low, high), keep >> 8)
}

/** The start of the sequence that the byte at `at` begins or should have continued. The bytes before are valid. */
function sequenceStart(at: i32): i32 {
  if (load<u8>(at - 1) >= 0xc0) return at - 1
  return load<u8>(at - 2) >= 0xe0 ? at - 2 : at
}

/** Decodes as many four-byte sequences as follow each other. Returns the count of bytes read, and so written. */
function decodeFourByteRun(out: i32, at: i32): i32 {
  let passed = 0
  for (let pair = surrogatePairAt(at); pair !== 0; pair = surrogatePairAt(at + passed)) {
    store<u32>(out + passed, pair)
    passed += 4
  }
  return passed
}

/** The two code units of a valid four-byte sequence, the first in the low half; or 0. */
function surrogatePairAt(at: i32): u32 {
  const bytes = load<u32>(at)
  if ((bytes & 0xc0c0c0f8) !== 0x808080f0) return 0
  const codePoint = ((bytes & 7) << 18) | ((bytes & 0x3f00) << 4) | ((bytes >> 10) & 0xfc0) | ((bytes >> 24) & 0x3f)
  if (codePoint < 0x10000 || codePoint > 0x10ffff) return 0
  return (0xd7c0 + (codePoint >> 10)) | ((0xdc00 + (codePoint & 0x3ff)) << 16)
}
