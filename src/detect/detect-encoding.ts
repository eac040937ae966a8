import { checkOptionNames, isBytes, mustBe } from '../errors/checks.js'
import { findBom } from './bom.js'
import type { Detection } from './detection.js'
import { detection } from './load.js'
import { resolveCandidates } from './resolve-candidates.js'

export type { Detection }

interface Answer extends Detection {
  /** Whether the bytes start with a byte order mark. */
  hasBom: boolean
}

/** The options of `detectEncoding`. */
export interface DetectOptions {
  /** The only encodings that may be guessed, the likeliest first. A BOM and valid UTF-8 still decide. */
  candidates?: readonly string[] | undefined
}

/**
 * Names the encoding of `bytes`: a whole input, or its start, which may be cut inside a character. Certain evidence
 * gives a confidence of 1, and a guess less. Binary data gives the encoding `null`.
 *
 * @example
 * detectEncoding(new TextEncoder().encode('naïve')) // { encoding: 'UTF-8', confidence: 1, hasBom: false }
 */
export function detectEncoding(bytes: Uint8Array, options?: DetectOptions): Answer
export function detectEncoding(bytes: Uint8Array): Answer
export function detectEncoding(bytes: Uint8Array, given: DetectOptions | number = {}): Answer {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array or Buffer of undecoded bytes', bytes)
  // `files.map(detectEncoding)` passes an index.
  const options = typeof given === 'number' ? {} : given
  checkOptionNames(options)
  const { encoding, confidence } = detection().judge(bytes, { candidates: resolveCandidates(options.candidates) })
  return { encoding, confidence, hasBom: findBom(bytes) !== undefined }
}
