// The harness on released decoders. A test of a known fault is skipped once that is repaired.
import { StringDecoder } from 'node:string_decoder'
import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { assertDecoder, checkDecoder } from '../../src/testing/index.js'
import { casesOf, isFuzzing } from './effort.js'
import { editedDecoder } from './faulty-decoders.js'

function isFoundOut(subject, law) {
  return checkDecoder(subject, { seed: 1, laws: [law] }).results[0].status === 'failed'
}

function outputOf({ create }, hex) {
  const decoder = create()
  const bytes = Buffer.from(hex, 'hex')
  try {
    return decoder.decode ? decoder.decode(bytes) : decoder.write(bytes) + (decoder.end() ?? '')
  } catch {
    return null
  }
}

const node = (encoding) => ({ encoding, create: () => new TextDecoder(encoding, { fatal: true }) })
const iconvLite = (encoding) => ({ encoding, fatal: false, create: () => iconv.getDecoder(encoding) })

test.for(
  casesOf(
    [["Node's windows-1252", node('windows-1252'), '80', '€', 'valid-text']],
    [
      ["Node's EUC-KR", node('euc-kr'), '8c63', '똠', 'valid-text'],
      ["Node's Big5", node('big5'), '8862', '\u00ca\u0304', 'valid-text'],
      ["iconv-lite's UTF-16", iconvLite('utf-16le'), '00dc', '\ufffd', 'well-formed'],
      ["iconv-lite's GB18030", iconvLite('gb18030'), 'a6d9', '\ufe10', 'valid-text'],
    ],
  ),
)('%s is found out, for as long as it has its known fault', ([, subject, hex, right, law], { skip }) => {
  skip(outputOf(subject, hex) === right, 'this version does not have the fault')
  expect(isFoundOut(subject, law)).toBe(true)
})

test.runIf(isFuzzing)('the GB18030 table from before 2022 is found out by one of its 18 pairs', () => {
  const subject = editedDecoder('gb18030', (text) => text.replaceAll('\u9fbb', '\ue864'))
  expect(isFoundOut(subject, 'valid-text')).toBe(true)
})

test.runIf(isFuzzing).each([
  ['StringDecoder', () => new StringDecoder('utf8')],
  ['iconv-lite', () => iconv.getDecoder('utf8')],
])('the UTF-8 decoder of %s, with write and end, keeps every law', (_, create) => {
  const { results } = checkDecoder({ encoding: 'utf-8', fatal: false, create }, { seed: 1 })
  expect(results.slice(0, 8).map(({ status }) => status)).toEqual(Array(8).fill('passed'))
})

const LONGER = 'utf-8 utf-16le utf-16be shift_jis euc-jp iso-2022-jp gbk gb18030 big5 euc-kr'.split(' ')
const SINGLE_BYTE = [
  ...[2, 3, 4, 5, 6, 7, 8, '8-i', 10, 13, 14, 15, 16].map((part) => `iso-8859-${part}`),
  ...[874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((page) => `windows-${page}`),
  ...['ibm866', 'koi8-r', 'koi8-u', 'macintosh', 'x-mac-cyrillic', 'x-user-defined'],
]
/** Labels that mean something else on the web, or leave the byte order open. */
const OTHER_LABELS = ['ascii', 'latin1', 'iso-8859-9', 'iso-8859-11', 'tis-620', 'koi8-ru', 'x-mac-ukrainian', 'utf-16']

function whatwg(encoding, options) {
  return { encoding, fatal: options.fatal, create: () => new WhatwgDecoder(encoding, options) }
}

const LABELS = casesOf(['latin1'], [...LONGER, ...SINGLE_BYTE, ...OTHER_LABELS])

test.each(LABELS)('@exodus/bytes passes for %s, fatal and replacing', (label) => {
  for (const fatal of [true, false]) {
    const runs = LONGER.includes(label) ? 400 : 10
    expect(assertDecoder(whatwg(label, { fatal }), { seed: 1, runs }).ok).toBe(true)
  }
})

test.runIf(isFuzzing)('a decoder may keep a leading BOM as well as drop it, but not drop two', () => {
  const options = { seed: 1, laws: ['valid-text'] }
  expect(checkDecoder(whatwg('utf-8', { fatal: true, ignoreBOM: true }), options).ok).toBe(true)
  const dropsTwo = editedDecoder('utf-8', (text) => text.replace(/^\ufeff/, ''))
  expect(checkDecoder(dropsTwo, options).results[0].counterexample.hex).toMatch(/^\[ef bb bf ef bb bf\]/)
})

test("WHATWG's room in windows-1252 does not stretch to reading it as Latin-1", () => {
  const subject = { encoding: 'windows-1252', fatal: false, create: () => new StringDecoder('latin1') }
  const [{ counterexample }] = checkDecoder(subject, { seed: 1, laws: ['valid-text'] }).results
  expect(counterexample.chunks[0]).toHaveLength(1)
  expect(counterexample.chunks[0][0] >> 5).toBe(0x80 >> 5)
  expect(checkDecoder({ ...subject, encoding: 'latin1' }, { seed: 1, runs: 10 }).ok).toBe(true)
})
