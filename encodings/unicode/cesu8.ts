import type { Codec, DecodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { INCOMPLETE, illegal, stopAt, type Verdict } from '../shared/sequence.js'
import { TextBuilder } from '../shared/text-builder.js'
import { encodeWellFormed } from './unicode-encoder.js'
import { decodeSequence, isTrail } from './utf8.js'

const SURROGATE_LEAD = 0xed
/** The range of each of the six bytes of a surrogate pair. */
const PAIR_LOWEST = [SURROGATE_LEAD, 0xa0, 0x80, SURROGATE_LEAD, 0xb0, 0x80]
const PAIR_HIGHEST = [SURROGATE_LEAD, 0xaf, 0xbf, SURROGATE_LEAD, 0xbf, 0xbf]

/** CESU-8 (Unicode Technical Report 26): UTF-8 applied to each UTF-16 code unit, so no sequence has four bytes. */
export const cesu8: Codec = {
  name: 'CESU-8',
  stateless: true,
  decode,
  encode: (text) => encodeWellFormed(text, toBytes),
  // After an ED, the verdict on a high surrogate before that is still open.
  findBoundary: (bytes) =>
    bytes.findIndex(
      (byte, at) => at > 0 && !isTrail(byte) && byte !== SURROGATE_LEAD && bytes[at - 1] !== SURROGATE_LEAD,
    ),
}

function decode(bytes: Uint8Array): DecodeResult {
  const out = new TextBuilder()
  let read = 0
  while (read < bytes.length) {
    const lead = bytes[read]
    if (lead < 0x80) {
      out.push(bytes[read++])
      continue
    }
    let verdict: Verdict
    if (lead >= 0xf0) verdict = illegal(1)
    else if (lead === SURROGATE_LEAD && bytes[read + 1] >= 0xa0) verdict = decodePair(bytes, read, out)
    else verdict = decodeSequence(bytes, read, out)
    if (verdict <= 0) return stopAt(read, verdict, out)
    read += verdict
  }
  return { status: 'done', read, text: out.finish(), state: 0 }
}

function decodePair(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  for (let i = 1; i < 6; i++) {
    if (at + i === bytes.length) return INCOMPLETE
    // A lone high surrogate is bad by itself: the ED after it may begin a good character.
    if (bytes[at + i] < PAIR_LOWEST[i] || bytes[at + i] > PAIR_HIGHEST[i]) return illegal(Math.min(i, 3))
  }
  out.push(0xd000 | ((bytes[at + 1] & 0x3f) << 6) | (bytes[at + 2] & 0x3f))
  out.push(0xd000 | ((bytes[at + 4] & 0x3f) << 6) | (bytes[at + 5] & 0x3f))
  return 6
}

function toBytes(text: string): Uint8Array {
  const out = new ByteBuilder(3 * text.length)
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i)
    if (unit < 0x80) {
      out.push(unit)
      continue
    }
    if (unit < 0x800) {
      out.push(0xc0 | (unit >> 6))
    } else {
      out.push(0xe0 | (unit >> 12))
      out.push(0x80 | ((unit >> 6) & 0x3f))
    }
    out.push(0x80 | (unit & 0x3f))
  }
  return out.finish()
}
