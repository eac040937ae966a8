import { dirname } from 'node:path'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { codeOf } from '../../errors/coded-error.js'
import type { Input } from '../../lines/input.js'
import { Intake } from '../../lines/intake.js'
import type { LineSettings } from '../../lines/options.js'
import { findMismatch, matches, prime } from '../../lines/resume.js'
import type { Supply } from '../../lines/supply.js'
import { sleep, type Task } from '../../lines/task.js'
import { PieceReader } from '../../wide/piece-reader.js'
import type { FileSource } from '../file-source.js'
import { openPath } from '../file-source.js'
import { look, openRotated, unlessMissing } from './rotation.js'

/** An idle file is looked at after waits that double from the first of these to the second. */
const FIRST_WAIT_MS = 5
const LONGEST_WAIT_MS = 200

/** A supply for which the end of a file is only the end so far. */
export class Follower implements Supply {
  reader: PieceReader
  private source: FileSource | undefined
  private from: Checkpoint | undefined
  private started = false
  private readonly intake = new Intake()
  /** The file to read from its start once the present one is finished. After a truncation it is the same one. */
  private successor: FileSource | undefined
  private inode: string | undefined
  private earlierInvalidCount = 0

  constructor(
    private readonly input: Input,
    private readonly path: string | undefined,
    private readonly settings: LineSettings,
    private readonly async: boolean,
  ) {
    this.from = settings.from
    this.inode = settings.from?.inode
    this.reader = new PieceReader(settings, settings.from)
  }

  *fill(): Task<boolean> {
    if (this.finished) return false
    if (this.started) yield* this.readOn()
    else yield* this.start()
    this.started = true
    return true
  }

  get invalidCount(): number {
    return this.earlierInvalidCount + this.reader.invalidCount
  }

  checkpoint(): Checkpoint {
    const checkpoint = this.reader.checkpoint()
    const fingerprint = checkpoint.fingerprint ?? this.from?.fingerprint
    return { ...checkpoint, ...(fingerprint && { fingerprint }), ...(this.inode && { inode: this.inode }) }
  }

  *close(): Task<void> {
    const { successor, source } = this
    this.successor = undefined
    this.source = undefined
    try {
      if (source?.close) yield* source.close()
    } finally {
      if (successor !== source && successor?.close) yield* successor.close()
    }
  }

  private get finished(): boolean {
    return this.reader.done && !(this.successor !== undefined && this.reader.window.ended)
  }

  private *start(): Task<void> {
    const { from, async } = this
    const { path } = this
    const rotated = from && path !== undefined ? yield* openRotated(path, from, { async }) : undefined
    this.source = rotated ?? (yield* this.openWhenThere())
    if (from && rotated === undefined) {
      const { inode } = this.source
      const moved = from.inode !== undefined && inode !== undefined && from.inode !== inode
      if (moved || (yield* findMismatch(this.source, from))) this.startAfresh()
    }
    this.inode = this.source.inode
    yield* prime(this.source, this.reader.window)
  }

  private *readOn(): Task<void> {
    // A pipe does end.
    if (this.source?.size === undefined) {
      const count = yield* this.intake.read(this.source as FileSource, this.reader)
      this.reader.window.commit(count)
      this.reader.window.ended = count === 0
      return
    }
    if (this.reader.done) return yield* this.moveOn()
    const { source, reader } = this
    const { window } = reader
    for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      const count = yield* this.intake.read(source, reader)
      // Checked after the read, since a truncated file may have grown past our offset again.
      if (!(yield* matches(source, window.fingerprint(window.end)))) this.successor ??= source
      else if (count > 0) {
        window.commit(count)
        window.stalled = false
        return
      }
      if (this.successor !== undefined) {
        window.ended = true
        return
      }
      // The old file is read once more, for what it was given just before the writer moved on.
      this.successor = yield* this.openReplacement()
      if (this.successor !== undefined) continue
      if (!window.stalled) {
        window.stalled = true
        return
      }
      yield* sleep(wait)
    }
  }

  private *moveOn(): Task<void> {
    const { source, successor } = this
    this.source = successor
    this.successor = undefined
    this.inode = successor?.inode
    this.startAfresh()
    if (source !== successor && source?.close) yield* source.close()
  }

  private startAfresh(): void {
    this.earlierInvalidCount += this.reader.invalidCount
    this.from = undefined
    this.reader = new PieceReader(this.settings)
  }

  /** Waits for a missing file, unless its directory is missing too. */
  private *openWhenThere(): Task<FileSource> {
    const { path } = this
    for (;;) {
      try {
        return yield* this.input.open(true, { async: this.async })
      } catch (error) {
        if (codeOf(error) !== 'ENOENT' || path === undefined || !(yield* look(dirname(path)))) throw error
      }
      yield* sleep(LONGEST_WAIT_MS)
    }
  }

  /** Another file at the path. While that is empty, the writer may still hold the old one. */
  private *openReplacement(): Task<FileSource | undefined> {
    const { path } = this
    const found = path === undefined ? undefined : yield* look(path)
    if (path === undefined || !found?.isFile || found.empty || found.inode === this.inode) return undefined
    return yield* unlessMissing(openPath(path, { async: this.async }))
  }
}
