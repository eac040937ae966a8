// Text of one width in a file of another, as appending from a second program leaves it. Every byte may be valid.
import { latin1Text } from '../../../encodings/platform/index.js'
import { holdsByte, isAsciiPair } from '../../../encodings/simd/line-list.js'
import { LINE_FEED, WORDY_UNITS } from '../../../encodings/simd/line-rules.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'

/** After a BOM in some guise: two Latin letters in UTF-16, three from Greek to Arabic, or one in UTF-32. */
const WIDE_TEXT =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are the high bytes of UTF-16.
  /^(?:\xff\xfe|\xfe\xff|\ufffd\ufffd)?(?:\0?[^\0]\0[^\0]\0|\0[^\0]\0[^\0]|[\0\x03-\x06]?(?:[^\0-\x06][\0\x03-\x06]){3}|\0{0,3}[^\0]\0\0\0[^\0]\0\0\0)/

/** Enough of a line to tell by. */
const SAMPLE_UNITS = 256
const SPACE = 0x20

/** Whether a line that was read as bytes starts like UTF-16 or UTF-32. */
export function startsWide(line: string): boolean {
  return WIDE_TEXT.test(line.slice(0, SAMPLE_UNITS))
}

/** Whether the UTF-16 text at `start` reads better as ASCII. No terminator is within the stretch that tells. */
export function startsNarrow(text: string, start: number, bigEndian: boolean): boolean {
  const limit = Math.min(text.length, start + SAMPLE_UNITS)
  let end = start
  let hasLineFeed = false
  let hasSpace = false
  for (; end < limit && isAsciiPair(text.charCodeAt(end)); end++) {
    hasLineFeed ||= holdsByte(text.charCodeAt(end), LINE_FEED)
    hasSpace ||= holdsByte(text.charCodeAt(end), SPACE)
  }
  if (end - start < (hasLineFeed ? 2 : WORDY_UNITS) || !(hasLineFeed || hasSpace)) return false
  const ascii = latin1Text(bytesOf(text.slice(start, end), bigEndian))
  if (/^[\t -~]{2,}\r\n(?!\r[^\n])/.test(ascii)) return true
  // LF as a high byte makes a Gurmukhi letter, and as a low byte it may make a common ideograph such as U+4E0A.
  const isHigh = (index: number): boolean => index % 2 === (bigEndian ? 0 : 1)
  for (const { index, 0: line } of ascii.matchAll(/[\t -~]{4,}\n(?![^\n]\n)/g))
    if (isHigh(index + line.length - 1)) return true
  return (
    ascii.length >= 2 * WORDY_UNITS &&
    /^[\t\n\r -~]*$/.test(ascii) &&
    /[a-z]{3} [a-z]{3}|[a-z]{4}\n[a-z]{4}/.test(ascii)
  )
}

/** The index at which the last line of a UTF-16 input, which has no terminator, turns to bytes; or -1. */
export function findNarrowEnd(line: string, bigEndian: boolean): number {
  const sample = line.slice(0, SAMPLE_UNITS)
  const { status, text } = utf8.decode(bytesOf(sample, bigEndian), 0, true)
  if (status !== 'illegal' && /^\P{Cc}{7,}\r?\n(?:\P{Cc}{2}|$)/u.test(text) && (text.endsWith('\n') || sample !== line))
    return 0
  for (let index = 0; index < sample.length; index++) {
    const startsStretch = index === 0 || !isAsciiPair(line.charCodeAt(index - 1))
    if (startsStretch && startsNarrow(line, index, bigEndian)) return index
  }
  return -1
}

function bytesOf(text: string, bigEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length))
  for (let index = 0; index < text.length; index++) view.setUint16(2 * index, text.charCodeAt(index), !bigEndian)
  return new Uint8Array(view.buffer)
}
