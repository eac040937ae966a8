import type { PieceReader } from '../wide/piece-reader.js'
import { lookAhead } from './look-ahead.js'
import type { Source } from './source.js'
import type { Task } from './task.js'

/** Reads grow as the source fills them, so that a small file takes little memory. */
export const FIRST_READ_BYTES = 64 * 1024
const LATER_READ_BYTES = 256 * 1024
/** An async read costs a trip through the thread pool, so a large file is worth fewer and longer ones. */
const LONG_READ_BYTES = 1024 * 1024
const LARGE_FILE_BYTES = 4 * LONG_READ_BYTES

/** Reads from a source into the room after the end of a reader's window. */
export class Intake {
  private size = FIRST_READ_BYTES
  private total = 0
  private readonly async: boolean

  constructor(async = false) {
    this.async = async
  }

  /** Returns the count of bytes. The caller commits them. */
  *read(source: Source, reader: PieceReader): Task<number> {
    const { size } = this
    yield* lookAhead(source, reader)
    const count = yield* source.read(reader.reserve(size), reader.window.end)
    this.total += count
    if (count === size) this.size = this.async && this.total > LARGE_FILE_BYTES ? LONG_READ_BYTES : LATER_READ_BYTES
    return count
  }
}
