/** The name of a law. docs/testing.md states each. The last five are for codecs only. */
export type LawName =
  | 'valid-text'
  | 'chunking'
  | 'bad-input'
  | 'truncation'
  | 'no-swallow'
  | 'well-formed'
  | 'isolation'
  | 'agreement'
  | 'reuse'
  | 'position'
  | 'retry'
  | 'resume'
  | 'progress'
  | 'boundary'

/** The smallest input that was found to break a law. */
export interface Counterexample {
  /** The input, one entry for each call. The last one ends it. */
  readonly chunks: readonly Uint8Array[]
  /** The same in hex, such as `[e3] [] [81 82]`. */
  readonly hex: string
  /** What should have happened, in words for a person. */
  readonly expected: string
  /** What happened, likewise. */
  readonly actual: string
}

/** How a subject fared under one law. */
export type LawResult =
  | {
      readonly law: LawName
      readonly status: 'passed'
      /** How many inputs the law applied to, at least 1. */
      readonly cases: number
      readonly counterexample?: undefined
      readonly reason?: undefined
    }
  | {
      readonly law: LawName
      readonly status: 'failed'
      /** How many inputs the law applied to, up to the first that broke it. */
      readonly cases: number
      readonly counterexample: Counterexample
      readonly reason?: undefined
    }
  | {
      readonly law: LawName
      readonly status: 'skipped'
      readonly cases: 0
      readonly counterexample?: undefined
      /** Why the law does not apply to this subject. */
      readonly reason: string
    }

/** The answer of `checkDecoder`. */
export interface Report {
  /** No law failed. */
  readonly ok: boolean
  /** The subject's name. */
  readonly subject: string
  /** The name of the codec that said which bytes are valid. */
  readonly encoding: string
  /** Pass this as the option `seed` to repeat the run. */
  readonly seed: number
  /** The option `runs` of this run. */
  readonly runs: number
  readonly results: readonly LawResult[]
  /**
   * In hex, the sequences that failed a law because the subject's table differs from the reference's. If they are meant
   * to, add them to the option `allow`.
   */
  readonly differences: readonly string[]
  /** In words, where the run took only a sample, for want of time. */
  readonly sampled: readonly string[]
}
