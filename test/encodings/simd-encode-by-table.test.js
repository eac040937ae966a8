import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { ByteBuilder } from '../../encodings/shared/byte-builder.js'
import { WINDOW } from '../../encodings/simd/layout.js'
import { seeded } from '../support/seeded.js'
import { withSimd } from './simd-subjects.js'

/** For each encoding, characters that the kernel takes, and some that stop it but can be written. */
const SUBJECTS = [
  ['windows-1252', 'a\né€ÿ', '\0'],
  ['VISCII', 'aẲỮ', '\0'],
  ['IBM037', 'a\n \x9f¢', '\0'],
  ['Shift_JIS', 'a\\あ表ｱ黑\x80', '\0'],
  ['Johab', 'a₩가一', '\0'],
  ['EUC-JP', 'aあｱ', '\0丂'],
  ['GB18030', 'a中€', '\0한😀'],
  ['Big5', 'a中Ê', '\0𧉧'],
]
const LACKING = ['\ud83d', '\ude00', '\\', '\x02', '\u0304', '\uffff']

/** What the encoder makes of the text when it gets no more than a few characters at a time. */
function inPieces(codec, text) {
  const parts = []
  for (const piece of text.match(/.\u0304?/gsu) ?? []) {
    parts.push(codec.encode(piece, 0, true))
    if (parts.at(-1).status === 'illegal') break
  }
  const read = parts.reduce((sum, part) => sum + part.read, 0)
  return {
    status: parts.at(-1)?.status ?? 'done',
    read,
    hex: Buffer.concat(parts.map(({ bytes }) => bytes)).toString('hex'),
  }
}

describe.each(SUBJECTS)('the encoder of %s', (name, common, rare) => {
  const codec = getEncoding(name)

  test('leaves nearly all of an ordinary text to the kernel, over several windows', () => {
    const count = Math.ceil((3 * WINDOW) / common.length)
    const pushAll = vi.spyOn(ByteBuilder.prototype, 'pushAll')
    const { bytes } = withSimd('always', () => codec.encode(common.repeat(count), 0, true))
    const byKernel = pushAll.mock.calls.reduce((sum, [part]) => sum + part.length, 0)
    pushAll.mockRestore()
    expect(Buffer.from(bytes).toString('hex') === inPieces(codec, common).hex.repeat(count)).toBe(true)
    expect(byKernel / bytes.length).toBeGreaterThan(0.99)
  })

  test('gives for a whole text what it gives for its characters one at a time', () => {
    const stretch = fc.tuple(fc.constantFrom(...common), fc.oneof(fc.nat(3), fc.nat(40), fc.nat(300)))
    const piece = fc.oneof(
      { weight: 30, arbitrary: stretch.map(([char, count]) => char.repeat(count)) },
      { weight: 4, arbitrary: fc.constantFrom(...rare) },
      { weight: 1, arbitrary: fc.constantFrom(...LACKING) },
    )
    const property = fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
      const expected = inPieces(codec, pieces.join(''))
      for (const mode of ['always', 'never']) {
        const { status, read, bytes } = withSimd(mode, () => codec.encode(pieces.join(''), 0, true))
        expect({ status, read, hex: Buffer.from(bytes).toString('hex') }).toEqual(expected)
      }
    })
    fc.assert(property, seeded(25))
  })
})

test.each(['UTF-8', 'UTF-16BE', 'UTF-32LE', 'UTF-7', 'latin1', 'Shift_JIS', 'IBM930', 'ISO-2022-JP'])(
  '%s gives a Buffer in Node',
  (name) => {
    for (const length of [0, 1, 100_000]) {
      expect(Buffer.isBuffer(getEncoding(name).encode('a'.repeat(length), 0, true).bytes)).toBe(true)
    }
  },
)
