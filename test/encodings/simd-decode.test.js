import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { TextBuilder } from '../../encodings/shared/text-builder.js'
import { OUTPUT_BYTES, WINDOW } from '../../encodings/simd/layout.js'
import { kernelFor } from '../../encodings/simd/switch.js'
import { toHex } from '../support/chunks.js'
import { IS_FUZZING, seeded } from '../support/seeded.js'
import { BYTES, MULTI_BYTE, product, range, SINGLE_BYTE, sequencesOf, textOf, thinned } from './sequences.js'
import { answers, fill, SUBJECTS, withSimd } from './simd-subjects.js'

const ascii = vi.hoisted(() => ({ scanned: 0 }))
vi.mock('node:buffer', async (original) => {
  const real = await original()
  const isAscii = (bytes) => {
    ascii.scanned += bytes.length
    return real.isAscii(bytes)
  }
  return { ...real, isAscii }
})

afterEach(() => vi.restoreAllMocks())

const ALIGNMENTS = IS_FUZZING ? range(0, 66) : [0, 1, 7, 14, 15, 16, 31, 32, 61, 62, 63, 64, 65]

const join = (pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece)))

function agrees(codec, bytes, atEnd) {
  const [fast, plain] = ['always', 'never'].map((mode) => withSimd(mode, () => answers(codec, bytes, atEnd)))
  return isDeepStrictEqual(fast, plain)
}

/** Stretches of one common sequence, of every length up to a few vectors, with an odd one here and there. */
function inputsOf({ common, odd }) {
  const stretch = fc.tuple(fc.constantFrom(...common), fc.oneof(fc.nat(3), fc.nat(70)))
  const piece = fc.oneof(
    { weight: 12, arbitrary: stretch.map(([bytes, count]) => join(Array(count).fill(bytes))) },
    { weight: 2, arbitrary: fc.constantFrom(...odd) },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 4 }) },
  )
  return fc.array(piece, { maxLength: 30, size: 'max' }).map(join)
}

describe.each(SUBJECTS.map((subject) => [subject.name, subject]))('the fast path of %s', (_, subject) => {
  const { codec, common, odd } = subject
  const [padding] = common
  const step = codec.unitBytes ?? 1

  test('leaves none of an ordinary text to the plain decoder', () => {
    const bytes = Buffer.alloc(join(common).length * 5000, join(common))
    const expected = withSimd('never', () => codec.decode(bytes, 0, true))
    const push = vi.spyOn(TextBuilder.prototype, 'push')
    expect(withSimd('always', () => codec.decode(bytes, 0, true))).toEqual({ ...expected, status: 'done' })
    expect(push).toHaveBeenCalledTimes(0)
  })

  test('agrees with the plain decoder on every odd sequence at the edges of its vectors', () => {
    const failures = []
    for (const around of thinned(common.slice(0, 6).reverse(), 6)) {
      const after = join(Array(20).fill(around))
      for (const piece of [...odd, ...common]) {
        for (const offset of ALIGNMENTS) {
          const before = join([fill(offset * step, around, padding), piece])
          if (!agrees(codec, before, false) || !agrees(codec, join([before, after]))) failures.push(toHex(before))
        }
      }
    }
    expect(failures.slice(0, 5)).toEqual([])
  })

  test('agrees where a window ends, and where the output is full', () => {
    const failures = []
    const pieces = [...odd.slice(0, 2), ...odd.slice(-2), ...common.slice(1, 6)]
    for (const edge of [1024, WINDOW, OUTPUT_BYTES / 2, 2 * WINDOW]) {
      for (const piece of thinned(pieces, 5)) {
        for (let offset = edge - 4; offset <= edge; offset += step) {
          // After an early fault, the next call starts with a short window.
          const start = edge === 1024 ? odd[0] : []
          const bytes = join([start, fill(offset, padding, padding), piece, ...common])
          if (!agrees(codec, bytes)) failures.push(`${toHex(piece)} at ${offset}`)
        }
      }
    }
    expect(failures).toEqual([])
  })

  test('agrees on random input, cut anywhere', () => {
    const property = fc.property(inputsOf(subject), fc.nat(3), fc.boolean(), (bytes, cut, atEnd) =>
      agrees(codec, bytes.subarray(cut, bytes.length - cut), atEnd),
    )
    fc.assert(property, seeded(25))
  })

  test('agrees on large input', () => {
    const property = fc.property(inputsOf(subject), fc.integer({ min: 100, max: 9000 }), (bytes, repeats) => {
      const period = join([bytes, ...Array(repeats).fill(common[repeats % common.length])])
      return agrees(codec, Buffer.alloc(200_000, period))
    })
    fc.assert(property, { ...seeded(1), endOnFailure: true })
  })
})

test.each([...thinned(SINGLE_BYTE, 5), ...MULTI_BYTE])(
  'the fast path of %s has every character of its table',
  (name) => {
    const codec = getEncoding(name)
    const valid = withSimd('never', () => sequencesOf(codec).filter((bytes) => textOf(codec, bytes) !== ''))
    const sparse = valid.flatMap((bytes) => [bytes, Buffer.from('    ')])
    expect([valid, sparse, [Buffer.from(BYTES)]].map((pieces) => agrees(codec, Buffer.concat(pieces)))).not.toContain(
      false,
    )
  },
)

test.each(['UTF-8', ...MULTI_BYTE])('the fast path of %s agrees on pairs of bytes', (name) => {
  const pairs = Buffer.concat(product(thinned(range(0x80, 0xff), 7), BYTES, [0x80, 0x20], [0x20]))
  expect(agrees(getEncoding(name), pairs)).toBe(true)
})

test.each([
  ['EUC-JP', '丂'],
  ['GB18030', '😀'],
  ['Big5', '𧉧'],
  ['Shift_JIS', '\x80'],
  ['Shift_JIS-2004', 'か\u309a¥'],
])('%s goes back and forth between the two decoders, for %j at any density', (name, rare) => {
  const codec = getEncoding(name)
  for (const gap of [0, 30, 70, 1100, 40_000]) {
    const text = `${rare}${'a中'.repeat(gap)}`.repeat(Math.ceil(50_000 / (gap + 1)))
    const { bytes } = codec.encode(text, 0, true)
    expect(withSimd('always', () => textOf(codec, bytes)) === text, `a gap of ${gap}`).toBe(true)
  }
})

describe('the fast path of ISO-2022-JP', () => {
  const codec = getEncoding('ISO-2022-JP')

  test.each([0, 1, 2, 3])('agrees on pairs of bytes, from state %i', (state) => {
    const pairs = product(thinned(BYTES, 9), BYTES)
    const play = () => pairs.map((bytes) => codec.decode(bytes, state, false))
    expect(isDeepStrictEqual(withSimd('always', play), withSimd('never', play))).toBe(true)
  })

  test.each(['', 'a'])('keeps its shift from one window to the next, after %j', (start) => {
    const bytes = Buffer.from(`${start}\x1b$B${'$"'.repeat(3 * WINDOW)}`)
    const expected = { status: 'done', read: bytes.length, text: start + 'あ'.repeat(3 * WINDOW), state: 2 }
    expect(withSimd('always', () => codec.decode(bytes, 0, false))).toEqual(expected)
  })
})

test('codecs that are used in turns do not disturb each other', () => {
  const turn = fc.oneof(...SUBJECTS.map((subject) => fc.tuple(fc.constant(subject.codec), inputsOf(subject))))
  const property = fc.property(fc.array(turn, { minLength: 4 }), (turns) => {
    const play = () => turns.map(([codec, bytes]) => answers(codec, bytes))
    expect(withSimd('always', play)).toEqual(withSimd('never', play))
  })
  fc.assert(property, seeded(15))
})

test('a fast path leaves its input as it was, and reads only the view that it is given', () => {
  for (const { codec, common } of SUBJECTS) {
    for (const bytes of [join(Array(50).fill(common[0])), join(Array(50).fill(common).flat())]) {
      const whole = Uint8Array.from(join([[0xff], bytes, [0xff]]))
      const text = withSimd('always', () => textOf(codec, whole.subarray(1, -1)))
      expect(text).toBe(withSimd('never', () => textOf(codec, bytes)))
      expect(toHex(whole)).toBe(`ff${toHex(bytes)}ff`)
    }
  }
})

describe.each([
  ['UTF-8', [0x61], [0xff]],
  ['UTF-16LE', [0x61, 0], [0, 0xdc]],
  ['windows-1252', [0x61], [0x81]],
  ['Shift_JIS', [0x82, 0xa0], [0xff]],
])('skipping the bad sequences of %s one at a time', (name, good, bad) => {
  test.each([0, 100, 1030])('touches a bounded count of bytes for each, %i bytes apart', (gap) => {
    const bytes = Buffer.alloc((gap + bad.length) * 1000, join([fill(gap, good, good), bad]))
    const { memory } = withSimd('always', () => kernelFor(1))
    const set = vi.spyOn(memory, 'set')
    ascii.scanned = 0
    expect(withSimd('always', () => answers(getEncoding(name), bytes))).toHaveLength(1001)
    const copied = set.mock.calls.reduce((sum, [source]) => sum + source.length, 0)
    expect(copied + ascii.scanned).toBeLessThan(1000 * (gap < 1024 ? 1200 : 2 * WINDOW))
  })
})
