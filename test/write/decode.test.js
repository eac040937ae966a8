import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { decode, IllegalSequenceError, readLinesSync } from '../../src/index.js'
import { hex } from '../support/chunks.js'
import { seeded } from '../support/seeded.js'

test.each([
  ['UTF-8 is the default', 'c3a9 0d0a 0d 61', undefined, 'é\r\n\ra'],
  ['a bare label', '955c 835c', 'sjis', '表ソ'],
  ['no bytes', '', 'utf-16', ''],
  ['a BOM is dropped, and decides', 'feff 00e9', 'latin1', 'é'],
  ['bom: false', 'efbbbf 61', { bom: false }, '\ufeffa'],
  ['a shifting encoding', '1b2442 2422 1b2842 0a', 'iso-2022-jp', 'あ\n'],
  [
    'auto',
    '82b1 82f1 82c9 82bf 82cd 8141 90a2 8a45 8142 0a',
    { encoding: 'auto', onWarning() {} },
    'こんにちは、世界。\n',
  ],
  ['replace', '61 ff', { onInvalid: 'replace' }, 'a\ufffd'],
  ['skip-line', '61 0a ff 0a 62', { onInvalid: 'skip-line' }, 'a\nb'],
  ['escape', 'ff', { onInvalid: 'escape' }, '\udcff'],
  ['fallback', 'c3a9 e9', { fallback: 'cp1252' }, 'éé'],
  ['tidy', '61 0a efbbbf 62 0a 1a', { tidy: true }, 'a\nb\n'],
])('%s', (_, bytes, options, text) => {
  expect(decode(hex(bytes), options)).toBe(text)
})

test('a long text with a long line agrees with iconv-lite', () => {
  const text = `${'日本語 text\r\n'.repeat(20_000)}${'表ソ'.repeat(100_000)}`
  expect(decode(iconv.encode(text, 'sjis'), 'sjis') === text).toBe(true)
})

test('it takes an ArrayBuffer, and no string', () => {
  expect(decode(hex('61').buffer)).toBe('a')
  expect(() => decode('a')).toThrow(/must be a Uint8Array/)
  expect(() => decode(hex('61'), { encoding: 'utf-8', onInvald: 'replace' })).toThrow(/did you mean/)
})

test('an error has its place', () => {
  expect(() => decode(hex('61 0a 955c 83'), 'sjis')).toThrow(IllegalSequenceError)
  expect(() => decode(hex('61 0a 955c 83'), 'sjis')).toThrow(
    expect.objectContaining({ line: 2, column: 2, offset: 4, incomplete: true }),
  )
})

test('a short text gives the text, the warnings and the error that a reader gives', () => {
  const pieces = '61 62 20 0a 0d 0d0a 00 04 1a 15 92 e9 c3a9 d09c e282ac efbbbf fffe feff b0a1 00080000'.split(' ')
  const outcomeOf = (read, encoding) => {
    const warnings = []
    try {
      return { text: read({ encoding, onWarning: ({ message }) => warnings.push(message) }), warnings }
    } catch ({ message }) {
      return { message, warnings }
    }
  }
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((some) => hex(some.join(''))),
      fc.constantFrom('utf-8', 'latin1', 'cp1252', 'cp1251', 'gbk', 'sjis', 'ibm037', 'utf-7'),
      (bytes, encoding) => {
        const byLines = (options) => [...readLinesSync(bytes, { ...options, keepEnds: true })].join('')
        expect(outcomeOf((options) => decode(bytes, options), encoding)).toEqual(outcomeOf(byLines, encoding))
      },
    ),
    seeded(1000),
  )
})
