import type { Codec } from '../codec.js'
import { type Layers, readTable } from '../shared/code-table.js'
import { InverseTable } from '../shared/inverse-table.js'
import { badPair, isUpperGraphic, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { INCOMPLETE, illegal } from '../shared/sequence.js'

/** Comes before a half-width katakana. The table has the two bytes as a pair. */
const SINGLE_SHIFT_2 = 0x8e
/** Comes before a pair of the supplement: JIS X 0212, or plane 2 of JIS X 0213. */
const SINGLE_SHIFT_3 = 0x8f

/** An encoding with the structure of "EUC-JP decoder" in the WHATWG Encoding Standard. */
export function eucJpCodec(name: string, layers: Layers, supplementLayers: Layers): Codec {
  const supplement = once(() => readTable(supplementLayers))
  const inverse = once(() => new InverseTable(supplement()))
  return multiByteCodec({
    name,
    table: readTable(layers),
    decodeOther(bytes, at, out) {
      const lead = bytes[at]
      if (lead === SINGLE_SHIFT_2 || isUpperGraphic(lead)) return badPair(bytes, at)
      if (lead !== SINGLE_SHIFT_3) return illegal(1)
      if (at + 1 === bytes.length || !isUpperGraphic(bytes[at + 1])) return badPair(bytes, at)
      if (at + 2 === bytes.length) return INCOMPLETE
      const character = supplement().characterOf((bytes[at + 1] << 8) | bytes[at + 2])
      if (character === 0) return illegal(bytes[at + 2] < 0x80 ? 2 : 3)
      out.pushCharacter(character)
      return 3
    },
    encodeOther(codePoint, out) {
      const pair = inverse().codeOf(codePoint)
      if (pair === 0) return false
      out.push(SINGLE_SHIFT_3)
      out.pushPair(pair)
      return true
    },
  })
}
