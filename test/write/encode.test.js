import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { decode, encode, getEncoding, IllegalSequenceError } from '../../src/index.js'
import { toHex } from '../support/chunks.js'

const hexOf = (text, options) => toHex(encode(text, options))
const tight = (digits) => digits.replaceAll(' ', '')

function errorOf(text, options) {
  try {
    encode(text, options)
  } catch (error) {
    return error
  }
  throw new Error('it did not fail')
}

test.each([
  ['UTF-8 is the default', 'é😀', undefined, 'c3a9 f09f9880'],
  ['a bare label', '表ソ', 'sjis', '955c 835c'],
  ['a codec', 'é', { encoding: getEncoding('latin1') }, 'e9'],
  ['an empty text', '', 'iso-2022-kr', ''],
  ['it ends in the initial state', 'あ', 'iso-2022-jp', '1b2442 2422 1b2842'],
  ['also in EBCDIC', '日', 'ibm939', '0e 4562 0f'],
  ['and after a replacement', '€あ', { encoding: 'iso-2022-jp', onInvalid: 'replace' }, '3f 1b2442 2422 1b2842'],
  ['utf-8-sig has a BOM', 'a', 'utf-8-sig', 'efbbbf 61'],
  ['utf-16 has one', 'a', 'utf-16', 'fffe 6100'],
  ['unless that is refused', 'a', { encoding: 'utf-16', writeBom: false }, '6100'],
  ['writeBom', 'a', { encoding: 'utf-16be', writeBom: true }, 'feff 0061'],
  ['replace', 'a\ud800', { onInvalid: 'replace' }, '61 efbfbd'],
  ['escape', 'a\udcff', { onInvalid: 'escape' }, '61 ff'],
  ['a handler', '€', { encoding: 'ascii', onInvalid: (error) => `#${error.column}` }, '23 31'],
  ['skip-line', 'a\r\n€\r\nb\nc€', { encoding: 'ascii', onInvalid: 'skip-line' }, '61 0d0a 62 0a'],
  ['//IGNORE', 'a€b', 'ascii//IGNORE', '61 62'],
])('%s', (_, text, options, bytes) => {
  expect(hexOf(text, options)).toBe(tight(bytes))
})

test('a long text agrees with iconv-lite, with and without replacements', () => {
  const text = `${'日本語 text\r\n'.repeat(20_000)}`
  expect(iconv.encode(text, 'sjis').equals(encode(text, 'sjis'))).toBe(true)
  const lacking = `${text}€${text}€€`
  expect(iconv.encode(lacking, 'sjis').equals(encode(lacking, { encoding: 'sjis', onInvalid: 'replace' }))).toBe(true)
})

test('the caller owns the result', () => {
  encode('', 'utf-8-sig').fill(0)
  expect(hexOf('', 'utf-8-sig')).toBe('efbbbf')
})

test('an error has its place', () => {
  const error = errorOf('one\r\n日本😀', 'sjis')
  expect(error).toBeInstanceOf(IllegalSequenceError)
  expect(error).toMatchObject({
    line: 2,
    column: 3,
    offset: 9,
    character: '😀',
    partial: '日本',
    encoding: 'Shift_JIS',
  })
})

test.each([
  [[Buffer.from('a')], /must be a string/],
  [['a', null], /options must be an object/],
  [['a', 'auto'], /needs a named encoding/],
  [['a', 'nope'], /unknown encoding/],
  [['a', 'ascii//TRANSLITERATE'], /is unknown/],
  [['a', { fit: 'best' }], /fit must be one of/],
  [['a', { encoding: 'ascii//TRANSLIT', fit: 'exact' }], /with \/\/TRANSLIT/],
  [['a', { encoding: 'latin1', writeBom: true }], /has none/],
  [['a', { encoding: 'utf-16', onInvalid: 'escape' }], /needs a stateless/],
  [['a', { encodng: 'sjis' }], /did you mean 'encoding'/],
  [['a', { encoding: { name: 'mine', decode() {} } }], /cannot write/],
])('%j is refused', (args, message) => {
  expect(() => encode(...args)).toThrow(message)
})

describe('fit', () => {
  // The bytes are those of glibc 2.36, for the composed text where that is decomposed.
  test.each([
    ['cp932', '〜−‖¢£¬¥', '8160 817c 8161 8191 8192 81ca 5c'],
    ['euc-jp', '10時〜', '3130 bbfe a1c1'],
    ['iso-2022-jp', '−5', '1b2442 215d 1b2842 35'],
    ['ibm939', '～', '0e 43a1 0f'],
    ['windows-1258', 'Tiếng Việt', '5469 eaec 6e67 20 5669 eaf2 74'],
    ['windows-1258', 'Tiếng Việt'.normalize('NFD'), '5469 eaec 6e67 20 5669 eaf2 74'],
    ['windows-1255', '\ufb2a', 'f9 d1'],
    ['gb2312', '・―', 'a1a4 a1aa'],
    ['cp932', 'か\u3099', '82aa'],
    ['iso-2022-jp', 'aか\u3099', '61 1b2442 242c 1b2842'],
    ['shift_jis-2004', 'か\u3099か\u309a', '82aa 82f5'],
    ['euc-kr', '한글'.normalize('NFD'), 'c7d1 b1db'],
    ['latin1', 'e\u0301\u212b', 'e9 c5'],
  ])("%s writes %s under 'equivalent', which the error of 'exact' names", (encoding, text, bytes) => {
    expect(hexOf(text, { encoding, fit: 'equivalent' })).toBe(tight(bytes))
    expect(errorOf(text, encoding).message).toMatch(/; fit: 'equivalent' writes/)
  })

  test.each([
    ['ascii', '¥'],
    ['latin1', '－'],
    ['latin1', 'ﬁ'],
    ['ibm856', '◙'],
  ])('%s has no equivalent of %s', (encoding, text) => {
    expect(errorOf(text, { encoding, fit: 'equivalent' }).message).toMatch(/'transliterate' writes .*'replace'/)
  })

  test('a sequence is kept whole wherever it lies in a long text', () => {
    for (const [encoding, sequence, bytes] of [
      ['shift_jis-2004', 'か\u309a', '82f5'],
      ['cp932', 'か\u3099', '82aa'],
    ]) {
      for (let count = 250; count < 260; count++) {
        const options = { encoding, fit: 'equivalent', onInvalid: () => '' }
        expect(hexOf(`😀${'a'.repeat(count)}${sequence}`, options)).toBe('61'.repeat(count) + bytes)
      }
    }
  })

  test('of a sequence that does not fit, the part that does is kept', () => {
    expect(hexOf('か\u3099\ufe0f', { encoding: 'cp932', fit: 'equivalent', onInvalid: 'replace' })).toBe('82aa3f')
  })

  test.each([
    ['ascii', '“Café” – 5 €', '"Cafe" - 5 EUR'],
    ['ascii', 'Cafe\u0301\u200b', 'Cafe'],
    ['latin1', 'Cafe\u0301 Łódź', 'Café Lódz'],
    ['cp932', '〜€', '～EUR'],
    ['ibm037', '€', 'EUR'],
  ])('%s//TRANSLIT writes %s as %s', (label, text, written) => {
    expect(decode(encode(text, `${label}//TRANSLIT`), label)).toBe(written)
  })

  test.each(['\ue000', '\x80', '\ud800'])('%j has no transliteration, and does not vanish', (character) => {
    expect(errorOf(character, 'ascii//TRANSLIT')).toMatchObject({ character })
    expect(errorOf(character, 'ascii').message).not.toContain('fit')
  })
})

describe('WARN_BEYOND_LABEL', () => {
  function warningsOf(text, options) {
    const warnings = []
    return { bytes: hexOf(text, { ...options, onWarning: (warning) => warnings.push(warning) }), warnings }
  }

  test.each([
    ['gb2312', 'gbk', '镕', 'e946'],
    ['gb2312', 'gbk', '―', 'a844'],
    ['euc-kr', 'cp949', '똠', '8c63'],
    ['shift_jis', 'cp932', '①', '8740'],
    ['big5', 'big5-hkscs', '嚟', '91c1'],
  ])('%s warns once, and %s does not, for %s', (encoding, larger, character, code) => {
    const text = `a\n${character}${character}`
    const { bytes, warnings } = warningsOf(text, { encoding })
    expect(bytes).toBe(`610a${code}${code}`)
    const message = expect.stringContaining(`'${larger}'`)
    expect(warnings).toMatchObject([{ code: 'WARN_BEYOND_LABEL', line: 2, offset: 2, message }])
    expect(warningsOf(text, { encoding: larger })).toEqual({ bytes, warnings: [] })
  })

  test('a character of the set, or one that fits it, gives none', () => {
    expect(warningsOf('中―・', { encoding: 'gb2312', fit: 'equivalent' }).warnings).toEqual([])
  })

  test('a handler that throws fails the call', () => {
    const onWarning = (warning) => {
      throw warning
    }
    expect(errorOf('①', { encoding: 'sjis', onWarning }).code).toBe('WARN_BEYOND_LABEL')
  })
})

test.each([
  ['a≠b, a=\u0338b, a≰b', 'ascii', 'a!=b, a!=b, a!<=b'],
  ['1½ and ½', 'ascii', '1 1/2 and 1/2'],
  ['ｶﾞｽ ﾊﾟﾝ', 'iso-2022-jp', 'ガス パン'],
])('transliteration keeps the meaning of %s in %s', (text, encoding, nearest) => {
  expect(decode(encode(text, { encoding, fit: 'transliterate' }), encoding)).toBe(nearest)
})

// The WHATWG Encoding Standard's indexes map these bytes to the C1 controls.
test.each([
  ['windows-1252', '81 8d 8f 90 9d'],
  ['windows-1251', '98'],
  ['windows-1250', '81 83 88 90 98'],
])("in %s, 'equivalent' writes the unassigned C1 controls as their own bytes, and no others", (encoding, bytes) => {
  const fits = (fit) =>
    Array.from({ length: 32 }, (_, at) => String.fromCharCode(0x80 + at).repeat(2))
      .map((text) => toHex(encode(text, { encoding: `${encoding}//IGNORE`, fit })))
      .filter((written) => written !== '')
  expect(fits('equivalent')).toEqual(bytes.split(' ').map((byte) => byte + byte))
  expect(fits('exact')).toEqual([])
})
