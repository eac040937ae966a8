import type { Codec } from '../../encodings/codec.js'
import { indexOf, lastIndexOf } from '../../encodings/platform/index.js'
import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { utf16be, utf16le } from '../../encodings/unicode/utf16.js'
import { utf32be, utf32le } from '../../encodings/unicode/utf32.js'
import { hasBinaryControls } from './binary.js'
import { certain, type Detection, guessed } from './detection.js'
import { textCost } from './model/text-cost.js'
import { type Reading, readAll, readSample } from './reading.js'
import { findUnmarkedUnicode } from './unmarked-unicode.js'

const FORMS = [utf32le, utf32be, utf16le, utf16be]

const HEAD_BYTES = 4096
/** A change of width is judged by this many bytes on each side. */
const SEAM_BYTES = 128
/** One bad sequence is forgiven in this many code units, so that the reader can point at it. */
const UNITS_PER_FAULT = 32

/** Text costs less than this for each character, in bits. Other bytes read as UTF-16 cost about 20. */
const MOST_COST = 14.5
const PLAUSIBLE_UNITS = 256
/** A reading must beat the bytes read as UTF-8 by this many bits to count, and by the second number to be certain. */
const MARGIN = 10
const CERTAIN_MARGIN = 20
/** A byte that is bad in UTF-8 may cost this many bits less in a legacy encoding. */
const LEGACY_SAVING = 12
/** Without a NUL, fewer bytes than this could as well be a legacy encoding. */
const LEAST_BYTES_WITHOUT_NUL = 16

/** Recognises UTF-16 and UTF-32 without a byte order mark, from the start of an input. */
export function detectWideUnicode(bytes: Uint8Array): Detection | undefined {
  const head = bytes.subarray(0, HEAD_BYTES)
  const narrow = readAll(utf8, head)
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are the high bytes of the alphabets in UTF-16
  if (!/[\x00-\x06\x0e]/.test(narrow.text) && (narrow.faults === 0 || !mayBeWideCjk(head))) return undefined

  const plain = findUnmarkedUnicode(head)
  let best: { codec: Codec; cost: number; faults: number } | undefined
  for (const codec of FORMS) {
    const reading = readSample(codec, head, head.length / UNITS_PER_FAULT)
    if (reading === undefined || !isText(reading)) continue
    const { text, faults } = reading
    if (codec.name === plain && faults === 0 && isMostlyAscii(text)) return certain(codec.name)
    // Bytes that are valid UTF-32 are so by design, whatever they spell.
    const cost = codec.unitBytes === 4 || isPlausible(text) ? costOf(reading) : Infinity
    if (cost < (best?.cost ?? Infinity)) best = { codec, cost, faults }
  }
  if (best === undefined) return undefined

  const hasPattern = head.includes(0) || best.codec.name === plain
  const margin = costOf(narrow) - best.cost
  if (margin < MARGIN || (!hasPattern && head.length < LEAST_BYTES_WITHOUT_NUL)) return undefined
  const sure = hasPattern && best.faults === 0 && margin >= CERTAIN_MARGIN + LEGACY_SAVING * narrow.faults
  return sure ? certain(best.codec.name) : guessed(best.codec.name, 0.8)
}

/** CJK text in UTF-16 has bytes of all values. Most other text is nearly all ASCII, or has many spaces. */
function mayBeWideCjk(head: Uint8Array): boolean {
  const shareOf = (test: (byte: number) => boolean): number => head.filter(test).length / head.length
  const high = shareOf((byte) => byte >= 0x80)
  return head.length >= LEAST_BYTES_WITHOUT_NUL && high > 0.1 && shareOf((byte) => byte === 0x20) < 0.07
}

/** Leaves off UTF-16 or UTF-32 that follows lines of bytes, as where another program has appended to a file. */
export function withoutWideTail(bytes: Uint8Array): Uint8Array {
  const nul = indexOf(bytes, 0)
  if (nul < 2) return bytes
  // A line feed just before the first NUL may be the last of the bytes, or half of the first wide one.
  const seams = [nul - 1, nul].map((end) => lastIndexOf(bytes.subarray(0, end), LINE_FEED) + 1)
  return bytes.subarray(
    0,
    [...new Set(seams)].find((seam) => seam > 0 && isSeam(bytes, seam)),
  )
}

function isSeam(bytes: Uint8Array, seam: number): boolean {
  const start = Math.max(0, seam - (seam % 4) - SEAM_BYTES)
  const after = bytes.subarray(seam, seam + SEAM_BYTES)
  if (detectWideUnicode(after) === undefined) return false
  const before = readAll(utf8, bytes.subarray(start, seam))
  const apart = costOf(before) - LEGACY_SAVING * before.faults + wideCost(after)
  return apart + MARGIN < wideCost(bytes.subarray(start, seam + SEAM_BYTES))
}

function wideCost(bytes: Uint8Array): number {
  return Math.min(...FORMS.map((codec) => costOf(readAll(codec, bytes))))
}

function costOf({ text, cut }: Reading): number {
  return textCost(text) + 8 * cut
}

/** Where NULs are a tenth of the units, the data is an array of numbers, or a wider form. */
function isText({ text, faults }: Reading): boolean {
  const units = Uint16Array.from({ length: text.length }, (_, i) => text.charCodeAt(i))
  const nulRuns = text.match(/\0+/g)?.length ?? 0
  const { length } = text.replaceAll('\0', '')
  return length > 0 && nulRuns <= length / 10 && faults <= length / UNITS_PER_FAULT && !hasBinaryControls(units)
}

/** A run counts once: two ASCII spaces make a dagger, and a long run of anything is cheap. */
function isPlausible(text: string): boolean {
  const squeezed = text.replace(/(.)\1+/gsu, '$1').slice(0, PLAUSIBLE_UNITS)
  return textCost(squeezed) <= MOST_COST * squeezed.length
}

/** The common case, which needs no tables. */
function isMostlyAscii(text: string): boolean {
  return text.replace(/[ -~\t\r\n]/g, '').length <= text.length / 10
}
