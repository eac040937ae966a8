import type { Codec } from '../../../encodings/codec.js'
import { isCount } from '../../errors/checks.js'
import { readSteps } from '../structure/steps.js'
import type { Trial } from '../trial.js'
import { type Law, search, type Verdict } from './law.js'

export const boundary: Law = {
  name: 'boundary',
  statement: 'findBoundary names only a place at which a sequence starts, whatever came before.',
  run(bench) {
    const { codec, corpus, model } = bench
    if (codec?.findBoundary === undefined) return 'only a codec with findBoundary can be asked for one'
    const check = (trial: Trial): Verdict => {
      const steps = codec === model ? trial.steps : readSteps(codec, trial.bytes)
      // What a cut sequence would have become is unknown.
      const known = steps.find(({ verdict }) => verdict === 'cut')?.start ?? trial.bytes.length
      return checkStarts(codec, trial.bytes, new Set(steps.map(({ start }) => start)), known)
    }
    return search(bench, { trials: () => [corpus.sequels, corpus.random], check })
  },
}

function checkStarts(codec: Codec, bytes: Uint8Array, starts: ReadonlySet<number>, known: number): Verdict {
  for (let from = 0; from < bytes.length; from += codec.unitBytes ?? 1) {
    const found = tryFindBoundary(codec, Buffer.from(bytes.subarray(from)))
    if (found === -1) continue
    const isIndex = isCount(found) && from + found <= bytes.length
    if (isIndex && (from + found >= known || starts.has(from + found))) continue
    const actual = isIndex ? `${found}, and byte ${from + found} is inside a sequence` : String(found)
    return { expected: `for the bytes from ${from} on, -1 or the index at which a sequence starts`, actual }
  }
  return 'holds'
}

function tryFindBoundary(codec: Codec, bytes: Uint8Array): unknown {
  try {
    return codec.findBoundary?.(bytes)
  } catch (error) {
    return `it threw ${error}`
  }
}
