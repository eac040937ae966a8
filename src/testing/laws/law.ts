import type { Bench } from '../bench.js'
import { describeChunks, describeOutcome } from '../describe.js'
import { marksByStep, toChunks, toMarks } from '../marks.js'
import { Program } from '../programs/program.js'
import type { Counterexample, LawName } from '../report.js'
import { decodeChunks, type Layout } from '../session.js'
import { shrinkList } from '../shrink.js'
import type { Subject } from '../subject.js'
import type { Trial } from '../trial.js'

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
  /** After a failure, goes through all the inputs to fill `bench.differences`. Says whether it came to their end. */
  listDifferences?(): boolean
}

export interface Violation {
  readonly expected: string
  readonly actual: string
  /** `actual` already says how the chunks lay in memory. */
  readonly namesLayout?: boolean
}

/** `'moot'`: the law says nothing of this input. */
export type Verdict = Violation | 'holds' | 'moot'

interface Search {
  /** Called again for each pass over the inputs. */
  trials(): readonly Iterable<Trial>[]
  /** Further inputs, which are slow and hold no sequence that the others lack. */
  readonly longTrials?: Iterable<Trial>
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

/** More than any double-byte table has. */
const MOST_DIFFERENCES = 25_000
/** The listing stops once so many inputs have failed for some reason other than the tables. */
const MOST_OTHER_FAULTS = 50
/** An input of this many bytes is slow to try. If a few cuts all cure it, its size is the point, and shrinking stops. */
const LARGE_INPUT = 50_000
const MOST_LARGE_MISSES = 4
/** The milliseconds that a program may take over the shrinking of one input. */
const SHRINKING_TIME = 2000

/** Checks one trial after another, and shrinks the first that fails. */
export function search(bench: Bench, { trials, longTrials = [], check, judge, ifMoot }: Search): Finding | string {
  const hear = (first: Trial, records = false): Failure | 'holds' | 'moot' => {
    for (let trial = first, round = 0; round < MOST_EXCUSES; round++) {
      const verdict = checkAnswered(trial, bench) ?? check(trial)
      if (typeof verdict === 'string') return verdict
      const rest =
        judge && (bench.excuse(trial, judge) ?? (records ? bench.recordDifferences(trial, judge) : undefined))
      if (rest === undefined) return { ...verdict, trial }
      trial = rest
    }
    return 'moot'
  }
  const listDifferences = (): boolean => {
    let otherFaults = 0
    for (const trial of judge ? concat(trials()) : []) {
      if (typeof hear(trial, true) !== 'string') otherFaults++
      if (otherFaults > MOST_OTHER_FAULTS || bench.differences.size > MOST_DIFFERENCES) return false
      if (checkAnswered(trial, bench)) return false
    }
    return true
  }
  let cases = 0
  for (const trial of concat([...trials(), longTrials])) {
    const verdict = hear(trial)
    if (verdict !== 'moot') cases++
    if (typeof verdict === 'string') continue
    const { trial: smallest, expected, actual, namesLayout } = shrink(bench, verdict, hear)
    const blame = namesLayout ? '' : blameLayout(smallest, bench.subject)
    const counterexample = counterexampleOf(smallest.chunks, { expected, actual: actual + blame })
    // A subject that reads the wrong memory differs everywhere, and not for its table.
    return blame ? { cases, counterexample } : { cases, counterexample, listDifferences }
  }
  return cases > 0 ? { cases } : (ifMoot ?? 'no input applied')
}

export function* concat<T>(sources: readonly Iterable<T>[]): Generator<T> {
  for (const source of sources) yield* source
}

/** A program that dies or hangs fails any law there. To go on would take a new process, or a wait, for each input. */
function checkAnswered(trial: Trial, { subject }: Bench): Violation | undefined {
  if (!(subject instanceof Program && trial.outcome.gaveNoAnswer)) return undefined
  return { expected: 'an answer', actual: describeOutcome(trial.outcome) }
}

/** If a chunk's place in memory matters, says so. Otherwise a person who tried the same bytes would see no fault. */
function blameLayout({ chunks, outcome, layout }: Trial, subject: Subject): string {
  if (subject instanceof Program) return ''
  const given = (other: Layout): string => describeOutcome(decodeChunks(subject, chunks, other))
  const plain = given('exact')
  // A subject may give another answer each time.
  if (plain !== given('exact')) return ''
  if (plain === describeOutcome(outcome)) {
    const needsAlignment = layout === 'aligned' && given('view') !== plain
    return needsAlignment ? `, when each chunk's byteOffset is a multiple of 8. At an odd one: ${given('view')}` : ''
  }
  const offset = layout === 'aligned' ? 'a byteOffset of 8 or more' : 'an odd byteOffset'
  const special = given('head') === plain ? `with ${offset} into` : 'of only a part of'
  return `, when each chunk is a view ${special} a larger ArrayBuffer. With an ArrayBuffer of its own: ${plain}`
}

export function counterexampleOf(chunks: readonly Uint8Array[], { expected, actual }: Violation): Counterexample {
  return { chunks: chunks.map((chunk) => new Uint8Array(chunk)), hex: describeChunks(chunks), expected, actual }
}

/** Whole sequences go first, since the loss of a single byte changes the meaning of those after it. */
function shrink(bench: Bench, failure: Failure, hear: (trial: Trial) => Failure | string): Failure {
  let smallest = failure
  let largeMisses = 0
  const fails = (marks: readonly number[]): boolean => {
    const verdict = hear(failure.trial.with(toChunks(marks)))
    if (typeof verdict !== 'string') smallest = verdict
    else if (marks.length > LARGE_INPUT) largeMisses++
    return typeof verdict !== 'string'
  }
  bench.within(SHRINKING_TIME, () => {
    shrinkList(marksByStep(failure.trial), (lists) => largeMisses < MOST_LARGE_MISSES && fails(lists.flat()))
    if (smallest.trial.bytes.length < LARGE_INPUT) shrinkList(toMarks(smallest.trial.chunks), fails)
  })
  return smallest
}
