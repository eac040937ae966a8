import { copyInto, type Source } from './source.js'
import { AsyncRunner, awaiting, type Task } from './task.js'

const READ_BYTES = 64 * 1024
/** The wait is made of several, so that bytes which came while the program was busy are seen before it ends. */
const WAITS = 4
const WAIT_MS = 50

/** A source that does not seek, for an async reader that wants to know when it has gone quiet. */
export class IdleWatch implements Source {
  /** A read that was started before it was asked for, or the rest of its bytes. */
  private ahead: Promise<Uint8Array> | undefined
  private readonly runner = new AsyncRunner()
  private readonly source: Source

  constructor(source: Source) {
    this.source = source
  }

  /** Starts the read at `offset`, and tells whether it has yet to end after 200 ms. */
  *isIdle(offset: number): Task<boolean> {
    this.ahead ??= this.runner.run(this.readAhead(offset))
    const ended = this.ahead.then(
      () => true,
      () => true,
    )
    let timer: ReturnType<typeof setTimeout> | undefined
    const pause = (): Promise<boolean> => new Promise((resolve) => (timer = setTimeout(resolve, WAIT_MS, false)))
    try {
      for (let wait = 0; wait < WAITS; wait++) if (yield* endlessly(Promise.race([ended, pause()]))) return false
      return true
    } finally {
      clearTimeout(timer)
    }
  }

  *read(target: Uint8Array, offset: number): Task<number> {
    if (this.ahead === undefined) return yield* this.source.read(target, offset)
    const bytes = yield* endlessly(this.ahead)
    const count = copyInto(target, bytes)
    this.ahead = count < bytes.length ? Promise.resolve(bytes.subarray(count)) : undefined
    return count
  }

  *close(): Task<void> {
    this.runner.cancel(undefined)
    yield* awaiting(async () => this.ahead?.catch(() => {}))
    yield* this.source.close?.() ?? []
  }

  private *readAhead(offset: number): Task<Uint8Array> {
    const bytes = new Uint8Array(READ_BYTES)
    return bytes.subarray(0, yield* this.source.read(bytes, offset))
  }
}

/** A wait that a cancelled reader walks away from. */
function endlessly<T>(promise: Promise<T>): Task<T> {
  return awaiting(
    () => promise,
    () => {},
  )
}
