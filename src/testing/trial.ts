import type { Codec } from '../../encodings/codec.js'
import type { Outcome } from './outcome.js'
import { decodeChunks, type Layout } from './session.js'
import { isBad, readSteps, type Step, textOf } from './structure/steps.js'
import { isReplacing, type Subject } from './subject.js'

/** Who is on trial, and the codec that says what is valid. */
export interface Parties {
  readonly subject: Subject
  readonly model: Codec
}

/** One input, cut into chunks. What the model and the subject make of it is worked out once, for all laws. */
export class Trial {
  readonly chunks: readonly Uint8Array[]
  readonly bytes: Uint8Array
  /** The text that the input was made from, if any. A subject that gives it spares the model a slow reading. */
  readonly origin: string | undefined
  readonly layout: Layout

  private readonly parties: Parties
  private knownSteps: Step[] | undefined
  private knownOutcome: Outcome | undefined

  constructor(parties: Parties, chunks: readonly Uint8Array[], origin?: string, layout: Layout = 'view') {
    this.parties = parties
    this.chunks = chunks
    this.bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)
    this.origin = origin
    this.layout = layout
  }

  /** Other chunks, which lie in memory as these do. */
  with(chunks: readonly Uint8Array[]): Trial {
    return new Trial(this.parties, chunks, undefined, this.layout)
  }

  /** The same chunks, at an aligned place in memory. */
  aligned(): Trial {
    const trial = new Trial(this.parties, this.chunks, this.origin, 'aligned')
    trial.knownSteps = this.knownSteps
    return trial
  }

  get steps(): readonly Step[] {
    this.knownSteps ??= readSteps(this.parties.model, this.bytes)
    return this.knownSteps
  }

  get outcome(): Outcome {
    this.knownOutcome ??= decodeChunks(this.parties.subject, this.chunks, this.layout)
    return this.knownOutcome
  }

  get firstBad(): Step | undefined {
    return this.steps.find(isBad)
  }

  /** The model's text up to the first bad sequence. */
  get validText(): string {
    const { steps } = this
    const end = steps.findIndex(isBad)
    return textOf(end < 0 ? steps : steps.slice(0, end))
  }

  /** Whether a subject said, in its own way, that this input is bad. A U+FFFD that the input spells says nothing. */
  isReportedIn(outcome: Outcome, subject: Subject): boolean {
    if (!isReplacing(subject)) return outcome.rejected
    return outcome.text.includes('\ufffd') && countReplacements(outcome.text) > countReplacements(this.validText)
  }
}

function countReplacements(text: string): number {
  let count = 0
  for (let at = text.indexOf('\ufffd'); at >= 0; at = text.indexOf('\ufffd', at + 1)) count++
  return count
}
