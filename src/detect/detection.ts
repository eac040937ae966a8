/** The answer of `detectEncoding`. */
export interface Detection {
  /** A canonical name, or `null` where nothing fits, as for binary data. */
  encoding: string | null
  /** Exactly 1 for certain evidence, below 1 for a guess, and 0 with `null`. */
  confidence: number
}

/** Another encoding that the bytes may well be in, and a word that it reads differently. */
export interface Rival {
  readonly encoding: string
  readonly ours: string
  readonly theirs: string
}

/** The words that a guess of a legacy encoding rests on: those that the candidates read differently, and those in ASCII. */
export interface Grounds {
  readonly words: Uint8Array
  readonly plainWords: string
}

/** A detection, with what a reader needs to warn of it. */
export interface Verdict extends Detection {
  /** Present after a close call. */
  readonly rival?: Rival
  readonly evidence?: Grounds
}

export function certain(encoding: string): Detection {
  return { encoding, confidence: 1 }
}

/** However likely a guess is, its confidence stays below 1. */
export function guessed(encoding: string, chance: number): Detection {
  return { encoding, confidence: Math.min(Math.max(Math.round(100 * chance), 1), 99) / 100 }
}

export function nothingFits(): Detection {
  return { encoding: null, confidence: 0 }
}
