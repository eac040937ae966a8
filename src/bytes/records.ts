import type { ByteWindow } from './window.js'

/** The bytes of a record's data. */
export interface Frame {
  readonly start: number
  /** It may lie past the end of the input, which makes the record a short one. */
  readonly end: number
  /** The input ends too soon to frame the record. It must be framed again if the input grows. */
  readonly provisional?: true
}

/** A descriptor that frames no record. Nothing after it can be found. */
export interface BrokenFrame {
  readonly problem: string
  readonly offset: number
  readonly length: number
}

/** What a stored position must say, besides its offset, for the records after it to be found. */
export interface RecordPlace {
  readonly blockEnd?: number
  readonly recordEnd?: number
}

/** A way to find records in bytes. Asking again about the same offset gives the same answer. */
export interface Records {
  /** The record that starts at `offset`, or the rest of the one around it. `undefined` until there are bytes to tell. */
  frame(window: ByteWindow, offset: number): Frame | BrokenFrame | undefined
  describe?(offset: number): RecordPlace
  resume?(offset: number, place: RecordPlace): void
}

/** Records of one length, as `recordLength` asks for. */
export function fixedRecords(length: number): Records {
  return { frame: (_window, offset) => ({ start: offset, end: offset + length }) }
}
