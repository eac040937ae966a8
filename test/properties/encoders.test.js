import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { getEncoding, listEncodings } from '../../encodings/registry.js'
import { textIn, validBytes } from '../../src/testing/index.js'
import { IS_FUZZING, seeded } from '../support/seeded.js'

const anyCharacter = fc.oneof(
  fc.integer({ min: 0, max: 0xff }),
  fc.integer({ min: 0, max: 0xffff }),
  fc.integer({ min: 0xd800, max: 0xdfff }),
  fc.integer({ min: 0x10000, max: 0x10ffff }),
  // What encoders tend to write as a look-alike, or to let through although it would be read as a shift.
  fc.constantFrom(0x0e, 0x0f, 0x1b, 0xa5, 0xad, 0x2014, 0x203e, 0x2212, 0x301c, 0xe5e5, 0xfeff, 0xff5e, 0xff71, 0xfffd),
)

function decodeAll(codec, bytes) {
  const { status, text, state } = codec.decode(bytes, 0, true)
  expect(status).toBe('done')
  return { text, state }
}

/** Writes each piece with a call of its own, as a writer does, and returns all the bytes. */
function encodeAll(codec, pieces, initialState = 0) {
  let state = initialState
  let held = ''
  const parts = pieces.map((next, i) => {
    const atEnd = i === pieces.length - 1
    const text = held + next
    held = !atEnd && codec.joinsNext?.(text) ? text.slice(-1) : ''
    const piece = text.slice(0, text.length - held.length)
    const result = codec.encode(piece, state, atEnd)
    expect([result.status, result.read]).toEqual(['done', piece.length])
    state = result.state
    return result.bytes
  })
  return Buffer.concat(parts)
}

function cutText(text, places) {
  const chars = Array.from(text)
  const ends = [...places.map((place) => place % (chars.length + 1)).sort((a, b) => a - b), chars.length]
  return ends.map((end, i) => chars.slice(ends[i - 1] ?? 0, end).join(''))
}

/** One encoding for each kind of encoder. `npm run fuzz` tries them all. */
const SOME = 'UTF-16BE IBM838 Big5 GB18030 EUC-JIS-2004 ISO-2022-JP-2004 ISO-2022-KR ISO-2022-CN HZ UTF-7 IBM1390'
const NAMES = IS_FUZZING ? listEncodings() : SOME.split(' ')

describe.each(NAMES)('the encoder of %s', (name) => {
  const codec = getEncoding(name)
  const { seed, numRuns } = seeded(10)
  const settings = { seed, numRuns: codec.singleByte ? Math.ceil(numRuns / 8) : numRuns }

  test('writes the same bytes, which decode to the text, however the text is cut into calls', () => {
    const property = fc.property(textIn(codec), fc.array(fc.nat(), { maxLength: 5 }), (text, places) => {
      const bytes = encodeAll(codec, cutText(text, places))
      expect(decodeAll(codec, bytes).text).toBe(text)
      expect(bytes).toEqual(encodeAll(codec, [text]))
    })
    fc.assert(property, settings)
  })

  test('ends a text so that another can follow it', () => {
    const property = fc.property(textIn(codec), textIn(codec), (first, second) => {
      const bytes = Buffer.concat([encodeAll(codec, [first, '']), encodeAll(codec, [second])])
      expect(decodeAll(codec, bytes).text).toBe(first + second)
    })
    fc.assert(property, settings)
  })

  test('either keeps a character or stops just before it, and can go on from there', () => {
    const property = fc.property(textIn(codec), anyCharacter, textIn(codec), (before, codePoint, after) => {
      const char = String.fromCodePoint(codePoint)
      const result = codec.encode(before + char + after, 0, true)
      if (result.status === 'done') {
        expect(decodeAll(codec, result.bytes).text).toBe(before + char + after)
        return
      }
      expect(result.read).toBe(before.length)
      expect(codec.encode(char, result.state, true)).toMatchObject({ status: 'illegal', read: 0 })
      const bytes = Buffer.concat([result.bytes, encodeAll(codec, [after], result.state)])
      expect(decodeAll(codec, bytes).text).toBe(before + after)
    })
    fc.assert(property, settings)
  })

  if (codec.stateless) return

  test('goes on from any state in which the decoder stops', () => {
    const property = fc.property(validBytes(codec), textIn(codec), (read, text) => {
      const { state } = decodeAll(codec, read.bytes)
      expect(decodeAll(codec, Buffer.concat([read.bytes, encodeAll(codec, [text], state)])).text).toBe(read.text + text)
    })
    fc.assert(property, settings)
  })
})
