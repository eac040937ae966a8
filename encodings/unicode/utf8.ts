import type { Codec, DecodeResult } from '../codec.js'
import { utf8Bytes, validUtf8Text } from '../platform/index.js'
import type { Marks } from '../shared/marks.js'
import { INCOMPLETE, illegal, stopAt, type Verdict } from '../shared/sequence.js'
import { TextBuilder } from '../shared/text-builder.js'
import { withFastPath } from '../simd/fast-decode.js'
import { withFastUtf8Encoder } from '../simd/fast-encode.js'
import { encodeWellFormed } from './unicode-encoder.js'

/** UTF-8, by table 3-7 of the Unicode Standard. A bad sequence is the maximal subpart (section 3.9). */
export const utf8: Codec = {
  name: 'UTF-8',
  stateless: true,
  decode: withFastPath(decode, {
    keepsAscii: true,
    decodeNatively: validUtf8Text,
    run: (kernel, length, out, _state, marks) => kernel.decodeUtf8(length, out, marks),
  }),
  encode: withFastUtf8Encoder((text) => encodeWellFormed(text, utf8Bytes)),
  findBoundary(bytes) {
    let at = 0
    // No sequence has more than three trail bytes.
    while (at < 3 && at < bytes.length && isTrail(bytes[at])) at++
    return at === 3 || at < bytes.length ? at : -1
  },
}

export function isTrail(byte: number): boolean {
  return (byte & 0xc0) === 0x80
}

function decode(bytes: Uint8Array, _state: number, _atEnd: boolean, marks?: Marks): DecodeResult {
  const out = new TextBuilder()
  let read = 0
  while (read < bytes.length) {
    if (bytes[read] < 0x80) {
      out.push(bytes[read++])
      continue
    }
    const verdict = decodeSequence(bytes, read, out)
    if (verdict > 0) read += verdict
    else if (verdict < 0 && marks?.pass(bytes, read, -verdict, out)) read -= verdict
    else return stopAt(read, verdict, out)
  }
  return { status: 'done', read, text: out.finish(), state: 0 }
}

/** Decodes the sequence that starts at `at` with a byte outside ASCII. */
export function decodeSequence(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  const lead = bytes[at]
  if (lead < 0xc2 || lead > 0xf4) return illegal(1)
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
  // The range of the second byte rules out overlong forms, surrogates, and whatever lies past U+10FFFF.
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  let codePoint = lead & (0x7f >> length)
  for (let i = 1; i < length; i++) {
    if (at + i === bytes.length) return INCOMPLETE
    const trail = bytes[at + i]
    if (trail < lowest || trail > highest) return illegal(i)
    codePoint = (codePoint << 6) | (trail & 0x3f)
    lowest = 0x80
    highest = 0xbf
  }
  out.pushCharacter(codePoint)
  return length
}
