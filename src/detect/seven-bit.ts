import type { Codec } from '../../encodings/codec.js'
import { indexOf, isAscii, latin1Text } from '../../encodings/platform/index.js'
import { getEncoding } from '../../encodings/registry.js'
import { asciiProbe, HZ_SHIFT } from './ascii-probe.js'
import { certain, type Detection, guessed, nothingFits } from './detection.js'
import { textCost } from './model/text-cost.js'
import { countNonAscii, type Reading, readSample } from './reading.js'
import { allows, type Candidates } from './resolve-candidates.js'
import { SAMPLE_BYTES } from './sample.js'

const ESCAPE = 0x1b

/** Each form of ISO 2022, and those that have more sets. They read its text and its shift states as it does. */
const WIDER_FORMS: Readonly<Record<string, readonly string[] | undefined>> = {
  'ISO-2022-JP': ['ISO-2022-JP-2', 'ISO-2022-JP-3', 'ISO-2022-JP-2004'],
  'ISO-2022-KR': [],
  'ISO-2022-CN': ['ISO-2022-CN-EXT'],
}
/** The designations that only those have. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: an escape sequence starts with ESC
const WIDER_DESIGNATION = /\x1b(?:\$[(+].|\$\)E|\$A|\.[AF])/
const LONGEST_DESIGNATION = 4
/** A damaged text has at least this many good characters outside ASCII for each bad sequence. */
const GOOD_PER_FAULT = 4

const HZ = 'HZ-GB-2312'
const HZ_SAMPLE_BYTES = 4096
/** Everyday Chinese costs less than this for each character, in bits. ASCII words read as HZ give rare characters. */
const MOST_HZ_COST = 14.5

/** Recognises ISO 2022, if the first thing in the input that is not plain ASCII is one of its designations. */
export function detectIso2022(bytes: Uint8Array, candidates: Candidates): Detection | undefined {
  const start = skipPlainAscii(bytes)
  if (bytes[start] !== ESCAPE) return undefined
  const sample = bytes.subarray(start, start + SAMPLE_BYTES)
  const forms = [...Object.keys(WIDER_FORMS), ...(Object.values(WIDER_FORMS).flat() as string[])]
  let best: { name: string; reading: Reading } | undefined
  for (const name of forms.filter((form) => allows(candidates, form))) {
    const reading = readSample(getEncoding(name), sample, best ? best.reading.faults - 1 : Infinity)
    if (reading?.faults === 0) return certain(widenFor(name, bytes.subarray(start), candidates))
    if (reading !== undefined) best = { name, reading }
  }
  if (best === undefined) return isAscii(sample) ? nothingFits() : undefined
  // Read as ASCII or as a code page, a damaged text would be garbled in silence. This way the reader finds the fault.
  const damaged = isAscii(sample) || countNonAscii(best.reading) >= GOOD_PER_FAULT * best.reading.faults
  return damaged ? guessed(best.name, 0.8) : undefined
}

/** The wider form of the named ISO 2022 that takes the escape sequence at the start of `bytes`, if there is one. */
export function findWiderForm(name: string, bytes: Uint8Array, candidates: Candidates): Codec | undefined {
  const sequence = bytes.subarray(0, LONGEST_DESIGNATION)
  if (latin1Text(sequence).search(WIDER_DESIGNATION) !== 0) return undefined
  const forms = (WIDER_FORMS[name] ?? []).filter((form) => allows(candidates, form))
  return forms.map((form) => getEncoding(form)).find((codec) => codec.decode(sequence, 0, false).read > 0)
}

/** A rare character may come long after the sample. */
function widenFor(name: string, bytes: Uint8Array, candidates: Candidates): string {
  for (let at = SAMPLE_BYTES; at - LONGEST_DESIGNATION < bytes.length; at += SAMPLE_BYTES) {
    const rest = bytes.subarray(at - LONGEST_DESIGNATION)
    const index = latin1Text(rest.subarray(0, SAMPLE_BYTES + LONGEST_DESIGNATION)).search(WIDER_DESIGNATION)
    if (index >= 0) return findWiderForm(name, rest.subarray(index), candidates)?.name ?? name
  }
  return name
}

/** Recognises HZ in an input that is all ASCII: it must be valid from its first `~{`, and spell everyday Chinese. */
export function detectHz(bytes: Uint8Array, candidates: Candidates): Detection | undefined {
  const [tilde, brace] = Array.from(HZ_SHIFT, (char) => char.charCodeAt(0))
  let start = indexOf(bytes, tilde)
  while (start >= 0 && bytes[start + 1] !== brace) start = indexOf(bytes, tilde, start + 1)
  if (start < 0 || !allows(candidates, HZ)) return undefined
  const sample = bytes.subarray(start, start + HZ_SAMPLE_BYTES)
  const reading = latin1Text(sample).includes('~}') ? readSample(getEncoding(HZ), sample, 0) : undefined
  const chinese = reading?.text.replace(/\p{ASCII}/gu, '') ?? ''
  return chinese.length >= 2 && textCost(chinese) <= MOST_HZ_COST * chinese.length ? guessed(HZ, 0.95) : undefined
}

function skipPlainAscii(bytes: Uint8Array): number {
  for (let at = 0; ; ) {
    const atEnd = at + SAMPLE_BYTES >= bytes.length
    const { read, status } = asciiProbe.decode(bytes.subarray(at, at + SAMPLE_BYTES), 0, atEnd)
    at += read
    if (atEnd || status === 'illegal') return at
  }
}
