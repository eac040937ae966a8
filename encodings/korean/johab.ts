import { loadJohab as loadJohabRows } from '#tables'
import type { Codec, EncodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { readRows } from '../shared/code-table.js'
import { badPair, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { FIRST_PAIR, invertPairs } from '../shared/pair-table.js'
import { illegal } from '../shared/sequence.js'

/** The byte of the backslash is the won sign, as in KS X 1003. */
const BACKSLASH = 0x5c
const WON_SIGN = 0x20a9

/** Johab: annex 3 of KS X 1001, as glibc reads it. */
export function loadJohab(): Codec {
  const { units } = readRows(loadJohabRows(), FIRST_PAIR, -FIRST_PAIR)
  const inverse = once(() => invertPairs(units))
  const overAscii = multiByteCodec({
    name: 'Johab',
    units,
    decodeOther: (bytes, at) => (isLead(bytes[at]) ? badPair(bytes, at) : illegal(1)),
  })
  return {
    ...overAscii,
    decode(bytes, state, atEnd) {
      // No pair decodes to a backslash, so each one in the text was that byte alone.
      const result = overAscii.decode(bytes, state, atEnd)
      return result.text.includes('\\') ? { ...result, text: result.text.replaceAll('\\', '\u20a9') } : result
    },
    encode: (text) => encode(inverse(), text),
  }
}

/** The leads of Hangul, of the symbols, and of Hanja. */
function isLead(byte: number): boolean {
  return (byte >= 0x84 && byte <= 0xd3) || (byte >= 0xd9 && byte <= 0xde) || (byte >= 0xe0 && byte <= 0xf9)
}

function encode(inverse: Uint16Array, text: string): EncodeResult {
  const out = new ByteBuilder()
  for (let read = 0; read < text.length; read++) {
    const unit = text.charCodeAt(read)
    if (unit < 0x80 && unit !== BACKSLASH) out.push(unit)
    else if (inverse[unit] !== 0) out.pushPair(inverse[unit])
    else if (unit === WON_SIGN) out.push(BACKSLASH)
    else return { status: 'illegal', read, bytes: out.finish(), state: 0 }
  }
  return { status: 'done', read: text.length, bytes: out.finish(), state: 0 }
}
