import fc from 'fast-check'
import { expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { hex } from '../support/chunks.js'
import { seeded } from '../support/seeded.js'
import { GLIBC_MULTI_BYTE } from './repertoires.js'
import { decodeReplacing, MULTI_BYTE, UNICODE } from './sequences.js'

const TELLING_BYTES = hex('00 0a 30 39 40 5c 80 81 8e 8f 90 a0 a1 b0 bf c2 d8 dc e0 ed f0 fe ff')
const TEXTS = ['a', '\n', '0', 'é', 'あ', '表', '丂', '😀', '한']

test.each([...UNICODE, ...MULTI_BYTE, ...GLIBC_MULTI_BYTE, 'windows-1252'])(
  'cutting %s at a boundary changes nothing, whatever came before and however it is damaged',
  (name) => {
    const codec = getEncoding(name)
    const pieces = [...TEXTS.map((text) => codec.encode(text, 0, true).bytes), ...Array.from(TELLING_BYTES, (b) => [b])]
    const inputs = fc.array(fc.constantFrom(...pieces), { minLength: 4, maxLength: 16 })
    const property = fc.property(inputs, (picked) => {
      const bytes = Uint8Array.from(picked.flatMap((piece) => [...piece]))
      const whole = decodeReplacing(codec, bytes)
      for (let start = 0; start <= bytes.length; start += codec.unitBytes ?? 1) {
        const found = codec.findBoundary(bytes.subarray(start))
        if (found < 0) continue
        const halves = [bytes.subarray(0, start + found), bytes.subarray(start + found)]
        expect(halves.map((half) => decodeReplacing(codec, half)).join('')).toBe(whole)
      }
    })
    fc.assert(property, seeded(100))
  },
)

test.each([
  ['UTF-8', '61', 0],
  ['UTF-8', '81 82 e3', 2],
  ['UTF-8', '80 80 80 80', 3],
  ['UTF-8', '80 80', -1],
  ['CESU-8', 'ed b8 80 61', 3],
  ['UTF-16LE', '00de 6100', 2],
  ['UTF-16BE', 'd83d de00', 0],
  ['UTF-16BE', 'de', -1],
  ['UTF-32LE', '61000000', 0],
  ['KOI8-R', 'c1', 0],
  ['Shift_JIS', '82 a0 95 5c', 4],
  ['EUC-KR', 'b0 a1 b0 a1', -1],
  ['GB18030', '30 81 30 0a', 4],
])('the first certain boundary of %s in %s is %i', (name, bytes, boundary) => {
  expect(getEncoding(name).findBoundary(hex(bytes))).toBe(boundary)
})
