// The middle of every transform stream, Node's or the web's. As in the built-in ones, a write is answered once its chunk
// has been transformed, whether or not the results have been read. Unlike those, it keeps the results before an error.

import { isBytes } from '../errors/checks.js'
import type { Inbox } from './inbox.js'

/** A text, some bytes or some lines. None is empty. */
export type Result = string | Uint8Array | readonly string[]

interface Failure {
  readonly error: unknown
}

/** The next chunk waits while the unread results weigh this much, in bytes or code units. */
const HIGH_WATER_MARK = 128 * 1024
/** At this weight the work stops even inside a chunk, so that a huge one passes in flat memory. */
const HEAVIEST = 8 * 1024 * 1024
/** What a line weighs beside its text. */
const LINE_WEIGHT = 8
/** A longer chunk may reach that weight. It is copied, so that its writer need not wait for a read. */
const LONG_CHUNK = HEAVIEST / LINE_WEIGHT

/** Feeds chunks to an iterator that pulls from an inbox, and holds its results until they are read. */
export class Relay<In, Out extends Result> {
  /** No further result will come. That is before the end of the input, if there is a failure or `to` has been passed. */
  isOver = false
  failure: Failure | undefined
  private readonly unread: { readonly result: Out; readonly weight: number }[] = []
  private weight = 0
  private isStarted = false
  /** The chunk whose turn has not come. */
  private waiting: { readonly chunk: In } | undefined
  /** The results of the chunk in hand. */
  private fresh: Out[] = []
  private freshWeight = 0
  /** Answers the `write` or `end` that is under way. */
  private answer: (() => void) | undefined
  private resume: (() => void) | undefined
  private readonly inbox: Inbox<In>
  private readonly results: AsyncIterator<Out>
  private readonly onChange: () => void

  /** `onChange` is called when there may be more to take, and when it is over. */
  constructor(inbox: Inbox<In>, results: AsyncIterator<Out>, onChange: () => void) {
    this.inbox = inbox
    this.results = results
    this.onChange = onChange
    inbox.onHungry = () => {
      if (this.waiting === undefined) this.reply()
      this.publish()
      this.feed()
    }
  }

  /** Resolves once the caller may reuse the chunk and write another, or it is over. */
  write(chunk: In): Promise<void> {
    this.waiting = { chunk }
    return this.answered()
  }

  /** Ends the input, with a failure if that was cut short. Resolves once it is over. */
  end(failure?: Failure): Promise<void> {
    this.inbox.end(failure)
    return this.answered()
  }

  /** The next result, if it is there. */
  take(): Out | undefined {
    const first = this.unread.shift()
    this.weight -= first?.weight ?? 0
    this.feed()
    return first?.result
  }

  /** Nobody wants the rest. */
  async cancel(error: unknown): Promise<void> {
    // A generator cannot be returned from while it waits for a chunk.
    this.inbox.end({ error })
    this.finish({ error })
    await this.results.return?.()
  }

  private answered(): Promise<void> {
    return new Promise((resolve) => {
      this.answer = resolve
      if (this.isOver) this.reply()
      else this.feed()
    })
  }

  private reply(): void {
    this.answer?.()
    this.answer = undefined
  }

  /** Lets the work go on, if there is room for its results. */
  private feed(): void {
    if (!this.isStarted) void this.run()
    if (this.weight >= HIGH_WATER_MARK) return
    this.resume?.()
    this.resume = undefined
    if (this.waiting === undefined || !this.inbox.isHungry) return
    const { chunk } = this.waiting
    this.waiting = undefined
    const isLong = isBytes(chunk) && chunk.length > LONG_CHUNK
    this.inbox.put(isLong ? (new Uint8Array(chunk) as In) : chunk)
    if (isLong) this.reply()
  }

  private async run(): Promise<void> {
    this.isStarted = true
    try {
      while (!this.isOver) {
        const step = await this.results.next()
        if (step.done) break
        this.fresh.push(step.value)
        this.freshWeight += weightOf(step.value)
        if (this.freshWeight >= HEAVIEST && this.fresh.length > 1) await this.pause()
        else if (this.inbox.isHungry) this.publish()
      }
      this.finish(undefined)
    } catch (error) {
      this.finish({ error })
    }
  }

  private pause(): Promise<void> {
    return new Promise((resolve) => {
      this.resume = resolve
      this.publish()
    })
  }

  private finish(failure: Failure | undefined): void {
    if (this.isOver) return
    this.isOver = true
    this.failure = failure
    this.reply()
    this.publish()
  }

  /** A chunk of bytes gives one string, so that one read for each write is enough. */
  private publish(): void {
    const { fresh } = this
    const results = typeof fresh[0] === 'string' ? [fresh.join('') as Out] : fresh
    for (const result of results) this.unread.push({ result, weight: this.freshWeight / results.length })
    this.weight += this.freshWeight
    this.fresh = []
    this.freshWeight = 0
    this.onChange()
  }
}

/** What a stream hands on for a result: each line by itself. */
export function chunksOf(result: Result): readonly (string | Uint8Array)[] {
  return typeof result === 'string' || isBytes(result) ? [result] : result
}

function weightOf(result: Result): number {
  if (typeof result === 'string' || isBytes(result)) return result.length
  let weight = 0
  for (const line of result) weight += line.length + LINE_WEIGHT
  return weight
}
