import type { LineSettings } from '../../lines/options.js'
import type { Link } from './link.js'
import type { Look } from './look.js'

/** A writer that never leaves the old file is given this many times `rotateWait`. */
const MAX_WAITS = 5

/** How long a follower stays on one link. Times are in ms since 1970. */
export class Stay {
  private readonly link: Link
  private readonly settings: LineSettings
  private readonly firstSize: number
  private seen: Look | undefined
  private seenAt = Date.now()
  private changedAt: number
  /** The file did not change during the last read. */
  private still = false
  /** A writer may be faster than the reader, so the end is fixed: when the time is up, and for `'once'`. */
  private deadlineSize: number | undefined
  private presentSize: number | undefined

  constructor(link: Link, settings: LineSettings) {
    this.link = link
    this.settings = settings
    this.seen = link.file?.look
    this.firstSize = this.seen?.size ?? 0
    this.changedAt = Math.min(this.seenAt, (this.seen?.modified ?? 0) / 1000)
  }

  /** Takes note of the file after a read at `offset`. */
  observe(offset: number): void {
    const { seen, link, settings } = this
    const found = link.file?.look
    if (found === undefined) return
    const now = Date.now()
    this.still = found.size === seen?.size && found.modified === seen.modified
    // The file's time may come from another machine's clock.
    if (!this.still) this.changedAt = Math.min(now, Math.max(this.seenAt, found.modified / 1000))
    this.seen = found
    this.seenAt = now
    if (this.waited >= MAX_WAITS * settings.rotateWait) this.deadlineSize ??= found.size
    if (settings.follow === 'once' && offset >= this.firstSize && !this.still) this.presentSize ??= found.size
  }

  /** Whether the reader has come as far as it should, even if the file goes on. */
  isAtLimit(offset: number): boolean {
    const { file, truncated, supersededAt } = this.link
    const limit = supersededAt === undefined ? this.presentSize : this.deadlineSize
    return !file?.packed && !truncated && offset >= (limit ?? Infinity)
  }

  /**
   * For a reader that has found no more after `offset`, having looked as far as `readTo`.
   * `'finished'` if the writer is done with the file, and `'cut'` if it was not let finish.
   */
  verdict(offset: number, readTo: number): 'finished' | 'cut' | 'stay' {
    const { file, truncated, supersededAt } = this.link
    if (truncated || file === undefined) return 'cut'
    if (supersededAt === undefined) return 'stay'
    if (file.packed) return 'finished'
    if (!(this.still && readTo >= file.look.size) && !this.isAtLimit(offset)) return 'stay'
    const isQuiet = Math.min(this.waited, Date.now() - this.changedAt) >= this.settings.rotateWait
    if (isQuiet && file.look.size <= (this.deadlineSize ?? Infinity)) return 'finished'
    return this.deadlineSize === undefined ? 'stay' : 'cut'
  }

  private get waited(): number {
    return Date.now() - (this.link.supersededAt ?? Infinity)
  }
}
