import type { LineReader } from '../lines/async-reader.js'
import type { Done } from './job.js'

/** Lines whose numbers follow each other, so that an index gives a line's number. */
export interface Batch {
  readonly lines: string[]
  readonly firstLine: number
  /** What is done once this batch is. Absent if the reader had gone on before the batch was known to end. */
  readonly done?: Done
}

/** Keeps a batch of long lines from filling the memory. */
const MOST_UNITS = 1024 * 1024

/**
 * Cuts a reader's lines into batches, and tells a checkpoint after each `size` lines. A reader's own batches will not do,
 * as they hide where a line was skipped. The lines before an error come before it.
 */
export async function* inBatches(reader: LineReader, size: number, before: Done): AsyncGenerator<Batch> {
  let batch: Batch = { lines: [], firstLine: 0 }
  let count = 0
  let units = 0
  try {
    for await (const line of reader) {
      if (reader.lineNumber !== batch.firstLine + batch.lines.length) {
        if (batch.lines.length > 0) yield batch
        batch = { lines: [], firstLine: reader.lineNumber }
      }
      batch.lines.push(line)
      units += line.length
      if (++count % size !== 0 && units < MOST_UNITS) continue
      const invalidCount = before.invalidCount + reader.invalidCount
      yield { ...batch, done: { checkpoint: reader.checkpoint(), lines: before.lines + count, invalidCount } }
      batch = { lines: [], firstLine: 0 }
      units = 0
    }
  } catch (error) {
    if (batch.lines.length > 0) yield batch
    throw error
  }
  if (batch.lines.length > 0) yield batch
}
