import { isAscii } from '../../encodings/platform/index.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { hasBinaryControls, hasBinarySignature } from './binary.js'
import { findBom } from './bom.js'
import { mayBeChance } from './chance-utf8.js'
import type { Hints } from './contenders.js'
import { certain, type Detection, guessed, nothingFits, type Verdict } from './detection.js'
import { guessEncoding } from './guess.js'
import { countNonAscii, readAll } from './reading.js'
import { allows, type Candidates } from './resolve-candidates.js'
import { takeSample } from './sample.js'
import { detectHz, detectIso2022 } from './seven-bit.js'
import { detectWideUnicode, withoutWideTail } from './wide-unicode.js'

/** Other encodings form UTF-8 sequences by chance, but not this many, and not this many for each bad one. */
const LEAST_GOOD_UTF8 = 8
const GOOD_UTF8_PER_FAULT = 3

/** Names the encoding of a whole input, or of its start. */
export function judge(input: Uint8Array, hints: Hints): Verdict {
  return (
    recognise(input, hints.candidates) ?? guessEncoding(takeSample(withoutWideTail(input)), { head: input, ...hints })
  )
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

  const asUtf8 = readAll(utf8, sample)
  const good = countNonAscii(asUtf8)
  if (asUtf8.faults === 0 && good > 0 && !mayBeChance(asUtf8.text)) return certain(utf8.name)
  if (asUtf8.faults > 0 && good >= LEAST_GOOD_UTF8 && good >= GOOD_UTF8_PER_FAULT * asUtf8.faults) {
    if (!mayBeChance(asUtf8.text.replaceAll('\ufffd', ' '))) return guessed(utf8.name, good / (good + asUtf8.faults))
  }
  return detectIso2022(bytes, candidates)
}
