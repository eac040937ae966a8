import { isAscii, latin1Text } from '../../encodings/platform/index.js'
import { getEncoding } from '../../encodings/registry.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { hasBinaryControls, hasBinarySignature } from './binary.js'
import { findBom } from './bom.js'
import { isFew, mayBeChance, mayBePartlyChance } from './chance-utf8.js'
import type { Hints } from './contenders.js'
import { certain, type Detection, guessed, nothingFits, type Verdict } from './detection.js'
import { guessEncoding } from './guess.js'
import { countNonAscii, readSample } from './reading.js'
import { allows, type Candidates } from './resolve-candidates.js'
import { takeSample } from './sample.js'
import { detectHz, detectIso2022 } from './seven-bit.js'
import { detectWideUnicode, withoutWideTail } from './wide-unicode.js'

/** Other encodings form UTF-8 sequences by chance, but not this many, and not this many for each bad one. */
const LEAST_GOOD_UTF8 = 8
const GOOD_UTF8_PER_FAULT = 3

const UTF8_START = /[\xc2-\xf4][\x80-\xbf]/g

const CESU_8 = 'CESU-8'
/** A surrogate pair with each half encoded by itself, as Java and Oracle write an emoji. */
const CESU_PAIR = /\xed[\xa0-\xaf][\x80-\xbf]\xed[\xb0-\xbf][\x80-\xbf]/

/** Names the encoding of a whole input, or of its start. */
export function judge(input: Uint8Array, hints: Hints): Verdict {
  const known = recognise(input, hints.candidates)
  if (known !== undefined) return known
  const sample = takeSample(withoutWideTail(input))
  const verdict = guessEncoding(sample, { head: input, ...hints })
  // A reader has by then delivered that line, and reports the bytes that do not fit it.
  const line = verdict.encoding === utf8.name ? undefined : firstTellingLine(sample)
  return line && isCertainUtf8(line, { candidates: hints.candidates }) ? guessed(utf8.name, 0.5) : verdict
}

/** Whether a line that is more than ASCII shows by itself that it is UTF-8. */
export function isCertainUtf8(line: Uint8Array, hints: Hints): boolean {
  if (readSample(utf8, line, 0) === undefined) return false
  const { encoding, confidence } = recognise(line, hints.candidates) ?? guessEncoding(line, hints)
  return encoding === utf8.name && confidence === 1
}

/** The answer, if the structure of the bytes gives it. `undefined` means that their text has to be weighed. */
export function recognise(input: Uint8Array, candidates: Candidates): Detection | undefined {
  const bom = findBom(input)
  if (bom !== undefined) return certain(bom.codec.name)
  if (hasBinarySignature(input)) return nothingFits()
  const bytes = withoutWideTail(input)
  const wide = detectWideUnicode(bytes)
  if (wide === undefined) return recogniseByteEncoding(bytes, candidates)
  if (allows(candidates, wide.encoding as string)) return wide
  return bytes.includes(0) ? nothingFits() : recogniseByteEncoding(bytes, candidates)
}

function recogniseByteEncoding(bytes: Uint8Array, candidates: Candidates): Detection | undefined {
  const sample = takeSample(bytes)
  if (hasBinaryControls(sample)) return nothingFits()
  if (isAscii(sample)) return detectIso2022(bytes, candidates) ?? detectHz(bytes, candidates) ?? certain('US-ASCII')

  return recogniseUtf8(sample, candidates) ?? detectIso2022(bytes, candidates)
}

function recogniseUtf8(sample: Uint8Array, candidates: Candidates): Detection | undefined {
  const bytes = latin1Text(sample)
  const hasPair = CESU_PAIR.test(bytes)
  // A code page has thousands of bad sequences, and it is slow to go through them all.
  const mostFaults = 2 * (bytes.match(UTF8_START)?.length ?? 0)
  const forms = hasPair && allows(candidates, CESU_8) ? [utf8, getEncoding(CESU_8)] : [utf8]
  const readings = forms.flatMap((form) => {
    const reading = readSample(form, sample, mostFaults)
    return reading ? [{ name: form.name, ...reading }] : []
  })
  const [best] = readings.sort((a, b) => countNonAscii(b) - countNonAscii(a))
  if (best === undefined) return undefined
  const { name, text, faults } = best
  const good = countNonAscii(best)
  // The caller's own candidates are likely enough to be weighed against any few characters.
  const isDoubtful = !hasPair && (candidates === undefined ? mayBePartlyChance(text) : isFew(text))
  if (faults === 0 && good > 0 && !isDoubtful) return certain(name)
  const isMostlyGood = good >= GOOD_UTF8_PER_FAULT * faults && good >= LEAST_GOOD_UTF8 && !mayBeChance(text)
  return faults > 0 && (isMostlyGood || (hasPair && 2 * good >= faults))
    ? guessed(name, good / (good + faults))
    : undefined
}

function firstTellingLine(sample: Uint8Array): Uint8Array | undefined {
  const found = /(?<![^\r\n])[^\r\n\x80-\xff]*[\x80-\xff][^\r\n]*[\r\n]/.exec(latin1Text(sample))
  return found ? sample.subarray(found.index, found.index + found[0].length) : undefined
}
