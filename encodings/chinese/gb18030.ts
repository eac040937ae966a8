import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { type Layers, readTable } from '../shared/code-table.js'
import { InverseTable } from '../shared/inverse-table.js'
import { badPair, isDigit, isHighLead, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'
import { BMP_POINTERS } from '../simd/layout.js'

const EURO_BYTE = 0x80
/** Four-byte sequences are numbered in order by a pointer. This one is U+10000, and the rest of Unicode follows it. */
const ASTRAL_POINTER = 189000

const PAIRS: Layers = ['iconv/gb18030']
/** Its codes are the pointers below `BMP_POINTERS`, each plus one. Most texts never need it. */
const FOUR_BYTES: Layers = ['iconv/gb18030-four-bytes']

export const GB18030_TABLES: readonly string[] = [...PAIRS, ...FOUR_BYTES]

let unitsByPointer: Uint16Array | undefined
const fourByteInverse = once(() => new InverseTable(readTable(FOUR_BYTES)))
const loadedFourByteUnits = (): Uint16Array | undefined => unitsByPointer

/** GB18030: "gb18030 decoder" in the WHATWG Encoding Standard. */
export function loadGb18030(): Codec {
  return multiByteCodec({
    name: 'GB18030',
    table: readTable(PAIRS),
    loadedFourByteUnits,
    decodeOther,
    encodeOther: encodeFourBytes,
    repeats: [EURO_BYTE],
  })
}

/** GBK reads as GB18030 does. It writes no four-byte sequence, and the euro sign as one byte. */
export function loadGbk(): Codec {
  return multiByteCodec({ name: 'GBK', table: readTable(PAIRS), loadedFourByteUnits, decodeOther })
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (!isHighLead(bytes[at])) return illegal(1)
  return at + 1 < bytes.length && isDigit(bytes[at + 1]) ? decodeFourBytes(bytes, at, out) : badPair(bytes, at)
}

function decodeFourBytes(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (at + 2 === bytes.length) return INCOMPLETE
  if (!isHighLead(bytes[at + 2])) return illegal(1)
  if (at + 3 === bytes.length) return INCOMPLETE
  if (!isDigit(bytes[at + 3])) return illegal(1)
  const pointer =
    (bytes[at] - 0x81) * 12600 + (bytes[at + 1] - 0x30) * 1260 + (bytes[at + 2] - 0x81) * 10 + (bytes[at + 3] - 0x30)
  const astral = pointer - ASTRAL_POINTER + 0x10000
  if (pointer < BMP_POINTERS) {
    unitsByPointer ??= readTable(FOUR_BYTES).units.subarray(1, 1 + BMP_POINTERS)
    out.push(unitsByPointer[pointer])
  } else if (astral >= 0x10000 && astral <= 0x10ffff) out.pushCharacter(astral)
  else return illegal(4)
  return 4
}

function encodeFourBytes(codePoint: number, out: ByteBuilder): boolean {
  const pointer = codePoint > 0xffff ? codePoint - 0x10000 + ASTRAL_POINTER : fourByteInverse().codeOf(codePoint) - 1
  if (pointer < 0) return false
  out.reserve(4)
  const { bytes, count } = out
  const front = (pointer / 1260) | 0
  const back = pointer - 1260 * front
  bytes[count] = 0x81 + ((front / 10) | 0)
  bytes[count + 1] = 0x30 + (front % 10)
  bytes[count + 2] = 0x81 + ((back / 10) | 0)
  bytes[count + 3] = 0x30 + (back % 10)
  out.count += 4
  return true
}
