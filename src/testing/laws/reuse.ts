import { isCodec } from '../contract.js'
import type { DecoderSubject } from '../decoder-shapes.js'
import { describeChunks, describeOutcome } from '../describe.js'
import { Program } from '../programs/program.js'
import { DecoderSession, decodeChunks, feedAll } from '../session.js'
import { encodeWhole } from '../structure/repertoire.js'
import { takesChunks } from '../subject.js'
import { TAKES_NO_CHUNKS } from '../whole-decoder.js'
import { isSameOutcome } from './chunking.js'
import { type Law, search, type Verdict } from './law.js'

/** A BOM shows a decoder that thinks it has seen one, and the rest show a shift or a byte that is left over. */
const TELLTALES = ['\ufeff', 'A', '\\', '~']

export const reuse: Law = {
  name: 'reuse',
  statement: 'After the end of an input, a decoder reads the next one as a new decoder would.',
  run(bench) {
    const { corpus, subject, model } = bench
    if (!takesChunks(subject)) return TAKES_NO_CHUNKS
    if (isCodec(subject) || subject instanceof Program || !('decode' in subject.create())) {
      return "only a decoder of TextDecoder's shape is used for a second input"
    }
    const telltale = encodeWhole(model, TELLTALES.filter((char) => encodeWhole(model, char)).join(''))
    return search(bench, {
      trials: () => [corpus.cut, corpus.random, corpus.chunked],
      check({ chunks }) {
        // The last chunk alone lacks any designation that came before it.
        const sequels = [chunks, ...(telltale ? [[telltale]] : []), ...(chunks.length > 1 ? [chunks.slice(-1)] : [])]
        const verdicts = sequels.map((next) => check(subject, chunks, next))
        return verdicts.find((verdict) => verdict !== 'holds') ?? 'holds'
      },
      ifMoot: 'the decoder came to the end of no input',
    })
  },
}

/** A call without `stream` ends the input even if it throws. A throw in an earlier call leaves the input open. */
function check(subject: DecoderSubject, first: readonly Uint8Array[], next: readonly Uint8Array[]): Verdict {
  const fresh = decodeChunks(subject, next)
  const decoder = subject.create()
  const { reachedEnd, crash } = feedAll(new DecoderSession(subject, 'view', decoder), first)
  if (!reachedEnd || crash !== undefined) return 'moot'
  const outcome = feedAll(new DecoderSession(subject, 'view', decoder), next)
  if (isSameOutcome(fresh, outcome, subject)) return 'holds'
  return {
    expected: `for ${describeChunks(next)} as the next input, as from a new decoder: ${describeOutcome(fresh)}`,
    actual: describeOutcome(outcome),
  }
}
