import type { DecodeResult } from '../../encodings/codec.js'

/** One call of a codec's `decode`. */
export interface Call {
  /** Where its bytes lie in the input. */
  readonly start: number
  readonly end: number
  readonly state: number
  readonly atEnd: boolean
  readonly result: DecodeResult
}

/** What came of decoding an input. */
export interface Outcome {
  /** All the output. For a codec, it has U+FFFD for each bad sequence. */
  text: string
  /** A fatal subject refused the input, or a codec named a bad sequence. */
  rejected: boolean
  /** Says how a fatal subject refused it. */
  rejection?: () => string
  /** How the subject misbehaved, such that it could not go on. */
  crash?: string
  /** The crash was that of a program which died, hung or broke the protocol. */
  gaveNoAnswer?: boolean
  /** A decoder got as far as the call that ends the input. */
  reachedEnd?: boolean
  /** Describes the first output that was not well-formed. */
  illFormed?: string
  calls: Call[]
}

export function emptyOutcome(): Outcome {
  return {
    text: '',
    rejected: false,
    rejection: undefined,
    crash: undefined,
    reachedEnd: false,
    illFormed: undefined,
    calls: [],
  }
}
