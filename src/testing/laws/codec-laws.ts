import type { Codec, DecodeResult } from '../../../encodings/codec.js'
import type { Bench } from '../bench.js'
import { tryDecode } from '../contract.js'
import { describeResult, describeText } from '../describe.js'
import type { Call } from '../outcome.js'
import type { LawName } from '../report.js'
import type { Trial } from '../trial.js'
import { type Law, search, type Verdict, type Violation } from './law.js'

// What a reader relies on, and only the codec contract lays open.

/** Of the calls that one input takes, a law that decodes the rest of the input again looks at about this many. */
const MOST_RESUMPTIONS = 6
/** For a stateless codec, a reader bounds the bytes of a line by the length of its text. */
const MOST_BYTES_PER_UNIT = 4

interface CodecLaw {
  readonly name: LawName
  readonly statement: string
  readonly ifMoot?: string
  /** The law compares the codec with the model. */
  readonly isJudged?: boolean
  trials(bench: Bench): Iterable<Trial>[]
  check(trial: Trial, codec: Codec): Verdict
}

function codecLaw({ name, statement, ifMoot, isJudged, trials, check }: CodecLaw): Law {
  return {
    name,
    statement,
    run(bench) {
      const { codec, model } = bench
      if (codec === undefined) return 'only a codec shows its position and state'
      const judge = isJudged ? model : undefined
      return search(bench, { trials: () => trials(bench), check: (trial) => check(trial, codec), judge, ifMoot })
    },
  }
}

function damaged({ corpus }: Bench): Iterable<Trial>[] {
  return [corpus.illegal, corpus.cut, corpus.sequels, corpus.buried, corpus.random, corpus.chunked]
}

export const position: Law = codecLaw({
  name: 'position',
  statement: 'The position stops at the start of a bad sequence, and never passes it.',
  ifMoot: 'the codec stopped at no bad sequence',
  isJudged: true,
  trials: damaged,
  check(trial, codec) {
    const { calls, crash } = trial.outcome
    const stop = calls.find(({ result, atEnd }) => result.status === 'illegal' || atEnd) ?? calls.at(-1)
    const bad = trial.firstBad
    if (stop === undefined || crash !== undefined || (!bad && stop.result.status === 'done')) return 'moot'
    const offset = stop.start + stop.result.read
    if (bad && offset !== bad.start) {
      const expected = `a stop at byte ${bad.start}, where the bad sequence starts`
      return { expected, actual: `${describeCall(stop)}: ${describeResult(stop.result)}` }
    }
    // A codec that is its own model has just agreed with itself, so the bytes that it passed are put to it alone.
    const passed = decodeAgain(codec, trial, stop.start, offset, stop.state, false)
    if (typeof passed !== 'string' && isClean(passed, stop.result.text)) return 'holds'
    return {
      expected: `only valid bytes before the stop at byte ${offset}`,
      actual: `alone: ${describeResult(passed)}`,
    }
  },
})

/** A character may end inside a byte that stays unread, as in UTF-7. Without that byte, it is missing from the text. */
function isClean(passed: DecodeResult, text: string): boolean {
  return passed.status === 'done' || (passed.status === 'incomplete' && passed.text.length < text.length)
}

export const retry: Law = codecLaw({
  name: 'retry',
  statement: 'A call that failed fails in the same way again, also from the position at which it stopped.',
  ifMoot: 'the codec stopped at no bad sequence',
  trials: damaged,
  check(trial, codec) {
    const stops = some(trial.outcome.calls.filter(({ result }) => result.status !== 'done'))
    for (const call of stops) {
      const { start, end, state, atEnd, result } = call
      const violation =
        compare(result, decodeAgain(codec, trial, start, end, state, atEnd), () => `${describeCall(call)} again`) ??
        compare(
          { ...result, read: 0, text: '' },
          decodeAgain(codec, trial, start + result.read, end, result.state, atEnd),
          () => `from the stop at byte ${start + result.read}, in state ${result.state}`,
        )
      if (violation) return violation
    }
    return stops.length > 0 ? 'holds' : 'moot'
  },
})

export const resume: Law = codecLaw({
  name: 'resume',
  statement: 'Decoding resumes from any position and state that it reported.',
  trials: ({ corpus }) => [corpus.chunked],
  check(trial, codec) {
    const { bytes, outcome } = trial
    const whole = decodeAgain(codec, trial, 0, bytes.length, 0, true)
    if (typeof whole === 'string') return 'moot'
    const places: { offset: number; state: number; textLength: number }[] = []
    for (const { start, result } of outcome.calls) {
      const textLength = (places.at(-1)?.textLength ?? 0) + result.text.length
      if (start + result.read <= whole.read)
        places.push({ offset: start + result.read, state: result.state, textLength })
      if (result.status === 'illegal') break
    }
    // Backwards, so that no call follows the one that would leave a hidden state as it needs it.
    for (const { offset, state, textLength } of some(places).reverse()) {
      if (codec.describeState && codec.describeState(state) === undefined) {
        return { expected: `a name for the state ${state}, which it reported`, actual: 'describeState gave undefined' }
      }
      const expected = { ...whole, read: whole.read - offset, text: whole.text.slice(textLength) }
      const actual = decodeAgain(codec, trial, offset, bytes.length, state, true)
      const violation = compare(expected, actual, () => `from byte ${offset}, in state ${state}`)
      if (violation) return violation
    }
    return places.length > 0 ? 'holds' : 'moot'
  },
})

export const progress: Law = codecLaw({
  name: 'progress',
  statement: 'Every call makes progress or says why not, within the contract and as the flags of the codec promise.',
  trials: (bench) => [...damaged(bench), bench.corpus.specimens, bench.corpus.tours],
  check(trial, codec) {
    const { calls, crash } = trial.outcome
    if (crash !== undefined) return { expected: 'an answer within the contract', actual: crash }
    for (const call of calls) {
      const expected = brokenPromise(codec, call.result) ?? heldBack(codec, trial, call)
      if (expected) return { expected, actual: `${describeCall(call)}: ${describeResult(call.result)}` }
    }
    return 'holds'
  },
})

function brokenPromise(codec: Codec, result: DecodeResult): string | undefined {
  const length = result.status === 'illegal' ? result.length : undefined
  const stateAfter = result.status === 'illegal' ? (result.stateAfter ?? 0) : 0
  if (codec.stateless && (result.state !== 0 || stateAfter !== 0)) return 'state 0, as the codec is stateless'
  if (codec.stateless && result.read > MOST_BYTES_PER_UNIT * result.text.length) {
    return `at most ${MOST_BYTES_PER_UNIT} bytes for each code unit of text, as the codec is stateless`
  }
  if (codec.singleByte && (result.status === 'incomplete' || (length ?? 1) !== 1)) {
    return 'sequences of one byte, as the codec is singleByte'
  }
  const unit = codec.unitBytes ?? 1
  return result.read % unit === 0 ? undefined : `a stop between code units, as unitBytes is ${unit}`
}

/** Bytes that are left for later must not hold a finished character. */
function heldBack(codec: Codec, trial: Trial, { start, end, result }: Call): string | undefined {
  if (result.status !== 'incomplete') return undefined
  const rest = decodeAgain(codec, trial, start + result.read, end, result.state, true)
  if (typeof rest === 'string' || rest.text === '') return undefined
  return `${describeText(rest.text)} at once, as all its bytes are there`
}

function decodeAgain(
  codec: Codec,
  trial: Trial,
  start: number,
  end: number,
  state: number,
  atEnd: boolean,
): DecodeResult | string {
  return tryDecode(codec, Buffer.from(trial.bytes.subarray(start, end)), state, atEnd)
}

function compare(expected: DecodeResult, actual: DecodeResult | string, when: () => string): Violation | undefined {
  if (typeof actual !== 'string' && isSameResult(expected, actual)) return undefined
  return { expected: `${when()}: ${describeResult(expected)}`, actual: describeResult(actual) }
}

function isSameResult(a: DecodeResult, b: DecodeResult): boolean {
  if (a.read !== b.read || a.text !== b.text || a.state !== b.state) return false
  if (a.status !== 'illegal' || b.status !== 'illegal') return a.status === b.status
  return a.length === b.length && (a.stateAfter ?? a.state) === (b.stateAfter ?? b.state)
}

function describeCall({ start, state }: Call): string {
  return `the call at byte ${start}, in state ${state}`
}

function some<T>(items: T[]): T[] {
  const stride = Math.ceil(items.length / MOST_RESUMPTIONS)
  return stride <= 1 ? items : items.filter((_, i) => i % stride === 0)
}
