import type { PieceReader } from '../wide/piece-reader.js'
import type { Source } from './source.js'
import type { Task } from './task.js'

const READ_BYTES = 1024 * 1024
const FIRST_READ_BYTES = 64 * 1024

/** Lets `'auto'` see far ahead in a source that seeks, if it has asked to. Call it before each read for the reader. */
export function* lookAhead(source: Source, { choice }: PieceReader): Task<void> {
  const { auto } = choice
  if (auto === undefined) return
  auto.canLookAhead = source.size !== undefined
  let room = new Uint8Array(0)
  for (const search = auto.lookAhead; search?.wanted !== undefined; ) {
    if (room.length < READ_BYTES) room = new Uint8Array(4 * room.length || FIRST_READ_BYTES)
    let count = 0
    try {
      count = yield* source.read(room, search.wanted)
    } catch {
      // The lines before the failure come first. The reader meets it again when it gets there.
    }
    search.take(room.subarray(0, count))
  }
}
