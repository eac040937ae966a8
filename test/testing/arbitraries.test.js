import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { chunkings, damagedBytes, shiftSequences, textIn, validBytes } from '../../src/testing/index.js'
import { casesOf, isFuzzing } from './effort.js'
import { toyCodec } from './faulty-decoders.js'

const WHATWG = casesOf(['shift_jis'], ['utf-8', 'utf-16be', 'euc-jp', 'gb18030', 'big5', 'euc-kr', 'iso-8859-7'])

function draw(arbitrary, numRuns = 150) {
  return fc.sample(arbitrary, { seed: 1, numRuns })
}

function decode(label, bytes, stream = false) {
  return new WhatwgDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes, { stream })
}

function hexOf(bytes) {
  return Buffer.from(bytes).toString('hex')
}

function smallest(arbitrary, fails) {
  const property = fc.property(arbitrary, (value) => !fails(value))
  return fc.check(property, { seed: 1, numRuns: 1000 }).counterexample[0]
}

describe.each(WHATWG)('in %s, WHATWG agrees', (label) => {
  test('with the text of valid bytes', () => {
    for (const { bytes, text } of draw(validBytes(label))) expect(decode(label, bytes)).toBe(text)
  })

  test('with the place of the damage, and on whether it is a cut', () => {
    for (const { bytes, kind, offset, textBefore } of draw(damagedBytes(label))) {
      expect(decode(label, bytes.subarray(0, offset))).toBe(textBefore)
      expect(new WhatwgDecoder(label, { ignoreBOM: true }).decode(bytes.subarray(offset))[0]).toBe('\ufffd')
      expect(() => decode(label, bytes)).toThrow()
      if (kind === 'cut') expect(decode(label, bytes, true)).toBe(textBefore)
    }
  })
})

test.each(
  casesOf(
    [
      ['utf-8', ['bad-lead', 'bad-trail', 'cut', 'out-of-range', 'overlong', 'surrogate']],
      ['shift_jis', ['bad-lead', 'bad-trail', 'cut', 'unassigned']],
      ['iso-2022-jp', ['bad-lead', 'bad-trail', 'broken-escape', 'cut', 'unassigned']],
    ],
    [
      ['windows-1252', ['unassigned']],
      ['utf-16le', ['cut', 'surrogate']],
      ['utf-32be', ['cut', 'out-of-range', 'surrogate']],
    ],
  ),
)('%s is damaged in each way that it can be', (label, kinds) => {
  expect([...new Set(draw(damagedBytes(label)).map(({ kind }) => kind))].sort()).toEqual(kinds)
})

test.each([
  ['utf-8', 'overlong', /^(c[01]|e0[89]|f08|f88|fc8)/],
  ['utf-8', 'surrogate', /^ed[ab]/],
  ['utf-8', 'out-of-range', /^(f4[9ab]|f[5-d])/],
  ['utf-8', 'bad-trail', /^[c-f].([89ab].){0,2}[0-7c-f]/],
  ['shift_jis', 'bad-trail', /^[89ef].([0-3].|7f|f[d-f])/],
  ['shift_jis', 'unassigned', /^[89ef].[4-9a-f]/],
  ['iso-2022-jp', 'broken-escape', /^1b/],
  ...casesOf([], [['utf-7', 'surrogate', /./]]),
])('%s damaged as %s looks so', (label, kind, pattern) => {
  for (const damaged of draw(damagedBytes(label, { kinds: [kind] }), 100)) {
    expect(damaged.kind).toBe(kind)
    expect(hexOf(damaged.bytes.subarray(damaged.offset))).toMatch(pattern)
  }
})

test('damage or shifts that an encoding lacks are refused', () => {
  expect(() => damagedBytes('latin1')).toThrow('ISO-8859-1 has no such damage: every input is valid')
  expect(() => damagedBytes('windows-1252', { kinds: ['cut'] })).toThrow("has no such damage: it has 'unassigned'")
  expect(() => damagedBytes('utf-8', { kinds: ['cut', 'overlog'] })).toThrow("not 'overlog'")
  expect(() => shiftSequences('utf-8')).toThrow('UTF-8 has no shift sequences')
})

test('text stays within the repertoire, and covers it', () => {
  const all = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'koi8-r')
  expect(new Set(draw(textIn('koi8-r'), 300).join(''))).toEqual(new Set(all))
})

test('Unicode text is well-formed, and has line ends, marks and every plane', () => {
  const texts = draw(textIn('utf-8'))
  expect(texts.filter((text) => !text.isWellFormed())).toEqual([])
  const chars = new Set(texts.join(''))
  for (const char of ['\n', '\r', '\ufeff', '\ufffd', '\u{10ffff}']) expect(chars).toContain(char)
  expect(new Set([...chars].map((char) => char.codePointAt(0) >> 16)).size).toBe(17)
})

test.runIf(isFuzzing)('rare shapes of sequence are not rare', () => {
  const share = (label, pattern) => draw(validBytes(label)).filter(({ text }) => pattern.test(text)).length / 150
  // Four of Big5's 18,000 pairs give two code points.
  expect(share('big5', /[\u0304\u030c]/)).toBeGreaterThan(0.2)
  expect(share('gb18030', /[\u{10000}-\u{10ffff}]/u)).toBeGreaterThan(0.2)
})

test('shift sequences reach each character set of ISO-2022-JP, also back to back', () => {
  const inputs = draw(shiftSequences('iso-2022-jp')).map(({ bytes }) => Buffer.from(bytes).toString('latin1'))
  for (const sequence of ['\x1b(B', '\x1b(J', '\x1b(I', '\x1b$@', '\x1b$B', '\x1b$B\x1b(']) {
    expect(inputs.filter((input) => input.includes(sequence)).length).toBeGreaterThan(5)
  }
})

test('a codec with no encoder gets text, bytes, shifts and damage', () => {
  const codec = { ...toyCodec(), encode: undefined }
  expect(draw(textIn(codec)).join('')).toMatch(/^(?=.*ω)(?=.*é)[\p{ASCII}α-ωáéó]+$/su)
  for (const { bytes, text } of [...draw(validBytes(codec)), ...draw(shiftSequences(codec))]) {
    expect(codec.decode(bytes, 0, true)).toMatchObject({ status: 'done', text })
  }
  for (const { bytes, kind, offset } of draw(damagedBytes(codec))) {
    expect(codec.decode(bytes, 0, true)).toMatchObject({
      status: kind === 'cut' ? 'incomplete' : 'illegal',
      read: offset,
    })
  }
})

test('chunkings keep the bytes, and include one chunk, single bytes and empty chunks', () => {
  const bytes = Uint8Array.of(1, 2, 3, 4, 5)
  const all = draw(chunkings(bytes))
  for (const chunks of all) expect(hexOf(Buffer.concat(chunks))).toBe('0102030405')
  const shapes = all.map((chunks) => chunks.map((chunk) => chunk.length).join(''))
  expect(shapes).toEqual(expect.arrayContaining(['5', '11111', '01010101010', '23']))
  for (const chunk of all.flat()) chunk.fill(0)
  expect(hexOf(bytes)).toBe('0102030405')
})

test("the arbitraries shrink in a user's own property", () => {
  expect(Array.from(smallest(textIn('utf-8'), (text) => /[\u{10000}-\u{10ffff}]/u.test(text)))).toHaveLength(1)
  expect(smallest(validBytes('shift_jis'), ({ bytes, text }) => bytes.length > text.length).bytes).toHaveLength(2)
  expect(smallest(damagedBytes('shift_jis'), ({ kind }) => kind === 'cut').bytes).toHaveLength(1)
  expect(smallest(chunkings(new Uint8Array(9)), () => true)).toHaveLength(1)
})
