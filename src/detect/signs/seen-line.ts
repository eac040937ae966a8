import type { LineList } from '../../../encodings/simd/line-list.js'

/** A line, or a piece of a long one, as the signs of a wrong encoding are looked for in it. */
export interface SeenLine {
  /** From 1. */
  readonly number: number
  /** Without its terminator. */
  readonly text: string
  /** All of `text`, or its first 256 code units at least. It is cheaper to look at. */
  readonly head: string
  /** It is the first piece of its line. */
  readonly starts: boolean
  /** `''` at the end of the input, and `undefined` for a record or where the line goes on. */
  readonly terminator: string | undefined
  /** The offset of its first byte, and its bytes. They cost more than the rest. */
  locate(): { readonly offset: number; readonly bytes: Uint8Array }
}

/** Looks for one kind of sign. Most lines it sees only in bulk, and must pass quickly. */
export interface Sign {
  /** The first listed line from `first` up to `limit` that it must inspect; or `limit`. */
  firstSuspect(list: LineList, first: number, limit: number): number
  /** Warns if the line has the sign. The answer must not depend on whether the line was called a suspect. */
  inspect(line: SeenLine): void
}
