import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { codeOf } from '../errors/coded-error.js'
import { AllowedDifferences, type Difference } from './allowance.js'
import { isCodec } from './contract.js'
import { Corpus } from './corpus.js'
import { disputedSteps } from './disputes.js'
import { repairsOf } from './leniencies.js'
import { type Edit, edited } from './marks.js'
import { type Atlas, atlasOf } from './structure/atlas.js'
import type { Subject } from './subject.js'
import { type Parties, Trial } from './trial.js'
import { dialectOf } from './whatwg.js'

export interface Settings {
  readonly seed: number
  readonly runs: number
  readonly reference: Subject | undefined
  readonly allows: ((difference: Difference) => boolean) | undefined
}

/** All that the laws of one run share. */
export class Bench implements Parties {
  readonly subject: Subject
  /** The subject, if it is a codec. */
  readonly codec: Codec | undefined
  /** The codec that says what is valid. A codec with nothing to compare it to is its own model. */
  readonly model: Codec
  readonly reference: Subject
  /** The caller chose the reference. */
  readonly hasOwnReference: boolean
  readonly atlas: Atlas
  readonly corpus: Corpus

  private readonly allows: Settings['allows']
  /** Only a subject that claims a built-in encoding has the room that standards leave. */
  private readonly label: string | undefined

  constructor(subject: Subject, { seed, runs, reference, allows }: Settings) {
    this.subject = subject
    this.codec = isCodec(subject) ? subject : undefined
    this.model = isCodec(reference) ? reference : modelOf(subject)
    this.reference = reference ?? this.model
    this.hasOwnReference = reference !== undefined
    this.atlas = atlasOf(this.model)
    this.corpus = new Corpus(this, this.atlas, seed, runs)
    this.allows = allows
    this.label = labelOf(subject, this.model)
  }

  /** An author's text as the `expected` one would have it: a decoder is free to drop a leading BOM, and a codec is not. */
  withBom(actual: string, expected: string, author: Subject = this.subject): string {
    if (isCodec(author) || !expected.startsWith('\ufeff')) return actual
    return leadingBoms(actual) === leadingBoms(expected) - 1 ? `\ufeff${actual}` : actual
  }

  /** The trial without those sequences on which the subject may differ from `judge`, or `undefined` if it has none. */
  excuse(trial: Trial, judge: Subject): Trial | undefined {
    const isChosen = this.hasOwnReference && judge === this.reference
    let edits = this.allowedIn(trial, judge)
    if (edits.length === 0 && !isChosen) edits = this.leftOpenIn(trial)
    return edits.length === 0 ? undefined : new Trial(this, edited(trial.chunks, edits))
  }

  private allowedIn({ bytes, steps }: Trial, judge: Subject): readonly Edit[] {
    if (this.allows === undefined) return []
    const allowed = new AllowedDifferences(this.atlas, this.subject, judge, this.allows)
    return steps.flatMap((step) => {
      const end = allowed.endOf(bytes, step)
      return end === undefined ? [] : { start: step.start, end }
    })
  }

  /** Where the standard of a built-in encoding does not hold the subject to the built-in codec. */
  private leftOpenIn(trial: Trial): readonly Edit[] {
    const { label, model, subject } = this
    if (label === undefined) return []
    const reading = { model, bytes: trial.bytes, steps: trial.steps }
    const disputed = disputedSteps(label, reading)
    // That an input breaks the standard in a second way is no reason to accept it in silence.
    const isSilent = trial.firstBad !== undefined && !trial.isReportedIn(trial.outcome, subject)
    return disputed.length > 0 || isSilent ? disputed : repairsOf(reading)
  }
}

function modelOf(subject: Subject): Codec {
  if (isCodec(subject)) return builtIn(subject.name) ?? subject
  return typeof subject.encoding === 'string' ? dialectOf(subject, getEncoding(subject.encoding)) : subject.encoding
}

/** The label by which a subject claims a built-in encoding, if it does. */
function labelOf(subject: Subject, model: Codec): string | undefined {
  if (subject === model || builtIn(model.name) !== model) return undefined
  return !isCodec(subject) && typeof subject.encoding === 'string' ? subject.encoding : model.name
}

function builtIn(label: string): Codec | undefined {
  try {
    return getEncoding(label)
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}

function leadingBoms(text: string): number {
  let count = 0
  while (text[count] === '\ufeff') count++
  return count
}
