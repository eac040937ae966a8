import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { type ByteRange, FIRST_PAIR, invertPairs, readPairTable } from '../shared/pair-table.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'

/** Comes before a half-width katakana. */
const SINGLE_SHIFT_2 = 0x8e
/** Comes before a pair of JIS X 0212. */
const SINGLE_SHIFT_3 = 0x8f
const GRAPHIC: ByteRange = [0xa1, 0xfe]

const jis0212 = once(() => readPairTable('eucjp', [GRAPHIC], GRAPHIC, SINGLE_SHIFT_3).units)
const jis0212Inverse = once(() => invertPairs(jis0212()))

/** EUC-JP: "EUC-JP decoder" in the WHATWG Encoding Standard. */
export function loadEucJp(): Codec {
  const { units } = readPairTable('eucjp', [[SINGLE_SHIFT_2, SINGLE_SHIFT_2], GRAPHIC], GRAPHIC)
  return multiByteCodec({ name: 'EUC-JP', units, decodeOther, encodeOther })
}

function isGraphic(byte: number): boolean {
  return byte >= GRAPHIC[0] && byte <= GRAPHIC[1]
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  const lead = bytes[at]
  if (lead !== SINGLE_SHIFT_3) return lead === SINGLE_SHIFT_2 || isGraphic(lead) ? badPair(bytes, at) : illegal(1)
  if (at + 1 === bytes.length || !isGraphic(bytes[at + 1])) return badPair(bytes, at)
  if (at + 2 === bytes.length) return INCOMPLETE
  const unit = jis0212()[((bytes[at + 1] << 8) | bytes[at + 2]) - FIRST_PAIR]
  if (unit === 0) return illegal(bytes[at + 2] < 0x80 ? 2 : 3)
  out.push(unit)
  return 3
}

function encodeOther(text: string, at: number, out: ByteBuilder): number {
  const pair = jis0212Inverse()[text.charCodeAt(at)]
  if (pair === 0) return 0
  out.push(SINGLE_SHIFT_3)
  out.pushPair(pair)
  return 1
}
