import { describeAgainst, describeOutcome } from '../describe.js'
import type { Outcome } from '../outcome.js'
import { Program } from '../programs/program.js'
import { decodeChunks } from '../session.js'
import { isFatal, type Subject, takesChunks } from '../subject.js'
import { RUN_LENGTHS } from '../sweeps.js'
import type { Trial } from '../trial.js'
import { TAKES_NO_CHUNKS } from '../whole-decoder.js'
import { type Law, search, type Verdict } from './law.js'

export const chunking: Law = {
  name: 'chunking',
  statement: 'The result is the same however the bytes are cut, and if the caller overwrites a chunk after the call.',
  run(bench) {
    const { corpus, subject } = bench
    if (!takesChunks(subject)) return TAKES_NO_CHUNKS
    return search(bench, {
      trials: () => [corpus.chunked, ...RUN_LENGTHS.map((count) => corpus.interrupted(count)), corpus.bulk()],
      check: (trial) => check(trial, subject),
    })
  },
}

function check(trial: Trial, subject: Subject): Verdict {
  const whole = decodeChunks(subject, [trial.bytes])
  const differs = (outcome: Outcome, how: string): Verdict => {
    if (isSameOutcome(whole, outcome, subject)) return 'holds'
    if (whole.text !== outcome.text || whole.calls.length === 0) {
      return {
        expected: `as in one chunk: ${describeOutcome(whole)}`,
        actual: how + describeAgainst(outcome, whole.text),
      }
    }
    const [expected, actual] = [whole, outcome].map((each) => `bad sequences at ${badRanges(each) || 'no byte'}`)
    return { expected: `as in one chunk: ${expected}`, actual: how + (outcome.crash ?? actual) }
  }
  const verdict = differs(trial.outcome, '')
  if (verdict !== 'holds' || subject instanceof Program) return verdict
  const moved = differs(
    decodeChunks(subject, trial.chunks, 'overwritten'),
    'with each chunk an aligned Buffer, overwritten after its call: ',
  )
  return typeof moved === 'string' ? moved : { ...moved, namesLayout: true }
}

export function isSameOutcome(a: Outcome, b: Outcome, subject: Subject): boolean {
  if (a.rejected !== b.rejected || (a.crash === undefined) !== (b.crash === undefined)) return false
  // A throw takes the text of its own chunk with it, so one text may stop sooner than the other.
  if (a.crash !== undefined || (a.rejected && isFatal(subject)))
    return a.text.startsWith(b.text) || b.text.startsWith(a.text)
  return a.text === b.text && (!a.rejected || badRanges(a) === badRanges(b))
}

function badRanges({ calls }: Outcome): string {
  const ranges = calls.flatMap(({ start, end, atEnd, result }) => {
    const from = start + result.read
    if (result.status === 'illegal') return `${from}..${from + result.length - 1}`
    return result.status === 'incomplete' && atEnd ? `${from}..${end - 1}` : []
  })
  return ranges.join(', ')
}
