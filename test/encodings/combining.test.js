// The codes that stand for a base and a combining mark. The bytes are those of glibc and ICU.
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { hex, toHex } from '../support/chunks.js'
import { range, textOf } from './sequences.js'
import { withSimd } from './simd-subjects.js'

/** か with U+309A; か; æ with U+0300; æ; ˩˥; ˩; and a character beyond U+FFFF. */
const TEXT = 'か\u309aかæ\u0300æ˩˥˩\u{2000b}'
const BYTES = {
  'Shift_JIS-2004': '82f5 82a9 8663 857b 8685 8684 87a0',
  'EUC-JIS-2004': 'a4f7 a4ab abc4 a9dc abe5 abe4 aea2',
  'ISO-2022-JP-2004': '1b242851 2477 242b 2b44 295c 2b65 2b64 2e22 1b2842',
  'ISO-2022-JP-3': '1b24284f 2477 242b 2b44 295c 2b65 2b64 2e22 1b2842',
  IBM1390: '0e ecb5 4486 ecc3 d67b eccc d946 b342 0f',
  IBM1399: '0e ecb5 4486 ecc3 d67b eccc d946 b342 0f',
}

describe.each(Object.keys(BYTES))('%s', (name) => {
  const codec = getEncoding(name)

  test('reads and writes a sequence as one code', () => {
    expect(textOf(codec, hex(BYTES[name]))).toBe(TEXT)
    expect(toHex(codec.encode(TEXT, 0, true).bytes)).toBe(toHex(hex(BYTES[name])))
  })

  test('lacks U+309A after any other base', () => {
    expect(codec.encode('かあ\u309a', 0, true)).toMatchObject({ status: 'illegal', read: 2 })
    expect(codec.encode('か\u309a\u309a', 0, true)).toMatchObject({ status: 'illegal', read: 2 })
  })

  test('asks a writer to hold back a base, unless it ends a sequence', () => {
    expect(['か', 'aæ', '˩', '˩˥˩', '˥˥'].filter((text) => !codec.joinsNext(text))).toEqual([])
    expect(['', 'あ', 'か\n', 'か\u309a', '˩˥', '˩˥˩˥'].filter(codec.joinsNext)).toEqual([])
  })
})

test('Big5 has sequences too, and an encoding without any has no joinsNext', () => {
  expect(['Ê', 'ê', 'E'].map(getEncoding('Big5').joinsNext)).toEqual([true, true, false])
  expect(['Shift_JIS', 'EUC-TW', 'ISO-2022-JP', 'IBM930'].filter((name) => getEncoding(name).joinsNext)).toEqual([])
})

test.each(['never', 'always'])('a sequence is one code wherever it falls in a long text, with SIMD %s', (mode) => {
  const codec = getEncoding('Shift_JIS-2004')
  for (const count of [...range(0, 40), ...range(250, 275), ...range(1275, 1285)]) {
    const { bytes } = withSimd(mode, () => codec.encode(`${'か'.repeat(count)}か\u309a`.repeat(3), 0, true))
    expect(toHex(bytes) === `${'82a9'.repeat(count)}82f5`.repeat(3), `after ${count}`).toBe(true)
  }
})
