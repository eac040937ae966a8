import type { Codec, DecodeResult } from '../codec.js'
import { CodeTable, UNASSIGNED } from '../shared/code-table.js'
import type { Marks } from '../shared/marks.js'
import { once } from '../shared/once.js'
import { illegal, stopAt } from '../shared/sequence.js'
import { TableEncoder } from '../shared/table-encoder.js'
import { TextBuilder } from '../shared/text-builder.js'
import { withFastPath } from '../simd/fast-decode.js'
import { singleBytePath } from '../simd/table-paths.js'
import { reversibleVariants } from './reversible.js'

/** Makes the codec of a single-byte encoding from the character of each byte value, with U+FFFD for none. */
export function singleByteCodec(name: string, characters: string): Codec {
  return pageCodec(name, new CodeTable(0x100, { rows: [['0', characters]] }))
}

/** Makes the codec of a single-byte encoding from a table of 256 codes. */
export function pageCodec(name: string, table: CodeTable, { nelEndsLine = false } = {}): Codec {
  const encoder = once(() => new TableEncoder(table))
  const codecOf = (units: Uint16Array): Codec => ({
    name,
    stateless: true,
    singleByte: true,
    nelEndsLine,
    decode: withFastPath((bytes, _state, _atEnd, marks) => decode(units, bytes, marks), singleBytePath(units)),
    encode: (text) => encoder().encode(text),
    findBoundary: () => 0,
  })
  const units = table.units.slice()
  for (let byte = 1; byte < units.length; byte++) units[byte] ||= UNASSIGNED
  const codec = codecOf(units)
  const withoutRepeats = (): Codec => {
    const preferred = units.map((unit, byte) => (table.repeats.includes(byte) ? UNASSIGNED : unit))
    const written = preferred.map((unit, byte) => (preferred.indexOf(unit) === byte ? unit : UNASSIGNED))
    return written.every((unit, byte) => unit === units[byte]) ? codec : codecOf(written)
  }
  reversibleVariants.set(codec, once(withoutRepeats))
  return codec
}

function decode(units: Uint16Array, bytes: Uint8Array, marks?: Marks): DecodeResult {
  const out = new TextBuilder()
  for (let read = 0; read < bytes.length; read++) {
    const unit = units[bytes[read]]
    if (unit !== UNASSIGNED) out.push(unit)
    else if (!marks?.pass(bytes, read, 1, out)) return stopAt(read, illegal(1), out)
  }
  return { status: 'done', read: bytes.length, text: out.finish(), state: 0 }
}
