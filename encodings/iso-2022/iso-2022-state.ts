import { type Charset, emptySet } from './charsets.js'

// The state of ISO 2022 (ECMA-35): the sets that escape sequences have designated as G0 to G3, and the locking shift.
// Each has a hex digit of the state, from G0 up. Checkpoints hold these values, so they never change; see
// docs/shift-states.md.

export const ESCAPE = 0x1b
/** After ESC, these take one character from G2 and from G3. */
export const SINGLE_SHIFT_2 = 0x4e
export const SINGLE_SHIFT_3 = 0x4f

/** G1 is in use, and not G0. */
export const SHIFTED_OUT = 0x10000
/** A line ended while shifted out. */
export const IN_DOUBT = 0x20000
export const SHIFT_BITS: number = SHIFTED_OUT | IN_DOUBT

type Register = 0 | 1 | 2 | 3
const REGISTERS: readonly Register[] = [0, 1, 2, 3]

/** A set that a variant has, and its place. */
export interface Designation {
  readonly set: Charset
  readonly register: Register
  /** The register's digit in the state. 0 is ASCII in G0, and no set in the others. */
  readonly digit: number
  /** What may follow ESC to designate it. The encoder writes the first. */
  readonly escapes: readonly string[]
  /** The encoder does not use it. */
  readonly readOnly?: boolean
  /** The encoder writes such a code only if no other set has its character. */
  isLastResort?(code: number): boolean
}

/** The description of one encoding of the ISO 2022 family. */
export interface Variant {
  readonly name: string
  /** In the encoder's order of preference, with ASCII first. SO and SI are allowed if one is for G1. */
  readonly designations: readonly Designation[]
  /** The registers that a line feed empties. */
  readonly lineScoped?: readonly Register[]
  /** A designation that the encoder writes at the start of a text, and that SO implies where it is missing. */
  readonly header?: Designation
  /** The set that has codes for a base with a combining mark. */
  readonly combining?: Charset
}

export function digitOf(state: number, register: Register): number {
  return (state >> (4 * register)) & 0xf
}

/** The state after a designation. */
export function designate(state: number, { register, digit }: Designation): number {
  return (state & ~(0xf << (4 * register))) | (digit << (4 * register))
}

/** The bits of the state that a line feed leaves. */
export function bitsKeptByLineFeed({ lineScoped = [] }: Variant): number {
  return lineScoped.reduce<number>((kept, register) => kept & ~(0xf << (4 * register)), -1)
}

export function usesRegister({ designations }: Variant, register: Register): boolean {
  return designations.some((designation) => designation.register === register)
}

/** The designation that holds in a register, if any does. */
export function designationIn({ designations }: Variant, state: number, register: Register): Designation | undefined {
  const digit = digitOf(state, register)
  return designations.find((designation) => designation.register === register && designation.digit === digit)
}

/** For each register, the set that each digit stands for. */
export function setsByDigit({ designations }: Variant): Charset[][] {
  return REGISTERS.map((register) => {
    const own = designations.filter((designation) => designation.register === register)
    const sets = new Array<Charset>(16).fill(emptySet(own[0]?.set.width ?? 1))
    for (const { digit, set } of own) sets[digit] = set
    return sets
  })
}

export function describeState(variant: Variant, state: number): string | undefined {
  if (!Number.isInteger(state) || state < 0 || state >= SHIFT_BITS) return undefined
  const shift = state & SHIFT_BITS
  const names = REGISTERS.map((register) => designationIn(variant, state, register)?.set.name)
  if (REGISTERS.some((register) => names[register] === undefined && digitOf(state, register) !== 0)) return undefined
  if (shift !== 0 && (!usesRegister(variant, 1) || (variant.header && names[1] === undefined))) return undefined

  const inUse = shift === SHIFTED_OUT ? 1 : 0
  const head = shift === IN_DOUBT ? 'after a line that lacks its SI' : (names[inUse] ?? 'shifted out to no set')
  const waiting = REGISTERS.filter((register) => register > inUse && names[register] !== undefined)
  return [head, ...waiting.map((register) => `G${register} is ${names[register]}`)].join(', ')
}
