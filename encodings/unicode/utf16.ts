import type { Codec, DecodeResult } from '../codec.js'
import { allocateSmall, writeUtf16 } from '../platform/index.js'
import { INCOMPLETE, illegal, stopAt } from '../shared/sequence.js'
import { isLowSurrogate, isSurrogate } from '../shared/surrogates.js'
import { swapPairs, TextBuilder } from '../shared/text-builder.js'
import { withFastPath } from '../simd/fast-decode.js'
import { encodeWellFormed } from './unicode-encoder.js'

export const utf16le: Codec = utf16Codec('UTF-16LE', false)
export const utf16be: Codec = utf16Codec('UTF-16BE', true)

/** UTF-16 (the Unicode Standard, section 3.9). A lone surrogate is a bad sequence of two bytes. */
function utf16Codec(name: string, bigEndian: boolean): Codec {
  const toBytes = (text: string): Uint8Array => {
    const bytes = allocateSmall(2 * text.length)
    writeUtf16(text, bytes, 0)
    return bigEndian ? swapPairs(bytes) : bytes
  }
  return {
    name,
    stateless: true,
    unitBytes: 2,
    decode: withFastPath((bytes) => decode(bytes, bigEndian), {
      keepsAscii: false,
      inPlace: true,
      run: (kernel, length, out) => kernel.exports.decodeUtf16(length, out, Number(bigEndian)),
    }),
    encode: (text) => encodeWellFormed(text, toBytes),
    findBoundary(bytes) {
      if (bytes.length < 2) return -1
      return isLowSurrogate(unitAt(bytes, 0, bigEndian)) ? 2 : 0
    },
  }
}

function unitAt(bytes: Uint8Array, at: number, bigEndian: boolean): number {
  return bigEndian ? (bytes[at] << 8) | bytes[at + 1] : bytes[at] | (bytes[at + 1] << 8)
}

function decode(bytes: Uint8Array, bigEndian: boolean): DecodeResult {
  const out = new TextBuilder()
  let read = 0
  for (; read + 2 <= bytes.length; read += 2) {
    const unit = unitAt(bytes, read, bigEndian)
    if (!isSurrogate(unit)) {
      out.push(unit)
      continue
    }
    if (isLowSurrogate(unit)) return stopAt(read, illegal(2), out)
    if (read + 4 > bytes.length) break
    const next = unitAt(bytes, read + 2, bigEndian)
    if (!isLowSurrogate(next)) return stopAt(read, illegal(2), out)
    out.push(unit)
    out.push(next)
    read += 2
  }
  if (read < bytes.length) return stopAt(read, INCOMPLETE, out)
  return { status: 'done', read, text: out.finish(), state: 0 }
}
