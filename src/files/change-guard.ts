import type { BigIntStats } from 'node:fs'
import { EDGE_BYTES } from '../bytes/fingerprint.js'
import { readRange, type Source } from '../sources/source.js'
import type { Task } from '../sources/task.js'

const NO_BYTES = new Uint8Array(0)

/** /proc and /sys make their text anew for each read, and give no size or that of a page. */
export function isVirtual({ blocks, size }: BigIntStats): boolean {
  return blocks === 0n && size % 4096n === 0n && size <= 65536n
}

/**
 * Notices a file that is truncated or rewritten while it is read. Each read takes the last bytes of the one before
 * again, the seam: if those have changed, the new bytes do not go on from the old, even if the file has grown back.
 */
export class ChangeGuard {
  /** The last bytes read, which end at `end`. */
  private seam: Uint8Array = NO_BYTES
  private end = 0
  /** The offset of the first read whose seam had changed. */
  private brokenAt = Infinity
  private readonly opened: BigIntStats
  private readonly file: Source
  private readonly stat: () => Task<BigIntStats>

  /** `file` reads the same bytes, past this guard. */
  constructor(opened: BigIntStats, file: Source, stat: () => Task<BigIntStats>) {
    this.opened = opened
    this.file = file
    this.stat = stat
  }

  /** How many bytes before `offset` a read should take again. */
  seamLength(offset: number): number {
    return offset === this.end ? this.seam.length : 0
  }

  /** A read at `offset` has found `seam` before it, and the first `count` of `bytes` from there on. */
  record(offset: number, seam: Uint8Array, bytes: Uint8Array, count: number): void {
    const joins = offset === this.end
    if (joins && offset > 0 && Buffer.compare(seam, this.seam) !== 0) this.brokenAt = Math.min(this.brokenAt, offset)
    if (count === 0) return
    this.seam = Buffer.from(bytes.subarray(Math.max(0, count - EDGE_BYTES), count))
    this.end = offset + count
  }

  /** The verdict on a read that was recorded here. See `Source.isIntact`. */
  *isIntact(offset: number, count: number, held: () => Uint8Array, seeks: boolean): Task<boolean> {
    const size = Number(this.opened.size)
    const isBroken = this.brokenAt <= offset
    // A reader that has had all that the file held has lost nothing.
    if (count === 0 ? offset === size || (offset > size && !isBroken) : !isBroken) return true
    const now = yield* this.stat()
    // An early end is no loss by itself: a descriptor may have stood past 0, or the file system's size may be wrong.
    if (!isBroken) return now.size >= this.opened.size
    if (now.size !== this.opened.size) return false
    this.brokenAt = Infinity
    // Nobody has written: a descriptor stood in text that repeats, and only seemed to stand at 0.
    if (now.ctimeNs === this.opened.ctimeNs && !seeks) return true
    // A program may edit the records that it has read, in place.
    const bytes = held()
    return Buffer.compare(bytes, yield* readRange(this.file, offset - bytes.length, bytes.length)) === 0
  }
}
