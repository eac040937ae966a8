import type { Checkpoint } from '../errors/checkpoint.js'
import { invalidCheckpoint } from '../wide/checkpoint.js'
import { PieceReader } from '../wide/piece-reader.js'
import type { Input } from './input.js'
import { Intake } from './intake.js'
import type { LineSettings } from './options.js'
import { findMismatch, prime } from './resume.js'
import type { Source } from './source.js'
import type { Supply } from './supply.js'
import type { Task } from './task.js'

/** The bytes of one source, from its start or a checkpoint to its end. */
export class SourceSupply implements Supply {
  readonly reader: PieceReader
  private source: Source | undefined
  private started = false
  private readonly intake = new Intake()
  private readonly input: Input
  private readonly settings: LineSettings
  private readonly async: boolean

  constructor(input: Input, settings: LineSettings, async: boolean) {
    this.input = input
    this.settings = settings
    this.async = async
    this.source = input.source
    this.reader = new PieceReader(settings, settings.from)
  }

  get invalidCount(): number {
    return this.reader.invalidCount
  }

  checkpoint(): Checkpoint {
    const checkpoint = this.reader.checkpoint()
    // A stream that starts at a checkpoint never sees its file's first bytes, but what was known of them still holds.
    const fingerprint = this.settings.from?.fingerprint
    return checkpoint.fingerprint || !fingerprint ? checkpoint : { ...checkpoint, fingerprint }
  }

  *fill(): Task<boolean> {
    const { reader } = this
    if (reader.done) return false
    if (this.started) {
      const count = yield* this.intake.read(this.source as Source, reader)
      reader.window.commit(count)
      reader.window.ended = count === 0
    } else yield* this.start()
    return true
  }

  *close(): Task<void> {
    const { source } = this
    this.source = undefined
    if (source?.close) yield* source.close()
  }

  private *start(): Task<void> {
    const { from, path } = this.settings
    const source = yield* this.input.open(from !== undefined, { async: this.async, readsAhead: true })
    this.source = source
    const mismatch = from && (yield* findMismatch(source, from))
    if (mismatch) throw invalidCheckpoint(`${mismatch}; if the file was rotated, resume with follow`, path)
    yield* prime(source, this.reader.window)
    this.started = true
  }
}
