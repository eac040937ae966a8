import type { Codec } from '../../encodings/codec.js'
import { concat } from '../../encodings/platform/index.js'
import { getEncoding } from '../../encodings/registry.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { asciiCompatibleCandidates, type Candidate, ebcdicCandidates } from './candidates.js'
import { mayBeChance } from './chance-utf8.js'
import { findDeclaration } from './declaration.js'
import { ebcdicWords, mayBeEbcdic } from './ebcdic.js'
import { shapeTest } from './multi-byte-shape.js'
import { countNonAscii, type Reading, readAll, readSample } from './reading.js'
import { allows, type Candidates } from './resolve-candidates.js'
import { takeWords } from './sample.js'
import { textCost } from './text-cost.js'

/** The cost in bits of a sample that ends inside a character, and of each byte of that character. */
const CUT_COST = 8
const CUT_BYTE_COST = 7

/** A reading with bad sequences is weighed if it has one, and one more for this many bytes outside ASCII, up to a limit. */
const BYTES_PER_FAULT = 50
const MOST_FAULTS = 16
/** Damage is rare, so such a reading costs this much more. */
const DAMAGE_COST = 10

/** What speaks for an encoding that the text declares, and for UTF-8 where bytes outside ASCII are valid in it. */
const DECLARED_GAIN = 12
const VALID_UTF8_GAIN = 10
/** FF is what broken hardware and a mishandled EOF leave. As `ÿ` or as the no-break space of DOS it is rarer. */
const STRAY_FF_GAIN = 14

/** Every candidate is first tried on this many bytes. It is out if it trails by this share and this many bits more. */
const HEAT_BYTES = 96
const HEAT_SHARE = 0.1
const HEAT_BITS = 30

/** What a guess may go by, apart from the sample. */
export interface Hints {
  readonly candidates: Candidates
  /** The first bytes of the input, which may declare an encoding. */
  readonly head?: Uint8Array
}

/** One text that the sample may be, and the commonest encoding that gives it. */
export interface Contender {
  readonly name: string
  readonly text: string
  readonly textCost: number
  readonly damaged: boolean
  /** jschardet's names for the encodings that give it. */
  readonly modelNames: string[]
  /** The text's cost, and that of the likeliest encoding which gives it. */
  cost: number
}

/** The readings of a sample that is neither ASCII nor binary. */
export class Contest {
  /** The part of the sample that is weighed. */
  readonly excerpt: Uint8Array
  /** The count of its bytes outside ASCII. */
  readonly evidence: number
  /** The cheapest first. */
  readonly contenders: Contender[]
  private readonly sample: Uint8Array
  private readonly costs = new Map<string, number>()

  constructor(sample: Uint8Array, hints: Hints) {
    const { candidates } = hints
    const ebcdic = mayBeEbcdic(sample) || candidates?.every((codec) => codec.nelEndsLine) === true
    const words = ebcdic ? ebcdicWords(sample) : takeWords(sample)
    this.sample = sample
    this.excerpt = concat(words)
    this.evidence = this.excerpt.filter((byte) => byte >= 0x80).length
    const mayWin = shapeTest(this.excerpt, this.evidence, this.mostFaults)
    const listed = listCandidates(hints, ebcdic).filter(({ name }) => candidates !== undefined || mayWin(name))
    const entrants = this.passHeat(listed, words)
    this.contenders = [...this.weigh(entrants), ...this.weighUtf8(candidates)].sort((a, b) => a.cost - b.cost)
  }

  /** What the excerpt says in an encoding, and what that costs. */
  read(codec: Codec, bytes = this.excerpt): Pick<Contender, 'text' | 'textCost'> {
    return this.price(codec, readAll(codec, bytes))
  }

  private price(codec: Codec, reading: Reading): Pick<Contender, 'text' | 'textCost'> {
    const text = codec.nelEndsLine ? reading.text.replaceAll('\x85', '\n') : reading.text
    const cost = this.costs.get(text) ?? textCost(text)
    this.costs.set(text, cost)
    return { text, textCost: cost + (reading.cut > 0 ? CUT_COST + CUT_BYTE_COST * reading.cut : 0) }
  }

  /** Weighing is slow, and most candidates are hopeless after a few words from all over the excerpt. */
  private passHeat(candidates: readonly Candidate[], words: readonly Uint8Array[]): readonly Candidate[] {
    const stride = Math.floor(this.excerpt.length / HEAT_BYTES)
    if (stride < 2) return candidates
    const few = concat(words.filter((_, index) => index % stride === 0)).subarray(0, HEAT_BYTES)
    const costs = candidates.map(({ name }) => {
      const codec = getEncoding(name)
      const reading = readSample(codec, few, this.mostFaults)
      return reading === undefined ? Infinity : this.price(codec, reading).textCost
    })
    const limit = Math.min(...costs) * (1 + HEAT_SHARE) + HEAT_BITS
    // The likeliest stays in, in case the few words were not like the rest.
    return candidates.filter((_, index) => index === 0 || costs[index] <= limit)
  }

  private get mostFaults(): number {
    return Math.min(1 + this.evidence / BYTES_PER_FAULT, MOST_FAULTS)
  }

  private weigh(candidates: readonly Candidate[]): Contender[] {
    const byText = new Map<string, Contender>()
    for (const { name, rarity, modelNames } of candidates) {
      const codec = getEncoding(name)
      const whole = readSample(codec, this.sample, this.mostFaults)
      if (whole === undefined) continue
      const damaged = whole.faults > 0
      const reading = this.read(codec)
      const key = `${damaged} ${reading.text}`
      const contender = byText.get(key) ?? { name, ...reading, damaged, modelNames: [], cost: Infinity }
      contender.cost = Math.min(contender.cost, reading.textCost + rarity + (damaged ? DAMAGE_COST : 0))
      contender.modelNames.push(...modelNames)
      byText.set(key, contender)
    }
    return [...byText.values()]
  }

  /** UTF-8 runs if it is valid, has one good character, or is ASCII with a stray FF or two. */
  private weighUtf8(candidates: Candidates): Contender[] {
    const whole = readAll(utf8, this.sample)
    const good = countNonAscii(whole)
    const damaged = whole.faults > 0
    const isStray = this.evidence <= 2 && this.excerpt.every((byte) => byte < 0x80 || byte === 0xff)
    const mayRun = damaged ? (good > 0 || isStray) && allows(candidates, utf8.name) : true
    if (!mayRun) return []
    const reading = this.read(utf8)
    const isTelling = damaged
      ? good > 0 && !mayBeChance(whole.text.replaceAll('\ufffd', ' '))
      : good > 0 || whole.cut > 1
    const gain = isStray ? STRAY_FF_GAIN * this.evidence : isTelling ? VALID_UTF8_GAIN : 0
    return [{ name: utf8.name, ...reading, damaged, modelNames: [], cost: reading.textCost - gain }]
  }
}

/** The likeliest first. Of the caller's own, each is a little less likely than the one before. */
function listCandidates({ candidates, head }: Hints, ebcdic: boolean): Candidate[] {
  const usual = [...asciiCompatibleCandidates(), ...(ebcdic ? ebcdicCandidates() : [])]
  const entryFor = (name: string, rarity: number): Candidate => ({
    name,
    rarity,
    modelNames: usual.find((candidate) => candidate.name === name)?.modelNames ?? [],
  })
  const own = candidates
    ?.filter((codec) => codec !== utf8 && hasByteUnits(codec) && (ebcdic || !codec.nelEndsLine))
    .map(({ name }, index) => entryFor(name, Math.log2(1 + index)))
  const declared = head && findDeclaration(head)?.name
  const isHeeded = declared !== undefined && allows(candidates, declared)
  return [...(own ?? usual), ...(isHeeded ? [entryFor(declared, -DECLARED_GAIN)] : [])]
}
