import { createMultibyteDecoder } from '@exodus/bytes/multi-byte.js'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { hex, toHex } from '../support/chunks.js'
import { IS_FUZZING } from '../support/seeded.js'
import { BYTES, decodeReplacing, MULTI_BYTE, product, range, thinned } from './sequences.js'

const DIGITS = range(0x30, 0x39)
const LEADS = range(0x81, 0xfe)
const PAIRS = product(range(0x80, 0xff), BYTES)
const BEFORE_LINE_FEED = product(range(0x80, 0xff), BYTES, [0x0a])
const BEFORE_CHARACTER = product(range(0x80, 0xff), BYTES, [0xe0], [0xa1])

/** The inputs that do not decode as they do in an independent implementation of the WHATWG standard. */
function disagreements(name, inputs) {
  const codec = getEncoding(name)
  const whatwg = createMultibyteDecoder(name.toLowerCase(), true)
  const differing = inputs.filter((bytes) => decodeReplacing(codec, bytes) !== whatwg(bytes))
  return differing.slice(0, 20).map((bytes) => toHex(bytes.subarray(0, 8)))
}

describe.each(MULTI_BYTE)('%s decodes as WHATWG says', (name) => {
  test('every byte and every pair, at the end of the input', () => {
    expect(disagreements(name, [...product(BYTES), ...PAIRS])).toEqual([])
  })

  test('pairs, before a line feed', () => {
    expect(disagreements(name, thinned(BEFORE_LINE_FEED, 7))).toEqual([])
  })

  test('pairs, before a character whose bytes a wrong bad length would split', () => {
    expect(disagreements(name, thinned(BEFORE_CHARACTER, 7))).toEqual([])
  })
})

test('EUC-JP decodes every three-byte sequence as WHATWG says', () => {
  expect(disagreements('EUC-JP', product([0x8f], range(0xa0, 0xff), range(0xa0, 0xff)))).toEqual([])
  expect(disagreements('EUC-JP', product([0x8f], thinned(BYTES, 5), BYTES, [0xa4], [0xa2]))).toEqual([])
})

describe.each(['GB18030', 'GBK'])('%s decodes as WHATWG says', (name) => {
  test('the four-byte sequences below U+10000, and at the ends of the other ranges', () => {
    const tails = Buffer.concat(product([0], DIGITS, LEADS, DIGITS))
    const blocks = (IS_FUZZING ? LEADS : [0x81, 0x82, 0x83, 0x84, 0x90, 0xe3]).map((lead) =>
      tails.map((byte) => byte || lead),
    )
    expect(disagreements(name, blocks)).toEqual([])
  })

  test('a four-byte sequence that is cut short, or broken at its third or fourth byte', () => {
    const leads = [0x81, 0x84, 0x90, 0xe3, 0xfe]
    const broken = product(leads, [0x30, 0x39], BYTES, [0x0a, 0x2f, 0x30, 0x39, 0x3a, 0x80, 0x81, 0xff])
    const fourths = product(leads, [0x30, 0x39], [0x81, 0xfe], BYTES, [0x41])
    expect(disagreements(name, [...product(leads, DIGITS, BYTES), ...broken, ...fourths])).toEqual([])
  })
})

test.each([
  ['Shift_JIS', '41 82', { status: 'incomplete', read: 1, text: 'A' }],
  ['Shift_JIS', '82 0a', { status: 'illegal', read: 0, length: 1 }],
  ['Shift_JIS', 'a0', { status: 'illegal', read: 0, length: 1 }],
  ['EUC-JP', '8f a2', { status: 'incomplete', read: 0 }],
  ['EUC-JP', '8f a2 0a', { status: 'illegal', read: 0, length: 2 }],
  ['GB18030', '81 30 81', { status: 'incomplete', read: 0 }],
  ['GB18030', '81 30 0a', { status: 'illegal', read: 0, length: 1 }],
  ['GB18030', '84 31 a5 30', { status: 'illegal', read: 0, length: 4 }],
  ['Big5', '88 62', { status: 'done', read: 2, text: '\u00ca\u0304' }],
  ['EUC-KR', 'ff', { status: 'illegal', read: 0, length: 1 }],
])('%s judges %s without waiting for a byte that cannot matter', (name, bytes, expected) => {
  expect(getEncoding(name).decode(hex(bytes), 0, false)).toMatchObject(expected)
})
