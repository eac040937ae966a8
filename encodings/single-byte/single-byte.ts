import type { Codec, DecodeResult, EncodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { TextBuilder } from '../shared/text-builder.js'
import { withFastPath } from '../simd/fast-decode.js'
import { singleBytePath } from '../simd/table-paths.js'

/** Stands in a table for a byte that has no character. */
const UNASSIGNED = 0xfffd

/** For each codec whose table has a character twice, the variant that has it once. */
const reversibleVariants = new WeakMap<Codec, Codec>()

/**
 * Makes the codec of a single-byte encoding. `table` has 256 characters, one per byte value, with U+FFFD for an
 * unassigned byte. Where two bytes have the same character, the encoder writes the lower.
 */
export function singleByteCodec(name: string, table: string, options: { nelEndsLine?: boolean } = {}): Codec {
  const units = Uint16Array.from(table, (char) => char.charCodeAt(0))
  let inverse: Uint8Array | undefined
  const codec: Codec = {
    name,
    stateless: true,
    singleByte: true,
    nelEndsLine: options.nelEndsLine ?? false,
    decode: withFastPath((bytes) => decode(units, bytes), singleBytePath(units)),
    encode(text) {
      inverse ??= invert(units)
      return encode(units, inverse, text)
    },
    findBoundary: () => 0,
  }
  const withoutRepeats = Array.from(table, (char, byte) => (table.indexOf(char) === byte ? char : '\ufffd')).join('')
  if (withoutRepeats !== table) reversibleVariants.set(codec, singleByteCodec(name, withoutRepeats, options))
  return codec
}

/**
 * For a single-byte codec in which two bytes decode to the same character, returns a variant that rejects the byte which
 * the encoder would not give back. Returns any other codec as it is.
 */
export function reversible(codec: Codec): Codec {
  return reversibleVariants.get(codec) ?? codec
}

function decode(units: Uint16Array, bytes: Uint8Array): DecodeResult {
  const out = new TextBuilder()
  for (let read = 0; read < bytes.length; read++) {
    const unit = units[bytes[read]]
    if (unit === UNASSIGNED) return { status: 'illegal', read, text: out.finish(), state: 0, length: 1 }
    out.push(unit)
  }
  return { status: 'done', read: bytes.length, text: out.finish(), state: 0 }
}

/** Maps each code unit to its byte. A unit that has none maps to 0, which the table then contradicts. */
function invert(units: Uint16Array): Uint8Array {
  const inverse = new Uint8Array(0x10000)
  for (let byte = 0xff; byte >= 0; byte--) inverse[units[byte]] = byte
  return inverse
}

function encode(units: Uint16Array, inverse: Uint8Array, text: string): EncodeResult {
  const out = new ByteBuilder()
  for (let read = 0; read < text.length; read++) {
    const unit = text.charCodeAt(read)
    const byte = inverse[unit]
    if (units[byte] !== unit || unit === UNASSIGNED) return { status: 'illegal', read, bytes: out.finish(), state: 0 }
    out.push(byte)
  }
  return { status: 'done', read: text.length, bytes: out.finish(), state: 0 }
}
