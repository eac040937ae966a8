import type { Checkpoint } from '../errors/checkpoint.js'
import type { Driver } from './driver.js'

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

export class DriverStatus implements ReaderStatus {
  protected readonly driver: Driver

  constructor(driver: Driver) {
    this.driver = driver
  }

  get encoding(): string {
    return this.driver.reader.choice.codec.name
  }

  get confidence(): number {
    return this.driver.reader.choice.confidence
  }

  get lineNumber(): number {
    return this.driver.reader.lineNumber
  }

  get invalidCount(): number {
    return this.driver.invalidCount
  }

  checkpoint(): Checkpoint {
    return this.driver.checkpoint()
  }
}
