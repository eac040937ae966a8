import { loadTable } from '../platform/tables.js'

/**
 * A table as a file in encodings/tables/ has it. A code is a byte, or a pair as `lead << 8 | trail`, and is in hex.
 * scripts/tables/pack.js writes this form.
 */
export interface StoredTable {
  /**
   * Each row has a code, and the characters of the codes from that one up. U+FFFD stands for none. A number stands for
   * that many characters, each of which follows the one before it in Unicode.
   */
  readonly rows: readonly (readonly [code: string, ...parts: (string | number)[]])[]
  /** The codes that are two code points each. */
  readonly sequences?: readonly (readonly [code: string, text: string])[]
  /** The codes whose character is written as a higher code, separated by spaces. */
  readonly repeats?: string
}

/** The names of the files of one table. Each after the first holds what differs from those before it. */
export type Layers = readonly string[]

/**
 * What one code stands for: a code point, or a base and a combining mark as `base << 16 | mark`. So a value above 0xFFFF
 * is two code units. 0 is none, unless it is the character of code 0, which is NUL in every encoding.
 */
export type Character = number

export const UNASSIGNED = 0xfffd
const LAST_CODE_POINT = 0x10ffff

export function isSequence(character: Character): boolean {
  return character > LAST_CODE_POINT
}

/** What the codes of a character set decode to. */
export class CodeTable {
  /** The code unit of each code, or 0 where it has no character, or one of two code units. */
  readonly units: Uint16Array
  /** The characters of two code units, by code. */
  readonly longer = new Map<number, Character>()
  /** The codes that are read but never written. Of the others that share a character, the lowest is written. */
  repeats: readonly number[] = []

  constructor(size: number, ...layers: readonly StoredTable[]) {
    this.units = new Uint16Array(size)
    for (const layer of layers) this.add(layer)
  }

  characterOf(code: number): Character {
    return this.units[code] || (this.longer.get(code) ?? 0)
  }

  private add({ rows, sequences = [], repeats = '' }: StoredTable): void {
    for (const row of rows) this.addRow(row)
    for (const [code, text] of sequences) {
      this.longer.set(Number.parseInt(code, 16), (text.charCodeAt(0) << 16) | text.charCodeAt(1))
    }
    this.repeats = (repeats.match(/\w+/g) ?? []).map((code) => Number.parseInt(code, 16))
  }

  /** This runs before any compiler has seen it, and is most of the cost of an encoding's first use. */
  private addRow(row: StoredTable['rows'][number]): void {
    const { units } = this
    let code = Number.parseInt(row[0], 16)
    let unit = 0
    for (let index = 1; index < row.length; index++) {
      const part = row[index]
      if (typeof part === 'number') {
        for (const end = code + part; code < end; code++) units[code] = ++unit
        continue
      }
      for (let at = 0; at < part.length; at++, code++) {
        unit = part.charCodeAt(at)
        if (unit < 0xd800 || (unit > 0xdfff && unit !== UNASSIGNED)) units[code] = unit
        else {
          units[code] = 0
          if (unit !== UNASSIGNED) this.longer.set(code, part.codePointAt(at++) as number)
        }
      }
    }
  }
}

const tables = new Map<string, CodeTable>()

/** The table of bytes and pairs that some files hold, the same object each time. */
export function readTable(layers: Layers): CodeTable {
  const key = layers.join()
  const table = tables.get(key) ?? new CodeTable(0x10000, ...layers.map((name) => loadTable<StoredTable>(name)))
  tables.set(key, table)
  return table
}

/** One of the single-byte tables that a file holds by name. */
export function readPage(file: string, name: string): CodeTable {
  return new CodeTable(0x100, loadTable<Record<string, StoredTable>>(file)[name])
}
