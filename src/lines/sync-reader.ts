import { runSync } from '../sources/task.js'
import { DriverStatus, type ReaderStatus } from './reader-status.js'

/** The lines of a source. After a throw, `next()` throws the same error again. */
export interface SyncLineReader extends ReaderStatus, IterableIterator<string>, Disposable {
  /** The same lines in arrays, none empty. The status then describes the last line of the last array. */
  batches(): IterableIterator<string[]>
  /** Closes what the reader opened. The end, `break` and a throw do so by themselves. */
  close(): void
}

export class SyncReader extends DriverStatus implements SyncLineReader {
  next(): IteratorResult<string, undefined> {
    const value = this.driver.poll() ?? this.pull()
    // One object literal, so that the optimiser can do without it.
    return { value, done: value === undefined } as IteratorResult<string, undefined>
  }

  return(): IteratorResult<string, undefined> {
    this.close()
    return { value: undefined, done: true }
  }

  batches(): IterableIterator<string[]> {
    const { driver } = this
    this.isBatched = true
    const batches: IterableIterator<string[]> = {
      next() {
        const value = runSync(driver.pull(() => driver.pollBatch()))
        return value === undefined ? { value, done: true } : { value, done: false }
      },
      return: () => this.return() as IteratorReturnResult<undefined>,
      [Symbol.iterator]: () => batches,
    }
    return batches
  }

  close(): void {
    runSync(this.driver.close())
  }

  [Symbol.iterator](): this {
    return this
  }

  [Symbol.dispose](): void {
    this.close()
  }

  private pull(): string | undefined {
    return runSync(this.driver.pull(this.driver.nextLine))
  }
}
