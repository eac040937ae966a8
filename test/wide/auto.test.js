import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { readLinesSync } from '../../src/index.js'
import { ascii, cut, drain, hex } from '../support/chunks.js'

const auto = { encoding: 'auto' }
const JAPANESE = ['本日は晴天なり。', '明日の天気は曇りのち雨でしょう。', 'これは文字コードを調べるための文章です。']
const RUSSIAN = ['Сегодня хорошая погода.', 'Завтра будет дождь и сильный ветер.']

test.each([
  ['Shift_JIS', JAPANESE],
  ['EUC-JP', JAPANESE],
  ['UTF-8', JAPANESE],
  ['UTF-16BE', ['id,name', ...JAPANESE]],
  ['UTF-16LE', ['', 'id,name', ...RUSSIAN]],
  ['windows-1251', RUSSIAN],
  ['windows-1252', ['id,price', '1,5 €']],
])('%s is detected, in one chunk or byte by byte', (name, lines) => {
  const bytes = iconv.encode(`${lines.join('\n')}\n`, name)
  for (const source of [bytes, cut(bytes, [1])]) {
    const reader = readLinesSync(source, auto)
    expect([...reader]).toEqual(lines)
    expect(reader.encoding).toBe(name)
  }
})

test('UTF-16 whose first line has no NUL and no high byte is detected', () => {
  for (const first of ['Привет', 'あいうえお']) {
    const lines = [first, 'id,name', '1,a']
    expect([...readLinesSync(Buffer.from(lines.join('\n'), 'utf16le'), auto)]).toEqual(lines)
  }
})

test('ISO-2022-JP is detected by its escapes, even after lines of ASCII', () => {
  const bytes = Uint8Array.of(...ascii('Subject: hi\n\n'), ...hex('1b2442 2422 2424 1b2842 0a'))
  expect([...readLinesSync(cut(bytes, [1]), auto)]).toEqual(['Subject: hi', '', 'あい'])
})

test('the choice waits for the first byte that is not ASCII, even past a megabyte', () => {
  const bytes = Buffer.concat([Buffer.alloc(1_200_000, 'plain text.\n'), iconv.encode(JAPANESE.join('\n'), 'sjis')])
  expect([...readLinesSync(bytes, auto)].slice(-4)).toEqual(['plain text.', ...JAPANESE])
})

test('lines of ASCII, coloured ones too, are delivered as they come', () => {
  const lines = ['first', '\x1b[31mred\x1b[0m\x1b(B', 'third']
  let asked = 0
  function* live() {
    while (asked < lines.length) yield ascii(`${lines[asked++]}\n`)
  }
  const reader = readLinesSync(live(), auto)
  for (const [index, line] of lines.entries()) expect([reader.next().value, asked]).toEqual([line, index + 1])
})

test('a checkpoint from before the choice goes on detecting, and one from after keeps the choice', () => {
  const bytes = iconv.encode(['header', ...JAPANESE, '表'].join('\n'), 'sjis')
  const reader = readLinesSync(bytes, auto)
  reader.next()
  expect([...readLinesSync(bytes, { from: reader.checkpoint() })]).toEqual([...JAPANESE, '表'])
  for (const _ of JAPANESE) reader.next()
  expect([...readLinesSync(bytes, { ...auto, from: reader.checkpoint() })]).toEqual(['表'])
})

test('UTF-8 with a stray byte is reported as damaged UTF-8', () => {
  const bytes = Buffer.concat([Buffer.from(`${RUSSIAN.join('\n')}\n`), hex('61ff0a')])
  const { lines, error } = drain(readLinesSync(bytes, auto))
  expect(lines).toEqual(RUSSIAN)
  expect(error).toMatchObject({ code: 'EILSEQ', encoding: 'UTF-8', line: 3 })
})

test('EBCDIC is not chosen once lines have been delivered as ASCII', () => {
  const bytes = Uint8Array.of(...ascii('plain\n'), ...hex('c88593939640a69699938425'.repeat(5)))
  expect(drain(readLinesSync(bytes, auto))).toMatchObject({ lines: ['plain'], error: { code: 'EFTYPE' } })
})

test('binary data is refused', () => {
  const { error } = drain(
    readLinesSync(
      Uint8Array.from({ length: 4096 }, (_, i) => (i * i * 31 + i) % 251),
      auto,
    ),
  )
  expect(error.code).toBe('EFTYPE')
  expect(error.message).toContain('looks binary')
})

test.each([1, 7, 1000])('a long first line of unmarked UTF-16 is named as that, in chunks of %i bytes', (size) => {
  const bytes = Buffer.from(`${'a'.repeat(200)}\n`, 'utf16le')
  expect(() => [...readLinesSync(cut(bytes, [size]), { maxLineBytes: 300 })]).toThrow(/looks like UTF-16LE/)
})

test("a checkpoint at offset 0 does not ask again what 'auto' has judged", () => {
  const from = { version: 1, offset: 0, line: 0, encoding: 'UTF-8', state: 0 }
  const wide = Buffer.from('one two\n', 'utf16le')
  expect([...readLinesSync(wide, { encoding: 'auto', from, onWarning() {} })]).toEqual(['o\0n\0e\0 \0t\0w\0o\0', '\0'])
})
