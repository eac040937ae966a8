import type { Codec, DecodeResult } from '../codec.js'
import { allocateSmall } from '../platform/index.js'
import { INCOMPLETE, illegal, stopAt } from '../shared/sequence.js'
import { isSurrogate } from '../shared/surrogates.js'
import { TextBuilder } from '../shared/text-builder.js'
import { encodeWellFormed } from './unicode-encoder.js'

export const utf32le: Codec = utf32Codec('UTF-32LE', false)
export const utf32be: Codec = utf32Codec('UTF-32BE', true)

/** UTF-32 (the Unicode Standard, section 3.9). A surrogate, or a value past U+10FFFF, is a bad sequence of four bytes. */
function utf32Codec(name: string, bigEndian: boolean): Codec {
  return {
    name,
    stateless: true,
    unitBytes: 4,
    decode: (bytes) => decode(bytes, bigEndian),
    encode: (text) => encodeWellFormed(text, (wellFormed) => toBytes(wellFormed, bigEndian)),
    findBoundary: () => 0,
  }
}

function decode(bytes: Uint8Array, bigEndian: boolean): DecodeResult {
  const out = new TextBuilder()
  let read = 0
  for (; read + 4 <= bytes.length; read += 4) {
    const unit = bigEndian
      ? (bytes[read] << 24) | (bytes[read + 1] << 16) | (bytes[read + 2] << 8) | bytes[read + 3]
      : (bytes[read + 3] << 24) | (bytes[read + 2] << 16) | (bytes[read + 1] << 8) | bytes[read]
    if (unit < 0 || unit > 0x10ffff || isSurrogate(unit)) return stopAt(read, illegal(4), out)
    out.pushCharacter(unit)
  }
  if (read < bytes.length) return stopAt(read, INCOMPLETE, out)
  return { status: 'done', read, text: out.finish(), state: 0 }
}

function toBytes(text: string, bigEndian: boolean): Uint8Array {
  const bytes = allocateSmall(text.length * 4)
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  let written = 0
  for (let i = 0; i < text.length; i++) {
    const codePoint = text.codePointAt(i) as number
    if (codePoint > 0xffff) i++
    view.setUint32(written, codePoint, !bigEndian)
    written += 4
  }
  return bytes.subarray(0, written)
}
