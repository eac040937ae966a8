import type { Codec } from '../../encodings/codec.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { utf16be, utf16le } from '../../encodings/unicode/utf16.js'
import { utf32be, utf32le } from '../../encodings/unicode/utf32.js'
import { hasBinaryControls } from './binary.js'
import { certain, type Detection, guessed } from './detection.js'
import { type Reading, readSample } from './reading.js'
import { textCost } from './text-cost.js'
import { findUnmarkedUnicode } from './unmarked-unicode.js'

const HEAD_BYTES = 4096
/** One bad sequence is forgiven in this many code units, so that the reader can point at it. */
const UNITS_PER_FAULT = 32

/** Text costs less than this for each character, in bits. Other bytes read as UTF-16 cost about 20. */
const MOST_COST = 14.5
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
  const narrow = readSample(utf8, head, Infinity) as Reading
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are the high bytes of the alphabets in UTF-16
  if (narrow.faults === 0 && !/[\x00-\x06\x0e]/.test(narrow.text)) return undefined

  const plain = findUnmarkedUnicode(head)
  let best: { codec: Codec; cost: number; faults: number } | undefined
  for (const codec of [utf32le, utf32be, utf16le, utf16be]) {
    const reading = readSample(codec, head, head.length / UNITS_PER_FAULT)
    if (reading === undefined || !isText(reading)) continue
    const { text, faults, cut } = reading
    if (codec.name === plain && faults === 0 && isMostlyAscii(text)) return certain(codec.name)
    const cost = textCost(text) + 8 * cut
    // Bytes that are valid UTF-32 are so by design, whatever they spell.
    const plausible = codec.unitBytes === 4 || isPlausible(text)
    if (plausible && cost < (best?.cost ?? Infinity)) best = { codec, cost, faults }
  }
  if (best === undefined) return undefined

  const hasPattern = head.includes(0) || best.codec.name === plain
  const margin = textCost(narrow.text) + 8 * narrow.cut - best.cost
  if (margin < MARGIN || (!hasPattern && head.length < LEAST_BYTES_WITHOUT_NUL)) return undefined
  const sure = hasPattern && best.faults === 0 && margin >= CERTAIN_MARGIN + LEGACY_SAVING * narrow.faults
  return sure ? certain(best.codec.name) : guessed(best.codec.name, 0.8)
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
  const squeezed = text.replace(/(.)\1+/gsu, '$1')
  return textCost(squeezed) <= MOST_COST * squeezed.length
}

/** The common case, which needs no tables. */
function isMostlyAscii(text: string): boolean {
  return text.replace(/[ -~\t\r\n]/g, '').length <= text.length / 10
}
