import type { EncodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import type { Character } from '../shared/code-table.js'
import { lengthOf } from '../shared/inverse-table.js'
import { LINE_FEED, SHIFT_IN, SHIFT_OUT } from '../shared/shifting.js'
import { isGraphic } from './charsets.js'
import {
  bitsKeptByLineFeed,
  type Designation,
  designate,
  designationIn,
  digitOf,
  ESCAPE,
  SHIFT_BITS,
  SHIFTED_OUT,
  SINGLE_SHIFT_2,
  SINGLE_SHIFT_3,
  type Variant,
} from './iso-2022-state.js'

/** Encodes the seven-bit form of ISO 2022. It returns to ASCII for a space or a control, as the RFCs want. */
export class Iso2022Encoder {
  private readonly variant: Variant
  private readonly ascii: Designation
  private readonly writable: readonly Designation[]
  private readonly keptByLineFeed: number

  constructor(variant: Variant) {
    this.variant = variant
    this.ascii = variant.designations[0]
    this.writable = variant.designations.filter(({ readOnly }) => !readOnly)
    this.keptByLineFeed = bitsKeptByLineFeed(variant)
  }

  encode(text: string, initialState: number, atEnd: boolean): EncodeResult {
    const { header } = this.variant
    const combining = this.variant.combining?.inverse()
    const out = new ByteBuilder(3 * text.length + 8)
    let state = initialState
    let inUse = designationIn(this.variant, state, state & SHIFTED_OUT ? 1 : 0)
    let read = 0
    while (read < text.length) {
      const character = combining ? combining.characterAt(text, read) : (text.codePointAt(read) as number)
      const isControl = character < 0x80 && !isGraphic(character)
      const chosen = isControl ? this.ascii : this.choose(character, inUse, state)
      if (chosen === undefined || character === ESCAPE || character === SHIFT_OUT || character === SHIFT_IN) {
        return { status: 'illegal', read, bytes: out.finish(), state }
      }
      if (header) state = writeDesignation(header, state, out)
      state = invoke(chosen, state, out)
      if (chosen.register < 2) inUse = chosen

      if (isControl) out.push(character)
      else if (chosen.set.width === 1) out.push(codeIn(chosen, character))
      else out.pushPair(codeIn(chosen, character))
      if (character === LINE_FEED) state &= this.keptByLineFeed
      read += lengthOf(character)
    }
    if (atEnd) invoke(this.ascii, state, out)
    // No sequence empties G1 to G3. They do no harm, since whatever follows designates its sets again.
    return { status: 'done', read, bytes: out.finish(), state: atEnd ? 0 : state }
  }

  /** The set to write a character from. One that is in use, or that a single shift reaches, saves an escape. */
  private choose(character: Character, inUse: Designation | undefined, state: number): Designation | undefined {
    if (inUse !== undefined && !inUse.readOnly && isGoodFor(inUse, character)) return inUse
    if (character < 0x80) return this.ascii
    const { writable } = this
    for (const each of writable) if (each.register >= 2 && holds(each, state) && isGoodFor(each, character)) return each
    for (const each of writable) if (isGoodFor(each, character)) return each
    for (const each of writable) if (codeIn(each, character) !== 0) return each
    return undefined
  }
}

function codeIn({ set }: Designation, character: Character): number {
  return set.inverse().codeOf(character)
}

function isGoodFor(designation: Designation, character: Character): boolean {
  const code = codeIn(designation, character)
  return code !== 0 && !designation.isLastResort?.(code)
}

function holds({ register, digit }: Designation, state: number): boolean {
  return digitOf(state, register) === digit
}

/** Designates a set unless that holds already, and returns the new state. */
function writeDesignation(designation: Designation, state: number, out: ByteBuilder): number {
  if (holds(designation, state)) return state
  const [sequence] = designation.escapes
  out.push(ESCAPE)
  for (let i = 0; i < sequence.length; i++) out.push(sequence.charCodeAt(i))
  return designate(state, designation)
}

/** Writes what makes the next character one of this set, and returns the new state. */
function invoke(designation: Designation, before: number, out: ByteBuilder): number {
  const { register } = designation
  // glibc takes note of a new G1 only at the next SO, and would go on in the old set.
  const leavesG1 = register === 1 && !holds(designation, before)
  const state = writeDesignation(designation, leavesG1 ? writeShift(0, before, out) : before, out)
  if (register >= 2) {
    out.push(ESCAPE)
    out.push(register === 2 ? SINGLE_SHIFT_2 : SINGLE_SHIFT_3)
    return state
  }
  return writeShift(register === 1 ? SHIFTED_OUT : 0, state, out)
}

/** Shifts out or in unless that holds already, and returns the new state. */
function writeShift(shift: number, state: number, out: ByteBuilder): number {
  if ((state & SHIFT_BITS) !== shift) out.push(shift === SHIFTED_OUT ? SHIFT_OUT : SHIFT_IN)
  return (state & ~SHIFT_BITS) | shift
}
