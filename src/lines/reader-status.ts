import type { Checkpoint } from '../errors/checkpoint.js'
import type { Feed } from './feed.js'

/** What both kinds of reader tell about themselves. All of it still works after the reader has failed or closed. */
export interface ReaderStatus {
  /** The canonical name of the encoding in force. A byte order mark or detection may change it in the first reads. */
  readonly encoding: string
  /** How sure `'auto'` is of that encoding, as `detectEncoding` gives it. 1 for a named encoding. */
  readonly confidence: number
  /** The number of the last line delivered, from 1. Skipped lines have their numbers too. */
  readonly lineNumber: number
  /** The bad sequences that `onInvalid` or `fallback` has dealt with. */
  readonly invalidCount: number
  /** The position after the last line delivered, as plain JSON. Pass it as `from` to resume. */
  checkpoint(): Checkpoint
}

export class FeedStatus implements ReaderStatus {
  protected readonly feed: Feed

  constructor(feed: Feed) {
    this.feed = feed
  }

  get encoding(): string {
    return this.feed.reader.choice.codec.name
  }

  get confidence(): number {
    return this.feed.reader.choice.confidence
  }

  get lineNumber(): number {
    return this.feed.reader.lineNumber
  }

  get invalidCount(): number {
    return this.feed.invalidCount
  }

  checkpoint(): Checkpoint {
    return this.feed.checkpoint()
  }
}
