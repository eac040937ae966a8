import type { ByteWindow } from './window.js'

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

/** Finds the record at `offset`, in or after the block that ends at `blockEnd`. `undefined` until there are bytes to tell. */
export type Framing = (window: ByteWindow, offset: number, blockEnd: number) => Frame | BrokenFrame | undefined

/** Records of one length, as `recordLength` asks for. */
export function fixedRecords(length: number): Framing {
  return (_window, offset) => ({ start: offset, end: offset + length, blockEnd: 0 })
}

/** The ends that lie after `offset`, which are all that a stored position has. */
export function endsAfter(offset: number, { blockEnd = 0, recordEnd = 0 }: RecordPlace): RecordPlace | undefined {
  // Pushback can make an offset negative.
  const least = Math.max(offset, 0)
  if (recordEnd > least) return blockEnd > least ? { blockEnd, recordEnd } : { recordEnd }
  return blockEnd > least ? { blockEnd } : undefined
}
