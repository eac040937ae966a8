import { mustBe } from '../errors/checks.js'
import { has } from '../lines/input.js'

/** Lines to write, without their terminators. */
export type Lines = Iterable<string> | AsyncIterable<string>

/** A batch ends once it has this many code units, or this many lines. */
const BATCH_UNITS = 32 * 1024
const BATCH_LINES = 1024

/** An iterator that can be left while it waits for a line. */
export interface LineSupply {
  readonly isAsync: boolean
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>
  /** `isEarly` says that lines may remain. */
  close(isEarly: boolean): void
}

export function checkLines(lines: unknown): void {
  // A string is iterable, and each of its characters would become a line.
  if (typeof lines !== 'string' && (has(lines, Symbol.iterator) || has(lines, Symbol.asyncIterator))) return
  throw mustBe('the lines', 'an iterable or an async iterable of strings', lines)
}

export function openLines(lines: Lines): LineSupply {
  const isAsync = has(lines, Symbol.asyncIterator)
  // The iterator of a stream of either kind would return only after one more line.
  if (has(lines, 'getReader')) {
    const reader = (lines as unknown as ReadableStream<unknown>).getReader()
    return {
      isAsync: true,
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      close() {
        reader.cancel().catch(() => {})
        reader.releaseLock()
      },
    }
  }
  const iterator = isAsync ? lines[Symbol.asyncIterator]() : lines[Symbol.iterator]()
  return {
    isAsync,
    next: () => (iterator as Iterator<unknown>).next(),
    close(isEarly) {
      if (!isEarly) return // A generator answers only after the `next` that it is stuck in, so this is not awaited.
      ;(async () => iterator.return?.())().catch(() => {})
      if (has(lines, 'pipe') && has(lines, 'destroy')) lines.destroy()
    },
  }
}

/**
 * The lines in arrays. No line waits for a slow source, and those before a failure come before it. Each will be padded
 * to `recordLength`.
 */
export async function* batchesOf(supply: LineSupply, recordLength = 0): AsyncGenerator<string[]> {
  const { isAsync } = supply
  const batch = new Batch(recordLength)
  try {
    for (;;) {
      const next = supply.next()
      if (isAsync && batch.lines.length > 0 && (await Promise.race([next, batch.idle()])) === undefined)
        yield batch.take()
      const step = isAsync ? await next : (next as IteratorResult<unknown>)
      if (step.done) break
      if (batch.add(step.value)) yield batch.take()
    }
  } catch (error) {
    yield batch.take()
    throw error
  }
  yield batch.take()
}

class Batch {
  lines: string[] = []
  private units = 0
  private count = 0
  private timer: ReturnType<typeof setTimeout> | undefined
  private turn: Promise<undefined> | undefined
  private readonly leastUnits: number

  constructor(leastUnits: number) {
    this.leastUnits = leastUnits
  }

  /** Returns whether the batch is full. */
  add(line: unknown): boolean {
    this.count++
    if (typeof line !== 'string') throw mustBe(`line ${this.count}`, 'a string', line)
    this.units += Math.max(line.length, this.leastUnits)
    return this.lines.push(line) === BATCH_LINES || this.units >= BATCH_UNITS
  }

  /** Resolves once the event loop has had a turn, which shows that the source waits for something. */
  idle(): Promise<undefined> {
    this.turn ??= new Promise((resolve) => {
      this.timer = setTimeout(() => resolve(undefined), 0)
    })
    return this.turn
  }

  take(): string[] {
    const { lines } = this
    clearTimeout(this.timer)
    this.turn = undefined
    this.lines = []
    this.units = 0
    return lines
  }
}
