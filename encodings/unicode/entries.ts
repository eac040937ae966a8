import type { EncodingEntry } from '../shared/entry.js'
import { cesu8 } from './cesu8.js'
import { utf8 } from './utf8.js'
import { utf16be, utf16le } from './utf16.js'
import { utf32be, utf32le } from './utf32.js'

export const unicodeEntries: readonly EncodingEntry[] = [
  {
    name: 'UTF-8',
    labels: `unicode-1-1-utf-8 unicode20utf8 x-unicode20utf8 iso-10646/utf-8 iso-ir-193 osf05010001 cp65001 ibm1208 u8 utf
      utf8-ucs2 utf8-ucs4 utf8mb3 utf8mb4 al32utf8 utf8nobom`,
    signed: 'utf-8-sig utf-8-bom',
    load: () => utf8,
  },
  {
    name: 'UTF-16LE',
    labels: `unicodefeff unicodelittle unicodelittleunmarked x-utf-16le ucs-2 ucs-2le iso-10646-ucs-2 osf00010100
      osf00010101 osf00010102 cp1200 al16utf16le`,
    orderless: 'utf-16 u16 unicode csunicode',
    signed: 'x-utf-16le-bom utf-16le-bom',
    load: () => utf16le,
  },
  {
    name: 'UTF-16BE',
    labels: 'unicodefffe unicodebig unicodebigunmarked bigendianunicode x-utf-16be ucs-2be cp1201 al16utf16',
    signed: 'utf-16be-bom',
    load: () => utf16be,
  },
  {
    name: 'UTF-32LE',
    labels: 'x-utf-32le ucs-4le wchar_t cp12000',
    orderless: 'utf-32 u32',
    signed: 'x-utf-32le-bom utf-32le-bom',
    load: () => utf32le,
  },
  {
    name: 'UTF-32BE',
    labels: `x-utf-32be bigendianutf32 ucs-4 ucs-4be csucs4 iso-10646 iso-10646/ucs4 10646-1:1993 10646-1:1993/ucs4
      osf00010104 osf00010105 osf00010106 cp12001`,
    signed: 'x-utf-32be-bom utf-32be-bom',
    load: () => utf32be,
  },
  { name: 'CESU-8', labels: 'cscesu-8', load: () => cesu8 },
]
