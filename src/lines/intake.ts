import type { PieceReader } from '../wide/piece-reader.js'
import { lookAhead } from './look-ahead.js'
import type { Source } from './source.js'
import type { Task } from './task.js'

/** Reads grow once the source has filled one, so that a small file takes little memory. */
const FIRST_READ_BYTES = 64 * 1024
const LATER_READ_BYTES = 256 * 1024

/** Reads from a source into the room after the end of a reader's window. */
export class Intake {
  private size = FIRST_READ_BYTES;

  /** Returns the count of bytes. The caller commits them. */
  *read(source: Source, reader: PieceReader): Task<number> {
    const { size } = this
    yield* lookAhead(source, reader)
    const count = yield* source.read(reader.reserve(size), reader.window.end)
    if (count === size) this.size = LATER_READ_BYTES
    return count
  }
}
