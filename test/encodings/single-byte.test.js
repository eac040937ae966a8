import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { reversible } from '../../encodings/single-byte/reversible.js'
import { hex, toHex } from '../support/chunks.js'
import { SINGLE_BYTE_EBCDIC } from './repertoires.js'
import { BYTES, decodeReplacing, SINGLE_BYTE, textOf } from './sequences.js'

const ALL_BYTES = Buffer.from(BYTES)

iconv.getCodec('ascii')
const singleByteLabels = Object.keys(iconv.encodings).filter(
  (label) => !label.startsWith('_') && iconv.getCodec(label) instanceof iconv.encodings._sbcs,
)

function differingBytes(name, table) {
  const ours = decodeReplacing(getEncoding(name), ALL_BYTES)
  return toHex(BYTES.filter((byte) => ours[byte] !== table[byte]))
}

test("every single-byte label of iconv-lite gives iconv-lite's table, but for three bytes of macintosh", () => {
  expect(singleByteLabels.length).toBeGreaterThan(300)
  for (const label of singleByteLabels) {
    const known = getEncoding(label).name === 'macintosh' ? 'bddbf0' : ''
    expect(differingBytes(label, iconv.decode(ALL_BYTES, label)), label).toBe(known)
  }
})

test.each(['macintosh', 'x-user-defined'])("%s has WHATWG's table", (name) => {
  expect(differingBytes(name, new WhatwgDecoder(name).decode(ALL_BYTES))).toBe('')
})

test('an unassigned byte is a bad sequence of one byte', () => {
  const expected = { status: 'illegal', read: 2, text: '€“', state: 0, length: 1 }
  expect(getEncoding('windows-1252').decode(hex('80 93 81 0a'), 0, false)).toEqual(expected)
})

test('unlike on the web, ascii has seven bits and latin1 is the ISO table', () => {
  expect(decodeReplacing(getEncoding('ascii'), hex('7f 80 ff'))).toBe('\x7f\ufffd\ufffd')
  expect(decodeReplacing(getEncoding('latin1'), hex('80 9f ff'))).toBe('\x80\x9f\xff')
})

describe('reversible', () => {
  test.each([...SINGLE_BYTE, ...SINGLE_BYTE_EBCDIC])('%s gives back every byte that it reads', (name) => {
    const codec = reversible(getEncoding(name))
    const read = BYTES.filter((byte) => textOf(codec, Uint8Array.of(byte)) !== '')
    expect(toHex(codec.encode(textOf(codec, Uint8Array.from(read)), 0, true).bytes)).toBe(toHex(read))
  })

  test.each([
    ['ARMSCII-8', 'a4a5a9abac'],
    ['IBM1161', 'e8e9eaeb'],
    ['IBM838', '51cae1fdfe'],
  ])('rejects the bytes of %s that repeat a character, and no others', (name, repeats) => {
    const variant = reversible(getEncoding(name))
    expect(differingBytes(name, decodeReplacing(variant, ALL_BYTES))).toBe(repeats)
  })

  test.each(['KOI8-R', 'UTF-8', 'Shift_JIS'])('leaves %s as it is', (name) => {
    expect(reversible(getEncoding(name))).toBe(getEncoding(name))
  })
})

test.each([
  ['IBM278', '71 e0', '\\É'],
  ['IBM285', 'a1', '¯'],
  ['IBM871', '4a c0', 'Þþ'],
  ['IBM875', '6a 74 dd', '|\xa0\u0387'],
  ['IBM1026', '9a 9d bc', '₺¸¯'],
])('%s has %s as ICU does, and not as glibc does', (name, bytes, text) => {
  expect(textOf(getEncoding(name), hex(bytes))).toBe(text)
  expect(toHex(getEncoding(name).encode(text, 0, true).bytes)).toBe(toHex(hex(bytes)))
})
