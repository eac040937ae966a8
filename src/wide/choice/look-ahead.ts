import { indexOf } from '../../../encodings/platform/index.js'
import { detection } from '../../detect/load.js'
import type { Sampler } from '../../detect/sample.js'

/** No more than this is searched for evidence. */
const MOST_BYTES = 64 * 1024 * 1024

/**
 * Gathers the evidence that lies far ahead in a source that seeks, in flat memory. It does no I/O: while `wanted` is
 * set, a driver reads at that offset and calls `take`.
 */
export class LookAhead {
  readonly start: number
  /** The bytes up to here have been seen. */
  end: number
  private over = false
  private readonly sampler: Sampler = new (detection().Sampler)()
  private readonly stopsAtNul: boolean

  /** With `stopsAtNul`, a NUL ends the search, since UTF-16 or binary data may start there. */
  constructor(start: number, stopsAtNul: boolean) {
    this.start = start
    this.end = start
    this.stopsAtNul = stopsAtNul
  }

  get wanted(): number | undefined {
    return this.over ? undefined : this.end
  }

  get sample(): Uint8Array {
    return this.sampler.sample
  }

  /** Takes the bytes at `wanted`. None means that there are no more. */
  take(bytes: Uint8Array): void {
    const nul = this.stopsAtNul ? indexOf(bytes, 0) : -1
    const count = Math.min(nul < 0 ? bytes.length : nul, this.start + MOST_BYTES - this.end)
    this.sampler.add(bytes.subarray(0, count))
    this.end += count
    this.over ||= count === 0 || count < bytes.length || this.sampler.full
  }
}
