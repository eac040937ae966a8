import { basename } from 'node:path'
import type { Task } from '../../sources/task.js'
import { describeLink, type Link, type Mark, mayBeInHeader, newLink } from './link.js'
import { closeAll, LogFile } from './log-file.js'
import { type Look, look } from './look.js'
import { describe } from './previous.js'
import { TRUNCATED, trace } from './trace.js'

/** The bytes that a reader has taken from its link. */
export type Progress = Pick<Mark, 'offset' | 'line' | 'fingerprint'>

/** No log is rotated twice, and loses the first of those files, between two looks this close together. */
const WATCHFUL_MS = 1000
/** A file's times may stay the same through changes this close together. */
const CLOCK_TICK_MS = 50

/** The links that a reader has yet to finish, each with its file open. The last is the newest that is known. */
export class Chain {
  private readonly links: Link[]
  /** `undefined` for a descriptor. */
  private readonly path: string | undefined
  private readonly async: boolean
  private lookedAt = Number.NEGATIVE_INFINITY
  /** The `changed` time of the live file, at a trace that no change can have slipped past. */
  private tracedAt: number | undefined
  /** The inode at the path that was reported as unreadable. */
  private refused: string | undefined

  /** The first link has no file until `watch` has found it, unless there is no path to look at. */
  constructor(from: Partial<Mark> | undefined, path: string | undefined, async: boolean) {
    const { inode, created, modified, previous } = from ?? {}
    this.links = [{ file: undefined, identity: { inode, created }, modified, previous, truncated: false, gaps: [] }]
    this.path = path
    this.async = async
  }

  get current(): Link {
    return this.links[0]
  }

  get hasNext(): boolean {
    return this.links.length > 1
  }

  get isOpen(): boolean {
    return this.links.some(({ file }) => file !== undefined)
  }

  /** Takes over the file of a descriptor. */
  adopt(file: LogFile): void {
    const { current } = this
    const isOther = (current.identity.inode ?? file.look.inode) !== file.look.inode
    if (isOther) {
      current.gaps.push('the checkpoint is from another file, and a descriptor has no path to search for that')
      this.links.push(newLink(file))
    } else Object.assign(current, newLink(file))
  }

  /**
   * Brings the links up to date. Bytes that were read before the call may be used only if the current link has the same
   * file after it, since a truncated file may have grown past their offset again.
   */
  *watch(progress: Progress, hasRead: boolean): Task<void> {
    const { current, links } = this
    const newest = links[links.length - 1]
    if (current !== newest && current.file) {
      if (yield* current.file.stillHas(progress)) settle(current)
      else yield* this.lose(current, TRUNCATED)
    }
    const { head } = newest
    const known = current === newest ? progress : { offset: head?.length ?? 0, line: 0, fingerprint: head }
    const held = newest.file && (yield* newest.file.stillHas(known)) ? newest.file : undefined
    const mark = { offset: known.offset, line: known.line, fingerprint: known.fingerprint, ...describeLink(newest) }
    if (this.path !== undefined) yield* this.watchPath(this.path, newest, mark, held, hasRead && current === newest)
    else if (held === undefined && newest.file) {
      links.push(newLink(newest.file))
      newest.truncated = true
      yield* this.lose(newest, TRUNCATED)
    }
    settle(newest)
    yield* this.checkPrevious()
    this.noteSuperseded()
    this.lookedAt = Date.now()
  }

  /** Tells the next link of the current one, whose file has been read up to `size`. */
  *handOver(size: number): Task<void> {
    const [{ file, at, truncated }, next] = this.links
    const previous = file && (yield* describe(file.look, file))
    // If the next link knows of a file in between, that is the one to remember.
    if (previous && !truncated && !file.packed && next.gaps.length === 0) {
      next.previous = { ...previous, size }
      next.previousAt = at
    }
  }

  /** Leaves the current link. The caller closes its file. */
  shift(): Link {
    return this.links.shift() as Link
  }

  *lose(link: Link, gap: string): Task<void> {
    const { file } = link
    link.file = undefined
    link.gaps.push(gap)
    if (!this.links.some((other) => other.file === file)) yield* closeAll([file])
  }

  *close(): Task<void> {
    const files = this.links.map(({ file }) => file)
    for (const link of this.links) link.file = undefined
    yield* closeAll(files)
  }

  private *watchPath(path: string, link: Link, mark: Mark, held: LogFile | undefined, hasRead: boolean): Task<void> {
    const live = yield* look(path)
    const isOurs = live !== undefined && live.inode === held?.look.inode
    const isReplaced = live !== undefined && !isOurs && (yield* this.canRead(live))
    const mayBeEmptied = isOurs && mayBeInHeader(mark) && (hasRead || live.changed !== this.tracedAt)
    const isFirst = this.lookedAt === Number.NEGATIVE_INFINITY
    if (!isFirst && !isReplaced && !mayBeEmptied && held === link.file) return

    const started = Date.now()
    const watched = started - this.lookedAt < WATCHFUL_MS
    const { own, original, gaps, later } = yield* trace(path, { mark, held, watched }, this.async)
    const { file } = link
    if (file !== undefined || isFirst || own.file) link.gaps.push(...gaps)
    Object.assign(link, own, { identity: original ?? link.identity, previousAt: own.previousAt ?? link.previousAt })
    link.modified ??= 0
    this.links.push(...later)
    this.tracedAt = live && Math.abs(started - live.changed / 1000) > CLOCK_TICK_MS ? live.changed : undefined
    if (file !== link.file) yield* closeAll([file])
  }

  /** Warns once of a new file that cannot be read. While it is empty, its owner may have yet to be set. */
  private *canRead(live: Look): Task<boolean> {
    const file = yield* LogFile.open(live, this.async)
    if (typeof file !== 'string') yield* file.close()
    else if (file !== 'ENOENT' && this.refused !== live.inode && (live.size > 0 || !live.isFile)) {
      this.refused = live.inode
      this.current.gaps.push(`the new file at the path cannot be read (${file}); it will be tried again`)
    }
    return typeof file !== 'string'
  }

  /** Warns of what a writer has added to the file that the reader left last. */
  private *checkPrevious(): Task<void> {
    const { current } = this
    const { previous, previousAt } = current
    if (previous?.size === undefined || previousAt === undefined || previousAt.packing) return
    const now = yield* look(previousAt.path)
    if (now?.inode !== previousAt.inode || now.size <= previous.size) return
    const added = `${basename(now.path)} has grown past byte ${previous.size} since the reader left it`
    current.gaps.push(`${added}, and those lines are not read; a longer rotateWait would wait for them`)
    current.previous = { ...previous, modified: now.modified, size: now.size }
  }

  /** While a new file is empty, the writer may still have the old one. At the start, only the files' times tell since when. */
  private noteSuperseded(): void {
    const now = Date.now()
    let since: number | undefined
    for (const link of this.links.toReversed()) {
      link.supersededAt ??= since
      const found = link.file?.look
      if (found?.size) since = this.lookedAt > 0 ? now : Math.min(since ?? now, found.modified / 1000)
    }
  }
}

/** Takes the times of a file that is known to hold the link. */
function settle(link: Link): void {
  const found = link.file?.look
  if (found === undefined) return
  link.modified = found.modified
}
