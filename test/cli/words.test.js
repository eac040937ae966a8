import { describe, expect, test } from 'vitest'
import { READER_FLAGS } from '../../src/cli/flags.js'
import { jsonLine, printable } from '../../src/cli/terminal.js'
import { inCommandWords } from '../../src/cli/wording.js'
import { isWindows } from '../support/processes.js'

test.each([
  ['CRLF', '\r\n'],
  ['lf,crlf', ['\n', '\r\n']],
  ['nul,\\x1e', ['\0', '\x1e']],
  [',', ','],
  ['\\r,\\n', '\r,\n'],
  ['lf,', 'lf,'],
])('--newline %s', (text, value) => {
  expect(READER_FLAGS.newline().parseArg(text)).toEqual(value)
})

test.each(['crfl', 'lf,crfl', 'any,nul'])('--newline %s is refused', (text) => {
  expect(() => READER_FLAGS.newline().parseArg(text)).toThrow(/The names are|write any as/)
})

test.each([
  ["name the encoding: 'windows-1252'", 'try -e windows-1252'],
  ['a BOM; tidy drops that', 'a BOM; --tidy drops that'],
  ["set recordFormat to 'VB'", 'set --record-format VB'],
  [
    "name it with encoding: 'koi8-r', or narrow candidates: ['a', 'b']",
    'name it with -e koi8-r, or narrow --candidates a,b',
  ],
  ['set newline or recordLength', 'set --newline or --record-length'],
  ['recordLength 9 is more than maxLineBytes', '--record-length 9 is more than --max-line-bytes'],
  ['resume with follow', 'resume with --follow'],
  ["use logFiles('it\\'s/a*.log')", `use --log-files ${isWindows ? `"it's/a*.log"` : "'it'\\''s/a*.log'"}`],
  ['two zero bytes must follow', 'two zero bytes must follow'],
])('the library says %j', (message, words) => {
  expect(inCommandWords(`raise maxLineBytes:1: ${message}`, 'raise maxLineBytes')).toBe(
    `raise maxLineBytes:1: ${words}`,
  )
})

describe('text from outside', () => {
  const NAME = 'a\x1b]0;x\x07\n\x7f\x9b\u202e\u2028\u{e0041}é語'

  test('is shown, not obeyed', () => {
    expect(printable(NAME)).toBe('a\\x1B]0;x\\x07\\n\\x7F\\x9B\\u{202E}\\u{2028}\\u{E0041}é語')
    expect(printable('نامه\u200cها.txt')).toBe('نامه\u200cها.txt')
  })

  test('keeps its value in JSON', () => {
    expect(jsonLine({ NAME })).toMatch(/^[ -~]+é語"}\n$/)
    expect(JSON.parse(jsonLine({ NAME }))).toEqual({ NAME })
  })
})
