import { isAscii } from 'node:buffer'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { isBytes, mustBe } from '../errors/checks.js'
import { hasBinaryControls, hasBinarySignature } from './binary.js'
import { findBom } from './bom.js'
import { certain, type Detection, guessed, nothingFits } from './detection.js'
import { guessEncoding } from './guess.js'
import { countNonAscii, type Reading, readSample } from './reading.js'
import { takeSample } from './sample.js'
import { detectHz, detectIso2022 } from './seven-bit.js'
import { detectWideUnicode } from './wide-unicode.js'

export type { Detection }

/** Other encodings form UTF-8 sequences by chance, but not this many, and not this many for each bad one. */
const LEAST_GOOD_UTF8 = 8
const GOOD_UTF8_PER_FAULT = 3

/**
 * Names the encoding of `bytes`: a whole input, or its start, which may be cut inside a character. Certain evidence
 * gives a confidence of 1, and a guess less. Binary data gives `{ encoding: null, confidence: 0 }`.
 *
 * @example
 * detectEncoding(Buffer.from('naïve')) // { encoding: 'UTF-8', confidence: 1 }
 */
export function detectEncoding(bytes: Uint8Array): Detection {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array or Buffer of undecoded bytes', bytes)
  const bom = findBom(bytes)
  if (bom !== undefined) return certain(bom.codec.name)
  if (hasBinarySignature(bytes)) return nothingFits()
  return detectWideUnicode(bytes) ?? detectByteEncoding(bytes)
}

function detectByteEncoding(bytes: Uint8Array): Detection {
  const sample = takeSample(bytes)
  if (hasBinaryControls(sample)) return nothingFits()
  if (isAscii(sample)) return detectIso2022(bytes) ?? detectHz(bytes) ?? certain('US-ASCII')

  const asUtf8 = readSample(utf8, sample, Infinity) as Reading
  const good = countNonAscii(asUtf8)
  if (asUtf8.faults === 0 && good > 0) return certain(utf8.name)
  if (good >= LEAST_GOOD_UTF8 && good >= GOOD_UTF8_PER_FAULT * asUtf8.faults) {
    return guessed(utf8.name, good / (good + asUtf8.faults))
  }
  return detectIso2022(bytes) ?? guessEncoding(sample, asUtf8)
}
