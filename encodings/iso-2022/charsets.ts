import { EUC_JIS_2004, EUC_JP, JIS_X_0212, JIS_X_0213_PLANE_2 } from '../japanese/tables.js'
import { CP949 } from '../korean/entries.js'
import { CodeTable, type Layers, readPage, readTable } from '../shared/code-table.js'
import { InverseTable } from '../shared/inverse-table.js'
import { once } from '../shared/once.js'
import { SINGLE_BYTE_PAGES } from '../single-byte/entries.js'

/** A graphic character set of ISO 2022. Its codes have seven bits to a byte, and its table is made on first use. */
export interface Charset {
  readonly name: string
  /** The bytes in a character. */
  readonly width: 1 | 2
  /** The files that its table is made from. */
  readonly files: readonly string[]
  /** It has an entry for every byte, or for every pair whose lead is below 0x80. */
  table(): CodeTable
  inverse(): InverseTable
}

const BYTE_ENTRIES = 0x100
const PAIR_ENTRIES = 0x8000
const HIGH_BITS = 0x8080
const ROW_LENGTH = 94

/** Whether a byte is one of the 94 that are neither a control, nor space, nor DEL. */
export function isGraphic(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f
}

export const ascii: Charset = byteSet('ASCII', 0x20, 0x7e, (byte) => byte)

export const jisRoman: Charset = byteSet('JIS X 0201 Roman', 0x20, 0x7e, (byte) => {
  if (byte === 0x5c) return 0xa5
  return byte === 0x7e ? 0x203e : byte
})

export const jisKatakana: Charset = byteSet('JIS X 0201 katakana', 0x21, 0x5f, (byte) => byte - 0x21 + 0xff61)
export const latin1: Charset = byteSet('ISO-8859-1', 0x20, 0x7f, (byte) => byte + 0x80)

const greekPage = once(() => readPage(SINGLE_BYTE_PAGES, 'ISO-8859-7'))
export const greek: Charset = {
  ...byteSet('ISO-8859-7', 0x20, 0x7f, (byte) => greekPage().units[byte + 0x80]),
  files: [SINGLE_BYTE_PAGES],
}

/** As Windows maps it, with the extensions of NEC and IBM. */
export const jis0208: Charset = pairSet('JIS X 0208', EUC_JP)
/** As JIS maps it, and so as JIS X 0213 does. */
export const standardJis0208: Charset = pairSet('JIS X 0208', [...EUC_JP, 'jis0208'])
export const jis0212: Charset = pairSet('JIS X 0212', JIS_X_0212)
export const jis0213Plane1: Charset = pairSet('JIS X 0213 plane 1', EUC_JIS_2004)
export const jis0213Plane2: Charset = pairSet('JIS X 0213 plane 2', JIS_X_0213_PLANE_2)
export const gb2312: Charset = pairSet('GB 2312', ['iconv/gb18030', 'iconv/gb2312'])
export const isoIr165: Charset = pairSet('ISO-IR-165', ['iconv/gb18030', 'iso-ir-165'])
export const ksx1001: Charset = pairSet('KS X 1001', [...CP949, 'iconv/ksx1001'])

/** A plane of CNS 11643, from 1 to 7. */
export function cnsPlane(plane: number): Charset {
  return pairSet(`CNS 11643 plane ${plane}`, [`cns11643-${plane}`])
}

/** Stands where no set has been designated. Each of its characters is an error. */
export function emptySet(width: 1 | 2): Charset {
  return charset('no set', width, [], () => new CodeTable(width === 1 ? BYTE_ENTRIES : PAIR_ENTRIES))
}

function charset(name: string, width: 1 | 2, files: Layers, load: () => CodeTable): Charset {
  const table = once(load)
  return { name, width, files, table, inverse: once(() => new InverseTable(table())) }
}

function byteSet(name: string, first: number, last: number, unitOf: (byte: number) => number): Charset {
  return charset(name, 1, [], () => {
    const table = new CodeTable(BYTE_ENTRIES)
    for (let byte = first; byte <= last; byte++) table.units[byte] = unitOf(byte)
    return table
  })
}

/** Takes a set from a table that has it as EUC does, with the high bits set. */
function pairSet(name: string, layers: Layers): Charset {
  return charset(name, 2, layers, () => {
    const { units, longer, repeats } = readTable(layers)
    const table = new CodeTable(PAIR_ENTRIES)
    for (let row = 0x2121; row <= 0x7e21; row += 0x100) {
      table.units.set(units.subarray(row | HIGH_BITS, (row | HIGH_BITS) + ROW_LENGTH), row)
    }
    for (const [code, character] of longer) table.longer.set(code ^ HIGH_BITS, character)
    table.repeats = repeats.map((code) => code ^ HIGH_BITS)
    return table
  })
}
