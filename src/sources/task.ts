/** One step of I/O, in both of its forms. */
interface Operation<T> {
  sync(): T
  async(): Promise<T>
  /** Present if the wait may be endless. A cancelled run calls this and walks away. */
  abandon?(): void
}

/** Logic that does I/O by yielding operations, so that it is written once for the sync and the async face. */
export type Task<T> = Generator<Operation<unknown>, T, unknown>

export function* perform<T>(operation: Operation<T>): Task<T> {
  return (yield operation) as T
}

/** A task that needs no I/O. */
export function* done<T>(value: T): Task<T> {
  yield* []
  return value
}

/** An operation that never waits. */
export function now<T>(call: () => T): Task<T> {
  return perform({ sync: call, async: async () => call() })
}

/** An operation of a source that only the async face accepts. */
export function awaiting<T>(async: () => Promise<T>, abandon?: () => void): Task<T> {
  const sync = (): never => {
    throw new TypeError('this source cannot be read synchronously')
  }
  return perform({ sync, async, abandon })
}

/** Lets a cancelled run end here. A long pass over a file needs this, as none of its waits is endless. */
export function mayStop(): Task<void> {
  return perform({ sync() {}, async async() {}, abandon() {} })
}

export function sleepSync(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds)
}

export function sleep(milliseconds: number): Task<void> {
  let timer: ReturnType<typeof setTimeout> | undefined
  return perform({
    sync: () => sleepSync(milliseconds),
    async: () =>
      new Promise<void>((resolve) => {
        timer = setTimeout(resolve, milliseconds)
      }),
    abandon: () => clearTimeout(timer),
  })
}

export function runSync<T>(task: Task<T>): T {
  let step = task.next()
  while (!step.done) {
    let value: unknown
    try {
      value = step.value.sync()
    } catch (error) {
      step = task.throw(error)
      continue
    }
    step = task.next(value)
  }
  return step.value
}

/** Runs tasks one after another. Once cancelled, it still finishes short operations, so that nothing is left open. */
export class AsyncRunner {
  /** The tasks that have not finished. */
  active = 0
  private last: Promise<unknown> = Promise.resolve()
  private cancelled: { readonly reason: unknown } | undefined
  private interrupt: ((reason: unknown) => void) | undefined

  run<T>(task: Task<T>): Promise<T> {
    const result = this.active++ === 0 ? this.drive(task) : this.last.then(() => this.drive(task))
    this.last = result.catch(() => {})
    return result
  }

  /** Throws `reason` into the present and every later endless wait. */
  cancel(reason: unknown): void {
    this.cancelled ??= { reason }
    this.interrupt?.(reason)
  }

  private async drive<T>(task: Task<T>): Promise<T> {
    try {
      let step = task.next()
      while (!step.done) {
        step = await this.start(step.value).then(
          (value) => task.next(value),
          (error) => task.throw(error),
        )
      }
      return step.value
    } finally {
      this.active--
    }
  }

  private start(operation: Operation<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (operation.abandon !== undefined) {
        if (this.cancelled) throw this.cancelled.reason
        this.interrupt = (reason) => {
          operation.abandon?.()
          reject(reason)
        }
      }
      operation.async().then(resolve, reject)
    }).finally(() => {
      this.interrupt = undefined
    })
  }
}
