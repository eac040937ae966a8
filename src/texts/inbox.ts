/** Turns chunks that a stream pushes into chunks that a reader pulls, one at a time. */
export class Inbox<T = Uint8Array> implements AsyncIterableIterator<T> {
  /** The reader has done with every chunk, and waits for another. */
  isHungry = false
  /** Called when it starts to wait. */
  onHungry = (): void => {}
  private held: { readonly chunk: T } | undefined
  private ending: { readonly error: unknown } | 'end' | undefined
  private wake = (): void => {}

  /** Only a hungry inbox takes a chunk. */
  put(chunk: T): void {
    this.held = { chunk }
    this.isHungry = false
    this.wake()
  }

  /** No chunk follows. With a failure, the reader throws it after the lines that it has. */
  end(failure?: { readonly error: unknown }): void {
    this.ending ??= failure ?? 'end'
    this.isHungry = false
    this.wake()
  }

  async next(): Promise<IteratorResult<T, undefined>> {
    if (this.held === undefined && this.ending === undefined) {
      await new Promise<void>((resolve) => {
        this.wake = resolve
        this.isHungry = true
        this.onHungry()
      })
    }
    const { held, ending } = this
    this.held = undefined
    if (held !== undefined) return { value: held.chunk, done: false }
    if (typeof ending === 'object') throw ending.error
    return { value: undefined, done: true }
  }

  [Symbol.asyncIterator](): this {
    return this
  }
}
