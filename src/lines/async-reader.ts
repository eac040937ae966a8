import { AsyncRunner } from '../sources/task.js'
import type { Driver, Take } from './driver.js'
import { DriverStatus, type ReaderStatus } from './reader-status.js'

/** The lines of a source. After a rejection, `next()` rejects with the same error again. */
export interface LineReader extends ReaderStatus, AsyncIterableIterator<string>, AsyncDisposable, Disposable {
  /** The same lines in arrays, none empty: the fastest way. The status then describes the last line of the last array. */
  batches(): AsyncIterableIterator<string[]>
  /** Closes what the reader opened, and ends a `next()` that is waiting. The end, `break` and a throw do so too. */
  close(): Promise<void>
}

export class AsyncReader extends DriverStatus implements LineReader {
  private readonly runner = new AsyncRunner()
  private readonly signal: AbortSignal | undefined

  constructor(driver: Driver, signal: AbortSignal | undefined) {
    super(driver)
    this.signal = signal
    if (signal?.aborted) this.abort()
    else signal?.addEventListener('abort', this.abort, { once: true })
  }

  next(): Promise<IteratorResult<string, undefined>> {
    const value = this.runner.active === 0 ? this.driver.poll() : undefined
    return value === undefined ? this.pull(this.driver.nextLine) : Promise.resolve({ value, done: false })
  }

  async return(): Promise<IteratorReturnResult<undefined>> {
    await this.close()
    return { value: undefined, done: true }
  }

  batches(): AsyncIterableIterator<string[]> {
    this.isBatched = true
    const batches: AsyncIterableIterator<string[]> = {
      next: () => {
        const value = this.runner.active === 0 ? this.driver.pollBatch() : undefined
        return value === undefined ? this.pull(() => this.driver.pollBatch()) : Promise.resolve({ value, done: false })
      },
      return: () => this.return(),
      [Symbol.asyncIterator]: () => batches,
    }
    return batches
  }

  close(): Promise<void> {
    this.driver.live = false
    this.signal?.removeEventListener('abort', this.abort)
    this.runner.cancel(undefined)
    return this.runner.run(this.driver.close())
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close()
  }

  [Symbol.dispose](): void {
    this.close().catch(() => {})
  }

  private readonly abort = (): void => {
    this.driver.fail(this.signal?.reason)
    this[Symbol.dispose]()
  }

  private async pull<T>(take: Take<T>): Promise<IteratorResult<T, undefined>> {
    try {
      const value = await this.runner.run(this.driver.pull(take))
      return value === undefined ? { value: undefined, done: true } : { value, done: false }
    } finally {
      if (!this.driver.live) this.signal?.removeEventListener('abort', this.abort)
    }
  }
}
