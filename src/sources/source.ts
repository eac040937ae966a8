import { GZIP_START } from '../bytes/archives.js'
import type { Checkpoint, FileStamp } from '../errors/checkpoint.js'
import type { Warnings } from '../errors/warnings.js'
import type { Task } from './task.js'

/** Where a reader's bytes come from. */
export interface Source {
  /** Fills the start of `target`, and returns the count, which is 0 only at the end. `offset` serves a source that seeks. */
  read(target: Uint8Array, offset: number): Task<number>
  /** Present if the source can be read at any offset. */
  size?(): Task<number>
  close?(): Task<void>
  /** Present for a regular file, whose bytes can be had without a wait: its size when it was opened. */
  readonly fileSize?: number
  /** It cannot seek, and starts at byte 0 whatever `from` says. Any other that cannot seek starts at `from`. */
  readonly startsAtZero?: boolean
  /** It has no size, but can be read at any offset, by going through its bytes again from the start. */
  readonly rereads?: boolean
  /** Present for a range source. */
  readonly object?: Checkpoint['object']
  /** Present for a file. Describes its first `size` bytes for the parts of a split. */
  stamp?(size: number): Task<FileStamp>
  /** Warns if the source has changed since a checkpoint whose fingerprint fits. */
  checkSince?(from: Checkpoint, warnings: Warnings): Task<void>
  /** Called after the last line. Warns if the source has changed since it was opened. */
  checkAtEnd?(warnings: Warnings): Task<void>
  /**
   * Asked after each read of a file that may change. False if what the read found, be it bytes or the end, does not go
   * on from the bytes before. `held` gives those of them that are in no line yet.
   */
  isIntact?(offset: number, count: number, held: () => Uint8Array): Task<boolean>
}

/** How a source will be read. */
export interface SourceUse {
  readonly async: boolean
  /** The file will be read to its end as it is, so the next read may start before it is asked for. */
  readonly readsAhead?: boolean
  /** Takes what is doubtful about the source as a whole. */
  readonly warnings?: Warnings
  /** The checkpoint that the reader starts at. */
  readonly from?: Checkpoint
  /** The reader will go through the bytes in order, as far as this offset. Absent in a search. */
  readonly to?: number
}

/** Reads `length` bytes at `offset` of a source that seeks, or as many as it has. */
export function* readRange(
  source: Source,
  offset: number,
  length: number,
  bytes: Uint8Array = new Uint8Array(length),
): Task<Uint8Array> {
  let filled = 0
  while (filled < length) {
    const count = yield* source.read(bytes.subarray(filled, length), offset + filled)
    if (count === 0) break
    filled += count
  }
  return bytes.subarray(0, filled)
}

/** Whether a source that seeks has gzip's ID1 and ID2. It asks for a byte at a time, so that a short first line on a live pipe does not wait. */
export function* startsAsGzip(source: Source): Task<boolean> {
  for (const offset of [0, 1]) if ((yield* readRange(source, offset, 1))[0] !== GZIP_START[offset]) return false
  return true
}

/** Answers a read with as many of `bytes` as fit. */
export function copyInto(target: Uint8Array, bytes: Uint8Array): number {
  const piece = bytes.subarray(0, target.length)
  target.set(piece)
  return piece.length
}

/** Answers a read with as much of some pieces as fits, and takes that off the list. */
export function moveInto(target: Uint8Array, pieces: Uint8Array[]): number {
  let filled = 0
  while (pieces.length > 0 && filled < target.length) {
    const count = copyInto(target.subarray(filled), pieces[0])
    filled += count
    if (count === pieces[0].length) pieces.shift()
    else pieces[0] = pieces[0].subarray(count)
  }
  return filled
}
