import type { Codec, DecodeResult, EncodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { type CodeTable, isSequence } from '../shared/code-table.js'
import { InverseTable, lengthOf } from '../shared/inverse-table.js'
import { once } from '../shared/once.js'
import { INCOMPLETE, illegal } from '../shared/sequence.js'
import { decodePairs, decodeSingles, SHIFT_IN, SHIFT_OUT, stopIn } from '../shared/shifting.js'
import { TextBuilder } from '../shared/text-builder.js'

// The states. Checkpoints hold these values, so they never change.
const SINGLE = 0
const DOUBLE = 1
const IN_DOUBT = 2
const STATE_NAMES = ['single-byte', 'double-byte', 'after a line that lacks its SI']

const NUL = 0x00
/** CR, NEL and LF. */
const LINE_ENDS = [0x0d, 0x15, 0x25]
/** The bytes below this are controls, and no part of a pair. */
const FIRST_GRAPHIC = 0x40

/** Makes the codec of an EBCDIC page in which SO starts a run of pairs and SI ends it: IBM's "mixed" encoding scheme. */
export function shiftingEbcdicCodec(name: string, table: CodeTable): Codec {
  // A byte after NUL would look like a pair of the table.
  const pairs = table.units.slice().fill(0, 0, 0x100)
  const inverse = once(() => new InverseTable(table))
  return {
    name,
    nelEndsLine: true,
    decode: (bytes, state) => decode(table, pairs, bytes, state),
    encode: (text, state, atEnd) => encode(inverse(), text, state, atEnd),
    ...([...table.longer.values()].some(isSequence) && { joinsNext: (text) => inverse().joinsNext(text) }),
    describeState: (state) => STATE_NAMES[state],
  }
}

function decode(table: CodeTable, pairs: Uint16Array, bytes: Uint8Array, initialState: number): DecodeResult {
  const { units: singles, longer } = table
  const out = new TextBuilder()
  let state = initialState
  for (let read = 0; ; read++) {
    if (state === DOUBLE) read = decodePairs(pairs, bytes, read, out)
    else if (state === SINGLE) read = decodeSingles(singles, bytes, read, out)
    if (read === bytes.length) return { status: 'done', read, text: out.finish(), state }

    const byte = bytes[read]
    const character =
      state === DOUBLE && read + 1 < bytes.length ? longer.get((byte << 8) | bytes[read + 1]) : undefined
    if (character !== undefined) {
      out.pushCharacter(character)
      read++
    } else if (byte === SHIFT_OUT) state = DOUBLE
    else if (byte === SHIFT_IN) state = SINGLE
    else if (byte === NUL && state === SINGLE) out.push(NUL)
    else if (LINE_ENDS.includes(byte)) {
      out.push(singles[byte])
      state = IN_DOUBT
    } else return reject(bytes, read, state, out)
  }
}

function reject(bytes: Uint8Array, read: number, state: number, out: TextBuilder): DecodeResult {
  if (state !== DOUBLE) return stopIn(state, read, illegal(1), out, SINGLE)
  if (bytes[read] < FIRST_GRAPHIC) return stopIn(state, read, illegal(1), out)
  if (read + 1 === bytes.length) return stopIn(state, read, INCOMPLETE, out)
  const trail = bytes[read + 1]
  // A line that was cut inside a pair has lost its SI with the trail byte, and one error says so.
  return stopIn(state, read, illegal(trail < FIRST_GRAPHIC ? 1 : 2), out, LINE_ENDS.includes(trail) ? SINGLE : DOUBLE)
}

function encode(inverse: InverseTable, text: string, initialState: number, atEnd: boolean): EncodeResult {
  const out = new ByteBuilder(2 * text.length + 2)
  let state = initialState
  for (let read = 0; read < text.length; ) {
    const character = inverse.characterAt(text, read)
    const code = inverse.codeOf(character)
    if (code === 0 && character !== NUL) return { status: 'illegal', read, bytes: out.finish(), state }
    state = shift(state, code > 0xff ? DOUBLE : SINGLE, out)
    out.pushCode(code)
    read += lengthOf(character)
  }
  if (atEnd) state = shift(state, SINGLE, out)
  return { status: 'done', read: text.length, bytes: out.finish(), state }
}

function shift(from: number, to: number, out: ByteBuilder): number {
  if (from !== to) out.push(to === DOUBLE ? SHIFT_OUT : SHIFT_IN)
  return to
}
