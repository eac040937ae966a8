import type { Checkpoint } from '../errors/checkpoint.js'
import type { LineReader } from '../lines/async-reader.js'
import type { PartResult } from './job.js'

/** Lines whose numbers follow each other, so that an index gives a line's number. */
export interface Batch {
  readonly lines: string[]
  readonly firstLine: number
  /** The counts of the part so far. */
  readonly counts: PartResult
  /** The place after these lines. Absent if the reader had gone on before the batch was known to end. */
  readonly checkpoint?: Checkpoint
}

/** Keeps a batch of long lines from filling the memory. */
const MOST_UNITS = 1024 * 1024

/**
 * Cuts a reader's lines into batches, with a checkpoint after each `size` lines. A reader's own batches will not do, as
 * they hide where a line was skipped. The lines before an error come before it. The last batch may be empty.
 */
export async function* inBatches(reader: LineReader, size: number, before: PartResult): AsyncGenerator<Batch> {
  let lines: string[] = []
  let firstLine = 0
  let count = before.lines
  let units = 0
  const take = (checkpoint?: Checkpoint): Batch => {
    const counts = { lines: count, invalidCount: before.invalidCount + reader.invalidCount }
    const batch = { lines, firstLine, counts, checkpoint }
    lines = []
    units = 0
    return batch
  }
  try {
    for await (const line of reader) {
      if (lines.length > 0 && reader.lineNumber !== firstLine + lines.length) yield take()
      if (lines.length === 0) firstLine = reader.lineNumber
      lines.push(line)
      units += line.length
      if (++count % size === 0 || units >= MOST_UNITS) yield take(reader.checkpoint())
    }
  } catch (error) {
    yield take()
    throw error
  }
  yield take()
}
