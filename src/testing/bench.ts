import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { codeOf } from '../errors/coded-error.js'
import type { Allowed } from './allowance.js'
import { isCodec } from './contract.js'
import { Corpus } from './corpus.js'
import { describeBytes } from './describe.js'
import { Differences, listedIn, type Picker } from './differences.js'
import { disputedSteps } from './disputes.js'
import { Excerpt, hexOf, type Reading } from './excerpt.js'
import { type Hearing, repairsOf } from './leniencies.js'
import { type Edit, edited } from './marks.js'
import { OutOfTime, Program } from './programs/program.js'
import { type Atlas, atlasOf } from './structure/atlas.js'
import type { Step } from './structure/steps.js'
import { isCommand, type Subject, withBom } from './subject.js'
import { type Parties, Trial } from './trial.js'
import { dialectOf } from './whatwg.js'

export interface Settings {
  readonly seed: number
  readonly runs: number
  readonly reference: Subject | undefined
  readonly allows: Allowed | undefined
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
  /** In hex, the sequences that {@link recordDifferences} has found. */
  readonly differences = new Set<string>()

  private readonly allows: Settings['allows']
  /** Only a subject that claims a built-in encoding has the room that standards leave. */
  private readonly label: string | undefined
  private readonly finders = new Map<Subject, Differences>()
  private readonly readings = new Map<string, Reading>()

  constructor(subject: Subject, { seed, runs, reference, allows }: Settings) {
    this.subject = subject
    this.codec = isCodec(subject) ? subject : undefined
    this.model = isCodec(reference) ? reference : modelOf(subject)
    this.reference = reference ?? this.model
    this.hasOwnReference = reference !== undefined
    this.atlas = atlasOf(this.model)
    this.corpus = new Corpus(this, this.atlas, seed, runs, isCommand(subject) || isCommand(this.reference))
    this.allows = allows
    this.label = labelOf(subject, this.model)
  }

  /** The subject's text, with any leading BOM put back that it was free to drop. */
  withBom(actual: string, expected: string): string {
    return withBom(actual, expected, this.subject)
  }

  /** Does some work, but gives up if it still needs a program after so many milliseconds. */
  within<T>(milliseconds: number, work: () => T): T | undefined {
    const programs = [this.subject, this.reference].filter((each) => each instanceof Program)
    for (const program of programs) program.deadline = performance.now() + milliseconds
    try {
      return work()
    } catch (error) {
      if (error instanceof OutOfTime) return undefined
      throw error
    } finally {
      for (const program of programs) program.deadline = Infinity
    }
  }

  /** The trial without those sequences on which the subject may differ from `judge`, or `undefined` if it has none. */
  excuse(trial: Trial, judge: Subject): Trial | undefined {
    const { allows } = this
    if (trial.outcome.crash !== undefined) return undefined
    let edits: readonly Edit[] = []
    if (typeof allows === 'function') edits = this.pickedIn(trial, judge, (difference) => allows(difference))
    else if (allows) edits = listedIn(trial, allows)
    return this.after(edits.length > 0 ? edits : this.leftOpenIn(trial, judge), trial)
  }

  /** Notes the sequences of a trial that `allow` could name, and returns the trial without them, if it has any. */
  recordDifferences(trial: Trial, judge: Subject): Trial | undefined {
    if (trial.outcome.crash !== undefined) return undefined
    const edits = this.pickedIn(trial, judge, ({ bytes }, alone) => {
      if (this.leftOpenIn(alone, judge).length > 0) return false
      this.differences.add(describeBytes(bytes))
      return true
    })
    return this.after(edits, trial)
  }

  private after(edits: readonly Edit[], trial: Trial): Trial | undefined {
    return edits.length === 0 ? undefined : trial.with(edited(trial.chunks, edits))
  }

  private pickedIn(trial: Trial, judge: Subject, picks: Picker): Edit[] {
    if (judge === this.subject) return []
    const finder = this.finders.get(judge) ?? new Differences(this, this.atlas, judge)
    this.finders.set(judge, finder)
    return finder.pickedIn(trial, picks)
  }

  /** Where the standard of a built-in encoding does not hold the subject to the built-in codec. */
  private leftOpenIn(trial: Trial, judge: Subject): readonly Edit[] {
    const { label, model, subject } = this
    if (label === undefined || (this.hasOwnReference && judge === this.reference)) return []
    const hearing: Hearing = {
      model,
      bytes: trial.bytes,
      steps: trial.steps,
      isRefused: trial.isReportedIn(trial.outcome, subject),
      readAlone: (step) => this.readAlone(trial.bytes, step),
      gives: (bytes, text) => {
        const other = new Trial(this, [bytes])
        return other.isReportedIn(other.outcome, subject) || this.withBom(other.outcome.text, text) === text
      },
    }
    const disputed = disputedSteps(label, hearing)
    return disputed.length > 0 ? disputed : repairsOf(hearing)
  }

  /** What a command has no time to be asked about counts as refused, and so is not judged. */
  private readAlone(input: Uint8Array, step: Step): Reading {
    const key = `${step.state} ${hexOf(input, step.start, step.end)}`
    if (!this.readings.has(key)) {
      const read = (): Reading =>
        new Excerpt(this, this.atlas, input.subarray(step.start, step.end), step).readBy(this.subject)
      const { optional } = this.corpus
      this.readings.set(key, optional ? optional.spend(read, null) : read())
    }
    return this.readings.get(key)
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
