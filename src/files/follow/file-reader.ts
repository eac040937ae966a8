import { basename } from 'node:path'
import { hasByteUnits } from '../../../encodings/shared/traits.js'
import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import type { LineSettings } from '../../lines/options.js'
import { startAtLast } from '../../lines/seek/last-lines.js'
import { prime } from '../../lines/seek/resume.js'
import type { Source } from '../../sources/source.js'
import { done, type Task } from '../../sources/task.js'
import { takePartial } from '../../wide/blocks.js'
import { nextLine } from '../../wide/lines.js'
import { terminatorsOf } from '../../wide/options.js'
import { WideReader } from '../../wide/reader.js'
import { KEEPS_CREATION } from '../system.js'
import { isSettled } from './list.js'
import type { FileInfo, LogFingerprint } from './listing.js'
import { parseName } from './names.js'
import { isNulData, PassedNuls, type Reading, WrittenBytes, withNuls, writtenSize } from './nuls.js'
import type { OpenFile } from './open-file.js'
import type { Entry, Progress } from './queue.js'

const HOLE_STEP_BYTES = 256 * 1024
/** UTF-16 has a NUL within this many bytes, if only in a line end. */
const WIDE_SAMPLE_BYTES = 4096
/** A character of UTF-16 or UTF-32 has fewer NULs in a row. */
const LEAST_WIDE_RUN = 4

/** Feeds a core reader with one file of a log. */
export class FileReader {
  reader: WideReader
  readonly written: WrittenBytes
  private readonly settings: LineSettings
  private readonly from: Checkpoint | undefined
  /** The place before bytes that were passed without a line. It holds until the next line. */
  private pinned: Checkpoint | undefined
  private readonly nuls: PassedNuls
  /** The file's time when the NULs were last looked at. */
  private nulsCheckedAt: number | undefined

  constructor(settings: LineSettings, from: Checkpoint | undefined, afterTruncation = false) {
    this.settings = settings
    this.from = from
    this.reader = new WideReader(settings, from)
    this.written = new WrittenBytes(settings.follow !== false, afterTruncation)
    this.nuls = new PassedNuls((from?.fingerprint as LogFingerprint | undefined)?.nuls)
  }

  /** For the next file. A writer that goes on in a truncated file writes no new BOM, so the byte order is kept. */
  next(settings: LineSettings, afterTruncation: boolean, mayBeCopy: boolean): FileReader {
    const { reader } = this
    const keepsOrder = this.isWide && (afterTruncation || mayBeCopy || this.namesWideEncoding)
    const { encoding, declared } = reader.checkpoint()
    const start: Checkpoint = { version: 1, offset: 0, line: 0, encoding, state: 0, declared }
    return new FileReader(settings, keepsOrder ? start : undefined, afterTruncation)
  }

  checkpoint(): Checkpoint {
    const { reader, pinned } = this
    const checkpoint = pinned?.line === reader.lineNumber ? pinned : reader.checkpoint()
    const fingerprint = this.nuls.mark(checkpoint.fingerprint ?? this.from?.fingerprint)
    return fingerprint ? { ...checkpoint, fingerprint } : checkpoint
  }

  get progress(): Progress {
    const { window, lineCount } = this.reader
    return { offset: window.end, line: lineCount, fingerprint: this.nuls.mark(window.fingerprint(window.end)) }
  }

  /** Stands at the checkpoint that it was made with. */
  *resume(source: Source): Task<void> {
    const { window } = this.reader
    window.restart(this.from?.offset ?? 0)
    yield* prime(withNuls(source, (this.from?.fingerprint as LogFingerprint | undefined)?.nuls), window)
    this.noteEarlierNuls(0)
  }

  /** Stands at the last lines. Unless the file `isFinished`, only those count that have been written to their end. */
  *seekLast(file: OpenFile, last: number, isFinished: boolean, async: boolean): Task<void> {
    const { settings } = this
    const { source } = file
    let size = file.packed ? Infinity : file.info.size
    if (settings.follow && !file.packed && !isNulData(settings)) {
      // Whole code units of any width, so that a line end keeps its own NULs.
      size = Math.min(size, 4 * Math.ceil((yield* writtenSize(source, size)) / 4))
    }
    const written: Source = {
      read: (target, offset) => (offset < size ? source.read(target.subarray(0, size - offset), offset) : done(0)),
      // Each step back in an archive would unpack it anew, so it is searched forwards, as a stream is.
      ...(file.packed ? { rereads: true } : { size: () => done(size) }),
    }
    this.reader = (yield* startAtLast(written, { ...settings, last, follow: !isFinished }, async)).reader
    this.noteEarlierNuls(1)
  }

  /** Reads to the present end, and returns the count of the lines. */
  *countLines(source: Source, isFinished: boolean): Task<number> {
    for (let count = 0, isAtEnd = false; ; ) {
      while (nextLine(this.reader) !== undefined) count++
      if (isAtEnd) return count
      const reading = yield* this.read(source)
      if (reading) this.accept(reading)
      else this.reader.window[isFinished ? 'ended' : 'stalled'] = isAtEnd = true
    }
  }

  /** Warns of NULs that were read, and have been filled in since. */
  *checkNuls({ source, info }: OpenFile): Task<void> {
    if (info.changed === this.nulsCheckedAt) return
    yield* this.nuls.check(source, (start, end) => {
      const problem = `NULs at byte ${start} have been filled in since they were read, so the text from there to byte ${end} is missed`
      this.reader.warnings.report('WARN_GAP', problem, { offset: start })
    })
    this.nulsCheckedAt = isSettled(info, Date.now()) ? info.changed : undefined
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
    const { end } = window
    if ('count' in reading) {
      window.commit(reading.count)
      this.noteNuls(window.view(end, window.end), end, 0)
    } else this.passHole(reading.holeEnd)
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
    this.nuls.add([start.offset, end, Number(start.offset > 0)])
    while (window.end < end) {
      const count = Math.min(end - window.end, HOLE_STEP_BYTES)
      reader.reserve(count).fill(0)
      window.commit(count)
      reader.seek({ ...start, offset: window.end }, lineCount)
    }
  }

  private noteNuls(bytes: Uint8Array, offset: number, warned: number): void {
    const { settings, reader } = this
    if (!settings.follow || isNulData(settings)) return
    // The encoding may be yet to be settled, but a BOM of UTF-16 or UTF-32 starts with one of these bytes.
    const mayBeWide = this.isWide || reader.choice.undecided || [0, 0xfe, 0xff].includes(reader.window.head[0])
    this.nuls.scan(bytes, offset, mayBeWide ? LEAST_WIDE_RUN : 1, warned)
  }

  /** Notes the NULs among the bytes before the start that its fingerprints take in. */
  private noteEarlierNuls(warned: number): void {
    const { window } = this.reader
    this.noteNuls(window.head, 0, warned)
    if (window.end > window.start) this.noteNuls(window.view(window.start, window.end), window.start, warned)
  }

  private get isWide(): boolean {
    return !hasByteUnits(this.reader.choice.codec)
  }

  private get namesWideEncoding(): boolean {
    const { encoding } = this.settings
    return typeof encoding === 'object' && !hasByteUnits(encoding.codec)
  }

  /** A byte order was kept from the file before, but these first bytes are plainly not in it. */
  private isNarrowAgain(bytes: Uint8Array): boolean {
    const wasKept = this.isWide && !this.namesWideEncoding
    return (
      wasKept &&
      !bytes.includes(0) &&
      (bytes.at(-1) === LINE_FEED || bytes.length >= WIDE_SAMPLE_BYTES || !this.settings.follow)
    )
  }
}

/** Enough for a log with a file for each day of the month. */
const KEPT_PLACES = 31

/** A logger may come back to a name such as `postgresql-Mon.log`, and add to the file. The reader then goes on where it left. */
export class Revisits {
  left: readonly Checkpoint[] | undefined

  constructor(left: readonly Checkpoint[] | undefined) {
    this.left = left
  }

  note({ file, at }: Entry, place: Checkpoint, files: readonly FileInfo[]): void {
    if (file === undefined || at === undefined || at.packing || place.offset === 0) return
    const { isDated, counter } = parseName(basename(at.path))
    const isClock = counter?.length === 2 && files.some(({ path }) => /(?<!\d)0\d\D*$/.test(path))
    if (isDated || (counter !== undefined && !isClock)) return
    const others = this.left?.filter(({ inode }) => inode !== at.inode) ?? []
    this.left = [...others, { ...place, inode: at.inode, created: at.created }].slice(-KEPT_PLACES)
  }

  *placeIn(file: OpenFile): Task<Checkpoint | undefined> {
    const { info } = file
    const place = this.left?.find(
      ({ inode, created }) => inode === info.inode && (created === info.created || !KEEPS_CREATION),
    )
    // An inode number may be used again within one tick of the clock, so the bytes have the last word.
    return place?.fingerprint && (yield* file.fits(place.fingerprint)) ? place : undefined
  }
}
