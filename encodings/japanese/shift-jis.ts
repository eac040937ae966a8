import type { Codec } from '../codec.js'
import { type Layers, readTable } from '../shared/code-table.js'
import { multiByteCodec, onlyPairs } from '../shared/multi-byte.js'

/** Half-width katakana are single bytes, in the order of Unicode. */
const KATAKANA = { first: 0xa1, last: 0xdf, offset: 0xff61 - 0xa1 }

/** An encoding with the structure of "Shift_JIS decoder" in the WHATWG Encoding Standard. */
export function shiftJisCodec(name: string, layers: Layers): Codec {
  return multiByteCodec({ name, table: readTable(layers), singles: KATAKANA, decodeOther: onlyPairs(isLead) })
}

function isLead(byte: number): boolean {
  return (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc)
}
