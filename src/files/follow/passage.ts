import type { Checkpoint } from '../../errors/checkpoint.js'
import type { LineSettings } from '../../lines/options.js'
import { readerAtLast } from '../../lines/seek/last-lines.js'
import { prime } from '../../lines/seek/resume.js'
import type { Source } from '../../sources/source.js'
import { done, type Task } from '../../sources/task.js'
import { takePartial } from '../../wide/blocks.js'
import { hasRecords, terminatorsOf } from '../../wide/options.js'
import { WideReader } from '../../wide/reader.js'
import type { Progress } from './chain.js'
import type { LogFile } from './log-file.js'
import { writtenSize } from './nuls.js'
import { type Reading, Written } from './written.js'

const HOLE_STEP_BYTES = 256 * 1024
/** UTF-16 has a NUL within this many bytes, if only in a line end. */
const WIDE_SAMPLE_BYTES = 4096
const LINE_FEED = 0x0a

/** A core reader's way through one link. */
export class Passage {
  reader: WideReader
  readonly written: Written
  private readonly settings: LineSettings
  private readonly from: Checkpoint | undefined
  /** The place before bytes that were passed without a line. It holds until the next line. */
  private pinned: Checkpoint | undefined

  constructor(settings: LineSettings, from: Checkpoint | undefined, afterTruncation = false) {
    this.settings = settings
    this.from = from
    this.reader = new WideReader(settings, from)
    this.written = new Written(afterTruncation)
  }

  /** For the next link. A writer that goes on in a truncated file writes no new BOM, so the byte order is kept. */
  next(afterTruncation: boolean): Passage {
    const { settings, reader } = this
    const isWide = (reader.choice.codec.unitBytes ?? 1) > 1
    const keepsOrder = isWide && (afterTruncation || this.namesWideEncoding)
    const { encoding, declared } = reader.checkpoint()
    const start: Checkpoint = { version: 1, offset: 0, line: 0, encoding, state: 0, declared }
    return new Passage(settings, keepsOrder ? start : undefined, afterTruncation)
  }

  checkpoint(): Checkpoint {
    const { reader, pinned } = this
    const checkpoint = pinned?.line === reader.lineNumber ? pinned : reader.checkpoint()
    const fingerprint = checkpoint.fingerprint ?? this.from?.fingerprint
    return fingerprint ? { ...checkpoint, fingerprint } : checkpoint
  }

  get progress(): Progress {
    const { window, lineCount } = this.reader
    return { offset: window.end, line: lineCount, fingerprint: window.fingerprint(window.end) }
  }

  /** Stands at the checkpoint that it was made with. */
  resume(source: Source): Task<void> {
    this.reader.window.restart(this.from?.offset ?? 0)
    return prime(source, this.reader.window)
  }

  /** Stands at the last lines of what has been written. */
  *seekLast({ source, look }: LogFile, async: boolean): Task<void> {
    const { settings } = this
    // Whole code units of any width, so that a line end keeps its own NULs.
    const end = hasRecords(settings) ? look.size : 4 * Math.ceil((yield* writtenSize(source, look.size)) / 4)
    const size = terminatorsOf(settings).join('').includes('\0') ? look.size : Math.min(end, look.size)
    const written: Source = {
      read: (target, offset) => source.read(target.subarray(0, Math.max(0, size - offset)), offset),
      size: () => done(size),
    }
    this.reader = yield* readerAtLast(written, settings, async)
  }

  /** The result is for `accept`, once the file has been checked. */
  *read(source: Source): Task<Reading | undefined> {
    const { reader } = this
    const reading = yield* this.written.read(source, reader)
    const isFirst = reading !== undefined && 'count' in reading && reader.window.end === 0
    if (!isFirst || !this.isNarrowAgain(reader.window.view(0, this.written.end))) return reading
    this.reader = new WideReader(this.settings)
    return yield* this.read(source)
  }

  accept(reading: Reading): void {
    const { window } = this.reader
    if ('count' in reading) window.commit(reading.count)
    else this.passHole(reading.holeEnd)
    window.stalled = false
  }

  /** Whether the last bytes are a line end that only waits to show that it is not the start of a longer one. */
  get endsInTerminator(): boolean {
    const { window, choice } = this.reader
    const start = window.end - (choice.codec.unitBytes ?? 1)
    if (start < this.reader.position().offset) return false
    return terminatorsOf(this.settings).includes(choice.codec.decode(window.view(start, window.end), 0, true).text)
  }

  /** Gives up on the unfinished line. Returns whether there was one. */
  withhold(): boolean {
    const { reader } = this
    this.pinned = this.checkpoint()
    return takePartial(reader) !== '' || reader.position().offset < reader.window.end
  }

  warn(problem: string): void {
    const { offset, line } = this.checkpoint()
    this.reader.warnings.report('WARN_GAP', problem, { offset, line: line + 1 })
  }

  /** Takes the reader to the end of a hole. The window sees every byte, so that its fingerprints stay right. */
  private passHole(end: number): void {
    const { reader } = this
    const { window, lineCount } = reader
    const start = reader.position()
    if (start.offset > 0) this.warn(`passed a hole of ${end - start.offset} NULs, where lines may have been`)
    this.pinned = this.checkpoint()
    while (window.end < end) {
      const count = Math.min(end - window.end, HOLE_STEP_BYTES)
      reader.reserve(count).fill(0)
      window.commit(count)
      reader.seek({ ...start, offset: window.end }, lineCount)
    }
  }

  private get namesWideEncoding(): boolean {
    const { encoding } = this.settings
    return typeof encoding === 'object' && (encoding.codec.unitBytes ?? 1) > 1
  }

  /** A byte order was kept from the file before, but these first bytes are plainly not in it. */
  private isNarrowAgain(bytes: Uint8Array): boolean {
    const wasKept = (this.reader.choice.codec.unitBytes ?? 1) > 1 && !this.namesWideEncoding
    return wasKept && !bytes.includes(0) && (bytes.at(-1) === LINE_FEED || bytes.length >= WIDE_SAMPLE_BYTES)
  }
}
