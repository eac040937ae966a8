import type { Codec, DecodeResult, EncodeResult } from '../codec.js'
import { gb2312, isGraphic } from '../iso-2022/charsets.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { INCOMPLETE, illegal } from '../shared/sequence.js'
import { badSevenBitPair, decodePairs, isLineEnd, LINE_FEED, stopIn } from '../shared/shifting.js'
import { TextBuilder } from '../shared/text-builder.js'

// The states. Checkpoints hold these values, so they never change.
const ASCII = 0
const GB = 1
const IN_DOUBT = 2
const STATE_NAMES = ['ASCII', 'GB 2312', 'after a line that lacks its ~}']

const TILDE = 0x7e
const OPEN_BRACE = 0x7b
const CLOSE_BRACE = 0x7d

export const HZ_TABLES: readonly string[] = gb2312.files

/** HZ: RFC 1843, section 2. */
export function loadHz(): Codec {
  return { name: 'HZ-GB-2312', decode, encode, describeState: (state) => STATE_NAMES[state] }
}

function decode(bytes: Uint8Array, initialState: number): DecodeResult {
  const { units } = gb2312.table()
  const out = new TextBuilder()
  let state = initialState
  for (let read = 0; ; ) {
    if (state === GB) read = decodePairs(units, bytes, read, out)
    else if (state === ASCII) read = decodeAscii(bytes, read, out)
    if (read === bytes.length) return { status: 'done', read, text: out.finish(), state }

    const byte = bytes[read]
    if (isLineEnd(byte)) {
      out.push(byte)
      state = IN_DOUBT
      read++
      continue
    }
    if (byte !== TILDE) return reject(bytes, read, state, out)
    if (read + 1 === bytes.length) return stopIn(state, read, INCOMPLETE, out)
    const next = bytes[read + 1]
    if (next === OPEN_BRACE && state !== GB) state = GB
    else if (next === CLOSE_BRACE && state !== ASCII) state = ASCII
    else if (next === TILDE && state === ASCII) out.push(TILDE)
    // A tilde and a line feed continue the line, and give no text.
    else if (next !== LINE_FEED || state !== ASCII) return reject(bytes, read, state, out)
    read += 2
  }
}

function decodeAscii(bytes: Uint8Array, from: number, out: TextBuilder): number {
  let at = from
  for (const end = bytes.length; at < end && bytes[at] < 0x80 && bytes[at] !== TILDE; at++) out.push(bytes[at])
  return at
}

function reject(bytes: Uint8Array, read: number, state: number, out: TextBuilder): DecodeResult {
  if (state !== GB) return stopIn(state, read, illegal(1), out, ASCII)
  if (!isGraphic(bytes[read])) return stopIn(state, read, illegal(1), out)
  if (bytes[read + 1] === TILDE) {
    // A lead byte that has lost its trail must not take the tilde of the way back to ASCII.
    if (read + 2 === bytes.length) return stopIn(state, read, INCOMPLETE, out)
    if (bytes[read + 2] === CLOSE_BRACE) return stopIn(state, read, illegal(1), out)
  }
  // A line that was cut inside a pair has lost its ~} with the trail byte, and one error says so.
  return stopIn(state, read, badSevenBitPair(bytes, read), out, isLineEnd(bytes[read + 1]) ? ASCII : GB)
}

function encode(text: string, initialState: number, atEnd: boolean): EncodeResult {
  const inverse = gb2312.inverse()
  const out = new ByteBuilder(3 * text.length)
  let state = initialState
  for (let read = 0; read < text.length; read++) {
    const unit = text.charCodeAt(read)
    if (unit < 0x80) {
      state = shift(state, ASCII, out)
      if (unit === TILDE) out.push(TILDE)
      out.push(unit)
    } else {
      const pair = inverse.codeOf(unit)
      if (pair === 0) return { status: 'illegal', read, bytes: out.finish(), state }
      state = shift(state, GB, out)
      out.pushPair(pair)
    }
  }
  if (atEnd) state = shift(state, ASCII, out)
  return { status: 'done', read: text.length, bytes: out.finish(), state }
}

function shift(from: number, to: number, out: ByteBuilder): number {
  if (from !== to) out.pushPair((TILDE << 8) | (to === GB ? OPEN_BRACE : CLOSE_BRACE))
  return to
}
