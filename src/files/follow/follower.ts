// A log is a chain of files. The follower holds a place in one of them, and works out from that place which files it has
// yet to read (trace.ts). A live reader, a slow one and one that restarts differ only in how much has happened since.

import { dirname } from 'node:path'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { codeOf } from '../../errors/coded-error.js'
import type { Filler } from '../../lines/driver.js'
import type { Input } from '../../lines/input.js'
import type { LineSettings } from '../../lines/options.js'
import { sleep, type Task } from '../../sources/task.js'
import { inspectUnfinished } from '../../wide/lines.js'
import type { WideReader } from '../../wide/reader.js'
import type { FileSource } from '../file-source.js'
import { fillerThatEnds } from '../input-that-ends.js'
import { Chain } from './chain.js'
import { describeLink } from './link.js'
import { isUnpackingError, LogFile } from './log-file.js'
import { aliasesOf, directoryOf, isInProc, look } from './look.js'
import { Passage } from './passage.js'
import { Stay } from './stay.js'
import type { Reading } from './written.js'

/** An idle file is looked at after waits that double from the first of these to the second. */
const FIRST_WAIT_MS = 5
const LONGEST_WAIT_MS = 200

const WITHHELD = 'a line that was cut short is withheld, and the next line may be just its rest'

/** A filler for which the end of a file is only the end so far. */
export class Follower implements Filler {
  private readonly input: Input
  private readonly path: string | undefined
  private readonly settings: LineSettings
  private readonly async: boolean
  private readonly chain: Chain
  private passage: Passage
  /** `undefined` until the first file is open. */
  private stay: Stay | undefined
  /** Stands in for all of this if the input is one that does end. */
  private ending: Filler | undefined
  private earlierInvalidCount = 0

  constructor(input: Input, path: string | undefined, settings: LineSettings, async: boolean) {
    this.input = input
    this.path = path
    this.settings = settings
    this.async = async
    this.chain = new Chain(settings.from, path, async)
    this.passage = new Passage(settings, settings.from)
  }

  get reader(): WideReader {
    return (this.ending ?? this.passage).reader
  }

  get invalidCount(): number {
    return this.ending?.invalidCount ?? this.earlierInvalidCount + this.reader.invalidCount
  }

  checkpoint(): Checkpoint {
    return this.ending?.checkpoint() ?? { ...this.passage.checkpoint(), ...describeLink(this.chain.current) }
  }

  *fill(): Task<boolean> {
    const { ending, stay, reader } = this
    if (ending) return yield* ending.fill()
    if (stay === undefined) return yield* this.start()
    if (!reader.done) return yield* this.readOn(stay)
    // A reader that is done before its file has ended has come to `to`.
    if (reader.window.ended) yield* this.moveOn()
    return reader.window.ended
  }

  *close(): Task<void> {
    yield* (this.ending ?? this.chain).close()
  }

  private *start(): Task<boolean> {
    const { chain, passage, settings } = this
    const { from, last } = settings
    const start = from ?? passage.progress
    let wasThere = true
    for (; ; wasThere = false) {
      yield* this.openUnlessLog()
      if (this.ending) return true
      yield* chain.watch(start, false)
      if (chain.isOpen) break
      if (!(yield* this.mayAppear())) {
        this.reportGaps()
        return false
      }
      yield* sleep(LONGEST_WAIT_MS)
    }
    // The bytes around the place may be truncated away while they are being read.
    for (let file: LogFile | undefined; file !== chain.current.file; ) {
      file = chain.current.file
      if (file && from) {
        yield* passage.resume(file.source)
        yield* chain.watch(from, false)
      } else if (file && wasThere && last !== undefined) {
        yield* passage.seekLast(file, this.async)
        break
      }
    }
    this.stay = new Stay(chain.current, settings)
    return true
  }

  /** Opens a descriptor, or what is at the path if that may be a pipe, an archive or a file in /proc. */
  private *openUnlessLog(): Task<void> {
    const { path, settings, async } = this
    const found = path === undefined ? undefined : yield* look(path)
    const isLog = found?.isFile && !settings.decompress && !isInProc((yield* aliasesOf(found.path)).at(-1))
    if (path !== undefined && (found === undefined || isLog)) return
    const source = yield* this.input.open(true, { async })
    try {
      const { descriptor } = source as FileSource
      const isMadeAnew = descriptor !== undefined && isInProc(yield* directoryOf(descriptor.fd))
      this.ending = yield* fillerThatEnds(isMadeAnew ? { ...source, size: undefined } : source, settings, async)
      if (!this.ending && path === undefined) this.chain.adopt(yield* LogFile.over(source, ''))
    } finally {
      if (!this.ending && path !== undefined && source.close) yield* source.close()
    }
  }

  /** Whether to wait for a file that could not be opened. Throws the cause, unless that is a matter of time or of a rotation. */
  private *mayAppear(): Task<boolean> {
    const { follow, from } = this.settings
    try {
      const source = yield* this.input.open(true, { async: this.async })
      if (source.close) yield* source.close()
      return true
    } catch (error) {
      const isMissing = codeOf(error) === 'ENOENT' && (yield* look(dirname(this.path as string)))
      if (!isMissing || (follow === 'once' && from === undefined)) throw error
      return follow !== 'once'
    }
  }

  /** Gives the reader bytes, or news of their end. Returns false at the present end under `'once'`. */
  private *readOn(stay: Stay): Task<boolean> {
    const { chain, passage, settings } = this
    for (let wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      if (yield* this.advance(stay)) return true
      const { window } = passage.reader
      // Finished lines that the reader has held back come before any warning of what follows them.
      if (!window.stalled) {
        window.stalled = true
        return true
      }
      const verdict = chain.hasNext ? stay.verdict(window.end, passage.written.end) : 'stay'
      if (verdict !== 'stay') {
        if (!(passage.written.lookAgain() && (yield* this.advance(stay)))) yield* this.leave(verdict)
        return true
      }
      this.reportGaps()
      inspectUnfinished(passage.reader)
      if (settings.follow === 'once' && chain.current.supersededAt === undefined) return false
      yield* sleep(wait)
    }
  }

  /** Reads, and then checks the log. Returns whether the reader has been given anything. */
  private *advance(stay: Stay): Task<boolean> {
    const { chain, passage } = this
    for (;;) {
      const { file } = chain.current
      const reading = file && !stay.isAtLimit(passage.progress.offset) ? yield* this.read(file) : undefined
      yield* chain.watch(passage.progress, reading !== undefined)
      stay.observe(passage.progress.offset)
      if (chain.current.file !== file) continue
      if (reading === undefined) return false
      this.reportGaps()
      passage.accept(reading)
      return true
    }
  }

  private *read(file: LogFile): Task<Reading | undefined> {
    try {
      return yield* this.passage.read(file.source)
    } catch (error) {
      if (!isUnpackingError(error)) throw error
      yield* this.chain.lose(this.chain.current, `the rest of a rotated file is lost: ${error.message}`)
      return undefined
    }
  }

  /** Only the writer can end a line, so a link that was cut short gives no last line without a terminator. */
  private *leave(verdict: 'finished' | 'cut'): Task<void> {
    const { chain, passage } = this
    if (verdict === 'finished' || passage.endsInTerminator) passage.reader.window.ended = true
    else {
      const { gaps } = chain.current
      if (passage.withhold()) gaps.push([...gaps.splice(-1), WITHHELD].join('; '))
      yield* this.moveOn()
    }
  }

  private *moveOn(): Task<void> {
    const { chain, passage } = this
    this.reportGaps()
    yield* chain.handOver(passage.written.end)
    // No wait comes between these steps, since a checkpoint may be asked for at any time.
    const { file, truncated } = chain.shift()
    this.earlierInvalidCount += passage.reader.invalidCount
    this.passage = passage.next(truncated)
    this.stay = new Stay(chain.current, this.settings)
    if (file) yield* file.close()
  }

  private reportGaps(): void {
    for (const gap of this.chain.current.gaps.splice(0)) this.passage.warn(gap)
  }
}
