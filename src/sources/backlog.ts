import { HEAD_BYTES } from '../bytes/fingerprint.js'
import { ByteWindow } from '../bytes/window.js'
import { copyInto, type Source } from './source.js'
import { done, mayStop, type Task } from './task.js'

const READ_BYTES = 64 * 1024
/** This much of what was read last is always kept. */
const RECENT_BYTES = 1024 * 1024
/** A jump lands this far early, so that a fingerprint of its target takes no read of its own. */
const RUN_UP_BYTES = 4096

/**
 * Remembers the first bytes of a source and the latest ones. Going over them again then costs a remote source no
 * request, and a stream can seek: forwards to anywhere, and backwards as far as `keepFrom`.
 */
export class Backlog implements Source {
  /** No byte from this offset on is forgotten. */
  keepFrom = Infinity
  /** The error that ended the source. Every read past the bytes before it throws it again. */
  failure: { readonly error: unknown } | undefined

  private readonly window = new ByteWindow()
  private head = new Uint8Array(0)
  private readonly source: Source

  constructor(source: Source) {
    this.source = source
  }

  *read(target: Uint8Array, offset: number): Task<number> {
    const { window } = this
    if (offset < Math.min(window.start, this.head.length)) return copyInto(target, this.head.subarray(offset))
    if (!this.reaches(offset)) throw new RangeError(`a stream cannot go back to byte ${offset}`)
    if (offset < window.start || (this.source.size && offset > window.end)) {
      window.restart(Math.max(0, offset - RUN_UP_BYTES))
      // The bytes before the failure are to be read again.
      if (this.source.rereads) this.failure = undefined
    }
    while (offset >= window.end && !window.ended) yield* this.readOn()
    return offset < window.end ? copyInto(target, window.view(offset, window.end)) : 0
  }

  /** Whether the bytes from `offset` on can still be read. */
  reaches(offset: number): boolean {
    return this.source.size !== undefined || this.source.rereads || offset >= this.window.start
  }

  /** For a stream, the bytes so far. */
  size(): Task<number> {
    return this.source.size?.() ?? done(this.window.end)
  }

  *close(): Task<void> {
    if (this.source.close) yield* this.source.close()
  }

  /** The source as it was, for a reader that goes only forwards from here. Nothing more is remembered. */
  rest(): Source {
    const { source, window } = this
    const isOver = (): boolean => !source.size && (window.ended || this.failure !== undefined)
    const holds = (offset: number): boolean => offset >= window.start && offset < window.end
    return {
      ...source,
      read: (target, offset) => (holds(offset) || isOver() ? this.read(target, offset) : source.read(target, offset)),
    }
  }

  private *readOn(): Task<void> {
    const { window } = this
    if (this.failure) throw this.failure.error
    yield* mayStop()
    const room = window.reserve(READ_BYTES, Math.min(this.keepFrom, window.end - RECENT_BYTES))
    try {
      const count = yield* this.source.read(room, window.end)
      window.commit(count)
      window.ended = count === 0
    } catch (error) {
      this.failure = { error }
      throw error
    }
    if (window.start === 0 && this.head.length < HEAD_BYTES) {
      this.head = new Uint8Array(window.view(0, Math.min(window.end, HEAD_BYTES)))
    }
  }
}
