import type { Bench } from '../bench.js'
import { describeOutcome, describeText } from '../describe.js'
import { decodeChunks } from '../session.js'
import { isAscii, isBad, isLineEnd, readStep, type Step, textOf } from '../structure/steps.js'
import { isFatal } from '../subject.js'
import type { Trial } from '../trial.js'
import { type Law, search, type Verdict } from './law.js'

export const noSwallow: Law = {
  name: 'no-swallow',
  statement: 'A bad sequence does not swallow the valid ASCII or the line end after it.',
  run(bench) {
    const { subject, model, corpus, atlas } = bench
    if (isFatal(subject)) return 'a fatal decoder stops at the first bad sequence'
    const trailBytes = new Set<number>()
    for (const { bytes } of atlas.sequences) for (let i = 1; i < bytes.length; i++) trailBytes.add(bytes[i])
    return search(bench, {
      trials: () => [corpus.sequels, corpus.illegal, corpus.buried, corpus.random],
      check(trial) {
        const verdict = subject === model ? checkCovered(trial, bench, trailBytes) : 'holds'
        return verdict === 'holds' ? checkSequel(trial, bench) : verdict
      },
      judge: model,
      ifMoot: 'the subject reported no bad sequence that ASCII follows',
    })
  },
}

function isPlain({ verdict, text }: Step): boolean {
  return verdict === 'valid' && (text === '' || isAscii(text) || isLineEnd(text))
}

/** The plain text that the model reads after the first damage must come after the subject's U+FFFD for it. */
function checkSequel(trial: Trial, bench: Bench): Verdict {
  const { steps, bytes } = trial
  const first = steps.findIndex(isBad)
  if (first < 0) return 'moot'
  let from = first
  while (from < steps.length && isBad(steps[from])) from++
  let to = from
  while (to < steps.length && isPlain(steps[to])) to++
  const sequel = textOf(steps.slice(from, to))
  if (sequel === '') return 'moot'
  const { outcome, validText } = trial
  const text = bench.withBom(outcome.text, validText)
  // A subject that saw nothing wrong there, or that misreads the sequel anyway, breaks another law.
  if (!text.startsWith(`${validText}\ufffd`)) return 'moot'
  if (holdsInOrder(text.slice(validText.length), sequel)) return 'holds'
  const undamaged = [bytes.subarray(0, steps[first].start), bytes.subarray(steps[from].start, steps[to - 1].end)]
  if (!decodeChunks(bench.subject, [Buffer.concat(undamaged)]).text.endsWith(sequel)) return 'moot'
  return { expected: `${describeText(sequel)} after the bad sequence`, actual: describeOutcome(outcome) }
}

function holdsInOrder(text: string, units: string): boolean {
  for (let i = 0, at = 0; i < units.length; i++) {
    at = text.indexOf(units[i], at) + 1
    if (at === 0) return false
  }
  return true
}

/**
 * A codec that is its own model agrees with itself on how long a bad sequence is. So what that length covers is read by
 * itself: it must be no line end, nor, without shifts, an ASCII character that is no trail byte anywhere.
 */
function checkCovered(trial: Trial, { model, atlas }: Bench, trailBytes: ReadonlySet<number>): Verdict {
  const bad = trial.firstBad
  if (bad === undefined) return 'moot'
  const unit = model.unitBytes ?? 1
  for (let at = bad.start + unit; at < bad.end; at += unit) {
    const { text } = readStep(model, trial.bytes, at, bad.state)
    const isFree = !trailBytes.has(trial.bytes[at])
    const endsLine = isLineEnd(text) && (text !== '\u0085' || model.nelEndsLine)
    const isSwallowed = endsLine ? isFree || unit > 1 : isAscii(text) && isFree && atlas.groups.size === 1
    if (!isSwallowed) continue
    const expected = `a bad sequence that stops before the ${describeText(text)} at byte ${at}`
    return { expected, actual: `one that covers bytes ${bad.start} to ${bad.end - 1}` }
  }
  return 'holds'
}
