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

test.runIf(isFuzzing)('a decoder of UCS-2 may refuse surrogate pairs, and one of UTF-16 may not', () => {
  const decode = (bytes) => {
    if (/[\ud800-\udfff]/.test(bytes.toString('utf16le'))) throw new TypeError('bad input')
    return bytes.toString('utf16le')
  }
  const isOk = (encoding) => checkDecoder({ encoding, decode }, { seed, laws: ['valid-text'] }).ok
  expect([isOk('ucs-2'), isOk('utf-16le')]).toEqual([true, false])
})
