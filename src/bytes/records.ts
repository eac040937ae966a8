import type { ByteWindow } from './window.js'

export const RECORD_FORMATS = ['V', 'VB'] as const
export type RecordFormat = (typeof RECORD_FORMATS)[number]
/** The length of the descriptor word of a record or a block. */
export const WORD_BYTES = 4

/** The bytes of a record's data. */
export interface Frame {
  readonly start: number
  /** It may lie past the end of the input, which makes the record a short one. */
  readonly end: number
  /** The end of its block, or 0 where there are none. */
  readonly blockEnd: number
}

/** A descriptor that frames no record. Nothing after it can be found. */
export interface BrokenFrame {
  readonly problem: string
  readonly offset: number
  readonly length: number
}

/** What a position must say, besides its offset, for the records after it to be found. */
export interface RecordPlace {
  readonly blockEnd?: number
  /** Present inside a record. */
  readonly recordEnd?: number
}

/** A way to find records in bytes. */
export interface Framing {
  /** Present if all have this length, and nothing lies between them. */
  readonly recordLength?: number
  /** The record at `offset`, in or after the block that ends at `blockEnd`. `undefined` until there are bytes to tell. */
  frame(window: ByteWindow, offset: number, blockEnd: number): Frame | BrokenFrame | undefined
}

export function fixedRecords(recordLength: number): Framing {
  return { recordLength, frame: (_window, offset) => ({ start: offset, end: offset + recordLength, blockEnd: 0 }) }
}

/** The ends that lie after `offset`, which are all that a stored position has. */
export function endsAfter(offset: number, { blockEnd = 0, recordEnd = 0 }: RecordPlace): RecordPlace | undefined {
  // Pushback can make an offset negative.
  const least = Math.max(offset, 0)
  if (recordEnd > least) return blockEnd > least ? { blockEnd, recordEnd } : { recordEnd }
  return blockEnd > least ? { blockEnd } : undefined
}
