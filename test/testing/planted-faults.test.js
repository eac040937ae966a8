import { isAscii, isUtf8 } from 'node:buffer'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { assertDecoder, checkDecoder } from '../../src/testing/index.js'
import { seeded } from '../support/seeded.js'
import { casesOf, isFuzzing } from './effort.js'
import {
  editedDecoder,
  shiftingDecoder,
  shiftJisDecoder,
  toyCodec,
  utf8Decoder,
  utf16Decoder,
} from './faulty-decoders.js'

const { seed } = seeded(1)
const SEEDS = Array.from({ length: isFuzzing ? 5 : 1 }, (_, i) => seed + i)

/** A fast path that takes 16 bytes at a time, and does not check the last of them. */
function withCarelessFastPath(codec) {
  const decode = (bytes, state, atEnd) => {
    const plain = bytes.length >= 16 && bytes.subarray(0, 15).every((byte) => byte < 0x80)
    return codec.decode(plain ? bytes.with(15, bytes[15] & 0x7f) : bytes, state, atEnd)
  }
  return { ...codec, decode }
}

/** The fault, the law that it breaks, the most bytes that it takes to show, and the subject. */
const FAULTS = [
  ['loses its state between chunks', 'chunking', 2, utf8Decoder({ forgetsBetweenChunks: true })],
  ['has room for only two pending bytes', 'chunking', 4, utf8Decoder({ holdsTwoBytesOnly: true })],
  ['is reset by an empty chunk', 'chunking', 4, utf8Decoder({ emptyChunkResets: true })],
  ["keeps a view of the caller's chunk", 'chunking', 4, utf8Decoder({ keepsCallersChunk: true })],
  ['strips a BOM from every chunk', 'chunking', 7, utf8Decoder({ stripsBomFromEachChunk: true })],
  ['drops a cut character at the end', 'truncation', 1, utf8Decoder({ dropsTail: true })],
  ['accepts a two-byte overlong', 'bad-input', 2, utf8Decoder({ acceptsOverlongPair: true })],
  ['accepts a four-byte overlong', 'bad-input', 4, utf8Decoder({ acceptsOverlongFour: true })],
  ['accepts values past U+10FFFF', 'bad-input', 4, utf8Decoder({ wrapsPastLastCodePoint: true })],
  ['does not check the fourth byte', 'bad-input', 4, utf8Decoder({ skipsLastTrailCheck: true })],
  ['accepts encoded surrogates', 'well-formed', 3, utf8Decoder({ acceptsSurrogates: true })],
  ['cuts an astral character to 16 bits', 'valid-text', 4, utf8Decoder({ truncatesAstral: true })],
  ['takes a real U+FFFD for an error', 'valid-text', 3, utf8Decoder({ rejects: 0xfffd })],
  ['rejects one character of plane 1', 'valid-text', 4, utf8Decoder({ rejects: 0x10ffe })],
  ['forgets the byteOffset of a view', 'valid-text', 1, utf8Decoder({ ignoresByteOffset: true })],
  [
    'swallows the byte that ends a bad sequence',
    'no-swallow',
    2,
    utf8Decoder({ fatal: false, swallowsBadTrail: true }),
  ],
  ['keeps pending bytes in its module', 'isolation', 4, utf8Decoder({ sharesState: true })],
  ['passes a lone low surrogate', 'well-formed', 2, utf16Decoder({ passesLoneLow: true })],
  [
    'swallows the unit after a high surrogate',
    'no-swallow',
    4,
    utf16Decoder({ fatal: false, swallowsAfterHigh: true }),
  ],
  ['swallows a newline after a lead byte', 'no-swallow', 2, shiftJisDecoder({ fatal: false, swallows: 0x0a })],
  ['has one wrong entry in a double-byte table', 'agreement', 2, shiftJisDecoder({ table: [[0xe3a7, '一']] })],
  ['has one entry too many', 'bad-input', 2, shiftJisDecoder({ table: [[0x86a7, '一']] })],
  [
    'has one wrong entry in a single-byte table',
    'valid-text',
    1,
    editedDecoder('koi8-r', (t) => t.replaceAll('ё', 'е')),
  ],
  ['forgets its shift state between chunks', 'chunking', 5, shiftingDecoder('iso-2022-jp', { forgetsShift: true })],
  [
    'has an ASCII path that forgets a pending lead',
    'bad-input',
    18,
    utf8Decoder({ fastPathSkipsPending: [16, Infinity] }),
  ],
  ['crashes where it means to reject', 'bad-input', 1, utf8Decoder({ crashesAtError: true })],
  ['keeps a cut character for the next input', 'reuse', 1, utf8Decoder({ keepsStateAfterError: true })],
  ['drops the BOM of its first input only', 'reuse', 3, utf8Decoder({ dropsOneBomEver: true })],
  ['starts the next input shifted', 'reuse', 3, shiftingDecoder('iso-2022-jp', { keepsStateBits: -1 })],
  ['is a codec that advances past the error', 'position', 2, toyCodec({ advancesPastError: true })],
  ['is a codec that fails differently on a retry', 'retry', 2, toyCodec({ failsOnlyOnce: true })],
  ['is a codec with a hidden shift state', 'resume', 4, toyCodec({ hidesState: true })],
  ['is a codec that loses the text before an error', 'chunking', 3, toyCodec({ losesTextBeforeError: true })],
  ['is a codec whose bad sequence has no length', 'progress', 1, toyCodec({ givesZeroLength: true })],
  ['is a codec that holds back a CR', 'progress', 1, toyCodec({ holdsBackCr: true })],
  ['is a codec that claims to be stateless', 'progress', 1, toyCodec({ claimsStateless: true })],
  ['is a codec that swallows a newline', 'no-swallow', 2, toyCodec({ swallowsAfterAccent: true })],
  ['is a codec that drops a cut character', 'truncation', 1, toyCodec({ dropsTail: true })],
  ['is a codec that replaces bad bytes itself', 'bad-input', 1, toyCodec({ replacesSilently: true })],
  ['is a codec that disagrees with its encoder', 'valid-text', 3, toyCodec({ hasWrongEntry: true })],
  ['is a codec with a careless fast path', 'bad-input', 16, withCarelessFastPath(getEncoding('us-ascii'))],
  ['is a codec with a hopeful findBoundary', 'boundary', 2, { ...getEncoding('shift_jis'), findBoundary: () => 0 }],
]

/** These take longer to shrink. */
const SLOW_FAULTS = [
  ['has a careless path for chunks of middling size', 'chunking', 66, utf8Decoder({ fastPathSkipsPending: [64, 255] })],
  [
    'has a careless path for very long chunks',
    'chunking',
    65_540,
    utf8Decoder({ fastPathSkipsPending: [60_000, Infinity] }),
  ],
  [
    'has a path for long chunks that forgets a pending lead',
    'chunking',
    1002,
    utf8Decoder({ fastPathSkipsPending: [1000, Infinity] }),
  ],
  [
    'has a path that forgets a lead byte of Shift_JIS',
    'chunking',
    18,
    shiftJisDecoder({ fastPathSkipsPending: [16, 16] }),
  ],
  [
    'has a path that forgets a high surrogate',
    'chunking',
    2052,
    utf16Decoder({ fastPathSkipsPending: [2048, 2048], isFast: (byte) => byte < 0x80 }),
  ],
  [
    'has a path that forgets the shift',
    'chunking',
    520,
    shiftingDecoder('iso-2022-jp', { fastPathForgetsShift: true }),
  ],
]

describe.each(casesOf(FAULTS, SLOW_FAULTS))('a decoder that %s', (_, law, mostBytes, subject) => {
  // A law meets the same inputs alone as in the default run, which the next test confirms.
  test(`breaks ${law} on at most ${mostBytes} bytes`, () => {
    for (const seed of SEEDS) {
      const [result] = checkDecoder(subject, { seed, runs: isFuzzing ? 400 : 40, laws: [law] }).results
      expect(result.status, `seed ${seed}`).toBe('failed')
      const { chunks, hex } = result.counterexample
      expect(Buffer.concat(chunks).length, `seed ${seed}: ${hex}`).toBeLessThanOrEqual(mostBytes)
    }
  })

  test.runIf(isFuzzing)('fails the default run', () => {
    const report = checkDecoder(subject, { seed: 1 })
    expect(report.ok).toBe(false)
    expect(report.results).toContainEqual(expect.objectContaining({ law, status: 'failed' }))
  })
})

test.runIf(isFuzzing)('a decoder with a fixed output buffer is caught by a long input', () => {
  const [result] = checkDecoder(utf8Decoder({ hasFixedBuffer: true }), { seed: 1, laws: ['chunking'] }).results
  expect(Buffer.concat(result.counterexample.chunks).length).toBeGreaterThan(0x10000)
})

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** It passes over each block of 256 ASCII bytes, though a character may be open. Valid text comes out right. */
function skipsBlocks(bytes) {
  const blocks = Array.from({ length: Math.ceil(bytes.length / 256) }, (_, i) => bytes.subarray(256 * i, 256 * i + 256))
  strictUtf8.decode(Buffer.concat(blocks.filter((block) => block.length < 256 || !isAscii(block))))
  return bytes.toString()
}

const trustsLarge = (bytes) => (bytes.length > 2000 ? bytes.toString() : strictUtf8.decode(bytes))

test.each(
  casesOf(
    [
      ['checks no end of a large input', 'truncation', trustsLarge],
      ['forgets a lead byte at the edge of a block', 'bad-input', skipsBlocks],
      ['joins a letter and its accent', 'valid-text', (b) => strictUtf8.decode(b).replace('e\u0301', 'é')],
      ['reads a property of undefined at an error', 'bad-input', (b) => (isUtf8(b) ? b.toString() : b.error.message)],
      ['calls what is no function at an error', 'truncation', (b) => (isUtf8(b) ? b.toString() : b.fail())],
    ],
    [['checks nothing in a large input', 'bad-input', trustsLarge]],
  ),
)('a decoder of UTF-8 that %s breaks %s', (_, law, decode) => {
  expect(checkDecoder({ encoding: 'utf-8', decode }, { seed, runs: 1, laws: [law] }).results[0].status).toBe('failed')
})

test.runIf(isFuzzing)('a decoder that loses a surrogate at the edge of its output buffer is caught', () => {
  const decode = (bytes) => strictUtf8.decode(bytes).replace(/^(.{8191})[\ud800-\udbff]/s, '$1')
  expect(checkDecoder({ encoding: 'utf-8', decode }, { seed, laws: ['valid-text'] }).ok).toBe(false)
})

const LARGE_TEXTS = casesOf(
  [['ASCII', utf8Decoder, (byte) => byte < 0x80]],
  [
    ['line ends', utf8Decoder, (byte) => byte === 0x0a || byte === 0x0d],
    ['astral characters', utf8Decoder, (byte, i) => i % 4 !== 0 || byte >= 0xf0],
    ['half-width katakana', shiftJisDecoder, (byte) => byte > 0xa0 && byte < 0xe0],
  ],
)

test.each(LARGE_TEXTS)('a decoder whose path for %s overflows the stack is caught', (_, decoder, spreads) => {
  const [{ counterexample }] = checkDecoder(decoder({ spreads }), { seed, runs: 1, laws: ['valid-text'] }).results
  expect(counterexample.actual).toContain('Maximum call stack size exceeded')
})

test.runIf(isFuzzing)('a decoder that recurses at each bad byte is caught', () => {
  const from = (bytes, at) => {
    let text = ''
    while (bytes[at] < 0x80) text += String.fromCharCode(bytes[at++])
    return at === bytes.length ? text : `${text}\ufffd${from(bytes, at + 1)}`
  }
  const subject = { encoding: 'us-ascii', fatal: false, decode: (bytes) => from(bytes, 0) }
  expect(checkDecoder(subject, { seed, laws: ['bad-input'] }).results[0].counterexample.actual).toContain('call stack')
})

test.runIf(isFuzzing)('a designation that outlives its input is caught', () => {
  const subject = shiftingDecoder('iso-2022-jp-2', { keepsStateBits: 0xf00 })
  expect(checkDecoder(subject, { seed, laws: ['reuse'] }).results[0].status).toBe('failed')
})

test.each(['efbbbf', 'feff', 'fffe', '0000feff', 'fffe0000'])(
  'a decoder that sniffs %s is caught with no luck',
  (bom) => {
    const subject = editedDecoder('windows-1252', (text, chunk = []) => {
      return Buffer.from(chunk).toString('hex').startsWith(bom) ? text.slice(bom.length / 2) : text
    })
    const [{ counterexample }] = checkDecoder(subject, { seed, runs: 1, laws: ['valid-text'] }).results
    expect(Buffer.concat(counterexample.chunks).toString('hex')).toBe(bom)
  },
)

const SOUND = casesOf(
  [['KOI8-R', editedDecoder('koi8-r', (text) => text)]],
  [
    ['toy', toyCodec()],
    ['UTF-8', utf8Decoder()],
    ['replacing UTF-8', utf8Decoder({ fatal: false })],
    ['replacing UTF-16', utf16Decoder({ fatal: false })],
    ['replacing Shift_JIS', shiftJisDecoder({ fatal: false })],
    ['ISO-2022-JP', shiftingDecoder('iso-2022-jp')],
  ],
)

test.each(SOUND)('without its fault, the %s decoder passes', (_, subject) => {
  expect(assertDecoder(subject, { seed, runs: isFuzzing ? 400 : 10 }).ok).toBe(true)
})

test('a bad sequence may cover NEL only where that ends no line', () => {
  const decode = (bytes) => {
    const read = bytes.includes(0xff) ? bytes.indexOf(0xff) : bytes.length
    const before = { read, text: Buffer.from(bytes.subarray(0, read)).toString('latin1'), state: 0 }
    if (read >= bytes.length - 1) return { ...before, status: read === bytes.length ? 'done' : 'incomplete' }
    return { ...before, status: 'illegal', length: bytes[read + 1] === 0x85 ? 2 : 1 }
  }
  const statusOf = (nelEndsLine) =>
    checkDecoder({ name: 'x-nel', decode, nelEndsLine }, { seed, runs: 5, laws: ['no-swallow'] }).results[0].status
  expect([statusOf(false), statusOf(true)]).toEqual(['passed', 'failed'])
})
