import type { Bench } from '../bench.js'
import { describeOutcome, describeText } from '../describe.js'
import type { Counterexample } from '../report.js'
import type { Atlas } from '../structure/atlas.js'
import { encodeWhole } from '../structure/repertoire.js'
import type { Step } from '../structure/steps.js'
import { isFatal, isReplacing } from '../subject.js'
import { RUN_LENGTHS, WIDE } from '../sweeps.js'
import type { Trial } from '../trial.js'
import { concat, counterexampleOf, type Law, search, type Verdict } from './law.js'

export const badInput: Law = {
  name: 'bad-input',
  statement: 'A bad sequence is never accepted in silence.',
  run(bench) {
    const { corpus, model, subject } = bench
    const replaced = subject === model ? findReplaced(bench.atlas) : undefined
    if (replaced) return { cases: 1, counterexample: replaced }
    return search(bench, {
      trials: () => [corpus.illegal, corpus.sequels, corpus.buried, corpus.random],
      longTrials: concat([
        corpus.interrupted(RUN_LENGTHS[0]),
        corpus.interrupted(WIDE),
        corpus.deep,
        corpus.largeDamage(),
      ]),
      check: (trial) => checkReported(trial, bench, 'illegal'),
      judge: model,
      ifMoot: `${model.name} has no bad sequence`,
    })
  },
}

export const truncation: Law = {
  name: 'truncation',
  statement: 'Input that ends inside a character is reported at the end.',
  run(bench) {
    const { corpus, model } = bench
    return search(bench, {
      trials: () => [corpus.cut, corpus.buried, corpus.random],
      longTrials: corpus.deep,
      check: (trial) => checkReported(trial, bench, 'cut'),
      judge: model,
      ifMoot: `${model.name} has no sequence that could be cut`,
    })
  },
}

function checkReported(trial: Trial, bench: Bench, verdict: Step['verdict']): Verdict {
  const bad = trial.firstBad
  if (bad?.verdict !== verdict) return 'moot'
  const { outcome } = trial
  if (outcome.crash === undefined && trial.isReportedIn(outcome, bench.subject)) return 'holds'
  const seemsToReplace =
    isFatal(bench.subject) && outcome.text.includes('\ufffd') && !trial.validText.includes('\ufffd')
  const advice = seemsToReplace ? '; if it is meant to replace bad input, say fatal: false' : ''
  return { expected: describeReport(bad, bench), actual: describeOutcome(outcome) + advice }
}

/**
 * Nothing tells a codec that is its own model which bytes are bad. But no encoding spells U+FFFD in one byte, or in two
 * ways without shifts, so such a codec has put it in the place of an error.
 */
function findReplaced({ codec, sequences, groups }: Atlas): Counterexample | undefined {
  const genuine = encodeWhole(codec, '\ufffd')?.join()
  const spellings = sequences.filter(({ state, text }) => state === 0 && text === '\ufffd').map(({ bytes }) => bytes)
  const hasSeveral = groups.size === 1 && new Set(spellings.map(String)).size > 1
  const bytes = spellings.find((each) => each.join() !== genuine && (each.length === 1 || hasSeveral))
  const violation = { expected: "'illegal', so that the reader can report it", actual: describeText('\ufffd') }
  return bytes && counterexampleOf([Uint8Array.from(bytes)], violation)
}

export function describeReport(bad: Step, { subject }: Bench): string {
  const sign = isReplacing(subject) ? 'U+FFFD' : 'an error'
  return `${sign} for the ${bad.verdict === 'cut' ? 'cut' : 'bad'} sequence at byte ${bad.start}`
}
