// `fit: 'equivalent'`, which is what `convert` does, against glibc's iconv over every character.
import { describe, expect, test } from 'vitest'
import { encode, getEncoding, listEncodings } from '../../src/index.js'
import { toHex } from '../support/chunks.js'
import {
  glibcDecodeEach,
  glibcEncodeEach,
  glibcLabels,
  glibcWritable,
  hasGlibc,
  hasPython,
} from '../support/oracles.js'

/** glibc's labels for a set of ours that it names otherwise, or for another table of it. */
const MORE_LABELS =
  `CP932 GB2312 CP949 BIG5-HKSCS SHIFT_JISX0213 EUC-JISX0213 CP737 CP1125 MAC-CENTRALEUROPE MAC-CYRILLIC
  MAC-UK MAC-IS RK1048 PT154`.split(/\s+/)

/** Characters whose byte in glibc is another character in our table, or none. See docs/encoding-differences.md. */
const OTHER_TABLE = {
  'KOI8-RU': '¤«®»—“”№™',
  'MAC-CYRILLIC': 'Ґґ',
  'MAC-IS': 'Đđ†‡◆',
  'EUC-KR': '㉾',
  IBM290: '¦',
  IBM424: '⇔',
  IBM870: '·',
  IBM875: '∇',
  IBM1026: 'ª˛—',
  IBM1155: 'ª',
}

/** How many characters our own table has at another code than glibc's, which no fit changes. */
const OTHER_CODES = {
  // The tables differ; see docs/encoding-differences.md.
  ...{ IBM856: 2, IBM1133: 1, IBM1161: 6, 'MAC-IS': 2, IBM278: 2, IBM871: 2, IBM930: 2, IBM939: 2, GB18030: 6 },
  // The table has these twice, and the other code is written.
  ...{ 'EUC-JP': 281, Big5: 5, 'BIG5-HKSCS': 19, 'ISO-2022-JP-2': 4, 'ISO-2022-CN-EXT': 76 },
}

/** The equivalents of these are written as the table writes them itself, which is from another set than in glibc. */
const OTHER_EQUIVALENTS = { 'ISO-2022-JP-2': ['−', '〜'] }

const read = (label, bytes) => getEncoding(label).decode(bytes, 0, true)

function write(text, options) {
  try {
    return toHex(encode(text, { onWarning() {}, ...options }))
  } catch (error) {
    if (error.code !== 'EILSEQ') throw error
    return null
  }
}

/** IBM's tables have SUB, and FEFE for it among the pairs. */
const isSubstitute = (label, bytes) => read(label, bytes).text === '\x1a' || toHex(bytes) === '0efefe0f'

/** glibc writes these as SUB or another control, as nothing, or as bytes that we could not read back. */
function isRefusedOnPurpose(label, character, bytes) {
  const { status, text } = read(label, bytes)
  if (status === 'done' ? /^\p{Cc}?$/u.test(text) : /\p{Cc}/u.test(character)) return true
  return /\p{Co}/u.test(character) || OTHER_TABLE[label]?.includes(character) === true
}

describe.skipIf(!hasGlibc() || !hasPython())('what glibc writes', () => {
  const known = new Set(hasGlibc() ? glibcLabels() : [])
  const names = listEncodings().filter((name) => known.has(name.toUpperCase()) && !name.startsWith('UTF-'))

  test.each([...names, ...MORE_LABELS])('%s takes each character, and gives the same bytes', (label) => {
    const characters = glibcWritable(label)
    const theirs = glibcEncodeEach(label, characters)
    const refused = []
    const changed = []
    const otherCodes = []
    characters.forEach((character, index) => {
      // glibc ends a character of ISO 2022's G2 or G3 with an SI that changes nothing.
      const isSame = (ours) => [ours, `${ours}0f`].includes(toHex(theirs[index]))
      const ours = write(character, { encoding: label, fit: 'equivalent' })
      if (ours === null) {
        if (!isRefusedOnPurpose(label, character, theirs[index])) refused.push(character)
      } else if (!isSame(ours) && (character === '\x1a' || !isSubstitute(label, theirs[index]))) {
        ;(ours === write(character, { encoding: label }) ? otherCodes : changed).push(character)
      }
    })
    expect(characters.length).toBeGreaterThan(127)
    expect({ refused, changed, otherCodes: otherCodes.length }).toEqual({
      refused: [],
      changed: OTHER_EQUIVALENTS[label] ?? [],
      otherCodes: OTHER_CODES[label] ?? 0,
    })
  })

  test.each([
    ['shift_jis', 'cp932'],
    ['gb2312', 'gbk'],
    ['euc-kr', 'cp949'],
    ['big5', 'big5-hkscs'],
  ])('%s writes as %s does, and warns of each code that glibc lacks under that label', (label, larger) => {
    const written = Array.from({ length: 0x30000 }, (_, codePoint) => String.fromCodePoint(codePoint))
      .map((character) => ({ character, ...getEncoding(larger).encode(character, 0, true) }))
      .filter(({ status }) => status === 'done')
    const theirs = glibcDecodeEach(
      label,
      written.map(({ bytes }) => bytes),
    )
    const wrong = written.filter(({ character, bytes }, index) => {
      let warned = false
      const ours = write(character, { encoding: label, onWarning: () => (warned = true) })
      return ours !== toHex(bytes) || warned !== /^\p{Co}?$|[\x80-\x9f]/u.test(theirs[index] ?? '')
    })
    expect(wrong.map(({ character }) => character).join('')).toBe('')
  })
})
