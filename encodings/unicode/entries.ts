import { type EncodingEntry, entry } from '../shared/entry.js'
import { cesu8 } from './cesu8.js'
import { utf8 } from './utf8.js'
import { utf16be, utf16le } from './utf16.js'
import { utf32be, utf32le } from './utf32.js'

export function unicodeEntries(): EncodingEntry[] {
  return [
    entry(
      'UTF-8',
      'unicode-1-1-utf-8 unicode20utf8 x-unicode20utf8 iso-10646/utf-8 iso-ir-193 osf05010001',
      () => utf8,
    ),
    entry(
      'UTF-16LE',
      'utf-16 unicode csunicode unicodefeff unicodelittle ucs-2 ucs-2le iso-10646-ucs-2 osf00010100 osf00010101 osf00010102',
      () => utf16le,
    ),
    entry('UTF-16BE', 'unicodefffe unicodebig ucs-2be', () => utf16be),
    entry('UTF-32LE', 'utf-32 ucs-4le wchar_t', () => utf32le),
    entry(
      'UTF-32BE',
      'ucs-4 ucs-4be csucs4 iso-10646 iso-10646/ucs4 10646-1:1993 10646-1:1993/ucs4 osf00010104 osf00010105 osf00010106',
      () => utf32be,
    ),
    entry('CESU-8', 'cscesu-8', () => cesu8),
  ]
}
