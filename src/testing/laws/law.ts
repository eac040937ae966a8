import type { Bench } from '../bench.js'
import { describeChunks } from '../describe.js'
import { marksByStep, toChunks, toMarks } from '../marks.js'
import type { Counterexample, LawName } from '../report.js'
import { shrinkList } from '../shrink.js'
import type { Subject } from '../subject.js'
import { Trial } from '../trial.js'

export interface Law {
  readonly name: LawName
  readonly statement: string
  /** Searches for a counterexample. Returns the reason instead if the law does not apply. */
  run(bench: Bench): Finding | string
}

export interface Finding {
  /** How many inputs the law applied to. */
  readonly cases: number
  readonly counterexample?: Counterexample
}

export interface Violation {
  readonly expected: string
  readonly actual: string
}

/** `'moot'`: the law says nothing of this input. */
export type Verdict = Violation | 'holds' | 'moot'

interface Search {
  readonly trials: readonly Iterable<Trial>[]
  /** Must judge any bytes whatever, since shrinking edits them freely. */
  check(trial: Trial): Verdict
  /** Whom the check compares the subject with, if anyone. Differences that are allowed then do not count. */
  readonly judge?: Subject
  /** The reason for a skip, if no input turns out to apply. */
  readonly ifMoot?: string
}

interface Failure extends Violation {
  readonly trial: Trial
}

/** An edit can call for another. An input that still needs one after this many rounds is not judged. */
const MOST_EXCUSES = 100

/** Checks one trial after another, and shrinks the first that fails. */
export function search(bench: Bench, { trials, check, judge, ifMoot }: Search): Finding | string {
  const hear = (first: Trial): Failure | 'holds' | 'moot' => {
    for (let trial = first, round = 0; round < MOST_EXCUSES; round++) {
      const verdict = check(trial)
      if (typeof verdict === 'string') return verdict
      const rest = judge && bench.excuse(trial, judge)
      if (rest === undefined) return { ...verdict, trial }
      trial = rest
    }
    return 'moot'
  }
  let cases = 0
  for (const source of trials) {
    for (const trial of source) {
      const verdict = hear(trial)
      if (verdict !== 'moot') cases++
      if (typeof verdict === 'string') continue
      const smallest = shrink(verdict, (marks) => hear(new Trial(bench, toChunks(marks))))
      return { cases, counterexample: counterexampleOf(smallest.trial.chunks, smallest) }
    }
  }
  return cases > 0 ? { cases } : (ifMoot ?? 'no input applied')
}

export function counterexampleOf(chunks: readonly Uint8Array[], { expected, actual }: Violation): Counterexample {
  return { chunks: chunks.map((chunk) => new Uint8Array(chunk)), hex: describeChunks(chunks), expected, actual }
}

/** Whole sequences go first, since the loss of a single byte changes the meaning of those after it. */
function shrink(failure: Failure, hear: (marks: readonly number[]) => Failure | string): Failure {
  let smallest = failure
  const fails = (marks: readonly number[]): boolean => {
    const verdict = hear(marks)
    if (typeof verdict !== 'string') smallest = verdict
    return typeof verdict !== 'string'
  }
  shrinkList(marksByStep(failure.trial), (lists) => fails(lists.flat()))
  shrinkList(toMarks(smallest.trial.chunks), fails)
  return smallest
}
