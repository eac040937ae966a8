import { Buffer } from 'node:buffer'
import { loadIconv } from '#deferred'
import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { badPair, isDigit, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { FIRST_PAIR, readPairTable } from '../shared/pair-table.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'
import { BMP_POINTERS } from '../simd/layout.js'

const EURO_BYTE = 0x80
const EURO = 0x20ac
/** Four-byte sequences are numbered in order by a pointer. This one is U+10000, and the rest of Unicode follows it. */
const ASTRAL_POINTER = 189000

/** The pairs that GB 18030-2022 moved out of the Private Use Area, where iconv-lite still has them. */
const MOVED_IN_2022 = [
  [0xa6d9, 0xfe10],
  [0xa6da, 0xfe12],
  [0xa6db, 0xfe11],
  [0xa6dc, 0xfe13],
  [0xa6dd, 0xfe14],
  [0xa6de, 0xfe15],
  [0xa6df, 0xfe16],
  [0xa6ec, 0xfe17],
  [0xa6ed, 0xfe18],
  [0xa6f3, 0xfe19],
  [0xfe59, 0x9fb4],
  [0xfe61, 0x9fb5],
  [0xfe66, 0x9fb6],
  [0xfe67, 0x9fb7],
  [0xfe6d, 0x9fb8],
  [0xfe7e, 0x9fb9],
  [0xfe90, 0x9fba],
  [0xfea0, 0x9fbb],
]

const pairUnits = once(() => {
  const { units } = readPairTable('gb18030', [[0x81, 0xfe]], [0x40, 0xfe])
  for (const [pair, unit] of MOVED_IN_2022) units[pair - FIRST_PAIR] = unit
  return units
})

let loadedBmpUnits: Uint16Array | undefined

/** The code unit of each pointer below `BMP_POINTERS`. Most texts never need it. */
function bmpUnits(): Uint16Array {
  if (loadedBmpUnits) return loadedBmpUnits
  const probe = Buffer.allocUnsafe(BMP_POINTERS * 4)
  for (let pointer = 0; pointer < BMP_POINTERS; pointer++) probe.writeInt32BE(fourBytesOf(pointer), pointer * 4)
  const chars = loadIconv().decode(probe, 'gb18030')
  loadedBmpUnits = new Uint16Array(BMP_POINTERS).map((_, pointer) => chars.charCodeAt(pointer))
  return loadedBmpUnits
}

/** Maps each code unit to its pointer plus one, or to 0. */
const bmpInverse = once(() => {
  const units = bmpUnits()
  const inverse = new Uint16Array(0x10000)
  for (let pointer = 0; pointer < BMP_POINTERS; pointer++) inverse[units[pointer]] = pointer + 1
  return inverse
})

/** GB18030: "gb18030 decoder" in the WHATWG Encoding Standard. */
export function loadGb18030(): Codec {
  return multiByteCodec({
    name: 'GB18030',
    units: pairUnits(),
    loadedFourByteUnits: () => loadedBmpUnits,
    decodeOther,
    encodeOther: encodeFourBytes,
  })
}

/** GBK reads as GB18030 does. It writes no four-byte sequence, and the euro sign as one byte. */
export function loadGbk(): Codec {
  return multiByteCodec({
    name: 'GBK',
    units: pairUnits(),
    loadedFourByteUnits: () => loadedBmpUnits,
    decodeOther,
    encodedApart: String.fromCharCode(EURO),
    encodeOther(text, at, out) {
      if (text.charCodeAt(at) !== EURO) return 0
      out.push(EURO_BYTE)
      return 1
    },
  })
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (bytes[at] === 0xff) return illegal(1)
  if (bytes[at] === EURO_BYTE) {
    out.push(EURO)
    return 1
  }
  return at + 1 < bytes.length && isDigit(bytes[at + 1]) ? decodeFourBytes(bytes, at, out) : badPair(bytes, at)
}

function decodeFourBytes(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (at + 2 === bytes.length) return INCOMPLETE
  if (bytes[at + 2] < 0x81 || bytes[at + 2] > 0xfe) return illegal(1)
  if (at + 3 === bytes.length) return INCOMPLETE
  if (!isDigit(bytes[at + 3])) return illegal(1)
  const pointer =
    (bytes[at] - 0x81) * 12600 + (bytes[at + 1] - 0x30) * 1260 + (bytes[at + 2] - 0x81) * 10 + (bytes[at + 3] - 0x30)
  const astral = pointer - ASTRAL_POINTER + 0x10000
  if (pointer < BMP_POINTERS) out.push(bmpUnits()[pointer])
  else if (astral >= 0x10000 && astral <= 0x10ffff) out.pushCodePoint(astral)
  else return illegal(4)
  return 4
}

function encodeFourBytes(text: string, at: number, out: ByteBuilder): number {
  const codePoint = text.codePointAt(at) as number
  const isAstral = codePoint > 0xffff
  const pointer = isAstral ? codePoint - 0x10000 + ASTRAL_POINTER : bmpInverse()[codePoint] - 1
  if (pointer < 0) return 0
  const sequence = fourBytesOf(pointer)
  out.pushPair(sequence >> 16)
  out.pushPair(sequence)
  return isAstral ? 2 : 1
}

/** The sequence of a pointer, as a 32-bit integer with the first byte highest. */
function fourBytesOf(pointer: number): number {
  const first = 0x81 + Math.floor(pointer / 12600)
  const second = 0x30 + (Math.floor(pointer / 1260) % 10)
  const third = 0x81 + (Math.floor(pointer / 10) % 126)
  return (first << 24) | (second << 16) | (third << 8) | (0x30 + (pointer % 10))
}
