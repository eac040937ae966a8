import type { DecodeResult } from '../codec.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import {
  badSevenBitPair,
  decodePairs,
  decodeSingles,
  isLineEnd,
  LINE_FEED,
  SHIFT_IN,
  SHIFT_OUT,
  stopIn,
} from '../shared/shifting.js'
import { TextBuilder } from '../shared/text-builder.js'
import { type Charset, isGraphic } from './charsets.js'
import {
  bitsKeptByLineFeed,
  type Designation,
  designate,
  digitOf,
  ESCAPE,
  IN_DOUBT,
  SHIFT_BITS,
  SHIFTED_OUT,
  SINGLE_SHIFT_2,
  SINGLE_SHIFT_3,
  setsByDigit,
  usesRegister,
  type Variant,
} from './iso-2022-state.js'

/** The escape sequences of a variant, as a tree of the bytes after ESC. */
interface EscapeNode {
  readonly next: (EscapeNode | undefined)[]
  /** Set where a sequence ends: it designates a set, or it takes one character from a register. */
  designation: Designation | undefined
  singleShift: 2 | 3 | undefined
}

/** Decodes the seven-bit form of ISO 2022: ECMA-35, sections 9 (shifts) and 14 (designations). */
export class Iso2022Decoder {
  private readonly sets: Charset[][]
  private readonly escapes: EscapeNode
  private readonly hasShifts: boolean
  /** The bits that SO sets in the state. */
  private readonly shiftedOut: number
  private readonly keptByLineFeed: number

  constructor(variant: Variant) {
    this.sets = setsByDigit(variant)
    this.escapes = escapeTree(variant)
    this.hasShifts = usesRegister(variant, 1)
    this.shiftedOut = variant.header ? designate(SHIFTED_OUT, variant.header) : SHIFTED_OUT
    this.keptByLineFeed = bitsKeptByLineFeed(variant)
  }

  decode(bytes: Uint8Array, initialState: number): DecodeResult {
    const out = new TextBuilder()
    let state = initialState
    for (let read = 0; ; ) {
      const set = state & SHIFTED_OUT ? this.sets[1][digitOf(state, 1)] : this.sets[0][digitOf(state, 0)]
      if ((state & IN_DOUBT) === 0) {
        const { units } = set.table()
        read = set.width === 2 ? decodePairs(units, bytes, read, out) : decodeSingles(units, bytes, read, out)
      }
      if (read === bytes.length) return { status: 'done', read, text: out.finish(), state }

      const byte = bytes[read]
      if (byte === ESCAPE) {
        let node: EscapeNode | undefined = this.escapes
        let end = read + 1
        while (node !== undefined && node.next.length > 0 && end < bytes.length) node = node.next[bytes[end++]]
        if (node === undefined) return stopIn(state, read, illegal(1), out)
        if (node.designation !== undefined) {
          state = designate(state, node.designation)
          read = end
        } else if (node.singleShift !== undefined) {
          const verdict = decodeOne(this.sets[node.singleShift][digitOf(state, node.singleShift)], bytes, end, out)
          if (verdict <= 0) return stopIn(state, read, verdict, out)
          read += verdict
        } else return stopIn(state, read, INCOMPLETE, out)
      } else if (byte === SHIFT_OUT || byte === SHIFT_IN) {
        if (!this.hasShifts) return stopIn(state, read, illegal(1), out)
        state = (state & ~SHIFT_BITS) | (byte === SHIFT_OUT ? this.shiftedOut : 0)
        read++
      } else if (byte < 0x80 && !isGraphic(byte)) {
        // The controls, space and DEL are the same whichever set is in use.
        out.push(byte)
        state = this.stateAfterControl(state, byte)
        read++
      } else {
        const isPair = set.width === 2 && (state & IN_DOUBT) === 0 && read + 1 < bytes.length
        const character = isPair ? set.table().longer.get((byte << 8) | bytes[read + 1]) : undefined
        if (character === undefined) return reject(set, bytes, read, state, out)
        out.pushCharacter(character)
        read += 2
      }
    }
  }

  private stateAfterControl(state: number, byte: number): number {
    const kept = byte === LINE_FEED ? state & this.keptByLineFeed : state
    return kept & SHIFTED_OUT && isLineEnd(byte) ? (kept & ~SHIFT_BITS) | IN_DOUBT : kept
  }
}

/** Judges what begins no character of the set in use. */
function reject(set: Charset, bytes: Uint8Array, read: number, state: number, out: TextBuilder): DecodeResult {
  const unshifted = state & ~SHIFT_BITS
  if (state & IN_DOUBT) return stopIn(state, read, illegal(1), out, unshifted)
  const verdict = set.width === 2 && bytes[read] < 0x80 ? badSevenBitPair(bytes, read) : illegal(1)
  // A line that was cut inside a pair has lost its SI with the trail byte, and one error says so.
  const endsLine = verdict === illegal(1) && set.width === 2 && bytes[read] < 0x80 && isLineEnd(bytes[read + 1])
  return stopIn(state, read, verdict, out, endsLine ? unshifted : state)
}

/** Decodes the character at `at`, after a single shift. The verdict counts the two bytes of the shift too. */
function decodeOne(set: Charset, bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (at === bytes.length) return INCOMPLETE
  const lead = bytes[at]
  // The single-byte sets have 96 characters, so they take space and DEL too.
  if (set.width === 1 ? lead < 0x20 || lead > 0x7f : !isGraphic(lead)) return illegal(2)
  if (at + set.width > bytes.length) return INCOMPLETE
  const character = set.table().characterOf(set.width === 1 ? lead : (lead << 8) | bytes[at + 1])
  if (character === 0) return illegal(2) + (set.width === 1 ? illegal(1) : badSevenBitPair(bytes, at))
  out.pushCharacter(character)
  return 2 + set.width
}

function escapeTree(variant: Variant): EscapeNode {
  const newNode = (): EscapeNode => ({ next: [], designation: undefined, singleShift: undefined })
  const root = newNode()
  const add = (bytes: readonly number[]): EscapeNode =>
    bytes.reduce((node, byte) => {
      while (node.next.length < 0x100) node.next.push(undefined)
      node.next[byte] ??= newNode()
      return node.next[byte]
    }, root)
  for (const designation of variant.designations) {
    for (const text of designation.escapes)
      add(Array.from(text, (char) => char.charCodeAt(0))).designation = designation
  }
  if (usesRegister(variant, 2)) add([SINGLE_SHIFT_2]).singleShift = 2
  if (usesRegister(variant, 3)) add([SINGLE_SHIFT_3]).singleShift = 3
  return root
}
