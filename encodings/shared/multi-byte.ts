import type { Codec, DecodeResult, EncodeResult } from '../codec.js'
import { withFastPath } from '../simd/fast-decode.js'
import { type DoubleByteTables, doubleBytePath } from '../simd/table-paths.js'
import { ByteBuilder } from './byte-builder.js'
import { once } from './once.js'
import { FIRST_PAIR, invertPairs } from './pair-table.js'
import { INCOMPLETE, illegal, stopAt, type Verdict } from './sequence.js'
import { TextBuilder } from './text-builder.js'

/** An encoding of the WHATWG Encoding Standard in which most characters are ASCII or a pair of bytes. */
interface MultiByteScheme extends DoubleByteTables {
  readonly name: string
  /** Judges the sequence at `at`, which is neither ASCII nor a whole pair of the table. */
  decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict
  /** Encodes a character that is neither ASCII nor in the table. Returns the code units consumed, 0 if it is lacking. */
  encodeOther?(text: string, at: number, out: ByteBuilder): number
  /** Characters of the table that are left to `encodeOther` all the same. */
  readonly encodedApart?: string
  /** The encoder writes such a pair only if no other has its character. */
  isLastResort?(pair: number): boolean
}

export function multiByteCodec(scheme: MultiByteScheme): Codec {
  const inverse = once(() => {
    const pairs = invertPairs(scheme.units, scheme.isLastResort)
    for (const char of scheme.encodedApart ?? '') pairs[char.charCodeAt(0)] = 0
    return pairs
  })
  return {
    name: scheme.name,
    stateless: true,
    decode: withFastPath((bytes) => decode(scheme, bytes), doubleBytePath(scheme)),
    encode: (text) => encode(scheme, inverse(), text),
    findBoundary,
  }
}

/** The verdict on a lead byte that begins no pair of the table. A trail byte in ASCII is not part of the error. */
export function badPair(bytes: Uint8Array, at: number): Verdict {
  if (at + 1 === bytes.length) return INCOMPLETE
  return illegal(bytes[at + 1] < 0x80 ? 1 : 2)
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39
}

/** An ASCII byte is the last of its sequence, except for a digit in GB18030. */
function findBoundary(bytes: Uint8Array): number {
  const last = bytes.findIndex((byte) => byte < 0x80 && !isDigit(byte))
  return last < 0 ? -1 : last + 1
}

function decode(scheme: MultiByteScheme, bytes: Uint8Array): DecodeResult {
  const { units } = scheme
  const out = new TextBuilder()
  let read = 0
  while (read < bytes.length) {
    const lead = bytes[read]
    if (lead < 0x80) {
      out.push(lead)
      read++
      continue
    }
    const unit = read + 1 < bytes.length ? units[((lead << 8) | bytes[read + 1]) - FIRST_PAIR] : 0
    if (unit !== 0) {
      out.push(unit)
      read += 2
      continue
    }
    const verdict = scheme.decodeOther(bytes, read, out)
    if (verdict <= 0) return stopAt(read, verdict, out)
    read += verdict
  }
  return { status: 'done', read, text: out.finish(), state: 0 }
}

function encode(scheme: MultiByteScheme, inverse: Uint16Array, text: string): EncodeResult {
  const out = new ByteBuilder()
  let read = 0
  while (read < text.length) {
    const unit = text.charCodeAt(read)
    let consumed = 1
    if (unit < 0x80) out.push(unit)
    else if (inverse[unit] !== 0) out.pushPair(inverse[unit])
    else consumed = scheme.encodeOther?.(text, read, out) ?? 0
    if (consumed === 0) return { status: 'illegal', read, bytes: out.finish(), state: 0 }
    read += consumed
  }
  return { status: 'done', read, bytes: out.finish(), state: 0 }
}
