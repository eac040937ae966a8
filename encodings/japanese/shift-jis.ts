import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { FIRST_PAIR, readPairTable } from '../shared/pair-table.js'
import { illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'

/** Half-width katakana are single bytes, in the order of Unicode. */
const KATAKANA = { first: 0xa1, last: 0xdf, offset: 0xff61 - 0xa1 }

/** Shift_JIS, which is Windows code page 932: "Shift_JIS decoder" in the WHATWG Encoding Standard. */
export function loadShiftJis(): Codec {
  const { units } = readPairTable(
    'shiftjis',
    [
      [0x81, 0x9f],
      [0xe0, 0xef],
      [0xfa, 0xfc],
    ],
    [0x40, 0xfc],
  )
  addUserDefinedArea(units)
  return multiByteCodec({
    name: 'Shift_JIS',
    units,
    singles: KATAKANA,
    decodeOther,
    encodeOther,
    // NEC's copy of IBM's extensions.
    isLastResort: (pair) => pair >= 0xed00 && pair < 0xf000,
  })
}

/** The leads F0 to F9 map in order to the Private Use Area. iconv-lite's table stops short of their end. */
function addUserDefinedArea(units: Uint16Array): void {
  let unit = 0xe000
  for (let lead = 0xf0; lead <= 0xf9; lead++) {
    for (let trail = 0x40; trail <= 0xfc; trail++) {
      if (trail !== 0x7f) units[((lead << 8) | trail) - FIRST_PAIR] = unit++
    }
  }
}

function isKatakana(byte: number): boolean {
  return byte >= KATAKANA.first && byte <= KATAKANA.last
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  const byte = bytes[at]
  if (byte === 0x80) out.push(byte)
  else if (isKatakana(byte)) out.push(byte + KATAKANA.offset)
  else return byte === 0xa0 || byte > 0xfc ? illegal(1) : badPair(bytes, at)
  return 1
}

function encodeOther(text: string, at: number, out: ByteBuilder): number {
  const unit = text.charCodeAt(at)
  if (unit === 0x80) out.push(unit)
  else if (isKatakana(unit - KATAKANA.offset)) out.push(unit - KATAKANA.offset)
  else return 0
  return 1
}
