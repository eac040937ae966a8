import { mustBe } from '../errors/checks.js'
import { has } from '../lines/input.js'

/** Lines to write, without their terminators. */
export type Lines = Iterable<string> | AsyncIterable<string>

/** A batch ends once it has this many code units, or this many lines, which may be padded to long records. */
const BATCH_UNITS = 32 * 1024
const BATCH_LINES = 1024

export function checkLines(lines: unknown): void {
  // A string is iterable, and each of its characters would become a line.
  if (typeof lines !== 'string' && (has(lines, Symbol.iterator) || has(lines, Symbol.asyncIterator))) return
  throw mustBe('the lines', 'an iterable or an async iterable of strings', lines)
}

/** The lines in arrays. No line waits for a slow source, and those before a failure come before it. */
export async function* batchesOf(lines: Lines): AsyncGenerator<string[]> {
  const isAsync = has(lines, Symbol.asyncIterator)
  const iterator = isAsync ? lines[Symbol.asyncIterator]() : lines[Symbol.iterator]()
  const batch = new Batch()
  let isOver = false
  try {
    for (;;) {
      const next = (iterator as Iterator<unknown> | AsyncIterator<unknown>).next()
      if (isAsync && batch.lines.length > 0 && (await Promise.race([next, batch.idle()])) === undefined)
        yield batch.take()
      const step = isAsync ? await next : (next as IteratorResult<unknown>)
      isOver = step.done === true
      if (isOver) break
      if (batch.add(step.value)) yield batch.take()
    }
  } catch (error) {
    yield batch.take()
    throw error
  } finally {
    // A generator answers only after the `next` that it is stuck in, so this is not awaited.
    if (!isOver) Promise.resolve((iterator as AsyncIterator<unknown>).return?.()).catch(() => {})
  }
  yield batch.take()
}

class Batch {
  lines: string[] = []
  private units = 0
  private count = 0
  private timer: ReturnType<typeof setTimeout> | undefined
  private turn: Promise<undefined> | undefined

  /** Returns whether the batch is full. */
  add(line: unknown): boolean {
    this.count++
    if (typeof line !== 'string') throw mustBe(`line ${this.count}`, 'a string', line)
    this.units += line.length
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
