// Checkpoints hold these values for ever. Add to this file, and never change a value in it.
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { raw, SHIFTING, SHIFTING_EBCDIC } from './repertoires.js'
import { range } from './sequences.js'

/** Each row: the bytes that lead to a state, its value, its name, and bytes that go on from it, with their text. */
const JAPANESE = [
  ['\x1b$B\x1b(B', 0, 'ASCII', '\\', '\\'],
  ['\x1b(J', 1, 'JIS X 0201 Roman', '\\', '¥'],
  ['\x1b$B', 2, 'JIS X 0208', '$"', 'あ'],
  ['\x1b$@\n', 2, 'JIS X 0208', '$"', 'あ'],
  ['\x1b(I', 3, 'JIS X 0201 katakana', '1', 'ｱ'],
]
const JIS_X_0213 = [
  ...JAPANESE,
  ['\x1b$(O', 7, 'JIS X 0213 plane 1 of 2000', '$w', 'か\u309a'],
  ['\x1b$(Q', 8, 'JIS X 0213 plane 1', '.!', '俱'],
  ['\x1b$(P', 9, 'JIS X 0213 plane 2', '!!', '\u{20089}'],
]
const CHINESE = [
  ['\x1b$)A\x1b$*H\n', 0, 'ASCII', 'VP', 'VP'],
  ['\x1b$)A', 0x20, 'ASCII, G1 is GB 2312', '\x0eVP', '中'],
  ['\x1b$)G', 0x30, 'ASCII, G1 is CNS 11643 plane 1', '\x0eD!', '一'],
  ['\x1b$*H', 0x300, 'ASCII, G2 is CNS 11643 plane 2', '\x1bN!!', '乂'],
  ['\x0e', 0x10000, 'shifted out to no set', '\x0fVP', 'VP'],
  ['\x1b$)A\x0e', 0x10020, 'GB 2312', 'VP', '中'],
  ['\x1b$*H\x1b$)G\x0e', 0x10330, 'CNS 11643 plane 1, G2 is CNS 11643 plane 2', 'D!\x1bN!!D!', '一乂一'],
  ['\x1b$)A\x0e\n', 0x20000, 'after a line that lacks its SI', '\x0fVP', 'VP'],
]
/** RFC 2152 has `ZeVnLIqe` for 日本語, and `ImIDkQ` for ≢Α. `AOkA6Q` is éé. */
const base64 = (opener) => [
  [`${opener}AOk-`, 0, 'direct', 'AOk', 'AOk'],
  [`${opener}ZeVnLIqe`, 1, 'base64', 'AOk-', 'é'],
  [`${opener}ImI`, 2, 'base64, after 2 zero bits', 'DkQ-', 'Α'],
  [`${opener}AOkA6Q`, 3, 'base64, after 4 zero bits', 'Dp-', 'é'],
  [`${opener}ZeVnLI`, 4, 'base64, 2 bits (00) into a sextet', 'Iqe-', '語'],
  [`${opener}ZeVnL4`, 7, 'base64, 2 bits (11) into a sextet', '4qe-', '語'],
  [`${opener}ZeB`, 16, 'base64, 4 bits (0000) into a sextet', 'BnLA-', '本'],
  [`${opener}ZeV`, 21, 'base64, 4 bits (0101) into a sextet', 'VnLIqe-', '本語'],
  [`${opener}Ze9`, 31, 'base64, 4 bits (1111) into a sextet', '9nLA-', '本'],
]
const STATES = {
  'ISO-2022-JP': JAPANESE,
  'ISO-2022-JP-2': [
    ...JAPANESE,
    ['\x1b$(D', 4, 'JIS X 0212', '0!', '丂'],
    ['\x1b$A', 5, 'GB 2312', 'VP', '中'],
    ['\x1b$(C', 6, 'KS X 1001', '0!', '가'],
    ['\x1b.A', 0x100, 'ASCII, G2 is ISO-8859-1', '\x1bNa', 'á'],
    ['\x1b.F\x1b$B', 0x202, 'JIS X 0208, G2 is ISO-8859-7', '\x1bNa$"', 'αあ'],
    ['\x1b.F\x1b$B\n', 2, 'JIS X 0208', '$"', 'あ'],
  ],
  'ISO-2022-JP-3': JIS_X_0213,
  'ISO-2022-JP-2004': JIS_X_0213,
  'ISO-2022-KR': [
    ['a', 0, 'ASCII', '0!', '0!'],
    ['\x1b$)C\n', 0x10, 'ASCII, G1 is KS X 1001', '\x0e0!', '가'],
    ['\x1b$)C\x0e', 0x10010, 'KS X 1001', '0!', '가'],
    ['\x0e', 0x10010, 'KS X 1001', '0!', '가'],
    ['\x0e\n', 0x20010, 'after a line that lacks its SI, G1 is KS X 1001', '\x0e0!', '가'],
  ],
  'ISO-2022-CN': CHINESE,
  'ISO-2022-CN-EXT': [
    ...CHINESE,
    ['\x1b$)E', 0x40, 'ASCII, G1 is ISO-IR-165', '\x0eVP', '中'],
    ['\x1b$+I', 0x3000, 'ASCII, G3 is CNS 11643 plane 3', '\x1bO!!', '丨'],
    ['\x1b$+J', 0x4000, 'ASCII, G3 is CNS 11643 plane 4', '\x1bO!!', '\u{20086}'],
    ['\x1b$+K', 0x5000, 'ASCII, G3 is CNS 11643 plane 5', '\x1bO!!', '\u{200d1}'],
    ['\x1b$+L', 0x6000, 'ASCII, G3 is CNS 11643 plane 6', '\x1bO!!', '\u{2f802}'],
    ['\x1b$+M', 0x7000, 'ASCII, G3 is CNS 11643 plane 7', '\x1bO!!', '\u{20055}'],
  ],
  'HZ-GB-2312': [
    ['~{~}', 0, 'ASCII', 'VP', 'VP'],
    ['~{', 1, 'GB 2312', 'VP', '中'],
    ['~{\n', 2, 'after a line that lacks its ~}', '~}VP', 'VP'],
  ],
  'UTF-7': base64('+'),
  'UTF-7-IMAP': base64('&'),
}
for (const name of SHIFTING_EBCDIC) {
  STATES[name] = [
    ['\x0e\x0f', 0, 'single-byte', '@@', '  '],
    ['\x0e', 1, 'double-byte', '@@', '\u3000'],
    ['\x0e\x25', 2, 'after a line that lacks its SI', '\x0e@@', '\u3000'],
  ]
}

describe.each([...SHIFTING, ...SHIFTING_EBCDIC])('%s', (name) => {
  const codec = getEncoding(name)

  test.each(STATES[name])('%j leads to the state %i, %s, from which %j is %j', (before, state, title, rest, text) => {
    expect(codec.decode(raw(before), 0, false).state).toBe(state)
    expect(codec.describeState(state)).toBe(title)
    expect(codec.decode(raw(rest), state, true)).toMatchObject({ status: 'done', text })
  })

  test.each(STATES[name])('after %j, the encoder goes on from the state of the decoder', (before) => {
    const { read, text, state } = codec.decode(raw(before), 0, false)
    for (const more of ['', 'A', '-', '\n', '\u3000', '\u3000\n\u3000A']) {
      const { status, bytes } = codec.encode(more, state, true)
      const whole = Buffer.concat([raw(before).subarray(0, read), bytes, codec.encode('B', 0, true).bytes])
      expect([status, codec.decode(whole, 0, true).text]).toEqual(['done', `${text}${more}B`])
    }
  })

  test('a value that is no small whole number is no state', () => {
    const values = [-1, 0.5, 1.5, 4.5, Number.NaN, 2 ** 30, 2 ** 32, 2 ** 32 + 4]
    expect(values.filter((value) => codec.describeState(value) !== undefined)).toEqual([])
  })
})

/** Every sum of one value from each list. */
const sums = (...lists) => lists.reduce((all, list) => all.flatMap((sum) => list.map((value) => sum + value)), [0])
const SHIFTS = [0, 0x10000, 0x20000]
/** No register has a digit above 9. */
const CANDIDATES = sums(
  [...SHIFTS, 0x30000, 0x40000],
  ...[0x1000, 0x100].map((unit) => range(0, 8).map((n) => n * unit)),
  range(0, 0xaf),
)

test.each([
  ['ISO-2022-JP', [0, 1, 2, 3]],
  ['ISO-2022-JP-2', sums([0, 0x100, 0x200], range(0, 6))],
  ['ISO-2022-JP-2004', [0, 1, 2, 3, 7, 8, 9]],
  ['ISO-2022-KR', [0, 0x10, 0x10010, 0x20010]],
  ['ISO-2022-CN', sums(SHIFTS, [0, 0x300], [0, 0x20, 0x30])],
  ['ISO-2022-CN-EXT', sums(SHIFTS, [0, 0x3000, 0x4000, 0x5000, 0x6000, 0x7000], [0, 0x300], [0, 0x20, 0x30, 0x40])],
  ['HZ-GB-2312', [0, 1, 2]],
  ['UTF-7', [...range(0, 7), ...range(16, 31)]],
  ['IBM939', [0, 1, 2]],
])('%s has just the documented states, each with a name of its own', (name, states) => {
  const { describeState } = getEncoding(name)
  expect(CANDIDATES.filter((state) => describeState(state) !== undefined)).toEqual(states)
  expect(new Set(states.map(describeState)).size).toBe(states.length)
})
