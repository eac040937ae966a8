import {
  ascii,
  cnsPlane,
  gb2312,
  greek,
  isoIr165,
  jis0208,
  jis0212,
  jisKatakana,
  jisRoman,
  ksx1001,
  latin1,
} from '../shared/charsets.js'
import type { Designation, Variant } from './iso-2022-state.js'

// The digits are part of the shift states that checkpoints hold, so they never change.

const ASCII: Designation = { set: ascii, register: 0, digit: 0, escapes: ['(B'] }
const ROMAN: Designation = { set: jisRoman, register: 0, digit: 1, escapes: ['(J'] }
const KANJI: Designation = { set: jis0208, register: 0, digit: 2, escapes: ['$B', '$@'] }
const KATAKANA: Designation = { set: jisKatakana, register: 0, digit: 3, escapes: ['(I'] }
/** Where G0 is always ASCII, no escape sequence designates it. */
const FIXED_ASCII: Designation = { ...ASCII, escapes: [] }

/** The symbols of JIS X 0208 that Windows and JIS map differently. */
const DISPUTED_SYMBOLS = [0x2141, 0x2142, 0x215d, 0x2171, 0x2172, 0x224c]

/** RFC 1468. Half-width katakana is not in it, but is common in mail. */
export function iso2022Jp(): Variant {
  return { name: 'ISO-2022-JP', designations: [ASCII, ROMAN, KANJI, { ...KATAKANA, readOnly: true }] }
}

/** RFC 1554. */
export function iso2022Jp2(): Variant {
  return {
    name: 'ISO-2022-JP-2',
    designations: [
      ASCII,
      ROMAN,
      { ...KANJI, isLastResort: isUnportable },
      { set: jis0212, register: 0, digit: 4, escapes: ['$(D'] },
      { set: latin1, register: 2, digit: 1, escapes: ['.A'] },
      { set: greek, register: 2, digit: 2, escapes: ['.F'] },
      // Python writes the long form.
      { set: gb2312, register: 0, digit: 5, escapes: ['$A', '$(A'] },
      { set: ksx1001, register: 0, digit: 6, escapes: ['$(C'] },
      KATAKANA,
    ],
    lineScoped: [2],
  }
}

/** RFC 1557. */
export function iso2022Kr(): Variant {
  const header: Designation = { set: ksx1001, register: 1, digit: 1, escapes: ['$)C'] }
  return { name: 'ISO-2022-KR', designations: [FIXED_ASCII, header], header }
}

/** RFC 1922, section 1.2. */
export function iso2022Cn(): Variant {
  return {
    name: 'ISO-2022-CN',
    designations: [
      FIXED_ASCII,
      { set: gb2312, register: 1, digit: 2, escapes: ['$)A'] },
      { set: cnsPlane(1), register: 1, digit: 3, escapes: ['$)G'] },
      { set: cnsPlane(2), register: 2, digit: 3, escapes: ['$*H'] },
    ],
    lineScoped: [1, 2],
  }
}

/** RFC 1922, section 1.3, with the sets that have an escape sequence. */
export function iso2022CnExt(): Variant {
  return {
    name: 'ISO-2022-CN-EXT',
    designations: [
      ...iso2022Cn().designations,
      { set: isoIr165, register: 1, digit: 4, escapes: ['$)E'] },
      ...Array.from('IJKLM', (final, i): Designation => {
        return { set: cnsPlane(3 + i), register: 3, digit: 3 + i, escapes: [`$+${final}`] }
      }),
    ],
    lineScoped: [1, 2, 3],
  }
}

/** Whether other decoders may lack a code of JIS X 0208, as they do the rows of NEC and IBM, or read it differently. */
function isUnportable(code: number): boolean {
  const row = code >> 8
  return row === 0x2d || row >= 0x79 || (row <= 0x22 && DISPUTED_SYMBOLS.includes(code))
}
