import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { ALL, candidatesOf, EBCDIC, raw } from '../encodings/repertoires.js'
import { everyCharacter, nameOf, range } from '../encodings/sequences.js'
import { toHex } from '../support/chunks.js'
import { icuDecodeEach, icuEncodeEach } from '../support/icu.js'
import * as oracles from '../support/oracles.js'

const hasGlibc = oracles.hasGlibc()
const hasPython = oracles.hasPython()
const HZ = 'HZ-GB-2312'
const PYTHON = {
  decode: oracles.pythonDecode,
  decodeEach: oracles.pythonDecodeEach,
  encodeEach: oracles.pythonEncodeEach,
}
const GLIBC = { decode: oracles.glibcDecode, decodeEach: oracles.glibcDecodeEach, encodeEach: oracles.glibcEncodeEach }

const ICU = {
  decode: (label, bytes) => icuDecodeEach(label, [bytes])[0],
  decodeEach: icuDecodeEach,
  encodeEach: icuEncodeEach,
}
const GLIBC_LABELS = {
  'Shift_JIS-2004': 'SHIFT_JISX0213',
  'EUC-JIS-2004': 'EUC-JISX0213',
  'ISO-2022-JP-2004': 'ISO-2022-JP-3',
}

function authorityOf(name) {
  if (EBCDIC.includes(name)) return [ICU, `ibm-${Number(name.slice(3))}`]
  return name === HZ ? [PYTHON, 'hz'] : [GLIBC, GLIBC_LABELS[name] ?? name]
}

function decoded(name, bytes) {
  const { status, text } = getEncoding(name).decode(bytes, 0, true)
  return status === 'done' ? text : null
}

function encoded(name, text) {
  const { status, bytes } = getEncoding(name).encode(text, 0, true)
  return status === 'done' ? Buffer.from(bytes) : null
}

/** What some bytes are here on purpose, whatever the other program says. */
function deliberateText(name, bytes) {
  if (!name.startsWith('ISO-2022') || /JP-(3|2004)/.test(name)) return undefined
  const source = String.fromCharCode(...bytes)
  if (name.startsWith('ISO-2022-CN') && source === '\x7f') return source
  if (!['\x1b$B', '\x1b$@'].includes(source.slice(0, 3))) return undefined
  // JIS X 0208 maps as in EUC-JP, which differs from glibc in NEC's and IBM's rows and in six symbols.
  const pair = bytes.subarray(3, 5)
  const differs = /^(2d..|7[9abc]..|2141|2142|215d|2171|2172|224c)$/.test(toHex(pair))
  return differs ? decoded('EUC-JP', Uint8Array.of(pair[0] | 0x80, pair[1] | 0x80)) : undefined
}

/** The characters of U+0000 to U+2FFFF, with the surrogates. No table has a higher one. */
const UNIVERSE = range(0, 0x2ffff).map((codePoint) => String.fromCodePoint(codePoint))

describe.each(ALL.filter((name) => !name.startsWith('UTF-7')))('%s', (name) => {
  const [oracle, label] = authorityOf(name)
  const check = test.skipIf(!hasPython || (oracle === GLIBC && !hasGlibc))
  const codec = getEncoding(name)
  // An oracle that rejected everything would agree with little. The smallest set of pairs, JIS X 0208, has 6,879.
  const fewest = codec.singleByte ? 190 : 6800

  /** Each character, with the sequences that stand for it. */
  let known
  function repertoire() {
    if (known) return known
    known = new Map()
    for (const bytes of candidatesOf(name)) {
      const char = decoded(name, bytes)
      if (char) known.set(char, [...(known.get(char) ?? []), bytes])
    }
    return known
  }

  check('every sequence decodes, or is rejected, as by the other program', () => {
    const sequences = candidatesOf(name)
    const theirs = oracle.decodeEach(label, sequences)
    const differing = sequences.filter((bytes, i) => {
      const deliberate = deliberateText(name, bytes)
      return decoded(name, bytes) !== (deliberate === undefined ? theirs[i] : deliberate)
    })
    expect(differing.slice(0, 20).map(toHex)).toEqual([])
    expect(theirs.filter(Boolean).length).toBeGreaterThan(fewest)
  })

  test('the encoder takes just the characters that the decoder gives, and they decode to themselves', () => {
    const characters = repertoire()
    const universe = codec.singleByte ? [...UNIVERSE.slice(0, 0x2600), '\udc80', '\ufffd'] : UNIVERSE
    const mistreated = [...universe, ...characters.keys()].filter((char) => {
      const { status, read, bytes } = codec.encode(char, 0, true)
      if (characters.has(char)) return status !== 'done' || decoded(name, bytes) !== char
      return status !== 'illegal' || read !== 0 || bytes.length !== 0
    })
    expect(mistreated.slice(0, 20)).toEqual([])
  })

  /** The characters that have a sequence which both programs read alike. */
  const agreed = () =>
    [...repertoire()].flatMap(([char, all]) =>
      all.some((bytes) => deliberateText(name, bytes) === undefined) ? char : [],
    )

  // glibc prefers ISO-IR-165 to CNS 11643, and so leaves the sets of ISO-2022-CN without need.
  const writer = name === 'ISO-2022-CN-EXT' ? 'ISO-2022-CN' : label

  check("every character is written as by the other program, where that one's bytes decode to it", () => {
    const characters = agreed()
    const theirs = oracle.encodeEach(writer, characters)
    const differing = characters.filter((char, i) => {
      if (theirs[i] === null || decoded(name, theirs[i]) !== char) return false
      // glibc ends with a needless SI after a single shift.
      const expected = toHex(theirs[i]).replace(/^(1b242a48.*)0f$/, '$1')
      // glibc has only the edition of 2000, which designates plane 1 by O and not by Q.
      return (
        toHex(encoded(name, char)) !== (name.endsWith('JP-2004') ? expected.replace(/^1b24284f/, '1b242851') : expected)
      )
    })
    expect(differing.slice(0, 20)).toEqual([])
    expect(theirs.filter(Boolean).length).toBeGreaterThan(fewest)
  })

  check('the other program reads all the characters back, in an order that keeps changing sets', () => {
    const characters = agreed()
    const order = characters.map((_, i) => characters[(i * 7919) % characters.length])
    const text = order.map((char, i) => char + (['\n', ' ', 'a'][i % 13] ?? '')).join('')
    expect(new Set(order).size).toBe(characters.length)
    expect(oracle.decode(label, encoded(name, text)) === text).toBe(true)
    expect(decoded(name, encoded(name, text)) === text).toBe(true)
  })
})

describe.each(['UTF-7', 'UTF-7-IMAP'])('%s', (name) => {
  test.skipIf(!hasGlibc)('every character is written as by glibc, and read back', () => {
    const text = everyCharacter()
    const bytes = oracles.glibcEncode(name, text)
    expect(bytes.equals(encoded(name, text))).toBe(true)
    expect(decoded(name, bytes) === text).toBe(true)
  })

  test.skipIf(!hasGlibc || !hasPython)('each ASCII character is written as by glibc, wherever a run ends', () => {
    const texts = UNIVERSE.slice(0, 0x80).flatMap((char) => ['', 'é', 'éé', 'ééé'].map((run) => run + char + run))
    const theirs = oracles.glibcEncodeEach(name, texts)
    expect(texts.map((text) => String(encoded(name, text)))).toEqual(theirs.map(String))
    expect(theirs.map((bytes) => decoded(name, bytes))).toEqual(texts)
  })

  test.skipIf(!hasGlibc || !hasPython)('a byte stands for itself where it does in glibc, and so do line ends', () => {
    const inputs = range(0, 0xff).map((byte) => Buffer.of(byte))
    const expected = oracles.glibcDecodeEach(name, inputs).with(0x0a, '\n').with(0x0d, '\r')
    expect(inputs.map((bytes) => decoded(name, bytes))).toEqual(expected)
  })
})

describe('what other encoders write is read', () => {
  const TEXTS = {
    'ISO-2022-JP': '日本語 ¥100 ‾\nabc かな\r\n',
    'ISO-2022-JP-2': '日本語 é 한글 们 α ¥\n丂 한 é\n',
    'ISO-2022-KR': '한글 abc\n大韓民國\n',
    'ISO-2022-CN': '中文 简体\n們 乂 中\n乂\n',
    'ISO-2022-CN-EXT': '中文\n們 乂\n丅 \u{20086}\n',
    'UTF-7': 'a+b! 日本語-😀.\n~\\',
  }

  test.skipIf(!hasGlibc).each(Object.entries(TEXTS))('%s from glibc', (name, text) => {
    expect(decoded(name, oracles.glibcEncode(name, text))).toBe(text)
  })

  test.skipIf(!hasPython).each(['ISO-2022-JP', 'ISO-2022-JP-2', 'ISO-2022-KR', 'UTF-7'])('%s from Python', (name) => {
    expect(decoded(name, oracles.pythonEncode(name, TEXTS[name]))).toBe(TEXTS[name])
  })

  test.skipIf(!hasPython).each([
    ['Shift_JIS-2004', 'shift_jis_2004'],
    ['EUC-JIS-2004', 'euc_jis_2004'],
    ['ISO-2022-JP-2004', 'iso2022_jp_2004'],
    ['ISO-2022-JP-3', 'iso2022_jp_3'],
  ])('%s from Python, and back', (name, label) => {
    const text = 'aあ①か゚か\næ̀æ˩˥˩𠂉 〜é\n'
    expect(decoded(name, oracles.pythonEncode(label, text))).toBe(text)
    expect(oracles.pythonDecode(label, encoded(name, text))).toBe(text)
  })

  test.skipIf(!hasGlibc)('half-width katakana in ISO-2022-JP, as glibc writes it in ISO-2022-JP-2', () => {
    const text = String.fromCharCode(...range(0xff61, 0xff9f))
    expect(decoded('ISO-2022-JP', oracles.glibcEncode('ISO-2022-JP-2', text))).toBe(text)
    expect(decoded('ISO-2022-JP', raw('\x1b(I\x60'))).toBe(null)
  })
})

describe('labels', () => {
  test.skipIf(!hasGlibc)("each of glibc's labels resolves to the encoding that glibc means by it", () => {
    const groups = oracles.glibcAliases().filter((labels) => labels.some((label) => ALL.includes(nameOf(label))))
    expect(groups.map(([name]) => nameOf(name))).toEqual(
      expect.arrayContaining(['ISO-2022-CN', 'IBM037', 'IBM1390', 'eucJP-ms']),
    )
    for (const [name, ...aliases] of groups) expect(aliases.map(nameOf), name).toEqual(aliases.map(() => nameOf(name)))
  })
})
