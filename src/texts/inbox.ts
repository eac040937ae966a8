/** Turns chunks that a stream pushes into chunks that a reader pulls. It holds one, and a writer waits its turn. */
export class Inbox<T = Uint8Array> implements AsyncIterableIterator<T> {
  private held: { readonly chunk: T; readonly used: () => void } | undefined
  private lastUsed: (() => void) | undefined
  private ending: { readonly error: unknown } | 'end' | undefined
  private wake: (() => void) | undefined

  /** Calls `used` once the reader has copied the chunk and wants another, or wants no more. */
  put(chunk: T, used: () => void): void {
    if (this.ending !== undefined) used()
    else this.held = { chunk, used }
    this.wake?.()
  }

  /** No chunk follows. With a failure, the reader throws it after the lines that it has. */
  end(failure?: { readonly error: unknown }): void {
    this.ending ??= failure ?? 'end'
    this.wake?.()
  }

  /** The reader wants no more, so every chunk is let go at once. */
  drain(): void {
    this.end()
    const { held } = this
    this.held = undefined
    this.release()
    held?.used()
  }

  async next(): Promise<IteratorResult<T, undefined>> {
    this.release()
    while (this.held === undefined && this.ending === undefined) {
      await new Promise<void>((resolve) => {
        this.wake = resolve
      })
    }
    const { held, ending } = this
    this.held = undefined
    this.lastUsed = held?.used
    if (held !== undefined) return { value: held.chunk, done: false }
    if (typeof ending === 'object') throw ending.error
    return { value: undefined, done: true }
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  /** The reader has no more use for the last chunk. */
  release(): void {
    const { lastUsed } = this
    this.lastUsed = undefined
    lastUsed?.()
  }
}
