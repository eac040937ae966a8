import { Buffer } from 'node:buffer'
import { loadIconv } from '#deferred'
import { loadCns11643, loadIsoIr165 } from '#tables'
import { type CodeTable, InverseTable, readRows, UNASSIGNED } from './code-table.js'
import { once } from './once.js'
import { type ByteRange, readPairTable } from './pair-table.js'

/** A graphic character set of ISO 2022. Its codes have seven bits to a byte, and its table is made on first use. */
export interface Charset {
  readonly name: string
  /** The bytes in a character. */
  readonly width: 1 | 2
  /** It has an entry for every byte, or for every pair whose lead is below 0x80. */
  table(): CodeTable
  inverse(): InverseTable
}

const BYTE_ENTRIES = 0x100
const PAIR_ENTRIES = 0x8000
const UPPER_GRAPHIC: ByteRange = [0xa1, 0xfe]
const EUC_SINGLE_SHIFT_3 = 0x8f

/** Whether a byte is one of the 94 that are neither a control, nor space, nor DEL. */
export function isGraphic(byte: number): boolean {
  return byte > 0x20 && byte < 0x7f
}

export const ascii: Charset = byteSet('ASCII', [0x20, 0x7e], (byte) => byte)

export const jisRoman: Charset = byteSet('JIS X 0201 Roman', [0x20, 0x7e], (byte) => {
  if (byte === 0x5c) return 0xa5
  return byte === 0x7e ? 0x203e : byte
})

export const jisKatakana: Charset = byteSet('JIS X 0201 katakana', [0x21, 0x5f], (byte) => byte - 0x21 + 0xff61)

export const latin1: Charset = byteSet('ISO-8859-1', [0x20, 0x7f], (byte) => byte + 0x80)

export const greek: Charset = byteSet('ISO-8859-7', [0x20, 0x7f], (byte) => {
  const text = loadIconv().decode(Buffer.of(byte + 0x80), 'iso-8859-7')
  return text.charCodeAt(0)
})

/** With the extensions of NEC and IBM, as in EUC-JP. */
export const jis0208: Charset = charset('JIS X 0208', 2, () => eucTable('eucjp'))

export const jis0212: Charset = charset('JIS X 0212', 2, () => eucTable('eucjp', EUC_SINGLE_SHIFT_3))

/** iconv-lite has only GBK, which added three runs of symbols and maps two characters differently. */
export const gb2312: Charset = charset('GB 2312', 2, () => {
  const { units } = eucTable('cp936')
  units.fill(0, 0x2221, 0x222b).fill(0, 0x2660, 0x2676).fill(0, 0x283b, 0x2841)
  units[0x2124] = 0x30fb
  units[0x212a] = 0x2015
  return { units }
})

/** Code page 949 lacks the one character that the edition of 2002 added. */
export const ksx1001: Charset = charset('KS X 1001', 2, () => {
  const { units } = eucTable('cp949')
  units[0x2268] = 0x327e
  return { units }
})

export const isoIr165: Charset = charset('ISO-IR-165', 2, () => readRows(loadIsoIr165(), PAIR_ENTRIES))

const cnsPlanes: Charset[] = []

/** A plane of CNS 11643, from 1 to 16. Some are empty. */
export function cnsPlane(plane: number): Charset {
  cnsPlanes[plane] ??= charset(`CNS 11643 plane ${plane}`, 2, () => readRows(loadCns11643()[plane] ?? [], PAIR_ENTRIES))
  return cnsPlanes[plane]
}

/** Stands where no set has been designated. Each of its characters is an error. */
export function emptySet(width: 1 | 2): Charset {
  return charset('no set', width, () => ({ units: new Uint16Array(width === 1 ? BYTE_ENTRIES : PAIR_ENTRIES) }))
}

function charset(name: string, width: 1 | 2, load: () => CodeTable): Charset {
  const table = once(load)
  return { name, width, table, inverse: once(() => new InverseTable(table())) }
}

function byteSet(name: string, [first, last]: ByteRange, unitOf: (byte: number) => number): Charset {
  return charset(name, 1, () => {
    const units = new Uint16Array(BYTE_ENTRIES)
    for (let byte = first; byte <= last; byte++) units[byte] = unitOf(byte)
    return { units: units.map((unit) => (unit === UNASSIGNED ? 0 : unit)) }
  })
}

/** Takes a set from an EUC encoding, which has it with the high bits set. */
function eucTable(iconvName: string, prefix?: number): CodeTable {
  const { units } = readPairTable(iconvName, [UPPER_GRAPHIC], UPPER_GRAPHIC, prefix)
  // A pair table leaves out the high bit of the lead already, so only that of the trail must go.
  return { units: units.copyWithin(0, 0x80) }
}
