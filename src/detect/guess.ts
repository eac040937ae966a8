import type { Codec } from '../../encodings/codec.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { type Contender, Contest, type Hints } from './contenders.js'
import { certain, guessed, nothingFits, type Rival, type Verdict } from './detection.js'
import { consultStatistics } from './statistics.js'

/** A reading that costs more bits than this for each byte, with the slack for short ones, is no better than noise. */
const MOST_COST_PER_BYTE = 8.5
const SLACK = 40

/** The model of text is rough, so it takes this many bits to double the odds. */
const BITS_PER_DOUBLING = 2
/** A lead of fewer bits than this is a close call. */
const CLOSE_CALL = 4

/** jschardet is slow to load, and on a handful of bytes often wrong. It settles only a near tie of readings that differ widely. */
const NEAR_TIE = 6
const LEAST_DIFFERENCES = 8

/** A warning quotes at most this many code units on each side of a difference. */
const QUOTED_UNITS = 12

/** Chooses among the legacy encodings and UTF-8, for a sample that is neither ASCII nor binary. */
export function guessEncoding(sample: Uint8Array, hints: Hints): Verdict {
  const contest = new Contest(sample, hints)
  const { contenders, excerpt } = contest
  settleNearTie(contest, sample)
  const [best, second] = contenders
  if (best === undefined) return nothingFits()
  if (best.textCost > MOST_COST_PER_BYTE * excerpt.length + SLACK) return nothingFits()
  const rival = second && second.cost - best.cost < CLOSE_CALL ? describeRival(best.text, second) : undefined
  // Valid UTF-8 that stands up to the others is as certain as any.
  if (best.name === utf8.name && !best.damaged && rival === undefined && /\P{ASCII}/u.test(best.text))
    return certain(best.name)
  const odds = contenders.reduce((sum, { cost }) => sum + 2 ** ((best.cost - cost) / BITS_PER_DOUBLING), 0)
  return { ...guessed(best.name, 1 / odds), rival, evidence: excerpt }
}

/** The encoding that reads a sample better than `codec` does, by more than `margin` bits. */
export function findChallenger(sample: Uint8Array, codec: Codec, hints: Hints, margin: number): Rival | undefined {
  const contest = new Contest(sample, hints)
  const ours = contest.read(codec)
  const cost = contest.contenders.find(({ text }) => text === ours.text)?.cost ?? ours.textCost
  const other = contest.contenders.find(({ text }) => text !== ours.text)
  return other && other.cost + margin < cost ? describeRival(ours.text, other) : undefined
}

function settleNearTie({ contenders, evidence }: Contest, sample: Uint8Array): void {
  const tied = contenders.filter(({ cost }) => cost < contenders[0].cost + NEAR_TIE)
  const canJudge = tied.every(({ modelNames, damaged }) => modelNames.length > 0 && !damaged)
  const differences = (text: string): number => new Set([...text].filter((char) => !tied[0].text.includes(char))).size
  if (!canJudge || !tied.some(({ text }) => differences(text) >= LEAST_DIFFERENCES)) return
  const doubt = consultStatistics(sample, evidence)
  const doubts = tied.map(({ modelNames }) => doubt(modelNames))
  for (const [index, contender] of tied.entries()) contender.cost -= Math.max(...doubts) - doubts[index]
  contenders.sort((a, b) => a.cost - b.cost)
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
