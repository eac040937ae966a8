import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { asciiCompatibleCandidates, type Candidate, ebcdicCandidates } from './candidates.js'
import { type Detection, guessed, nothingFits } from './detection.js'
import { countNonAscii, type Reading, readSample } from './reading.js'
import { takeExcerpt } from './sample.js'
import { consultStatistics } from './statistics.js'
import { textCost } from './text-cost.js'

const ASCII_SPACE = 0x20
const ASCII_LINE_FEED = 0x0a
/** EBCDIC's space, comma, TAB, NEL and LF. */
const EBCDIC_SEPARATORS = [0x40, 0x6b, 0x05, 0x15, 0x25]
const EBCDIC_EXCERPT_BYTES = 4096

/** The cost in bits of a sample that ends inside a character, and of each byte of that character. */
const CUT_COST = 8
const CUT_BYTE_COST = 7

/** A reading with bad sequences is weighed if it has one, and one more for this many bytes outside ASCII, up to a limit. */
const BYTES_PER_FAULT = 100
const MOST_FAULTS = 16
/** It must then beat every clean reading by this many bits. */
const DAMAGE_MARGIN = 40

/** A reading that costs more bits than this for each byte, with the slack for short ones, is no better than noise. */
const MOST_COST_PER_BYTE = 8.5
const SLACK = 40

/** The model of text is rough, so it takes this many bits to double the odds. */
const BITS_PER_DOUBLING = 2

/** One text that the sample may be, and the commonest encoding that gives it. */
interface Contender {
  readonly name: string
  readonly damaged: boolean
  readonly textCost: number
  /** The text's cost, and that of the likeliest encoding which gives it. */
  cost: number
}

/** Chooses among the legacy encodings and damaged UTF-8, for a sample that is neither ASCII nor binary. */
export function guessEncoding(sample: Uint8Array, asUtf8: Reading): Detection {
  const ebcdic = mayBeEbcdic(sample)
  const excerpt = ebcdic ? sample.subarray(0, EBCDIC_EXCERPT_BYTES) : takeExcerpt(sample)
  const candidates = [...asciiCompatibleCandidates(), ...(ebcdic ? ebcdicCandidates() : [])]
  const contenders = weighCandidates(candidates, sample, excerpt)
  // Without one good character, or at least the start of one, nothing speaks for UTF-8.
  if (asUtf8.faults === 0 || countNonAscii(asUtf8) > 0) {
    const cost = readingCost(readExcerpt(utf8, excerpt))
    contenders.push({ name: utf8.name, damaged: false, textCost: cost, cost })
  }
  const [best] = contenders.sort((a, b) => a.cost - b.cost)
  // If the text is plainly in an encoding that rejects the sample, any other would garble it.
  if (best.damaged || best.textCost > MOST_COST_PER_BYTE * excerpt.length + SLACK) return nothingFits()
  const odds = contenders.reduce((sum, { cost }) => sum + 2 ** ((best.cost - cost) / BITS_PER_DOUBLING), 0)
  return guessed(best.name, 1 / odds)
}

function weighCandidates(candidates: readonly Candidate[], sample: Uint8Array, excerpt: Uint8Array): Contender[] {
  const evidence = excerpt.filter((byte) => byte >= 0x80).length
  const mostFaults = Math.min(1 + evidence / BYTES_PER_FAULT, MOST_FAULTS)
  const doubt = consultStatistics(sample, evidence)
  const byText = new Map<string, Contender>()
  for (const candidate of candidates) {
    const codec = getEncoding(candidate.name)
    const whole = readSample(codec, sample, mostFaults)
    if (whole === undefined) continue
    const damaged = whole.faults > 0
    const reading = readExcerpt(codec, excerpt)
    const key = `${damaged} ${reading.text}`
    const contender = byText.get(key) ?? { name: codec.name, damaged, textCost: readingCost(reading), cost: Infinity }
    // jschardet has no opinion of an encoding that rejects the sample.
    const objection = damaged ? DAMAGE_MARGIN + doubt([]) : doubt(candidate.modelNames)
    contender.cost = Math.min(contender.cost, contender.textCost + candidate.rarity + objection)
    byText.set(key, contender)
  }
  return [...byText.values()]
}

function readExcerpt(codec: Codec, excerpt: Uint8Array): Reading {
  const reading = readSample(codec, excerpt, Infinity) as Reading
  return codec.nelEndsLine ? { ...reading, text: reading.text.replaceAll('\x85', '\n') } : reading
}

function readingCost({ text, cut }: Reading): number {
  return textCost(text) + (cut > 0 ? CUT_COST + CUT_BYTE_COST * cut : 0)
}

/** ASCII's space and LF are unused controls in EBCDIC, so a text that has either is not EBCDIC. */
function mayBeEbcdic(sample: Uint8Array): boolean {
  if (sample.includes(ASCII_SPACE) || sample.includes(ASCII_LINE_FEED)) return false
  return EBCDIC_SEPARATORS.some((byte) => sample.includes(byte))
}
