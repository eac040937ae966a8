import { unwatchFile, watchFile } from 'node:fs'
import { awaiting, sleep, type Task } from '../../sources/task.js'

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
