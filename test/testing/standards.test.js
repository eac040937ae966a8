import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { assertDecoder, checkDecoder } from '../../src/testing/index.js'
import { seeded } from '../support/seeded.js'
import { casesOf, isFuzzing } from './effort.js'
import { strictDecoder } from './strict-decoders.js'

const { seed, numRuns: runs } = seeded(30)

/** Each with a character, and an input that only the built-in codec reads. */
const ALWAYS = [['utf-7-imap', 'é', '&AA4']]
const WHEN_FUZZING = [
  ['iso-2022-kr', '힘', '\x0e0!\x0f'],
  ['utf-7', 'é'],
  ['hz', '齄', '~{0!\n'],
  ['iso-2022-jp', '熙', '\x1b(I1\x1b(B'],
  ['iso-2022-jp-2', '힘', '\x1b$(A0!\x1b(B'],
  ['iso-2022-jp-3', '𠂉', '\x1b$@0!\x1b(B'],
  ['iso-2022-jp-2004', '俱', '\x1b(JA\x1b(B'],
  ['iso-2022-cn', '齄', '\x1b$)A\x0e0! \x0f'],
  ['iso-2022-cn-ext', '齄', '\x0f'],
  ['ibm930', '熙', '\x0e\x45\x41'],
  ...[933, 935, 937, 939, 1364, 1388, 1390, 1399].map((page) => [`ibm${page}`, '熙', '\x0e\x25']),
]

describe.each(casesOf(ALWAYS, WHEN_FUZZING))(
  'a decoder that follows the standard of %s to the letter',
  (encoding, char, lenient) => {
    test.skipIf(lenient === undefined)('refuses an input that the built-in codec reads', () => {
      const bytes = Buffer.from(lenient, 'latin1')
      expect(getEncoding(encoding).decode(bytes, 0, true).status).toBe('done')
      expect(() => strictDecoder(encoding).decode(bytes)).toThrow()
    })

    test('passes', () => {
      const laws = isFuzzing ? undefined : ['valid-text']
      expect(assertDecoder(strictDecoder(encoding), { seed, runs, laws }).results[0].cases).toBeGreaterThan(runs / 4)
    })

    test.runIf(isFuzzing)('is still caught with one wrong character', () => {
      const wrong = strictDecoder(encoding, (text) => text.replaceAll(char, '?'))
      const [{ counterexample }] = checkDecoder(wrong, { seed, runs, laws: ['valid-text'] }).results
      expect(counterexample.expected).toContain(char)
    })
  },
)

/** The built-in codec, with `edit` for its text, and a refusal of any input whose hex and text match `refused`. */
function lenientDecoder(encoding, edit, refused = /$^/) {
  const decode = (bytes) => {
    const { status, text } = getEncoding(encoding).decode(bytes, 0, true)
    if (status !== 'done' || refused.test(`${bytes.toString('hex')} ${text}`)) throw new TypeError('bad input')
    return edit(text, bytes)
  }
  return { encoding, decode }
}

const swap = (from, to) => (text) => text.replaceAll(from, to)
const resultOf = (subject, law = 'valid-text') => checkDecoder(subject, { seed, runs, laws: [law] }).results[0]

describe('input that a decoder may refuse', () => {
  const MISREAD = casesOf(
    [
      ['iso-2022-jp', 'ｱ', 'ｲ'],
      ['iso-2022-jp', '①', 'X', /[②-⑳纊]/],
    ],
    [
      ['iso-2022-jp', '①', 'X'],
      ['iso-2022-jp', 'ﾝ', 'ｿ', /[ｱ-ｵ]/],
      ['iso-2022-jp', '～', '－'],
      ['iso-2022-jp-2', '€', '?'],
      ['iso-2022-jp-3', 'ﾝ', 'ｿ', /1b284a/],
      ['iso-2022-kr', '㉾', '?', /€/],
      ['ucs-2', '😀', '\uf600'],
    ],
  )

  test.each(MISREAD)('must otherwise be read rightly: in %s, %s is not %s', (encoding, right, wrong, refused) => {
    expect(resultOf(lenientDecoder(encoding, swap(right, wrong), refused)).counterexample.expected).toContain(right)
  })

  test.runIf(isFuzzing).each([
    [
      'a text that ends shifted',
      'ibm930',
      (text, bytes) => (bytes.lastIndexOf(0x0e) > bytes.lastIndexOf(0x0f) ? text.slice(0, -1) : text),
    ],
    [
      'a space in a shifted state',
      'iso-2022-kr',
      (text, bytes) => (bytes.includes('\x0e ') ? text.replaceAll(' ', '_') : text),
    ],
    ['a run with no minus', 'utf-7-imap', (text, bytes) => (/&[^-]+$/.test(bytes) ? `${text}\0` : text)],
  ])('must otherwise be read rightly: %s', (_, encoding, edit) => {
    expect(resultOf(lenientDecoder(encoding, edit)).status).toBe('failed')
  })

  test("may have any vendor's reading of a disputed symbol", () => {
    const JIS = { '～': '〜', '∥': '‖', '－': '−', '￠': '¢', '￡': '£', '￢': '¬', '―': '—', '＼': '\\' }
    const subject = lenientDecoder('iso-2022-jp', (text) => text.replace(/[～∥－￠￡￢―＼]/g, (char) => JIS[char]))
    expect(resultOf(subject).status).toBe('passed')
  })

  test.runIf(isFuzzing)('includes a swapped BOM, after which the text must be right', () => {
    const following = (edit) => ({
      encoding: 'utf-16',
      decode(bytes) {
        const isSwapped = bytes[0] === 0xfe && bytes[1] === 0xff
        const text = new WhatwgDecoder(isSwapped ? 'utf-16be' : 'utf-16le', { fatal: true }).decode(bytes)
        return isSwapped ? edit(text) : text
      },
    })
    expect([String, swap('A', 'B')].map((edit) => resultOf(following(edit)).status)).toEqual(['passed', 'failed'])
  })

  test.runIf(isFuzzing)('includes surplus zero bits in UTF-7, which are no character', () => {
    const { decode } = strictDecoder('utf-7')
    const subject = { encoding: 'utf-7', decode: (bytes) => decode(bytes) + (/^\+AA?-$/.test(bytes) ? '\0' : '') }
    expect(resultOf(subject, 'bad-input').status).toBe('failed')
  })
})

test.runIf(isFuzzing)('a decoder of UCS-2 may refuse surrogate pairs, and one of UTF-16 may not', () => {
  const decode = (bytes) => {
    if (/[\ud800-\udfff]/.test(bytes.toString('utf16le'))) throw new TypeError('bad input')
    return bytes.toString('utf16le')
  }
  const isOk = (encoding) => checkDecoder({ encoding, decode }, { seed, laws: ['valid-text'] }).ok
  expect([isOk('ucs-2'), isOk('utf-16le')]).toEqual([true, false])
})
