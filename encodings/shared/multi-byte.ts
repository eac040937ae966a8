import type { Codec, DecodeResult } from '../codec.js'
import { withFastPath } from '../simd/fast-decode.js'
import { type DoubleByteTables, doubleBytePath } from '../simd/table-paths.js'
import { type CodeTable, isSequence } from './code-table.js'
import type { Marks } from './marks.js'
import { once } from './once.js'
import { INCOMPLETE, illegal, stopAt, type Verdict } from './sequence.js'
import { type EncodeOther, TableEncoder } from './table-encoder.js'
import { TextBuilder } from './text-builder.js'

/** An encoding in which a byte below 0x80 is a character, and most others are a byte or a pair of a table. */
interface MultiByteScheme extends Omit<DoubleByteTables, 'units'> {
  readonly name: string
  readonly table: CodeTable
  /** Judges the sequence at `at`, which is no code of the table. */
  decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict
  readonly encodeOther?: EncodeOther
  /** More codes that are read but never written. */
  readonly repeats?: readonly number[]
}

const FIRST_PAIR = 0x8000

export function multiByteCodec(scheme: MultiByteScheme): Codec {
  const { units, longer } = scheme.table
  const repeats = [...scheme.table.repeats, ...(scheme.repeats ?? [])]
  const encoder = once(() => new TableEncoder({ units, longer, repeats }, scheme.encodeOther))
  const path = doubleBytePath({ ...scheme, units: units.subarray(FIRST_PAIR) })
  return {
    name: scheme.name,
    stateless: true,
    decode: withNationalCharacters(
      withFastPath((bytes, _state, _atEnd, marks) => decode(scheme, bytes, marks), path),
      units,
    ),
    encode: (text) => encoder().encode(text),
    ...([...longer.values()].some(isSequence) && { joinsNext: (text) => encoder().inverse.joinsNext(text) }),
    findBoundary,
  }
}

/** The `decodeOther` of an encoding that has only bytes and pairs. */
export function onlyPairs(isLead: (byte: number) => boolean): (bytes: Uint8Array, at: number) => Verdict {
  return (bytes, at) => (isLead(bytes[at]) ? badPair(bytes, at) : illegal(1))
}

/** The verdict on a lead byte that begins no pair of the table. A trail byte in ASCII is not part of the error. */
export function badPair(bytes: Uint8Array, at: number): Verdict {
  if (at + 1 === bytes.length) return INCOMPLETE
  return illegal(bytes[at + 1] < 0x80 ? 1 : 2)
}

/** The leads of GBK, Big5 and code page 949. */
export function isHighLead(byte: number): boolean {
  return byte > 0x80 && byte < 0xff
}

/** Whether a byte may be half of a pair in EUC. */
export function isUpperGraphic(byte: number): boolean {
  return byte >= 0xa1 && byte <= 0xfe
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39
}

/** An ASCII byte is the last of its sequence, except for a digit in GB18030. */
function findBoundary(bytes: Uint8Array): number {
  const last = bytes.findIndex((byte) => byte < 0x80 && !isDigit(byte))
  return last < 0 ? -1 : last + 1
}

/**
 * Both decoders take a byte below 0x80 for ASCII. This puts right the few that are not, such as 5C for ₩ in Johab. No
 * pair of such a table is ASCII, so each of those characters in the text was that byte alone.
 */
function withNationalCharacters(overAscii: Codec['decode'], units: Uint16Array): Codec['decode'] {
  const moved: string[] = []
  for (let byte = 0; byte < 0x80; byte++) if (units[byte] !== byte) moved.push(`\\u{${byte.toString(16)}}`)
  if (moved.length === 0) return overAscii
  const pattern = new RegExp(`[${moved.join('')}]`, 'gu')
  const national = (char: string): string => String.fromCharCode(units[char.charCodeAt(0)])
  return (bytes, state, atEnd) => {
    const result = overAscii(bytes, state, atEnd)
    const text = result.text.replace(pattern, national)
    return text === result.text ? result : { ...result, text }
  }
}

function decode(scheme: MultiByteScheme, bytes: Uint8Array, marks?: Marks): DecodeResult {
  const { units, longer } = scheme.table
  const out = new TextBuilder()
  let read = 0
  while (read < bytes.length) {
    const lead = bytes[read]
    if (lead < 0x80 || units[lead] !== 0) {
      out.push(lead < 0x80 ? lead : units[lead])
      read++
      continue
    }
    const pair = read + 1 < bytes.length ? (lead << 8) | bytes[read + 1] : 0
    let verdict: Verdict = 2
    if (units[pair] !== 0) out.push(units[pair])
    else if (longer.has(pair)) out.pushCharacter(longer.get(pair) as number)
    else verdict = scheme.decodeOther(bytes, read, out)
    if (verdict > 0) read += verdict
    else if (verdict < 0 && marks?.pass(bytes, read, -verdict, out)) read -= verdict
    else return stopAt(read, verdict, out)
  }
  return { status: 'done', read, text: out.finish(), state: 0 }
}
