import type { Trial } from '../trial.js'
import { type Law, search, type Verdict } from './law.js'

export const wellFormed: Law = {
  name: 'well-formed',
  statement: 'The output of every call is well-formed UTF-16.',
  run(bench) {
    const { corpus } = bench
    const trials = (): Iterable<Trial>[] => [
      corpus.illegal,
      corpus.cut,
      corpus.sequels,
      corpus.buried,
      corpus.specimens,
      corpus.tours,
      corpus.random,
      corpus.chunked,
    ]
    return search(bench, { trials, check })
  },
}

function check({ outcome: { illFormed } }: Trial): Verdict {
  if (illFormed === undefined) return 'holds'
  return { expected: 'whole characters, and no lone surrogate', actual: illFormed }
}
