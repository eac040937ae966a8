import { invalidArgument } from '../../errors/checks.js'
import type { Bench } from '../bench.js'
import { abridgeHex, describeAgainst, describeChunks, describeOutcome, describeText } from '../describe.js'
import { decodeChunks } from '../session.js'
import { textOf } from '../structure/steps.js'
import { isFatal, withBom } from '../subject.js'
import type { Trial } from '../trial.js'
import { type Law, search, type Verdict } from './law.js'
import { describeReport } from './reporting.js'
import { checkValid } from './valid-text.js'

export const agreement: Law = {
  name: 'agreement',
  statement: 'The decoder agrees with the reference, on valid and on bad input.',
  run(bench) {
    const { subject, reference, corpus, hasOwnReference } = bench
    if (subject === reference) return 'the codec is its own reference; name another with the option reference'
    return search(bench, {
      trials: () => [
        corpus.specimens,
        corpus.tours,
        corpus.illegal,
        corpus.cut,
        corpus.sequels,
        corpus.buried,
        corpus.random,
        corpus.repertoire(),
      ],
      longTrials: corpus.aligned(),
      check: (trial) => (hasOwnReference ? checkExactly(trial, bench) : checkAgainstModel(trial, bench)),
      judge: reference,
    })
  },
}

/** Unicode leaves open how many U+FFFD stand for some damage, and no standard says in which shift state to go on. */
function checkAgainstModel(trial: Trial, bench: Bench): Verdict {
  const verdict = checkValid(trial, bench)
  const bad = verdict === 'moot' ? trial.firstBad : undefined
  if (bad === undefined) return verdict
  const { outcome, validText } = trial
  const { subject, atlas } = bench
  const text = bench.withBom(outcome.text, validText)
  const reported = outcome.crash === undefined && trial.isReportedIn(outcome, subject)
  if (isFatal(subject) || atlas.groups.size > 1) {
    if (reported && (isFatal(subject) ? validText.startsWith(text) : text.startsWith(`${validText}\ufffd`)))
      return 'holds'
    const before = validText === '' ? '' : `${describeText(validText)}, and then `
    return { expected: before + describeReport(bad, bench), actual: describeOutcome(outcome) }
  }
  const expected = textOf(trial.steps)
  if (reported && collapse(text) === collapse(expected)) return 'holds'
  return { expected: describeText(expected), actual: describeAgainst(outcome, expected) }
}

function collapse(text: string): string {
  return text.replace(/\ufffd+/g, '\ufffd')
}

function checkExactly(trial: Trial, bench: Bench): Verdict {
  const { subject, reference } = bench
  const actual = trial.outcome
  const expected = decodeChunks(reference, trial.chunks)
  if (expected.gaveNoAnswer) {
    throw invalidArgument(
      `the reference failed on ${abridgeHex(describeChunks(trial.chunks), trial.bytes.length)}: ${expected.crash}`,
    )
  }
  if (expected.crash !== undefined) return 'moot'
  const violation = (): Verdict => ({
    expected: describeOutcome(expected),
    actual: describeAgainst(actual, expected.text),
  })
  if (actual.crash !== undefined) return violation()
  const ours = bench.withBom(actual.text, expected.text)
  const isSameText = ours === expected.text || withBom(expected.text, ours, reference) === ours
  if (isSameText && !actual.rejected && !expected.rejected) return 'holds'
  if (trial.isReportedIn(actual, subject) !== trial.isReportedIn(expected, reference)) return violation()
  const oneGaveUp = (actual.rejected && isFatal(subject)) || (expected.rejected && isFatal(reference))
  return isSameText || oneGaveUp ? 'holds' : violation()
}
