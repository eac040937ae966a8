import type { Difference } from './allowance.js'
import { Excerpt, hexOf } from './excerpt.js'
import type { Edit } from './marks.js'
import type { Atlas } from './structure/atlas.js'
import { isBad, isShiftStep, type Step } from './structure/steps.js'
import type { Subject } from './subject.js'
import type { Parties, Trial } from './trial.js'

/** Says whether to take a sequence out of an input. `alone` is the input that showed the difference. */
export type Picker = (difference: Difference, alone: Trial) => boolean

interface Found {
  readonly difference: Difference
  readonly alone: Trial
}

/** A subject may take a byte that is bad for the reference as the start of a character up to this long. */
const LONGEST_EXTENSION = 4
/** Fewer sequences than this are tried one by one, which gives answers that are worth keeping. */
const SMALLEST_GROUP = 4
/** A form of Unicode can differ on a million sequences. */
const MOST_KNOWN = 50_000

/** The sequences of an input that are listed in hex. */
export function listedIn({ bytes, steps }: Trial, listed: ReadonlySet<string>): Edit[] {
  return steps.flatMap((step) => {
    const end = endsOf(bytes, step).find((each) => listed.has(hexOf(bytes, step.start, each)))
    return end === undefined ? [] : { start: step.start, end }
  })
}

function endsOf(bytes: Uint8Array, step: Step): number[] {
  const ends = [step.seen]
  const last = isBad(step) ? Math.min(step.start + LONGEST_EXTENSION, bytes.length) : 0
  for (let end = step.seen + 1; end <= last; end++) ends.push(end)
  return ends
}

/** Finds the sequences that the subject and a judge read differently when each stands alone. */
export class Differences {
  private readonly parties: Parties
  private readonly atlas: Atlas
  private readonly judge: Subject
  private readonly known = new Map<string, Found | undefined>()

  constructor(parties: Parties, atlas: Atlas, judge: Subject) {
    this.parties = parties
    this.atlas = atlas
    this.judge = judge
  }

  /** Shifts go first, since every character differs after one that the subject lacks. */
  pickedIn({ bytes, steps }: Trial, picks: Picker): Edit[] {
    const edits: Edit[] = []
    const examine = (step: Step): void => {
      for (const end of endsOf(bytes, step)) {
        const found = this.at(bytes, step, end)
        if (found && picks(found.difference, found.alone)) edits.push({ start: step.start, end })
        if (found) return
      }
    }
    const bisect = (some: readonly Step[]): void => {
      if (some.length < SMALLEST_GROUP) some.forEach(examine)
      else if (some.some(isBad) || !this.agreeOn(bytes, some)) {
        bisect(some.slice(0, some.length >> 1))
        bisect(some.slice(some.length >> 1))
      }
    }
    const spelling = ({ start, end }: Edit): string => hexOf(bytes, start, end)
    // One spelling at a time, or the shift back would be blamed too, and to allow that would hide every fault after it.
    for (const step of steps.filter(isShiftStep)) {
      if (edits.length === 0 || spelling(step) === spelling(edits[0])) examine(step)
    }
    if (edits.length === 0) bisect(steps)
    return edits
  }

  private agreeOn(bytes: Uint8Array, steps: readonly Step[]): boolean {
    const [first, last] = [steps[0], steps[steps.length - 1]]
    const excerpt = new Excerpt(this.parties, this.atlas, bytes.subarray(first.start, last.seen), first, last)
    const expected = excerpt.readBy(this.judge)
    return typeof expected === 'string' && expected === excerpt.readBy(this.parties.subject)
  }

  private at(input: Uint8Array, step: Step, end: number): Found | undefined {
    const key = `${step.state} ${hexOf(input, step.start, end)}`
    if (this.known.has(key)) return this.known.get(key)
    const bytes = new Uint8Array(input.subarray(step.start, end))
    const excerpt = new Excerpt(this.parties, this.atlas, bytes, step)
    const [expected, actual] = [excerpt.readBy(this.judge), excerpt.readBy(this.parties.subject)]
    const differs = expected !== undefined && actual !== undefined && expected !== actual
    const found = differs ? { difference: { bytes, expected, actual }, alone: excerpt.trial } : undefined
    if (this.known.size === MOST_KNOWN) this.known.clear()
    this.known.set(key, found)
    return found
  }
}
