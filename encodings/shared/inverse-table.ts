import { type Character, type CodeTable, isSequence } from './code-table.js'

/** The way back from characters to the codes of a table. */
export class InverseTable {
  /** The code of each code unit, or 0. */
  readonly codes = new Uint16Array(0x10000)
  /** The second code units of the sequences. */
  readonly marks = new Set<number>()
  readonly hasSequences: boolean
  private readonly bases = new Set<number>()
  private readonly longer = new Map<Character, number>()

  constructor(table: Pick<CodeTable, 'units' | 'longer' | 'repeats'>) {
    const units = table.units.slice()
    for (const code of table.repeats) units[code] = 0
    fillDownwards(this.codes, units)
    for (const [code, character] of table.longer) {
      if (!table.repeats.includes(code) && !this.longer.has(character)) this.longer.set(character, code)
      if (!isSequence(character)) continue
      this.bases.add(character >> 16)
      this.marks.add(character & 0xffff)
    }
    this.hasSequences = this.marks.size > 0
  }

  /** The code of a character, or 0. */
  codeOf(character: Character): number {
    return character <= 0xffff ? this.codes[character] : (this.longer.get(character) ?? 0)
  }

  /** The sequence that starts at `at`, if the table has one, or else the code point. */
  characterAt(text: string, at: number): Character {
    const codePoint = text.codePointAt(at) as number
    if (!this.hasSequences || at + 1 === text.length || !this.marks.has(text.charCodeAt(at + 1))) return codePoint
    const sequence = (codePoint << 16) | text.charCodeAt(at + 1)
    return this.bases.has(codePoint) && this.longer.has(sequence) ? sequence : codePoint
  }

  /** See `Codec.joinsNext`. The tone letters ˥ and ˩ are both bases and marks, so they pair off from the first. */
  joinsNext(text: string): boolean {
    let start = text.length - 1
    if (!this.bases.has(text.charCodeAt(start))) return false
    while (start > 0 && isSequence(this.characterAt(text, start - 1))) start--
    return (text.length - start) % 2 === 1
  }
}

function fillDownwards(codes: Uint16Array, units: Uint16Array): void {
  for (let code = units.length - 1; code > 0; code--) codes[units[code]] = code
  codes[0] = 0
}

/** The code units in a character. */
export function lengthOf(character: Character): number {
  return character > 0xffff ? 2 : 1
}
