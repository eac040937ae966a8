import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { indexOfRange } from '../../encodings/simd/index-of-range.js'
import { LONGEST_TEXT } from '../../encodings/simd/layout.js'
import { LineList } from '../../encodings/simd/line-list.js'
import { seeded } from '../support/seeded.js'
import { range } from './sequences.js'
import { withSimd } from './simd-subjects.js'

/** Each has a byte of a terminator, becomes 0 or 255 when it is narrowed to a byte, or makes a line odd. */
const LOOK_ALIKES = [...'aÿþ\u010a\u0a00\u0a0a\u300d\u7fff\u800a\uff0a\0\x04\ufeff\ufffe']
const TERMINATORS = [
  ['\n'],
  ['\r'],
  ['\r\n'],
  ['\r\n', '\n'],
  ['\n', '\r'],
  ['\r\n', '\n', '\r'],
  ['\r\r\n', '\r\n', '\n', '\r'],
  ['\r\r\n', '\n'],
  ['\r\n', '\r\x85', '\n', '\x85', '\r'],
  ['\r\n', '\x85'],
  ['\x01'],
  ['\xfe'],
  ['\0'],
  ['\xff'],
  ['\u010a'],
  ['\n\n'],
]

const texts = fc
  .array(
    fc.tuple(fc.constantFrom(...LOOK_ALIKES, ...TERMINATORS.flat()), fc.oneof(fc.nat(2), fc.nat(2), fc.nat(200))),
    {
      maxLength: 40,
      size: 'max',
    },
  )
  .map((stretches) => stretches.map(([char, count]) => char.repeat(count)).join(''))

/** The bounds by a regular expression, whose alternatives are tried in order. */
function boundsOf(text, terminators) {
  const ends = [...text.matchAll(new RegExp(terminators.join('|'), 'g'))]
  return [0, ...ends.flatMap(({ index, 0: terminator }) => [index, index + terminator.length])]
}

function listed(list, text, mode) {
  withSimd(mode, () => list.fill(text))
  list.seal()
  return [...list.bounds.subarray(0, 2 * list.count + 1)]
}

test.each(TERMINATORS.map((list) => [list]))(
  'lists the lines that end in %j, and the same odd ones on both paths',
  (terminators) => {
    const list = new LineList(terminators, true)
    const property = fc.property(texts, (text) => {
      const [fast, plain] = ['always', 'never'].map((mode) => [String(listed(list, text, mode)), String(list.odd)])
      return plain[0] === String(boundsOf(text, terminators)) && fast.join(';') === plain.join(';')
    })
    fc.assert(property, seeded(60))
  },
)

test('lists a text of nothing but terminators, at the longest that the kernel takes and past it', () => {
  const list = new LineList(['\n'], false)
  for (const text of ['\n'.repeat(LONGEST_TEXT), '\n'.repeat(LONGEST_TEXT + 1)]) {
    expect(String(listed(list, text, 'always'))).toBe(String(boundsOf(text, ['\n'])))
  }
})

test('lists text that the kernel has just made, whatever has used the kernel since', () => {
  const utf8 = getEncoding('utf-8')
  const decode = (text) => withSimd('always', () => utf8.decode(Buffer.from(text), 0, true).text)
  const list = new LineList(['\n'], false)
  const disturbances = [
    () => {},
    () => decode('\n'.repeat(500)),
    () => withSimd('always', () => utf8.decode(Buffer.from([0xff, ...Array(500).fill(0x0a)]), 0, true)),
    () => withSimd('always', () => utf8.encode('\n'.repeat(500), 0, true)),
    () => listed(list, '\n'.repeat(500), 'always'),
  ]
  for (const line of ['ascii\n', 'narrow é\n', 'wide あ\n']) {
    for (const disturb of disturbances) {
      const text = decode(line.repeat(20))
      disturb()
      expect(listed(list, text, 'always')).toEqual(boundsOf(text, ['\n']))
    }
  }
})

test('the kernel needs no indexOf', () => {
  const list = new LineList(['\r\n', '\n', '\r'], false)
  listed(list, 'a', 'always')
  const indexOf = vi.spyOn(String.prototype, 'indexOf')
  withSimd('always', () => list.fill('ab\r\n'.repeat(1000)))
  const calls = indexOf.mock.calls.length
  indexOf.mockRestore()
  expect([calls, list.count]).toEqual([0, 1000])
})

test('finds a code unit of a range at every place, in narrow and in wide text', () => {
  const latin1 = getEncoding('latin1')
  for (const mode of ['always', 'never']) {
    for (const at of range(1, 140)) {
      const narrow = withSimd(
        mode,
        () => latin1.decode(Buffer.from(`\x80${'\xa0'.repeat(at - 1)}\x9f\x7f`, 'latin1'), 0, true).text,
      )
      for (const text of [narrow, narrow.replaceAll('\xa0', '\u0180')]) {
        const found = withSimd(mode, () => [1, at + 1].map((from) => indexOfRange(text, from, 0x80, 0x9f)))
        expect(found).toEqual([at, -1])
      }
    }
  }
})
