import type { Codec } from '../../../encodings/codec.js'
import { tryDecode } from '../contract.js'

/** One sequence of an input, as a codec reads it. */
export interface Step {
  /** `'cut'`: the input ends inside it. */
  readonly verdict: 'valid' | 'illegal' | 'cut'
  readonly start: number
  readonly end: number
  /** The end of the bytes that it took to reach the verdict. For a bad sequence this may lie past `end`. */
  readonly seen: number
  readonly text: string
  readonly state: number
  readonly stateAfter: number
}

/**
 * Splits an input into its sequences. The codec is shown one sequence at a time, a byte more at each call, so the result
 * owes nothing to how it handles a long input.
 */
export function readSteps(codec: Codec, input: Uint8Array): Step[] {
  const bytes = Buffer.from(input)
  const steps: Step[] = []
  for (let start = 0, state = 0; start < bytes.length; ) {
    const step = readStep(codec, bytes, start, state)
    steps.push(step)
    start = step.end
    state = step.stateAfter
  }
  // A copy has no spare room, and a run keeps tens of thousands of these.
  return steps.slice()
}

/** The sequence at `start`. One on which the codec breaks its contract counts as illegal. */
export function readStep(codec: Codec, bytes: Uint8Array, start: number, state: number): Step {
  for (let seen = start + 1; ; seen++) {
    const view = new Uint8Array(bytes.buffer, bytes.byteOffset + start, seen - start)
    let result = tryDecode(codec, view, state, false)
    if (typeof result !== 'string' && result.read > 0) {
      return {
        verdict: 'valid',
        start,
        end: start + result.read,
        seen,
        text: result.text,
        state,
        stateAfter: result.state,
      }
    }
    const wantsMore = typeof result !== 'string' && result.status === 'incomplete'
    if (wantsMore && seen < bytes.length) continue
    if (wantsMore) result = tryDecode(codec, view, state, true)
    const bad = typeof result !== 'string' && result.status === 'illegal' ? result : undefined
    const end = bad ? start + bad.read + bad.length : seen
    const verdict = wantsMore ? 'cut' : 'illegal'
    return { verdict, start, end, seen, text: '', state, stateAfter: bad?.stateAfter ?? state }
  }
}

/** The text of some steps, with U+FFFD for each bad one. */
export function textOf(steps: readonly Step[]): string {
  let text = ''
  for (const step of steps) text += step.verdict === 'valid' ? step.text : '\ufffd'
  return text
}

export function isBad(step: Step): boolean {
  return step.verdict !== 'valid'
}

export function isShiftStep(step: Step | undefined): boolean {
  return step?.verdict === 'valid' && step.text === ''
}

export function isLineEnd(text: string): boolean {
  return text === '\n' || text === '\r' || text === '\x85'
}

export function isAscii(text: string): boolean {
  return text.length === 1 && text < '\x80'
}
