import type { Codec } from '../../../encodings/codec.js'
import { textIn } from '../arbitraries/text-in.js'
import type { Bench } from '../bench.js'
import { TOUR } from '../corpus.js'
import { describeAgainst, describeOutcome, describeText } from '../describe.js'
import type { Outcome } from '../outcome.js'
import type { Counterexample } from '../report.js'
import { decodeChunks } from '../session.js'
import { shrinkList } from '../shrink.js'
import { atlasOf } from '../structure/atlas.js'
import { LANDMARKS, tryEncode } from '../structure/repertoire.js'
import { repertoireTexts } from '../sweeps.js'
import { Trial } from '../trial.js'
import { concat, counterexampleOf, type Finding, type Law, search, type Verdict } from './law.js'

const LONE_SURROGATES = ['\ud800', '\udfff', '\ud83dA']

export const validText: Law = {
  name: 'valid-text',
  statement: 'Valid text decodes to itself, over the whole repertoire.',
  run(bench) {
    const { codec, model, corpus } = bench
    if (codec === model && !codec.encode) return 'the codec has no encoder and no reference to say what its bytes mean'
    const trials = (): Iterable<Trial>[] => [
      corpus.specimens,
      corpus.tours,
      corpus.random,
      codec === model ? [] : corpus.repertoire(),
    ]
    const longTrials = corpus.large((trial) => checkValid(trial, bench) === 'holds')
    const reading = search(bench, { trials, longTrials, check: (trial) => checkValid(trial, bench), judge: model })
    if (typeof reading === 'string' || reading.counterexample || !codec?.encode) return reading
    const writing = roundTrip(codec, bench)
    return { ...writing, cases: reading.cases + writing.cases }
  },
}

export function checkValid(trial: Trial, bench: Bench): Verdict {
  if (trial.origin !== undefined && gives(trial.outcome, trial.origin, bench)) return 'holds'
  if (trial.firstBad) return 'moot'
  const { outcome, validText } = trial
  if (gives(outcome, validText, bench)) return 'holds'
  return { expected: describeText(validText), actual: describeAgainst(outcome, validText) }
}

function gives(outcome: Outcome, text: string, bench: Bench): boolean {
  return !outcome.rejected && outcome.crash === undefined && bench.withBom(outcome.text, text) === text
}

/** If the subject reads not one character as the model does, returns an input that shows it. */
export function findNoValidText(bench: Bench): Counterexample | undefined {
  let example = new Trial(bench, [Buffer.from('A')])
  for (const trial of concat([bench.corpus.specimens, bench.corpus.tours])) {
    if (!trial.origin) continue
    if (gives(trial.outcome, trial.origin, bench)) return undefined
    if (example.origin === undefined) example = trial
    if (trial.outcome.gaveNoAnswer) break
  }
  const expected = 'some input that is read as valid text, but the run met none'
  return counterexampleOf(example.chunks, { expected, actual: describeOutcome(example.outcome) })
}

/** A way to put a text through an encoder. */
interface Writing {
  readonly how: string
  write(codec: Codec, text: string): Uint8Array | string | undefined
}

const WHOLE: Writing = { how: '', write: (codec, text) => tryEncode(codec, [text]) }
/** These find an encoder that ignores the state that it is given, or that ends a text while shifted. */
const IN_PIECES: readonly Writing[] = [
  { how: ' in a call for each character', write: (codec, text) => tryEncode(codec, Array.from(text)) },
  { how: ' with each character as a whole text', write: (codec, text) => tryEncode(codec, Array.from(text), true) },
]

/** Whatever a codec's own encoder accepts must come back. */
function roundTrip(codec: Codec, bench: Bench): Finding {
  const random = Array.from(bench.corpus.draw(textIn(codec), 1 / 4))
  const all = [...LANDMARKS, ...LONE_SURROGATES, ...repertoireTexts(atlasOf(codec), TOUR), ...random]
  let cases = 0
  for (const writing of codec.stateless ? [WHOLE] : [WHOLE, ...IN_PIECES]) {
    for (const text of writing === WHOLE ? all : random) {
      cases++
      let counterexample = lossOf(codec, text, writing, bench)
      if (counterexample === undefined) continue
      shrinkList(Array.from(text), (chars) => {
        const loss = lossOf(codec, chars.join(''), writing, bench)
        counterexample = loss ?? counterexample
        return loss !== undefined
      })
      return { cases, counterexample }
    }
  }
  return { cases }
}

function lossOf(codec: Codec, text: string, { how, write }: Writing, bench: Bench): Counterexample | undefined {
  const bytes = write(codec, text)
  if (bytes === undefined) return undefined
  if (typeof bytes === 'string') {
    return counterexampleOf([new Uint8Array()], { expected: `${describeText(text)} encoded or refused`, actual: bytes })
  }
  const outcome = decodeChunks(codec, [bytes])
  if (gives(outcome, text, bench)) return undefined
  const expected = `${describeText(text)}, for which the encoder wrote these bytes${how}`
  return counterexampleOf([bytes], { expected, actual: describeOutcome(outcome) })
}
