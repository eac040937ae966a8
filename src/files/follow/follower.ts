// Following has three steps. list.ts looks at the directories and returns plain data. plan.ts, a pure function, works out
// from that and a position which files are still to read. The follower reads them in turn, from a queue of open files.

import { basename, dirname } from 'node:path'
import { type Checkpoint, invalidCheckpoint, parseCheckpoint } from '../../errors/checkpoint.js'
import { isCount } from '../../errors/checks.js'
import { codedError, codeOf } from '../../errors/coded-error.js'
import { fillerToEnd } from '../../lines/create-driver.js'
import type { Filler } from '../../lines/driver.js'
import { type Input, ready } from '../../lines/input.js'
import type { LineSettings } from '../../lines/options.js'
import { LENIENT } from '../../lines/seek/line-start.js'
import { type Source, startsAsGzip } from '../../sources/source.js'
import { sleep, type Task } from '../../sources/task.js'
import { inspectUnfinished } from '../../wide/lines.js'
import type { WideReader } from '../../wide/reader.js'
import type { FileSource } from '../file-source.js'
import { isLocked } from '../system.js'
import { unpack } from '../unpack.js'
import { Adviser } from './advice.js'
import { FileReader, Revisits } from './file-reader.js'
import { directoryOf, look, PathLister, PatternLister } from './list.js'
import type { FileInfo, History, Position } from './listing.js'
import type { Reading } from './nuls.js'
import { closeAll, isUnpackingError, OpenFile, unlessDamaged } from './open-file.js'
import { describeEntry, Queue } from './queue.js'
import { Alarm, LockWait, POLL_MS, RotateWait } from './waiting.js'

/** A file with nothing new is looked at after waits that double from this to `POLL_MS`. */
const FIRST_WAIT_MS = 5

const WITHHELD = 'a line that was cut short is withheld, and the next line may be just its rest'
/** A file by its path or its descriptor, or the files that some patterns match. */
export type Log = { readonly input: Input; readonly path?: string } | { readonly patterns: readonly string[] }

/** A filler for which the end of a file is only the end so far. */
export class Follower implements Filler {
  private readonly log: Log
  private readonly lister: PathLister | PatternLister | undefined
  private readonly adviser: Adviser | undefined
  private readonly revisits: Revisits
  private readonly settings: LineSettings
  private readonly async: boolean
  private queue: Queue
  /** The queue's history as of the last warning, so that a checkpoint is never past one that has not been given. */
  private history: History
  private file: FileReader
  /** `undefined` until the first file is open. */
  private wait: RotateWait | undefined
  /** Stands in for all of this if the input is one that does end. */
  private ending: Filler | undefined
  private earlierInvalidCount = 0
  /** The log has not had to be waited for. */
  private wasThere = true

  constructor(log: Log, settings: LineSettings, async: boolean) {
    const from = settings.from && checkPosition(settings.from, settings.path)
    this.log = log
    this.settings = settings
    this.async = async
    if ('patterns' in log)
      this.lister = new PatternLister(log.patterns, settings.follow !== false || from !== undefined)
    else if (log.path !== undefined) {
      this.lister = new PathLister(log.path)
      this.adviser = new Adviser(this.lister, from?.advised, async)
    }
    this.revisits = new Revisits(from?.left)
    this.queue = new Queue(from, this.lister, async)
    this.history = this.queue.history
    this.file = new FileReader(this.settingsOf(undefined), settings.from)
  }

  get reader(): WideReader {
    return (this.ending ?? this.file).reader
  }

  get invalidCount(): number {
    return this.ending?.invalidCount ?? this.earlierInvalidCount + this.reader.invalidCount
  }

  checkpoint(): Checkpoint {
    if (this.ending) return this.ending.checkpoint()
    const fields = {
      ...describeEntry(this.queue.current),
      ...this.history,
      advised: this.adviser?.advised,
      left: this.revisits.left,
    }
    return {
      ...this.file.checkpoint(),
      ...Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)),
    }
  }

  /** A file that another program has locked is waited for, so that its lines keep their place. */
  *fill(): Task<boolean> {
    for (const wait = new LockWait(); ; yield* sleep(POLL_MS)) {
      try {
        return yield* this.step()
      } catch (error) {
        if (!isLocked(error) || this.ending) throw error
        if (!wait.isOverdue()) continue
        const { follow } = this.settings
        if (follow === false) throw error
        const { path = 'a file of the log' } = error as NodeJS.ErrnoException
        const outcome = follow === true ? 'the reader waits for it' : 'the rest of the log is left for the next run'
        this.file.warn(`${basename(path)} is locked by another program (EBUSY), so ${outcome}`)
        if (follow !== true) return false
      }
    }
  }

  private *step(): Task<boolean> {
    const { ending, wait, reader } = this
    if (ending) return yield* ending.fill()
    if (wait === undefined) return yield* this.start()
    if (!reader.done) return yield* this.readOn(wait)
    // A reader that is done before its file has ended has come to `to`.
    if (!reader.window.ended) return false
    if (!this.queue.hasNext) return this.settings.follow !== false && (yield* this.readOn(wait))
    yield* this.moveOn()
    return true
  }

  *close(): Task<void> {
    this.adviser?.close()
    yield* (this.ending ?? this.queue).close()
  }

  private *start(): Task<boolean> {
    const { log, settings } = this
    const { from } = settings
    const start = from ?? this.file.progress
    this.adviser?.close()
    this.adviser?.open()
    for (; ; this.wasThere = false) {
      if ('input' in log) yield* this.openUnlessLog(log.input, log.path)
      if (this.ending) return true
      yield* this.queue.watch(start, false, true)
      if (this.queue.isOpen) break
      const mayAppear = yield* this.mayAppear()
      if (!mayAppear || 'patterns' in log) this.reportGaps()
      yield* this.adviser?.checkMissing((problem) => this.file.warn(problem)) ?? []
      if (!mayAppear) return false
      yield* sleep(POLL_MS)
    }
    let last = this.wasThere && from === undefined ? settings.last : undefined
    if (last !== undefined && 'patterns' in log) last = yield* this.goBack(last)
    const { queue } = this
    // The bytes around the place may be truncated away while they are being read.
    for (let file: OpenFile | undefined; file !== queue.current.file; ) {
      file = queue.current.file
      if (file && 'patterns' in log) this.file = new FileReader(this.settingsOf(queue.current.at), from)
      if (file && from) {
        yield* this.file.resume(file.source)
        yield* queue.watch(from, false)
      } else if (file && last !== undefined) {
        const isFinished = !settings.follow || file.packed || ('patterns' in log && queue.hasNext)
        yield* unlessDamaged(this.file.seekLast(file, last, isFinished, this.async))
        break
      }
    }
    this.wait = new RotateWait(queue.current, settings)
    return true
  }

  /** Opens a descriptor, or what is at the path, to see whether it is a pipe, an archive or a file in /proc. */
  private *openUnlessLog(input: Input, path: string | undefined): Task<void> {
    const { settings, async } = this
    const found = path === undefined ? undefined : yield* look(path)
    // A file in /proc reports no size.
    if (path !== undefined && (found === undefined || (found.isFile && found.size > 0 && !settings.decompress))) return
    let source: FileSource
    try {
      source = yield* input.open(true, { async })
    } catch (error) {
      // The file may be in the middle of a rotation. If it is not, `mayAppear` meets the same error.
      if (found?.isFile) return
      throw error
    }
    try {
      const isMadeAnew = /^\/proc(\/|$)/.test((source.descriptor && (yield* directoryOf(source.descriptor.fd))) ?? '')
      this.ending = yield* fillerThatEnds(isMadeAnew ? { ...source, size: undefined } : source, settings, async)
      if (!this.ending && path === undefined) this.queue.adopt(yield* OpenFile.over(source, ''))
    } finally {
      if (!this.ending && path !== undefined && source.close) yield* source.close()
    }
  }

  /** Whether to wait for a file that could not be opened. Throws the cause, unless that is a matter of time or of a rotation. */
  private *mayAppear(): Task<boolean> {
    const { log, lister, queue } = this
    const { follow, from } = this.settings
    try {
      if ('patterns' in log) {
        if (queue.files.length > 0) return follow === true
        throw codedError('ENOENT', `ENOENT: no file matches ${log.patterns.map((text) => `'${text}'`).join(' or ')}`)
      }
      const source = yield* log.input.open(true, { async: this.async })
      if (source.close) yield* source.close()
      return true
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || (follow !== true && from === undefined)) throw error
      for (const directory of lister instanceof PatternLister ? lister.bases : [dirname(lister?.path ?? '')]) {
        if (yield* look(directory)) return follow === true
      }
      throw error
    }
  }

  /** Starts the queue again at the file in which the last lines start. Returns how many of them are in that file. */
  private *goBack(count: number): Task<number> {
    const { settings, async } = this
    const { files } = this.queue
    const first = files.findIndex(({ isOtherForm }) => !isOtherForm)
    let start: { file: FileInfo; count: number } | undefined
    for (let index = files.length - 1, missing = count; index >= first && (missing > 0 || !start); index--) {
      const file = yield* OpenFile.open(files[index], async)
      if (typeof file === 'string') continue
      try {
        start = { file: files[index], count: missing }
        const isFinished = !settings.follow || file.packed || index < files.length - 1
        const counter = new FileReader({ ...settings, ...LENIENT }, undefined)
        const countLast = function* (): Task<number> {
          yield* counter.seekLast(file, missing, isFinished, async)
          return yield* counter.countLines(file.source, isFinished)
        }
        missing -= (missing > 0 && (yield* unlessDamaged(countLast()))) || 0
      } finally {
        yield* file.close()
      }
    }
    if (start === undefined) return count
    yield* this.queue.close()
    this.queue = new Queue({ inode: start.file.inode, created: start.file.created }, this.lister, async)
    yield* this.queue.watch(this.file.progress, false)
    return start.count
  }

  /** Gives the reader bytes, or news of their end. Returns false at the present end, unless `follow` is `true`. */
  private *readOn(rotateWait: RotateWait): Task<boolean> {
    const { queue, file, settings } = this
    const { window } = file.reader
    // The log was looked at just before the reader was told that it has stalled.
    let isChecked = window.stalled && settings.follow === true && !queue.hasNext
    let thorough = false
    for (let wait = FIRST_WAIT_MS; ; isChecked = false) {
      if (!isChecked && (yield* this.advance(rotateWait, thorough))) return true
      // Finished lines that the reader has held back come before any warning of what follows them.
      if (!window.stalled) {
        window.stalled = true
        return true
      }
      const verdict = rotateWait.verdict(window.end, file.written.end)
      if (queue.hasNext ? verdict !== 'stay' : verdict === 'finished' && !window.ended) {
        if (!(file.written.lookAgain() && (yield* this.advance(rotateWait, false))))
          yield* this.leave(verdict === 'finished')
        return true
      }
      this.reportGaps()
      inspectUnfinished(file.reader)
      const open = queue.current.file
      // NULs at the end of a file may be filled in with no sign of it, as through mmap.
      const isAtEnd = open === undefined || open.packed || open.info.size <= window.end
      const isLeaving = queue.current.supersededAt !== undefined
      if (settings.follow !== true && !isLeaving) {
        if (thorough || !('patterns' in this.log)) break
        thorough = true
      } else if (wait < POLL_MS || isLeaving || !isAtEnd) {
        do {
          yield* sleep(wait)
          wait = Math.min(2 * wait, POLL_MS)
        } while (wait < POLL_MS && isAtEnd && !isLeaving && (yield* queue.isIdle(false)))
        if (!isAtEnd && !isLeaving && wait === POLL_MS) yield* this.advise()
      } else {
        yield* this.idle()
        thorough = true
      }
    }
    yield* this.advise()
    return false
  }

  /** Waits until something has changed. */
  private *idle(): Task<void> {
    const { queue } = this
    const alarm = new Alarm(queue.paths, this.async)
    try {
      for (let isFirst = true; ; isFirst = false) {
        const isReview = yield* alarm.sleep()
        queue.noteWatched(alarm.awakeAt)
        if (!(yield* queue.isIdle(isReview))) return
        if (isReview && !isFirst) yield* this.advise()
      }
    } finally {
      alarm.close()
    }
  }

  private *advise(): Task<void> {
    const { adviser, queue } = this
    const { file } = queue.current
    if (adviser && file && !file.packed && !queue.hasNext)
      yield* adviser.checkQuiet(file, queue.history.shape, (problem) => this.file.warn(problem))
  }

  /** Reads, and then checks the log. Returns whether the reader has been given anything. */
  private *advance(rotateWait: RotateWait, thorough: boolean): Task<boolean> {
    const { queue, file } = this
    for (;;) {
      const open = queue.current.file
      const mayRead = open && !file.reader.window.ended && !rotateWait.isAtLimit(file.progress.offset)
      const reading = mayRead ? yield* this.read(open) : undefined
      yield* queue.watch(file.progress, reading !== undefined, thorough)
      rotateWait.observe(file.progress.offset)
      if (queue.current.file !== open) continue
      if (open) yield* unlessDamaged(file.checkNuls(open))
      if (reading === undefined) return false
      this.reportGaps()
      file.accept(reading)
      return true
    }
  }

  private *read(open: OpenFile): Task<Reading | undefined> {
    try {
      return yield* this.file.read(open.source)
    } catch (error) {
      if (!isUnpackingError(error)) throw error
      yield* this.queue.lose(this.queue.current, `the rest of a rotated file is lost: ${error.message}`)
      return undefined
    }
  }

  /** Only the writer can end a line, so a file that was cut short gives no last line without a terminator. */
  private *leave(isFinished: boolean): Task<void> {
    const { queue, file } = this
    if (isFinished || file.endsInTerminator) file.reader.window.ended = true
    else {
      const { gaps } = queue.current
      if (file.withhold()) gaps.push([...gaps.splice(-1), WITHHELD].join('; '))
      yield* this.moveOn()
    }
  }

  private *moveOn(): Task<void> {
    const { queue, file } = this
    this.reportGaps()
    yield* queue.handOver(file.written.end)
    const { next } = queue
    const from = next?.file && (yield* this.revisits.placeIn(next.file))
    // No wait comes between these steps, since a checkpoint may be asked for at any time.
    const left = queue.shift()
    const settings = this.settingsOf(queue.current.at)
    const hasPatterns = 'patterns' in this.log
    if (hasPatterns && !left.truncated) this.revisits.note(left, file.checkpoint(), queue.files)
    this.earlierInvalidCount += file.reader.invalidCount
    this.file = from ? new FileReader(settings, from) : file.next(settings, left.truncated, hasPatterns)
    this.wait = new RotateWait(queue.current, this.settings)
    yield* closeAll([left.file])
    if (from && next.file) yield* this.file.resume(next.file.source)
  }

  private reportGaps(): void {
    const { queue } = this
    for (const gap of queue.current.gaps.splice(0)) this.file.warn(gap)
    const { passedOver } = queue.current
    if (passedOver) this.adviser?.reportPassed(passedOver, (problem) => this.file.warn(problem))
    queue.current.passedOver = undefined
    this.history = queue.history
  }

  /** With patterns, errors and warnings name the file that they are about. */
  private settingsOf(file: FileInfo | undefined): LineSettings {
    const { log, settings } = this
    return 'patterns' in log ? { ...settings, path: settings.path ?? file?.path ?? log.patterns.join(', ') } : settings
  }
}

/** A pipe or an archive ends even if it is followed. Gives a filler that owns such a source, or else `undefined`. */
function* fillerThatEnds(source: Source, settings: LineSettings, async: boolean): Task<Filler | undefined> {
  const ends = source.size === undefined || (settings.decompress && (yield* startsAsGzip(source)))
  return ends ? fillerToEnd({ ...ready(source), unpack }, { ...settings, follow: false }, async) : undefined
}

/** Checks the fields of a stored checkpoint that only a follower reads. */
function checkPosition(from: Checkpoint, path: string | undefined): Position {
  const { shape = '', listed = 0, advised = [], left = [], fingerprint } = from as Position
  const isList = <T>(value: readonly T[], test: (item: T) => boolean): boolean =>
    Array.isArray(value) && value.every(test)
  const fields = {
    shape: typeof shape === 'string',
    listed: isCount(listed),
    advised: isList(advised, (pattern) => typeof pattern === 'string'),
    left: isList(left, (place) => checkPosition(parseCheckpoint(place), path) !== undefined),
    'fingerprint.nuls': isList(
      fingerprint?.nuls ?? [],
      (run) => isList(run, isCount) && run.length === 3 && run[0] < run[1],
    ),
  }
  const wrong = Object.entries(fields).find(([, isRight]) => !isRight)
  if (wrong) throw invalidCheckpoint(`it is malformed: ${wrong[0]} is not as a follower wrote it`, path)
  return from
}
