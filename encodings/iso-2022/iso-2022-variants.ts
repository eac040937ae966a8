import {
  ascii,
  cnsPlane,
  gb2312,
  greek,
  isoIr165,
  jis0208,
  jis0212,
  jis0213Plane1,
  jis0213Plane2,
  jisKatakana,
  jisRoman,
  ksx1001,
  latin1,
  standardJis0208,
} from './charsets.js'
import type { Designation, Variant } from './iso-2022-state.js'

// The digits are part of the shift states that checkpoints hold, so they never change.

const ASCII: Designation = { set: ascii, register: 0, digit: 0, escapes: ['(B'] }
const ROMAN: Designation = { set: jisRoman, register: 0, digit: 1, escapes: ['(J'] }
const KANJI: Designation = { set: jis0208, register: 0, digit: 2, escapes: ['$B', '$@'] }
const KATAKANA: Designation = { set: jisKatakana, register: 0, digit: 3, escapes: ['(I'] }
const PLANE_1_OF_2000: Designation = {
  set: { ...jis0213Plane1, name: 'JIS X 0213 plane 1 of 2000' },
  register: 0,
  digit: 7,
  escapes: ['$(O'],
}
const KOREAN: Designation = { set: ksx1001, register: 1, digit: 1, escapes: ['$)C'] }
/** Where G0 is always ASCII, no escape sequence designates it. */
const FIXED_ASCII: Designation = { ...ASCII, escapes: [] }

/** The symbols of JIS X 0208 that Windows and JIS map differently. */
const DISPUTED_SYMBOLS = [0x2141, 0x2142, 0x215d, 0x2171, 0x2172, 0x224c]

const ADDED_IN_2004 = [0x2e21, 0x2f7e, 0x4f54, 0x4f7e, 0x7427, 0x7e7a, 0x7e7b, 0x7e7c, 0x7e7d, 0x7e7e]

/** RFC 1468. Half-width katakana is not in it, but is common in mail. */
export const iso2022Jp: Variant = {
  name: 'ISO-2022-JP',
  designations: [ASCII, ROMAN, KANJI, { ...KATAKANA, readOnly: true }],
}

/** RFC 1554. */
export const iso2022Jp2: Variant = {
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

/** JIS X 0213:2000, annex 2. What the edition of 2004 added is written after that edition's escape, as by glibc. */
export const iso2022Jp3: Variant = jis0213Variant('ISO-2022-JP-3', {
  ...PLANE_1_OF_2000,
  isLastResort: (code) => ADDED_IN_2004.includes(code),
})

/** JIS X 0213:2004, annex 2. */
export const iso2022Jp2004: Variant = jis0213Variant('ISO-2022-JP-2004', { ...PLANE_1_OF_2000, readOnly: true })

/** RFC 1557. */
export const iso2022Kr: Variant = { name: 'ISO-2022-KR', designations: [FIXED_ASCII, KOREAN], header: KOREAN }

/** RFC 1922, section 1.2. */
export const iso2022Cn: Variant = {
  name: 'ISO-2022-CN',
  designations: [
    FIXED_ASCII,
    { set: gb2312, register: 1, digit: 2, escapes: ['$)A'] },
    { set: cnsPlane(1), register: 1, digit: 3, escapes: ['$)G'] },
    { set: cnsPlane(2), register: 2, digit: 3, escapes: ['$*H'] },
  ],
  lineScoped: [1, 2],
}

/** RFC 1922, section 1.3, with the sets that have an escape sequence. */
export const iso2022CnExt: Variant = {
  name: 'ISO-2022-CN-EXT',
  designations: [
    ...iso2022Cn.designations,
    { set: isoIr165, register: 1, digit: 4, escapes: ['$)E'] },
    ...Array.from('IJKLM', (final, i): Designation => {
      return { set: cnsPlane(3 + i), register: 3, digit: 3 + i, escapes: [`$+${final}`] }
    }),
  ],
  lineScoped: [1, 2, 3],
}

function jis0213Variant(name: string, plane1Of2000: Designation): Variant {
  return {
    name,
    designations: [
      ASCII,
      ROMAN,
      { ...KANJI, set: standardJis0208 },
      plane1Of2000,
      { set: jis0213Plane1, register: 0, digit: 8, escapes: ['$(Q'] },
      { set: jis0213Plane2, register: 0, digit: 9, escapes: ['$(P'] },
      KATAKANA,
    ],
    combining: jis0213Plane1,
  }
}

/** Whether other decoders may lack a code of JIS X 0208, as they do the rows of NEC and IBM, or read it differently. */
function isUnportable(code: number): boolean {
  const row = code >> 8
  return row === 0x2d || row >= 0x79 || (row <= 0x22 && DISPUTED_SYMBOLS.includes(code))
}
