import type { Codec } from '../codec.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { FIRST_PAIR, readPairTable } from '../shared/pair-table.js'
import { illegal } from '../shared/sequence.js'

/** The lower pairs of the six characters for which "index Big5 pointer" takes the last. */
const LOWER_TWINS = [0xa2a4, 0xa2a5, 0xa2a6, 0xa2a7, 0xa2cc, 0xa2ce]
/** Ê and ê, each a pair by itself and also together with a macron or a caron. */
const COMBINING_BASES = [0x8866, 0x88a7]

/** Big5 with the Hong Kong supplement: "Big5 decoder" in the WHATWG Encoding Standard. */
export function loadBig5(): Codec {
  const { units, longer } = readPairTable('big5hkscs', [[0x87, 0xfe]], [0x40, 0xfe])
  const bases = new Map(COMBINING_BASES.map((pair) => [String.fromCharCode(units[pair - FIRST_PAIR]), pair]))
  const longerInverse = once(() => new Map(Array.from(longer, ([pair, text]) => [text, pair])))
  return multiByteCodec({
    name: 'Big5',
    units,
    decodeOther(bytes, at, out) {
      if (bytes[at] === 0x80 || bytes[at] === 0xff) return illegal(1)
      const text = at + 1 < bytes.length ? longer.get((bytes[at] << 8) | bytes[at + 1]) : undefined
      if (text === undefined) return badPair(bytes, at)
      out.push(text.charCodeAt(0))
      out.push(text.charCodeAt(1))
      return 2
    },
    encodedApart: [...bases.keys()].join(''),
    encodeOther(text, at, out) {
      const pairOfTwo = longerInverse().get(text.slice(at, at + 2))
      const pair = pairOfTwo ?? bases.get(text[at])
      if (pair === undefined) return 0
      out.pushPair(pair)
      return pairOfTwo === undefined ? 1 : 2
    },
    // The leads below A1 belong to the supplement.
    isLastResort: (pair) => pair < 0xa100 || LOWER_TWINS.includes(pair),
  })
}
