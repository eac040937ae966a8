import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { asciiCompatibleCandidates, type Candidate, ebcdicCandidates, namedCandidate } from './candidates.js'
import { mayBeChance } from './chance-utf8.js'
import { findDeclaration } from './declaration.js'
import { mayBeEbcdic, unpairedCost } from './ebcdic.js'
import { ENGLISH } from './model/languages.js'
import { CONTROL_COST, costsByLanguage, leastSum } from './model/text-cost.js'
import { hasLargeTables, shapeTest } from './multi-byte-shape.js'
import { countHighBytes, countNonAscii, readAll, readSample } from './reading.js'
import { allows, type Candidates } from './resolve-candidates.js'
import { bytesOf, takePlainWords, takeWords } from './words.js'

/** The cost in bits of a sample that ends inside a character, and of each byte of that character. */
const CUT_COST = 8
const CUT_BYTE_COST = 7

/** A reading may have one bad sequence, and one more for this many of the sample's bytes outside ASCII. */
const BYTES_PER_FAULT = 12
/** Damage is rare, so such a reading costs this much more. */
const DAMAGE_COST = 10
/** Programs that count bytes cut characters in half. Among many whole ones, a half costs no more than any byte. */
const HALF_CHARACTER_COST = 7

/** What speaks for an encoding that the text declares, and for UTF-8 where bytes outside ASCII are valid in it. */
const DECLARED_GAIN = 12
const VALID_UTF8_GAIN = 7
/** Where some are not, the others must be such as chance seldom makes. A reader then reports the bad ones. */
const TELLING_UTF8_GAIN = 10
/** FF is what broken hardware and a mishandled EOF leave. As `ÿ` or as the no-break space of DOS it is rarer. */
const STRAY_FF_GAIN = 14

/** Words in ASCII count this much towards the language, and at most this many bits. */
const PLAIN_WEIGHT = 0.75
const MOST_PLAIN_COST = 14
/** Headers and messages are in English whatever the rest is, so English words count little against another language. */
const MOST_ENGLISH_COST = 3

/** Every candidate is first tried on a few bytes, and then on more. It is out if it trails by this share and this many bits more. */
const FIRST_HEAT_BYTES = 48
const SECOND_HEAT_BYTES = 128
const HEAT_SHARE = 0.1
const HEAT_BITS = 30
/** This many letters that cost no more than this each are words of a language, and no misread CJK. */
const FLUENT_LETTERS = 24
const FLUENT_COST = 6

/** What a guess may go by, apart from the sample. */
export interface Hints {
  readonly candidates: Candidates
  /** The first bytes of the input, which may declare an encoding. */
  readonly head?: Uint8Array
  /** Words in ASCII from elsewhere in the input. */
  readonly plainWords?: string
}

/** What some words say in one encoding. */
interface Priced {
  readonly text: string
  readonly faults: number
  /** The cost of the text, by language. */
  readonly costs: Float32Array
}

/** One text that the sample may be, and the likeliest encoding that gives it. */
export interface Contender {
  readonly name: string
  readonly text: string
  readonly damaged: boolean
  /** The cost of the text, with that of its language and its encoding. */
  readonly cost: number
}

/** The readings of a sample that is neither ASCII nor binary. */
export class Contest {
  /** The part of the sample that is weighed. */
  readonly excerpt: Uint8Array
  readonly plainWords: string
  /** The cheapest first. */
  readonly contenders: Contender[]
  private readonly sample: Uint8Array
  private readonly mostFaults: number
  /** What the words in ASCII add to the cost of each language. */
  private readonly leaning: Float32Array
  private readonly known = new Map<string, Float32Array>()

  constructor(sample: Uint8Array, hints: Hints) {
    const { candidates } = hints
    const ebcdic = mayBeEbcdic(sample) || candidates?.every((codec) => codec.nelEndsLine) === true
    const words = takeWords(sample, ebcdic)
    this.sample = sample
    this.excerpt = bytesOf(words)
    this.plainWords = ebcdic ? '' : (hints.plainWords ?? takePlainWords(sample))
    this.leaning = leaningOf(this.plainWords)
    this.mostFaults = 1 + countHighBytes(sample) / BYTES_PER_FAULT
    const mayWin = shapeTest(this.excerpt, this.mostFaults)
    const listed = listCandidates(hints, ebcdic).filter(({ name }) => candidates !== undefined || mayWin(name))
    let entrants = this.passHeat(listed, words, FIRST_HEAT_BYTES)
    if (this.excerpt.length > 2 * SECOND_HEAT_BYTES) entrants = this.passHeat(entrants, words, SECOND_HEAT_BYTES)
    this.contenders = [...this.weigh(entrants), ...this.weighUtf8(candidates)].sort((a, b) => a.cost - b.cost)
  }

  /** What the excerpt says in an encoding, and what that costs if nothing speaks for or against the encoding. */
  read(codec: Codec): Pick<Contender, 'text' | 'cost'> {
    const { text, costs } = this.price(codec, this.excerpt)
    return { text, cost: leastSum(costs, namedCandidate(codec.name, 0).rarities) }
  }

  private price(codec: Codec, bytes: Uint8Array): Priced {
    const reading = readAll(codec, bytes)
    const text = codec.nelEndsLine ? reading.text.replaceAll('\x85', '\n') : reading.text
    const cut = reading.cut > 0 ? CUT_COST + CUT_BYTE_COST * reading.cut : 0
    const extra = cut + (codec.nelEndsLine ? unpairedCost(text) : 0)
    const key = `${extra} ${text}`
    const costs = this.known.get(key) ?? costsByLanguage(text).map((cost, index) => cost + extra + this.leaning[index])
    this.known.set(key, costs)
    return { text, faults: reading.faults, costs }
  }

  /** Weighing is slow, and most candidates are hopeless after a few words from all over the excerpt. */
  private passHeat(candidates: readonly Candidate[], words: readonly string[], size: number): readonly Candidate[] {
    const stride = Math.ceil(this.excerpt.length / size)
    const few = bytesOf(words.filter((_, index) => index % stride === 0)).subarray(0, size)
    const run = (candidate: Candidate) => {
      const codec = getEncoding(candidate.name)
      const { text, costs, faults } = this.price(codec, few)
      return { candidate, text, cost: leastSum(costs, candidate.rarities), relief: mostRelief(codec, faults) }
    }
    const results = candidates.filter(({ name }) => !hasLargeTables(name)).map(run)
    if (!results.some(({ text, cost }) => isFluent(text, cost)))
      results.push(...candidates.filter(({ name }) => hasLargeTables(name)).map(run))
    const limit = Math.min(...results.map(({ cost }) => cost)) * (1 + HEAT_SHARE) + HEAT_BITS
    const passed = new Set(
      results.filter(({ cost, relief }) => cost - relief <= limit).map(({ candidate }) => candidate),
    )
    // The likeliest stays in, in case the few words were not like the rest.
    return candidates.filter((candidate, index) => index === 0 || passed.has(candidate))
  }

  private weigh(candidates: readonly Candidate[]): Contender[] {
    const byText = new Map<string, Contender>()
    for (const { name, rarities } of candidates) {
      const codec = getEncoding(name)
      const { text, faults, costs } = this.price(codec, this.excerpt)
      const cost = leastSum(costs, rarities) + (faults > 0 ? this.damageCost(codec, faults) : 0)
      const other = byText.get(text)
      if (cost >= (other?.cost ?? Infinity)) continue
      // What the first candidate reads alike keeps its name.
      byText.set(text, {
        name: other?.name === candidates[0].name ? other.name : name,
        text,
        damaged: faults > 0,
        cost,
      })
    }
    return [...byText.values()]
  }

  /** What the bad sequences of the excerpt cost beside their price as text. It depends on how much good text there is in all. */
  private damageCost(codec: Codec, faults: number): number {
    const whole = readSample(codec, this.sample, this.mostFaults)
    if (whole === undefined) return Infinity
    return DAMAGE_COST - mostRelief(codec, faults) * Math.max(0, 1 - whole.faults / (this.mostFaults - 1))
  }

  /** UTF-8 runs if it is valid, has one good character, or is ASCII with a stray FF or two. */
  private weighUtf8(candidates: Candidates): Contender[] {
    // Each bad sequence takes a call of the decoder, so a damaged sample is judged by its excerpt.
    const valid = readSample(utf8, this.sample, 0)
    const whole = valid ?? readAll(utf8, this.excerpt)
    const good = countNonAscii(whole)
    const damaged = valid === undefined
    const strays = countHighBytes(this.excerpt)
    const isStray = strays <= 2 && this.excerpt.every((byte) => byte < 0x80 || byte === 0xff)
    const mayRun = damaged ? (good > 0 || isStray) && allows(candidates, utf8.name) : true
    if (!mayRun) return []
    const { text, cost } = this.read(utf8)
    let gain = 0
    if (isStray) gain = STRAY_FF_GAIN * strays
    else if (damaged) gain = mayBeChance(whole.text) ? 0 : TELLING_UTF8_GAIN
    else if (good > 0 || whole.cut > 1) gain = VALID_UTF8_GAIN
    return [{ name: utf8.name, text, damaged, cost: cost - gain }]
  }
}

function isFluent(text: string, cost: number): boolean {
  const letters = text.match(/\p{L}/gu)?.length ?? 0
  return letters >= FLUENT_LETTERS && cost <= FLUENT_COST * letters
}

/** How much less some bad sequences cost if they are rare in the whole sample. */
function mostRelief(codec: Codec, faults: number): number {
  return codec.singleByte ? 0 : faults * (CONTROL_COST - HALF_CHARACTER_COST)
}

function leaningOf(plainWords: string): Float32Array {
  const costs = costsByLanguage(plainWords)
  const least = Math.min(...costs)
  const most = Math.min(MOST_PLAIN_COST, PLAIN_WEIGHT * (costs[ENGLISH] - least) + MOST_ENGLISH_COST)
  return costs.map((cost) => Math.min(PLAIN_WEIGHT * (cost - least), most))
}

/** Of the caller's own, each is a little less likely than the one before. */
function listCandidates({ candidates, head }: Hints, ebcdic: boolean): Candidate[] {
  const own = candidates
    ?.filter((codec) => codec !== utf8 && hasByteUnits(codec) && (ebcdic || !codec.nelEndsLine))
    .map(({ name }, index) => namedCandidate(name, Math.log2(1 + index)))
  const declared = head && findDeclaration(head)?.name
  const isHeeded = declared !== undefined && allows(candidates, declared)
  return [
    ...(own ?? [...asciiCompatibleCandidates(), ...(ebcdic ? ebcdicCandidates() : [])]),
    ...(isHeeded ? [namedCandidate(declared, -DECLARED_GAIN)] : []),
  ]
}
