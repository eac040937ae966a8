import type { Checkpoint } from './checkpoint.js'
import { nameOf } from './coded-error.js'

type Details = Omit<IllegalSequenceError, keyof Error | 'code'>

/** Bytes that are no character of the encoding, or, in writing, a character that the encoding lacks. */
export class IllegalSequenceError extends Error {
  override readonly name = 'IllegalSequenceError'
  readonly code = 'EILSEQ'
  /** The canonical name of the encoding. */
  declare readonly encoding: string
  /** Where the bad sequence starts, in bytes from the start of the source. In writing, where the character would go. */
  declare readonly offset: number
  /** From 1, as the reader counts. If that is not from the start of the source, `checkpoint.relative` is set. */
  declare readonly line: number
  /** From 1, in code points. An earlier bad sequence in the line counts as one. */
  declare readonly column: number
  /** The bad sequence. Empty in writing. */
  declare readonly bytes: Uint8Array
  /** The input ended inside a character or a record. */
  declare readonly incomplete: boolean
  /** The text of the line before the bad sequence. */
  declare readonly partial: string
  /** The shift state at the bad sequence. */
  declare readonly state: number
  /** The start of the line, or under `reverse` its end. Pass it as `from` to read the line again. */
  declare readonly checkpoint: Checkpoint
  declare readonly path?: string
  /** In writing, the character that the encoding lacks. */
  declare readonly character?: string

  /** `problem` says what was found. The message puts the line and column before it, if they are the file's. */
  constructor(problem: string, details: Details) {
    const { path, line, column, checkpoint } = details
    super(`${nameOf(path)}${checkpoint.relative ? '' : `:${line}:${column}`}: ${problem}`)
    Object.assign(this, details)
  }
}
