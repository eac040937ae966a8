import { INPUT, UTF8_SHUFFLES } from '../layout'
import { storeCodes } from './encode-by-table'
import { stop } from './stop'
import { splat } from './vectors'

/**
 * A code unit is spread over four bytes: the three of its longest form, and the unit itself for ASCII. For each choice of
 * lengths of four units (a bit each for "two or more", then a bit each for "three"), makes the shuffle that packs them.
 */
export function fillUtf8Shuffles(): void {
  for (let lengths = 0; lengths < 256; lengths++) {
    let at = UTF8_SHUFFLES + lengths * 16
    for (let lane = 0; lane < 4; lane++) {
      if ((lengths & (16 << lane)) !== 0) store<u8>(at++, lane * 4)
      if ((lengths & (1 << lane)) !== 0) {
        store<u8>(at++, lane * 4 + 1)
        store<u8>(at++, lane * 4 + 2)
      } else {
        store<u8>(at++, lane * 4 + 3)
      }
    }
  }
}

/** Encodes the UTF-16LE at `text`, up to the first lone surrogate. One that is `omitted`, a low one or 0, is left out. */
export function encodeUtf8(text: i32, length: i32, out: i32, omitted: i32): i32 {
  // A lone surrogate, so the end of the input needs no test of its own.
  store<u32>(text + length, 0xd800d800)
  let at = text
  while (true) {
    const a = v128.load(at)
    const b = v128.load(at, 16)
    const bits = v128.or(a, b)
    if (!v128.any_true(i16x8.shr_u(bits, 7))) {
      v128.store(out, i8x16.narrow_i16x8_u(a, b))
      at += 32
      out += 16
    } else if (!v128.any_true(i16x8.shr_u(bits, 11))) {
      out = storeCodes(storeCodes(out, shortCodes(a)), shortCodes(b))
      at += 32
    } else if (!v128.any_true(v128.or(surrogatesOf(a), surrogatesOf(b)))) {
      out = storeEight(storeEight(out, a), b)
      at += 32
    } else {
      for (const limit = at + 32; at < limit; at += 2) {
        let codePoint = i32(load<u16>(at))
        if ((codePoint & 0xf800) === 0xd800) {
          if (codePoint === omitted) continue
          if ((load<u32>(at) & 0xfc00fc00) !== 0xdc00d800) return stop(at, out) + INPUT - text
          at += 2
          codePoint = ((codePoint - 0xd7c0) << 10) | (load<u16>(at) & 0x3ff)
        }
        out = storeOne(out, codePoint)
      }
    }
  }
}

/** The one or two bytes of eight code units below U+0800, with the lead in the high half. */
function shortCodes(units: v128): v128 {
  const trails = i16x8.shr_u(i16x8.shl(units, 10), 10)
  const leads = i16x8.shl(v128.or(i16x8.shr_u(units, 6), splat(0x40)), 8)
  const isAscii = i16x8.eq(i16x8.shr_u(units, 7), splat(0))
  return v128.bitselect(units, v128.or(v128.or(leads, trails), splat(0x80)), isAscii)
}

function surrogatesOf(units: v128): v128 {
  return i16x8.eq(v128.and(units, i16x8.splat(i16(0xf800))), i16x8.splat(i16(0xd800)))
}

/** Encodes eight code units, none of them a surrogate. */
function storeEight(out: i32, units: v128): i32 {
  const twoOrMore = i16x8.gt_s(i16x8.shr_u(units, 7), i16x8.splat(0))
  const three = i16x8.gt_s(i16x8.shr_u(units, 11), i16x8.splat(0))
  // The second byte is the lead, and so has one more mark, where there is no third.
  const marks = v128.xor(i16x8.splat(i16(0xc0e0)), v128.and(three, i16x8.splat(0x4000)))
  const front = v128.or(v128.or(i16x8.shr_u(units, 12), v128.and(i16x8.shl(units, 2), i16x8.splat(0x3f00))), marks)
  const back = v128.or(v128.or(v128.and(units, i16x8.splat(0x3f)), i16x8.splat(0x80)), i16x8.shl(units, 8))
  const marked = i8x16.narrow_i16x8_s(twoOrMore, three)
  const lengths = i8x16.bitmask(v128.shuffle<u32>(marked, marked, 0, 2, 1, 3))
  out = storeFour(out, v128.shuffle<u16>(front, back, 0, 8, 1, 9, 2, 10, 3, 11), lengths & 0xff)
  return storeFour(out, v128.shuffle<u16>(front, back, 4, 12, 5, 13, 6, 14, 7, 15), lengths >> 8)
}

function storeFour(out: i32, spread: v128, lengths: i32): i32 {
  v128.store(out, i8x16.swizzle(spread, v128.load(lengths << 4, UTF8_SHUFFLES)))
  return out + 4 + popcnt(lengths)
}

function storeOne(out: i32, codePoint: i32): i32 {
  if (codePoint < 0x80) {
    store<u8>(out, codePoint)
    return out + 1
  }
  const trails = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3
  store<u8>(out, (0xff80 >> trails) | (codePoint >> (6 * trails)))
  for (let i = 1; i <= trails; i++) store<u8>(out + i, 0x80 | ((codePoint >> (6 * (trails - i))) & 0x3f))
  return out + trails + 1
}
