import type { Source } from '../sources/source.js'
import type { Task } from '../sources/task.js'
import type { LookAhead } from '../wide/choice/look-ahead.js'
import type { WideReader } from '../wide/reader.js'

/** Reads grow as the source fills them, so that a small file takes little memory. */
export const FIRST_READ_BYTES = 64 * 1024
const LATER_READ_BYTES = 256 * 1024
/** The line that passes `to` is likely to end within this many bytes. */
const LAST_LINE_BYTES = 2048
/** An async read costs a trip through the thread pool, so a large file is worth fewer and longer ones. */
const LONG_READ_BYTES = 1024 * 1024
const LARGE_FILE_BYTES = 4 * LONG_READ_BYTES

/** Reads into the room after the end of a reader's window, and returns the count of bytes. The caller commits them. */
export function* readMore(source: Source, reader: WideReader, async = false): Task<number> {
  const { window, choice } = reader
  if (choice.auto) choice.auto.canLookAhead = source.size !== undefined
  if (choice.auto?.lookAhead) yield* lookAhead(source, choice.auto.lookAhead)
  const isLarge = async && window.end > LARGE_FILE_BYTES && window.lastCount >= LATER_READ_BYTES
  const size = isLarge ? LONG_READ_BYTES : window.lastCount >= FIRST_READ_BYTES ? LATER_READ_BYTES : FIRST_READ_BYTES
  // The few bytes more are for the read that finds the end.
  const left = Math.min(source.fileSize ?? Infinity, reader.settings.to + LAST_LINE_BYTES) - window.end
  return yield* source.read(reader.reserve(left >= 0 && left < FIRST_READ_BYTES ? left + 64 : size), window.end)
}

/** Lets `'auto'` see as far ahead as it wants. */
function* lookAhead(source: Source, search: LookAhead): Task<void> {
  for (let room = new Uint8Array(0); search.wanted !== undefined; ) {
    if (room.length < LONG_READ_BYTES) room = new Uint8Array(4 * room.length || FIRST_READ_BYTES)
    let count = 0
    try {
      count = yield* source.read(room, search.wanted)
    } catch {
      // The lines before the failure come first. The reader meets it again when it gets there.
    }
    search.take(room.subarray(0, count))
  }
}
