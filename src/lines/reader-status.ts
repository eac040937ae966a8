import { findBom } from '../detect/bom.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { noRawLine, type RawLine, rawLine } from '../wide/raw.js'
import type { Driver } from './driver.js'

/** What both kinds of reader tell about themselves. All of it still works after the reader has failed or closed. */
export interface ReaderStatus {
  /** The canonical name of the encoding in force. A byte order mark or detection may change it in the first reads. */
  readonly encoding: string
  /** How sure `'auto'` is of that encoding, as `detectEncoding` gives it. 1 for a named encoding. */
  readonly confidence: number
  /** The source starts with a byte order mark, which is dropped. It is known once a line has been asked for. */
  readonly hasBom: boolean
  /** The number of the last line delivered, from 1. Skipped lines have their numbers too. */
  readonly lineNumber: number
  /** The bad sequences that `onInvalid` or `fallback` has dealt with. */
  readonly invalidCount: number
  /** The position after the last line delivered, as plain JSON. Pass it as `from` to resume. */
  checkpoint(): Checkpoint
  /**
   * The last line delivered, as it is in the source. Call it before asking for the next line.
   *
   * @throws `ERR_INVALID_STATE` after `batches()`, for a line that was truncated, or once the reader has moved on.
   */
  raw(): RawLine
}

export class DriverStatus implements ReaderStatus {
  protected readonly driver: Driver
  protected isBatched = false

  constructor(driver: Driver) {
    this.driver = driver
  }

  get encoding(): string {
    return this.driver.reader.choice.codec.name
  }

  get confidence(): number {
    return this.driver.reader.choice.confidence
  }

  get hasBom(): boolean {
    // A reader that starts further on has the first bytes too, for its fingerprints.
    const { settings, window } = this.driver.reader
    return settings.bom && findBom(window.head, undefined) !== undefined
  }

  get lineNumber(): number {
    return this.driver.lineNumber
  }

  get invalidCount(): number {
    return this.driver.invalidCount
  }

  checkpoint(): Checkpoint {
    return this.driver.checkpoint()
  }

  raw(): RawLine {
    if (this.isBatched) throw noRawLine('cannot follow batches(); take the lines one at a time')
    return rawLine(this.driver.lastReader)
  }
}
