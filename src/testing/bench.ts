import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { codeOf } from '../errors/coded-error.js'
import { AllowedDifferences, type Difference } from './allowance.js'
import { isCodec } from './contract.js'
import { Corpus } from './corpus.js'
import { without } from './marks.js'
import { type Atlas, atlasOf } from './structure/atlas.js'
import type { Subject } from './subject.js'
import { type Parties, Trial } from './trial.js'
import { dialectOf, disputedSteps } from './whatwg.js'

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
  /** The label by which a decoder claims a built-in encoding. Only such a decoder has the room that standards leave. */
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
    this.label = isCodec(subject) || typeof subject.encoding !== 'string' ? undefined : subject.encoding
  }

  /** An author's text as the `expected` one would have it: a decoder is free to drop a leading BOM, and a codec is not. */
  withBom(actual: string, expected: string, author: Subject = this.subject): string {
    if (isCodec(author) || !expected.startsWith('\ufeff')) return actual
    return leadingBoms(actual) === leadingBoms(expected) - 1 ? `\ufeff${actual}` : actual
  }

  /** The trial without those sequences on which the subject may differ from `judge`, or `undefined` if it has none. */
  excuse(trial: Trial, judge: Subject): Trial | undefined {
    const { bytes, steps } = trial
    const excused = new Set<number>()
    const add = (start: number, end: number): void => {
      for (let offset = start; offset < end; offset++) excused.add(offset)
    }
    const isBuiltIn = this.label !== undefined && !(this.hasOwnReference && judge === this.reference)
    for (const step of isBuiltIn ? disputedSteps(this.label, this.model, bytes, steps) : []) add(step.start, step.end)
    if (this.allows) {
      const allowed = new AllowedDifferences(this.atlas, this.subject, judge, this.allows)
      for (const step of steps) add(step.start, allowed.endOf(bytes, step) ?? step.start)
    }
    return excused.size === 0 ? undefined : new Trial(this, without(trial.chunks, excused))
  }
}

function modelOf(subject: Subject): Codec {
  if (!isCodec(subject)) {
    return typeof subject.encoding === 'string' ? dialectOf(subject, getEncoding(subject.encoding)) : subject.encoding
  }
  try {
    return getEncoding(subject.name)
  } catch (error) {
    if (codeOf(error) === 'ERR_ENCODING_NOT_SUPPORTED') return subject
    throw error
  }
}

function leadingBoms(text: string): number {
  let count = 0
  while (text[count] === '\ufeff') count++
  return count
}
