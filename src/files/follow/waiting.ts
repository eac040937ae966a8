// The waits of a follower: for more in an idle file, for the writer to be done with a rotated one, and for a lock to go.

import { unwatchFile, watchFile } from 'node:fs'
import type { LineSettings } from '../../lines/options.js'
import { awaiting, sleep, type Task } from '../../sources/task.js'
import type { FileInfo } from './listing.js'
import type { Entry } from './queue.js'

/** How often an idle file is polled. */
export const POLL_MS = 200
/** The files and directories around it are polled once in this many times. */
const SLOWER = 5
/** With no change, a sleep ends after this many ticks. */
const QUIET_TICKS = 7
const TICK_MS = 700

/** Lets an idle follower sleep until something changes. Node polls paths with no JavaScript, which is far cheaper. */
export class Alarm {
  private readonly paths: readonly string[] = []
  /** The polls have missed nothing up to this time. They do if the process is stopped. */
  awakeAt = 0
  private sleeps = 0
  private hasRung = false
  private wake = (): void => {}
  private readonly ring = (): void => {
    this.hasRung = true
    this.wake()
  }

  /** With no files, or for a synchronous reader, it rings at each poll. The caller closes it. */
  constructor({ files, surroundings }: { files: string[]; surroundings: string[] }, async: boolean) {
    if (!async || files.length === 0) return
    this.paths = [...files, ...surroundings]
    for (const [index, path] of this.paths.entries()) {
      const interval = index < files.length ? POLL_MS : SLOWER * POLL_MS
      // All the logs in a directory share its watcher.
      watchFile(path, { interval, persistent: false }, this.ring).setMaxListeners?.(0)
    }
  }

  /** Returns whether the surroundings are due for a look too. */
  *sleep(): Task<boolean> {
    const isFirst = this.sleeps++ === 0
    if (this.paths.length === 0) {
      yield* sleep(POLL_MS)
      return this.sleeps % SLOWER === 0
    }
    let ticks = this.sleeps > 2 ? QUIET_TICKS : 1
    let timer: ReturnType<typeof setInterval> | undefined
    this.awakeAt = Date.now()
    const tick = (): void => {
      const isLate = Date.now() - this.awakeAt > TICK_MS + POLL_MS
      if (!isLate) this.awakeAt = Date.now()
      if (isLate || --ticks === 0) this.wake()
    }
    const rung = (): Promise<void> =>
      new Promise((resolve) => {
        this.wake = resolve
        // The alarm misses a change from just before it was set, so the first sleep is short.
        timer = setInterval(tick, isFirst ? POLL_MS : TICK_MS)
        if (this.hasRung) resolve()
      })
    try {
      yield* awaiting(rung, () => {})
    } finally {
      clearInterval(timer)
    }
    this.hasRung = false
    return true
  }

  close(): void {
    for (const path of this.paths) unwatchFile(path, this.ring)
  }
}

/** A writer that never leaves the old file is given this many times `rotateWait`. */
const MAX_WAITS = 5

/** Decides when a follower leaves a file. Times are in ms since 1970. */
export class RotateWait {
  private readonly entry: Entry
  private readonly settings: LineSettings
  private readonly firstSize: number
  private seen: FileInfo | undefined
  private seenAt = Date.now()
  private changedAt: number
  /** The file did not change during the last read. */
  private still = false
  /** A writer may be faster than the reader, so the end is fixed: when the time is up, and for a reader that ends. */
  private deadlineSize: number | undefined
  private presentSize: number | undefined

  constructor(entry: Entry, settings: LineSettings) {
    this.entry = entry
    this.settings = settings
    this.seen = entry.file?.info
    this.firstSize = this.seen?.size ?? 0
    this.changedAt = Math.min(this.seenAt, (this.seen?.modified ?? 0) / 1000)
  }

  /** Takes note of the file after a read at `offset`. */
  observe(offset: number): void {
    const { seen, entry, settings } = this
    const found = entry.file?.info
    if (found === undefined) return
    const now = Date.now()
    this.still = found.size === seen?.size && found.modified === seen.modified
    // The file's time may come from another machine's clock.
    if (!this.still) this.changedAt = Math.min(now, Math.max(this.seenAt, found.modified / 1000))
    this.seen = found
    this.seenAt = now
    if (this.waited >= MAX_WAITS * settings.rotateWait) this.deadlineSize ??= found.size
    if (settings.follow !== true && offset >= this.firstSize && !this.still) this.presentSize ??= found.size
  }

  /** Whether the reader has come as far as it should, even if the file goes on. */
  isAtLimit(offset: number): boolean {
    const { file, truncated, supersededAt } = this.entry
    const limit = supersededAt === undefined || !this.settings.follow ? this.presentSize : this.deadlineSize
    return !file?.packed && !truncated && offset >= (limit ?? Infinity)
  }

  /**
   * For a reader that has found no more after `offset`, having looked as far as `readTo`.
   * `'finished'` if the writer is done with the file, and `'cut'` if the file was truncated or the time is up.
   */
  verdict(offset: number, readTo: number): 'finished' | 'cut' | 'stay' {
    const { file, truncated, supersededAt } = this.entry
    if (truncated || file === undefined) return 'cut'
    if (file.packed || !this.settings.follow) return 'finished'
    if (supersededAt === undefined) return 'stay'
    if (!(this.still && readTo >= file.info.size) && !this.isAtLimit(offset)) return 'stay'
    const isQuiet = Math.min(this.waited, Date.now() - this.changedAt) >= this.settings.rotateWait
    if (isQuiet && file.info.size <= (this.deadlineSize ?? Infinity)) return 'finished'
    return this.deadlineSize === undefined ? 'stay' : 'cut'
  }

  private get waited(): number {
    return Date.now() - (this.entry.supersededAt ?? Infinity)
  }
}

/** A virus scanner has let go of a file well before this many tries, which come `POLL_MS` apart. */
const LOCKED_TRIES = 15
/** A failure this long after the last is of another lock. */
const NEW_LOCK_MS = 10_000

/** Decides when a lock has lasted long enough to be told of. */
export class LockWait {
  private tries = 0
  private triedAt = 0

  /** Takes note of a failed try. It is true once for each lock. */
  isOverdue(): boolean {
    if (Date.now() - this.triedAt > NEW_LOCK_MS) this.tries = 0
    this.triedAt = Date.now()
    return ++this.tries === LOCKED_TRIES
  }
}
