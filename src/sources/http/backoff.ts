import { Setback } from './errors.js'

const FIRST_WAIT_MS = 100
const LONGEST_WAIT_MS = 10_000
/** A server that asks for a longer wait gets no further request. */
const LONGEST_RETRY_AFTER_MS = 120_000

/** The wait that `Retry-After` asks for, in ms: seconds, or a date on the server's clock (RFC 9110, 10.2.3). */
export function retryAfter(headers: Headers): number {
  const value = headers.get('retry-after') ?? ''
  if (/^\d+$/.test(value)) return 1000 * Number(value)
  return Date.parse(value) - (Date.parse(headers.get('date') ?? '') || Date.now()) || 0
}

/** Counts the attempts in a row that have brought no byte, and waits longer after each. */
export class Backoff {
  private failures = 0
  private progressed = false
  private readonly retries: number

  constructor(retries: number) {
    this.retries = retries
  }

  noteProgress(): void {
    this.progressed = true
  }

  /** Resolves when the next attempt is due, and throws if there is to be none. */
  async after(failure: unknown, signals: readonly AbortSignal[]): Promise<void> {
    for (const signal of signals) signal.throwIfAborted()
    if (!(failure instanceof Setback)) throw failure
    const { error, wait } = failure
    const giveUp = (why: string): Error => Object.assign(error, { message: `${error.message}; ${why}` })
    this.failures = this.progressed ? 0 : this.failures + 1
    this.progressed = false
    if (this.retries === 0) throw error
    if (this.failures > this.retries) throw giveUp(`gave up after ${this.failures} attempts`)
    if (wait > LONGEST_RETRY_AFTER_MS) throw giveUp(`it asks for a wait of ${Math.round(wait / 1000)} s`)
    if (this.failures === 0 && wait <= 0) return
    // The random share keeps workers that failed together from coming back together.
    const own = Math.min(FIRST_WAIT_MS * 2 ** (this.failures - 1), LONGEST_WAIT_MS) * (1 - Math.random() / 2)
    await pause(Math.max(wait, own), signals)
  }
}

/** An abort ends it early. */
function pause(milliseconds: number, signals: readonly AbortSignal[]): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer)
      for (const signal of signals) signal.removeEventListener('abort', end)
      resolve()
    }
    const timer = setTimeout(end, milliseconds)
    for (const signal of signals) signal.addEventListener('abort', end)
  })
}
