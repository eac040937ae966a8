// A run goes on past its bad sequences. These inputs are long and dense enough to go that way, with and without the kernel.
import { isUtf8 } from 'node:buffer'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { decode, getEncoding, readLinesSync } from '../../src/index.js'
import { fgetpos, fgetwc, fgetwln, fmemopen, fsetpos, ungetwc } from '../../src/stdio/index.js'
import { withSimd } from '../encodings/simd-subjects.js'
import { ascii, drain, hex } from '../support/chunks.js'
import { fgetwln as command } from '../support/processes.js'
import { modelRead } from '../support/reader-model.js'
import { seeded } from '../support/seeded.js'

const quiet = { onWarning() {} }

/** Whole and cut sequences of every length, overlong forms, a surrogate and what lies past U+10FFFF. */
const PIECES = '61 0a 0d0a c3a9 e38182 f09f9880 e9 80 ff c3 e381 f09f98 c0af e080af eda080 f4908080 8140 81 a0'.split(
  ' ',
)
const damaged = fc
  .array(fc.tuple(fc.constantFrom(...PIECES), fc.oneof(fc.constant(1), fc.nat(3), fc.nat(70))), {
    maxLength: 60,
    size: 'max',
  })
  .map((stretches) => hex(`61${stretches.map(([piece, count]) => piece.repeat(count)).join('')}`))

/** Each line, with all that the reader tells about the place after it. */
function readWithPlaces(bytes, options) {
  const reader = readLinesSync(bytes, { ...options, ...quiet })
  const lines = Array.from(reader, (text) => {
    const { line, offset, state } = reader.checkpoint()
    return { text, line, offset, state }
  })
  return { lines, invalidCount: reader.invalidCount }
}

describe.each(['always', 'never'])('with the kernel %s on', (mode) => {
  test("'replace' gives the text that TextDecoder gives, also across runs", () => {
    const property = fc.property(damaged, fc.constantFrom(1, 1, 1, 150), (unit, copies) => {
      const bytes = Buffer.concat(Array(copies).fill(unit))
      const text = withSimd(mode, () => decode(bytes, { onInvalid: 'replace', ...quiet }))
      return text === new TextDecoder().decode(bytes)
    })
    fc.assert(property, seeded(150))
  })

  test('lines, places and counts are those of a reader that takes one sequence at a time', () => {
    const options = fc.record({
      encoding: fc.constantFrom('utf-8', 'utf-8', 'shift_jis', 'gb18030', 'us-ascii'),
      onInvalid: fc.constantFrom('replace', 'escape', 'skip-line'),
      recordLength: fc.constantFrom(undefined, undefined, 1, 10),
    })
    const property = fc.property(damaged, options, (bytes, given) => {
      const expected = modelRead(getEncoding(given.encoding), bytes, given)
      expect(withSimd(mode, () => readWithPlaces(bytes, given))).toEqual(expected)
    })
    fc.assert(property, seeded(150))
  })

  test('a fallback of several bytes a character reads each damaged line, and counts it once', () => {
    const kinds = [
      [iconv.encode('表示する', 'cp932'), '表示する', 1],
      [Buffer.from('déjà vu'), 'déjà vu', 0],
      [ascii(''), '', 0],
      [hex('ff 61 ff'), '\ufffda\ufffd', 2],
    ]
    const rows = Array.from({ length: 9000 }, (_, row) => kinds[(row * row + (row >> 3)) % kinds.length])
    const bytes = Buffer.concat(rows.flatMap(([line]) => [line, hex('0d0a')]))
    const { lines, invalidCount } = withSimd(mode, () =>
      readWithPlaces(bytes, { fallback: 'cp932', onInvalid: 'replace' }),
    )
    let offset = 0
    const expected = rows.map(([line, text], index) => {
      offset += line.length + 2
      return { text, line: index + 1, offset, state: 0 }
    })
    expect(lines).toEqual(expected)
    expect(invalidCount).toBe(rows.reduce((sum, [, , count]) => sum + count, 0))
  })

  test('a line in such a fallback is held to maxLineBytes', () => {
    const bytes = iconv.encode(`${'表'.repeat(50)}\n${'表'.repeat(50)}a\nb\n`, 'cp932')
    const { lines, error } = withSimd(mode, () => drain(readLinesSync(bytes, { fallback: 'cp932', maxLineBytes: 100 })))
    expect([lines, error?.code]).toEqual([['表'.repeat(50)], 'EOVERFLOW'])
  })

  const newlines = ['any', '\n', '\r', '\r\n', ['\n', '\r\n']].map((newline) => [newline])
  test.each(newlines)('a mix of UTF-8 and such a fallback is read line by line, with newline %j', (newline) => {
    const text = fc.string({ unit: fc.constantFrom(...'a 表示あ①\n\r'), maxLength: 9 })
    const rows = fc.array(fc.tuple(text, fc.constantFrom('utf8', 'cp932')), { minLength: 2, size: 'medium' })
    const property = fc.property(rows, (drawn) => {
      // The bytes of ﾃｩ are also UTF-8.
      const some = [...drawn, ['表\nﾃｩ\n示\rﾃｩ', 'cp932'], ['あ', 'utf8']]
      const end = typeof newline === 'string' && newline !== 'any' ? newline : '\r\n'
      const unit = Buffer.concat(some.map(([line, encoding]) => iconv.encode(line + end, encoding)))
      const bytes = Buffer.alloc(unit.length * Math.ceil(50_000 / unit.length), unit)
      const parts = bytes.latin1Slice().split(newline === 'any' ? /\r\n?|\n/ : newline === end ? end : /\r?\n/)
      const lines = parts.slice(0, -1).map((part) => Buffer.from(part, 'latin1'))
      const options = { newline, fallback: 'cp932', ...quiet }
      const read = withSimd(mode, () => [...readLinesSync(bytes, options)])
      expect(read).toEqual(lines.map((line) => iconv.decode(line, isUtf8(line) ? 'utf8' : 'cp932')))
    })
    fc.assert(property, seeded(4))
  })
})

test.each([
  [{ newline: '\ufffd', onInvalid: 'replace' }, 'a\ufffdb', 'efbfbd'],
  [{ newline: '§', fallback: 'windows-1252' }, 'a§b', 'c2a7'],
])('what stands for a bad sequence ends no line, under %j', (options, line, terminator) => {
  expect([...readLinesSync(hex(`61 a7 62 ${terminator}`.repeat(50)), options)]).toEqual(Array(50).fill(line))
})

test('a codec of the user is called again after each bad sequence, with the rest of the run', () => {
  const { decode: builtIn } = getEncoding('utf-8')
  const lengths = []
  const counting = (bytes, state, atEnd) => lengths.push(bytes.length) && builtIn(bytes, state, atEnd)
  const encoding = { name: 'mine', stateless: true, decode: counting }
  expect([...readLinesSync(hex('61ff0a 62ff0a 630a'), { encoding, onInvalid: 'replace' })]).toEqual([
    'a\ufffd',
    'b\ufffd',
    'c',
  ])
  expect(lengths.slice(-3)).toEqual([8, 6, 3])
})

test.each([
  ['the same answer', () => '?'],
  ['an answer for each byte', (error) => `<${error.bytes[0]}>`],
  ['another answer each time', (error) => String(error.offset % 7)],
])('in a long line, each partial has the earlier answers of a function that gives %s', (_, answer) => {
  let expected = ''
  let wrong = 0
  const onInvalid = (error) => {
    expected += 'caf'
    if (error.partial.length !== expected.length || (error.offset % 97 < 4 && error.partial !== expected)) wrong++
    expected += answer(error)
    return answer(error)
  }
  const [line] = readLinesSync(ascii('caf\xe9caf\xe8caf\xe9'.repeat(5000)), { onInvalid })
  expect([wrong, line === expected]).toEqual([0, true])
})

test('convert -c leaves out bad sequences, and keeps a pair whose low half is what stands for them', () => {
  const { bytes } = command(['convert', '-c', '--eol', 'lf'], hex('f0a08fbe ff 0d ff 0a'.repeat(100)))
  expect(bytes).toEqual(Buffer.from('\u{203fe}\n\n'.repeat(100)))
})

test.each(['ibm037', 'utf-16be', 'shift_jis'])('a record in %s may hold a line feed', (encoding) => {
  const records = Array.from({ length: 500 }, (_, index) => (index % 100 === 7 ? 'a\nb\r' : String(1000 + index)))
  const { bytes } = getEncoding(encoding).encode(records.join(''), 0, true)
  expect([...readLinesSync(bytes, { encoding, recordLength: bytes.length / 500, keepEnds: true })]).toEqual(records)
})

test('pushback and a stored position inside a record leave the later records in step', () => {
  const fp = fmemopen(ascii('abcdefghijkl'), { recordLength: 4 })
  fgetwc(fp)
  const position = fgetpos(fp)
  ungetwc('X', fp)
  expect([fgetwln(fp), fgetwln(fp)]).toEqual(['Xbcd', 'efgh'])
  fsetpos(fp, position)
  expect([fgetwln(fp), fgetwln(fp)]).toEqual(['bcd', 'efgh'])
})
