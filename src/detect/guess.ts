import type { Codec } from '../../encodings/codec.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { type Contender, Contest, type Hints } from './contenders.js'
import { certain, guessed, nothingFits, type Rival, type Verdict } from './detection.js'

/** A reading that costs more bits than this for each byte, with the slack for short ones, is no better than noise. */
const MOST_COST_PER_BYTE = 8.5
const SLACK = 50

/** The model of text is rough, so it takes this many bits to double the odds. */
const BITS_PER_DOUBLING = 1.5
/** A guess with a lower chance than this is a close call. */
const CLOSE_CALL = 0.83

/** Valid UTF-8 that leads the others this far is as certain as any. */
const AS_GOOD_AS_CERTAIN = 0.97

/** A warning quotes at most this many code units on each side of a difference. */
const QUOTED_UNITS = 12

/** Chooses among the legacy encodings and UTF-8, for a sample that is neither ASCII nor binary. */
export function guessEncoding(sample: Uint8Array, hints: Hints): Verdict {
  const contest = new Contest(sample, hints)
  const { contenders, excerpt, plainWords } = contest
  const [best, second] = contenders
  if (best === undefined || best.cost > MOST_COST_PER_BYTE * excerpt.length + SLACK) return nothingFits()
  const chance = 1 / contenders.reduce((sum, { cost }) => sum + 2 ** ((best.cost - cost) / BITS_PER_DOUBLING), 0)
  const rival = chance < CLOSE_CALL ? describeRival(best.text, second) : undefined
  const isWholeUtf8 = best.name === utf8.name && !best.damaged && /\P{ASCII}/u.test(best.text)
  if (isWholeUtf8 && chance >= AS_GOOD_AS_CERTAIN) return certain(best.name)
  return { ...guessed(best.name, chance), rival, evidence: { words: excerpt, plainWords } }
}

/** The encoding that reads a sample better than `codec` does, by more than `margin` bits. */
export function findChallenger(sample: Uint8Array, codec: Codec, hints: Hints, margin: number): Rival | undefined {
  const contest = new Contest(sample, hints)
  const ours = contest.read(codec)
  const cost = contest.contenders.find(({ text }) => text === ours.text)?.cost ?? ours.cost
  const other = contest.contenders.find(({ text }) => text !== ours.text)
  return other && other.cost + margin < cost ? describeRival(ours.text, other) : undefined
}

/** Quotes the first word that the two read differently. */
function describeRival(text: string, other: Contender): Rival | undefined {
  if (text === other.text) return undefined
  let index = 0
  while (text[index] === other.text[index]) index++
  const start = Math.max(index - QUOTED_UNITS, index === 0 ? 0 : text.lastIndexOf(' ', index - 1) + 1)
  const quote = (from: string): string =>
    (from.slice(start, index + 1) + from.slice(index + 1, index + QUOTED_UNITS).split(/[ \n]/)[0]).toWellFormed()
  return { encoding: other.name, ours: quote(text), theirs: quote(other.text) }
}
