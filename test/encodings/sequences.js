import { getEncoding } from '../../encodings/registry.js'
import { singleByteEntries } from '../../encodings/single-byte/entries.js'
import { IS_FUZZING } from '../support/seeded.js'

export const UNICODE = ['UTF-8', 'UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE', 'CESU-8']
export const SINGLE_BYTE = singleByteEntries.map(({ name }) => name)
export const MULTI_BYTE = ['Shift_JIS', 'EUC-JP', 'GBK', 'GB18030', 'Big5', 'EUC-KR']

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i)
export const BYTES = range(0, 0xff)

/** Every `step`th item, or all of them under `npm run fuzz`. A prime step meets each value of each byte. */
export const thinned = (items, step) => (IS_FUZZING ? items : items.filter((_, i) => i % step === 0))

/** Every sequence that takes one byte from each list. */
export function product(...lists) {
  const count = lists.reduce((total, list) => total * list.length, 1)
  const all = new Array(count)
  for (let index = 0; index < count; index++) {
    all[index] = new Uint8Array(lists.length)
    for (let place = lists.length - 1, rest = index; place >= 0; place--) {
      all[index][place] = lists[place][rest % lists[place].length]
      rest = Math.floor(rest / lists[place].length)
    }
  }
  return all
}

/** The text of bytes that are valid as a whole, or else `''`. */
export function textOf(codec, bytes) {
  const { status, text } = codec.decode(bytes, 0, true)
  return status === 'done' ? text : ''
}

/** Decodes as WHATWG's decoders do: a bad or cut sequence becomes one U+FFFD. */
export function decodeReplacing(codec, bytes) {
  let text = ''
  for (let at = 0; at < bytes.length; ) {
    const result = codec.decode(bytes.subarray(at), 0, true)
    text += result.status === 'done' ? result.text : `${result.text}\ufffd`
    at = result.status === 'illegal' ? at + result.read + result.length : bytes.length
  }
  return text
}

/** Every byte, and every way to go on from a byte that begins a sequence, but for GB18030's beyond U+FFFF. */
export function sequencesOf(codec) {
  const leads = BYTES.filter((byte) => codec.decode(Uint8Array.of(byte), 0, false).status === 'incomplete')
  const short = [...product(BYTES), ...product(leads, range(0x40, 0xff))]
  const [graphic, digits] = [range(0xa1, 0xfe), range(0x30, 0x39)]
  if (codec.name === 'EUC-JP') return short.concat(product([0x8f], graphic, graphic))
  if (codec.name === 'GB18030') return short.concat(product(range(0x81, 0x84), digits, range(0x81, 0xfe), digits))
  return short
}

/** Every Unicode scalar value, in order. */
export function everyCharacter() {
  const blocks = range(0, 0x21f).filter((block) => block !== 0xd800 / 0x800)
  return blocks.map((block) => String.fromCodePoint(...range(block * 0x800, block * 0x800 + 0x7ff))).join('')
}

/** The canonical name that a label leads to, or `undefined`. */
export function nameOf(label) {
  try {
    return getEncoding(label).name
  } catch (error) {
    if (error.code !== 'ERR_ENCODING_NOT_SUPPORTED') throw error
  }
}
