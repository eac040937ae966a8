import type { Rows } from '#tables'

/** What the codes of a character set decode to. A code is a byte, or a pair written `lead << 8 | trail`. */
export interface CodeTable {
  /** The code unit of each code, or 0 where it has no character or one beyond U+FFFF. */
  readonly units: Uint16Array
  /** The code points beyond U+FFFF, by code. */
  readonly astral?: ReadonlyMap<number, number>
}

/** Stands in a generated table for a code that has no character. */
export const UNASSIGNED = 0xfffd

/** No table has a character beyond plane 2. */
const END_OF_PLANE_2 = 0x30000

/** Unpacks a generated table into `size` entries, with each pair at its value plus `offset`. */
export function readRows(rows: Rows, size: number, offset = 0): CodeTable {
  const units = new Uint16Array(size)
  const astral = new Map<number, number>()
  for (const [firstPair, characters] of rows) {
    let code = Number.parseInt(firstPair, 16) + offset
    for (let i = 0; i < characters.length; i++, code++) {
      const codePoint = characters.codePointAt(i) as number
      if (codePoint > 0xffff) {
        astral.set(code, codePoint)
        i++
      } else if (codePoint !== UNASSIGNED) units[code] = codePoint
    }
  }
  return { units, astral }
}

/** The character of a code, or 0. */
export function codePointOf({ units, astral }: CodeTable, code: number): number {
  return units[code] || (astral?.get(code) ?? 0)
}

/** The way back from characters to the codes of a table. */
export class InverseTable {
  private readonly codes: Uint16Array

  /** Of two codes with the same character the lower wins. */
  constructor({ units, astral }: CodeTable) {
    const codes = new Uint16Array(astral?.size ? END_OF_PLANE_2 : 0x10000)
    for (let code = units.length - 1; code > 0; code--) if (units[code] !== 0) codes[units[code]] = code
    for (const [code, codePoint] of astral ?? []) codes[codePoint] ||= code
    this.codes = codes
  }

  /** The code of a character, or 0. */
  codeOf(codePoint: number): number {
    return codePoint < this.codes.length ? this.codes[codePoint] : 0
  }
}
