import type { Checkpoint } from '../errors/checkpoint.js'
import type { PieceReader } from '../wide/piece-reader.js'
import type { Task } from './task.js'

/** Keeps a core reader in bytes: those of one source, or those of a followed log, file after file. */
export interface Supply {
  /** The reader to take text from. Only `fill` may put another in its place. */
  readonly reader: PieceReader
  /** The bad sequences that all its readers have passed. */
  readonly invalidCount: number
  /** The place after the last line delivered. */
  checkpoint(): Checkpoint
  /** Called when the reader has nothing to give. Opens, reads or waits. Returns false if nothing more will come. */
  fill(): Task<boolean>
  /** Closes what it opened. It may be called more than once, and before any `fill`. */
  close(): Task<void>
}
