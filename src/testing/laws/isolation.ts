import type { Codec } from '../../../encodings/codec.js'
import type { DecoderSubject } from '../decoder-shapes.js'
import { describeOutcome } from '../describe.js'
import { Program } from '../programs/program.js'
import { decodeChunks, startSession } from '../session.js'
import { takesChunks } from '../subject.js'
import type { Trial } from '../trial.js'
import { TAKES_NO_CHUNKS } from '../whole-decoder.js'
import { isSameOutcome } from './chunking.js'
import { type Law, search, type Verdict } from './law.js'

export const isolation: Law = {
  name: 'isolation',
  statement: 'Two instances share no state.',
  run(bench) {
    const { corpus, subject } = bench
    if (!takesChunks(subject)) return TAKES_NO_CHUNKS
    if (subject instanceof Program) return 'a driver reads one input at a time'
    return search(bench, { trials: () => [corpus.chunked], check: (trial) => check(trial, subject) })
  },
}

/** Two instances read the input in turns. The second starts a chunk late, in case making one resets what is shared. */
function check({ chunks }: Trial, subject: DecoderSubject | Codec): Verdict {
  if (chunks.length < 2) return 'moot'
  const last = chunks.length - 1
  const alone = decodeChunks(subject, chunks)
  const first = startSession(subject)
  first.feed(chunks[0], false)
  const second = startSession(subject)
  for (let i = 0; i <= last; i++) {
    second.feed(chunks[i], i === last)
    if (i < last) first.feed(chunks[i + 1], i + 1 === last)
  }
  const disturbed = [first, second].find(({ outcome }) => !isSameOutcome(alone, outcome, subject))
  if (disturbed === undefined) return 'holds'
  return {
    expected: `as when it runs alone: ${describeOutcome(alone)}`,
    actual: `with another instance reading the same chunks in turn: ${describeOutcome(disturbed.outcome)}`,
  }
}
