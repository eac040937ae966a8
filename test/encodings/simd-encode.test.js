import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import { LONGEST_TEXT, OUTPUT_BYTES, WINDOW } from '../../encodings/simd/layout.js'
import { kernelFor } from '../../encodings/simd/switch.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { seeded } from '../support/seeded.js'
import { everyCharacter, range } from './sequences.js'
import { withSimd } from './simd-subjects.js'

const CHARS = [...'a\0\x7f\x80ÿя\u07ff\u0800あ\ud7ff\ue000\uffff\u{10000}😀\u{10ffff}']
const LONE = ['\ud800', '\udbff', '\udc00', '\udfff']

function agrees(text) {
  const [fast, plain] = ['always', 'never'].map((mode) => withSimd(mode, () => utf8.encode(text, 0, true)))
  return fast.status === plain.status && fast.read === plain.read && Buffer.compare(fast.bytes, plain.bytes) === 0
}

test('the kernel writes every character in UTF-8 as Node does', () => {
  const text = everyCharacter()
  const { memory } = withSimd('always', () => kernelFor(1))
  const write = vi.spyOn(memory, 'write')
  expect(Buffer.from(text).equals(withSimd('always', () => utf8.encode(text, 0, true).bytes))).toBe(true)
  expect(write).toHaveBeenCalled()
  write.mockRestore()
})

test('the kernel agrees with the plain encoder on each kind of character at every alignment', () => {
  const starts = ['a', 'я', 'あ', '😀'].flatMap((around) => range(0, 34).map((count) => around.repeat(count)))
  const texts = starts.flatMap((start) => [...CHARS, ...LONE].flatMap((char) => [start + char, start + char + start]))
  expect(texts.filter((text) => !agrees(text))).toEqual([])
})

test('the kernel agrees where a window ends, and where the output is full', () => {
  const counts = [2048, WINDOW, OUTPUT_BYTES / 3, 2048 + WINDOW].flatMap((edge) => range(edge - 3, edge + 1))
  for (const count of counts) {
    for (const end of ['', '😀', '😀a', '\ud83d', '\ud83da', '\ude00a', '\ud83d😀']) {
      expect(agrees('a'.repeat(count) + end) && agrees('あ'.repeat(count) + end), `${count}`).toBe(true)
    }
  }
})

test('the kernel agrees on random text', () => {
  const stretch = fc.tuple(fc.constantFrom(...CHARS), fc.oneof(fc.nat(2), fc.nat(40)))
  const piece = fc.oneof(
    { weight: 40, arbitrary: stretch.map(([char, count]) => char.repeat(count)) },
    { weight: 1, arbitrary: fc.constantFrom(...LONE) },
  )
  const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => agrees(pieces.join('')))
  fc.assert(property, seeded(200))
})

test('lendUtf8 gives the bytes of any well-formed text that fits a window', () => {
  for (const text of ['', CHARS.join(''), 'あ'.repeat(WINDOW), '😀'.repeat(WINDOW / 2)]) {
    expect(Buffer.from(text).equals(withSimd('always', () => lendUtf8(text)))).toBe(true)
  }
})

test('lendUtf8 leaves out one lone surrogate, but keeps it in a pair, and still declines any other', () => {
  const lend = (text) => withSimd('always', () => lendUtf8(text, 0xdffe))
  for (let before = 0; before < 40; before++) {
    const [start, pair] = ['é'.repeat(before), '\udbff\udffe']
    expect(Buffer.from(start + pair + start).equals(lend(`${start}\udffe${pair}\udffe${start}\udffe`))).toBe(true)
    expect(lend(`${start}\udffe\udfff`)).toBeUndefined()
  }
})

test('lendUtf8 declines a lone surrogate, a longer text, and any text while the kernel is off', () => {
  const texts = ['\ude00a', 'a\ud83d', 'a'.repeat(LONGEST_TEXT + 1)]
  expect(withSimd('always', () => texts.map((text) => lendUtf8(text)))).toEqual([undefined, undefined, undefined])
  expect(withSimd('never', () => lendUtf8('a'.repeat(100)))).toBeUndefined()
})
