import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { toHex } from '../support/chunks.js'
import { MULTI_BYTE, range, SINGLE_BYTE, sequencesOf, textOf, thinned, UNICODE } from './sequences.js'

const BMP = range(0, 0xffff).map((unit) => String.fromCharCode(unit))
/** Big5 reaches into plane 2. */
const ASTRAL = [0x10000, 0x1f600, ...range(0x20000, 0x2ffff), 0x10ffff].map((point) => String.fromCodePoint(point))

const repertoires = new Map()

function charactersOf(codec) {
  if (!repertoires.has(codec))
    repertoires.set(
      codec,
      sequencesOf(codec).flatMap((bytes) => textOf(codec, bytes) || []),
    )
  return new Set(repertoires.get(codec))
}

/** The characters that the encoder does not give back, though the decoder has them; or takes, though it has not. */
function mistreated(codec, candidates, has) {
  return candidates.filter((char) => {
    const { status, read, bytes } = codec.encode(char, 0, true)
    if (!has(char)) return status !== 'illegal' || read !== 0 || bytes.length !== 0
    return status !== 'done' || read !== char.length || textOf(codec, bytes) !== char
  })
}

describe('an encoder takes just the characters that its decoder gives, and they decode to themselves', () => {
  const inAnyTable = new Set(SINGLE_BYTE.flatMap((name) => [...charactersOf(getEncoding(name))]))
  const candidates = [...thinned([...inAnyTable], 3), '\ufffd', '\uffff', '\ud800', '\udc80', '😀', 'あ']

  test.each(SINGLE_BYTE)('%s', (name) => {
    const codec = getEncoding(name)
    const known = charactersOf(codec)
    expect(mistreated(codec, [...known, ...candidates], (char) => known.has(char))).toEqual([])
  })

  test.each(MULTI_BYTE)('%s', (name) => {
    const codec = getEncoding(name)
    const known = charactersOf(codec)
    const has = (char) => known.has(char) || (name === 'GB18030' && char.length === 2)
    expect(mistreated(codec, [...known, ...thinned([...BMP, ...ASTRAL], 7)], has)).toEqual([])
  })
})

test.each(MULTI_BYTE)("%s writes WHATWG's bytes wherever those decode to the same character", (name) => {
  const codec = getEncoding(name)
  const whatwg = createMultibyteEncoder(name.toLowerCase())
  const differs = (char) => {
    let expected
    try {
      expected = whatwg(char)
    } catch {
      return false
    }
    return textOf(codec, expected) === char && toHex(codec.encode(char, 0, true).bytes) !== toHex(expected)
  }
  expect([...charactersOf(codec)].filter(differs)).toEqual([])
})

test.each([
  ['Shift_JIS', '¥'],
  ['Shift_JIS', '‾'],
  ['Shift_JIS', '−'],
  ['EUC-JP', '¥'],
  ['EUC-JP', '‾'],
  ['EUC-JP', '−'],
  ['GB18030', '\ue78d'],
  ['GB18030', '\ue5e5'],
  ['GBK', '\u0080'],
  ['windows-1252', '\u0081'],
  ['windows-1258', 'ế'],
])('%s writes no look-alike for %j, and stops there', (name, char) => {
  const { status, read, bytes } = getEncoding(name).encode(`ab${char}c`, 0, true)
  expect([status, read, toHex(bytes)]).toEqual(['illegal', 2, '6162'])
})

test.each([
  ['Shift_JIS', '\ue000\ue757', 'f040f9fc'],
  ['EUC-JP', '丂', '8fb0a1'],
  ['GBK', '€', '80'],
  ['GB18030', '€\u{10000}\u{10ffff}', 'a2e390308130e3329a35'],
  ['Big5', 'Ê\u0304ÊÊ\u030cêaê\u0304', '88628866886488a76188a3'],
])('%s writes %j as %s', (name, text, bytes) => {
  expect(toHex(getEncoding(name).encode(text, 0, true).bytes)).toBe(bytes)
})

test.each([...UNICODE, ...MULTI_BYTE, 'KOI8-R'])('%s returns bytes that a later call leaves alone', (name) => {
  const codec = getEncoding(name)
  const texts = ['да', 'нет\n'.repeat(50), 'да\n'.repeat(30_000), 'нет']
  const results = texts.map((text) => codec.encode(text, 0, true).bytes)
  expect(results.map((bytes, i) => textOf(codec, bytes) === texts[i])).toEqual([true, true, true, true])
})

test.each([
  ['IBM290', 'ｱa¥', '81625b'],
  ['IBM420', 'عربي', '9a7558dc'],
  ['IBM424', 'עברית', '6242685171'],
  ['IBM838', 'ไม่', 'df8eed'],
  ['IBM870', 'Łódź', 'bace84b7'],
  ['IBM1025', 'Ђя', '59a0'],
  ['IBM1158', 'ґ€', '43e1'],
  ['IBM930', 'aｱ漢', '62810e4f580f'],
  ['IBM939', 'aｱ漢', '81590e4f580f'],
  ['IBM933', 'a한', '810ed0650f'],
  ['IBM935', 'a汉', '810e4db90f'],
  ['IBM937', 'a漢', '810e5ec60f'],
  ['IBM1364', 'a한갂', '810ed06588630f'],
  ['IBM1388', 'a汉丂', '810e4db981410f'],
  ['IBM1390', 'aｱ€①', '6281e10ee2700f'],
  ['IBM1399', 'aｱ€①', '8159e10ee2700f'],
  ['eucJP-ms', '①髙\ue000丂～', 'ada18ff4fbf5a18fb0a1a1c1'],
  ['IBM943', '〜−Ⅰ髙', '8160817cfa4afbfc'],
  ['Johab', '똠₩', '99b15c'],
  ['EUC-TW', '中乂', 'c4e38ea2a1a1'],
])('%s has %j as %s, as ICU or glibc does', (name, text, bytes) => {
  expect(toHex(getEncoding(name).encode(text, 0, true).bytes)).toBe(bytes)
  expect(textOf(getEncoding(name), Buffer.from(bytes, 'hex'))).toBe(text)
})
