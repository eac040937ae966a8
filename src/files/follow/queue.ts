// The files that a reader has yet to finish. The first few are held open, so that no rotation can take them away. The
// queue notices when the log has changed, and then lists it and asks for a new plan.

import { basename } from 'node:path'
import { sleep, type Task } from '../../sources/task.js'
import { directoryOf, isSettled, isUnchanged, type Lister, look, PathLister } from './list.js'
import {
  describe,
  type FileInfo,
  type History,
  type Identity,
  type Listing,
  type LogFingerprint,
  mayBeInHeader,
  type Position,
  type Previous,
  type Summary,
} from './listing.js'
import { type PassedOver, rotatedNames } from './members.js'
import { mayBeReused } from './names.js'
import { closeAll, FactFinder, OpenFile } from './open-file.js'
import { type LaterFile, type Plan, plan, TRUNCATED } from './plan.js'

/** The bytes that a reader has taken from the first entry. */
export type Progress = Pick<Position, 'offset' | 'line' | 'fingerprint'>

/** What a log was given between two rotations. The file that holds it may change, as from the log to its copy. */
export interface Entry {
  /** `undefined` if the rest is out of reach. */
  file: OpenFile | undefined
  /** Where that file, or its archive, was last seen. */
  at?: FileInfo
  /** The file that the writer wrote it to. */
  identity: Identity
  modified: number | undefined
  previous: Previous | undefined
  /** Where the file that `previous` describes was last seen. */
  previousAt?: FileInfo
  /** Its first bytes, as they were when it was opened. */
  head?: LogFingerprint
  /** It ends where the log was truncated, and not where the writer left it. */
  truncated: boolean
  /** Warnings for when the reader is here. */
  readonly gaps: string[]
  passedOver?: PassedOver
  /** When a later file was first known to have data, in ms since 1970. */
  supersededAt?: number
}

/** A planned file that is not open yet. */
type Waiting = LaterFile & Pick<Entry, 'identity' | 'supersededAt'>

const MAX_OPEN = 8
/** No log is rotated twice, and loses the first of those files, between two looks this many ms apart. */
const WATCHFUL_MS = 1000
const RETRY_MS = 2
/** A file that seems to be missing may only be on its way to its next name. */
const SETTLE_MS = 100

export class Queue {
  history: History
  /** All the files of the log at the last plan, the oldest first. */
  files: readonly FileInfo[] = []
  private readonly entries: Entry[]
  /** The next comes last. */
  private waiting: Waiting[] = []
  /** What the next entry gets from the files before it. */
  private carried: { previous: Previous | undefined; gaps: string[] } = { previous: undefined, gaps: [] }
  /** `undefined` for a descriptor. */
  private readonly lister: Lister | undefined
  private readonly path: string | undefined
  private readonly async: boolean
  /** There has been no plan, or its rest is out of date. */
  private needsPlan = true
  private mayHaveCopy = false
  private lookedAt = Number.NEGATIVE_INFINITY
  /** What was at the path at the last look. */
  private live: FileInfo | undefined
  /** The `changed` time of the newest file, at a check for copies that no change can have slipped past. */
  private checkedAt: number | undefined
  /** Warnings that a further plan for the same file would give again. */
  private readonly given = new Set<string>()

  /** The first entry has no file until `watch` has found it, or `adopt` has given it one. */
  constructor(from: Partial<Position> | undefined, lister: Lister | undefined, async: boolean) {
    const { inode, created, modified, previous, shape, listed } = from ?? {}
    this.entries = [{ file: undefined, identity: { inode, created }, modified, previous, truncated: false, gaps: [] }]
    this.history = { shape, listed }
    this.lister = lister
    this.path = lister instanceof PathLister ? lister.path : undefined
    this.async = async
  }

  get current(): Entry {
    return this.entries[0]
  }

  get next(): Entry | undefined {
    return this.entries[1]
  }

  get hasNext(): boolean {
    return this.entries.length > 1
  }

  get isOpen(): boolean {
    return this.entries.some(({ file }) => file !== undefined)
  }

  /** The files in which the next lines are to be expected, and the places where any other change would show. */
  get paths(): { files: string[]; surroundings: string[] } {
    const { path, live, lister } = this
    const others = this.entries.flatMap(({ at }) => (at && at.inode !== live?.inode ? at.path : []))
    const surroundings = [lister?.directories ?? [], this.current.previousAt?.path ?? []].flat()
    return { files: path === undefined ? others : [path, ...others], surroundings }
  }

  private get newest(): Entry {
    return this.entries[this.entries.length - 1]
  }

  /** Takes over the file of a descriptor. */
  adopt(file: OpenFile): void {
    const { current } = this
    if ((current.identity.inode ?? file.info.inode) !== file.info.inode) {
      current.gaps.push('the checkpoint is from another file, and a descriptor has no path to search for that')
      this.entries.push(newEntry(file))
    } else Object.assign(current, newEntry(file))
  }

  /**
   * Brings the entries up to date. Bytes that were read before the call may be used only if the current entry has the
   * same file after it, since a truncated file may have grown past their offset again.
   */
  *watch(progress: Progress, hasRead: boolean, thorough = false): Task<void> {
    const { current, lister } = this
    yield* this.openWaiting()
    const { newest } = this
    if ((current !== newest || this.waiting.length > 0) && current.file) {
      if (yield* current.file.stillHas(progress)) settle(current)
      else yield* this.lose(current, TRUNCATED)
    }
    let isFresh = false
    if (this.waiting.length === 0) {
      const { head } = newest
      const known = current === newest ? progress : { offset: head?.length ?? 0, line: 0, fingerprint: head }
      const held = newest.file && (yield* newest.file.stillHas(known)) ? newest.file : undefined
      if (lister === undefined) {
        if (held === undefined && newest.file) yield* this.startAgain(newest, newest.file)
      } else if (yield* this.isOutOfDate(lister, known, held, hasRead && current === newest, thorough)) {
        isFresh = this.needsPlan
        yield* this.replan(lister, known, held)
      }
      settle(newest)
    }
    yield* this.checkPrevious()
    this.noteSuperseded(isFresh)
    this.lookedAt = Date.now()
    // Files that could not be read have left room for more.
    if (this.waiting.length > 0 && this.entries.length < MAX_OPEN) yield* this.watch(progress, hasRead)
  }

  /** A quick look, for a reader that has all there was at the last `watch`. `thorough` also looks at the files around. */
  *isIdle(thorough: boolean): Task<boolean> {
    const { lister, path, live, newest } = this
    let isLiveOpen = false
    for (const { file } of this.entries) {
      if (file === undefined || file.packed) continue
      const { info } = file
      const isLive = path !== undefined && info.inode === live?.inode
      isLiveOpen ||= isLive
      if (!isUnchanged(info, yield* isLive ? look(path) : file.refresh())) return false
    }
    if (path !== undefined && !isLiveOpen && !isUnchanged(live, yield* look(path))) return false
    if (thorough) {
      if (lister && live === undefined && (yield* this.hasListingChanged(lister, newest, true))) return false
      yield* this.checkPrevious()
    }
    this.lookedAt = Date.now()
    return this.current.gaps.length === 0
  }

  /** The files have been polled by other means until this time. */
  noteWatched(time: number): void {
    this.lookedAt = Math.max(this.lookedAt, time)
  }

  /** Tells the next entry of the current one, whose file has been read up to `size`. */
  *handOver(size: number): Task<void> {
    const [{ file, at, truncated }, next] = this.entries
    // If the next entry knows of a file in between, that is the one to remember.
    if (file === undefined || file.packed || truncated || next.gaps.length > 0) return
    const previous = describe(file.info, yield* file.summary())
    if (previous === undefined) return
    next.previous = { ...previous, size }
    next.previousAt = at
  }

  /** Leaves the current entry. The caller closes its file. */
  shift(): Entry {
    return this.entries.shift() as Entry
  }

  *lose(entry: Entry, gap: string): Task<void> {
    const { file } = entry
    entry.file = undefined
    entry.gaps.push(gap)
    if (!this.entries.some((other) => other.file === file)) yield* closeAll([file])
  }

  *close(): Task<void> {
    const files = this.entries.map(({ file }) => file)
    for (const entry of this.entries) entry.file = undefined
    yield* closeAll(files)
  }

  /** A descriptor's file has been truncated. */
  private *startAgain(entry: Entry, file: OpenFile): Task<void> {
    this.entries.push(newEntry(file))
    entry.truncated = true
    yield* this.lose(entry, TRUNCATED)
  }

  private *isOutOfDate(
    lister: Lister,
    known: Progress,
    held: OpenFile | undefined,
    hasRead: boolean,
    thorough: boolean,
  ): Task<boolean> {
    const { newest, path } = this
    const started = Date.now()
    const live = path === undefined ? undefined : yield* look(path)
    this.live = live
    const isReplaced = live !== undefined && live.inode !== held?.info.inode && (yield* this.canRead(live))
    if (this.needsPlan || isReplaced || held !== newest.file) return true
    // With no file at a path to watch, the directories tell of the next one.
    if (live === undefined && (yield* this.hasListingChanged(lister, newest, thorough))) return true
    if (held === undefined || held.packed || !mayBeInHeader(known)) return false
    if (!hasRead && held.info.changed === this.checkedAt) return false
    this.checkedAt = isSettled(held.info, started) ? held.info.changed : undefined
    return this.mayHaveCopy || (live !== undefined && (yield* this.hasListingChanged(lister, newest, false)))
  }

  /** A rotation may leave the same names, but not the same files under the newest of them. Nor does one that reuses a name. */
  private *hasListingChanged(lister: Lister, own: Entry, thorough: boolean): Task<boolean> {
    if (!(yield* lister.hasSameNames())) return true
    const { files } = this
    const reusable = thorough ? files.filter((file) => !file.packing && mayBeReused(basename(file.path))) : []
    for (const file of new Set([...files.slice(-3), ...reusable])) {
      const now = yield* look(file.path)
      if (file.inode === own.file?.info.inode ? now?.inode !== file.inode : !isUnchanged(file, now)) return true
    }
    return false
  }

  /** Lists and plans until no rotation has come in between, since what was worked out during one may be wrong in any part. */
  private *replan(lister: Lister, { offset, line, fingerprint }: Progress, open: OpenFile | undefined): Task<void> {
    const { newest, history } = this
    const watched = !this.needsPlan && Date.now() - this.lookedAt < WATCHFUL_MS
    const position = { offset, line, fingerprint, ...describeEntry(newest), ...history, watched }
    for (; ; yield* sleep(RETRY_MS)) {
      const held = open && (yield* open.stillHas(position)) ? open : undefined
      const facts = new FactFinder(lister, held, held?.info, this.async)
      try {
        const before = newest.file
        if (!(yield* this.tryPlan(lister, { ...position, held: held?.info }, held, facts))) continue
        facts.release()
        if (before !== newest.file) yield* closeAll([before])
        return
      } finally {
        yield* facts.close()
      }
    }
  }

  /** Returns false, and changes nothing, if the log has not stood still. */
  private *tryPlan(lister: Lister, position: Position, held: OpenFile | undefined, facts: FactFinder): Task<boolean> {
    const elsewhere = held && this.path !== undefined ? yield* directoryOf(held.descriptor.fd) : undefined
    const listing = yield* lister.list(position.shape, elsewhere)
    const headOf = (file: FileInfo | undefined) => facts.run(() => file && facts.summary(file)?.head)
    // A truncation of the live file shows in its first bytes, if these are taken before anything else.
    yield* headOf(listing.live)
    const found = yield* facts.run(() => plan(listing, position, facts, Date.now() * 1000))
    const live = listing.live ?? found.later.at(-1)?.file
    const liveHead = yield* headOf(live)

    const own = yield* withSummary(found.file ? yield* facts.take(found.file) : 'it is gone')
    const later: Opened[] = []
    for (const { file } of found.later.slice(0, Math.max(0, MAX_OPEN - this.entries.length))) {
      later.push(yield* withSummary(yield* facts.take(file)))
    }
    if (found.later.some(({ gaps }) => gaps.length > 0) || (found.gaps.length > 0 && found.file && !found.at)) {
      yield* sleep(SETTLE_MS)
    }

    const file = typeof own.file === 'string' ? undefined : own.file
    if (file && !(yield* file.stillHas(position))) return false
    if ((liveHead && !(yield* facts.fitsNow(live as FileInfo, liveHead))) || facts.stale) return false
    if (!(yield* isSameListing(lister, listing, facts.neighboursFound, found, position, elsewhere))) return false
    this.accept(found, file, file && describe(found.at ?? file.info, own.summary), later)
    return true
  }

  private accept(found: Plan, file: OpenFile | undefined, described: Previous | undefined, opened: Opened[]): void {
    const { newest, needsPlan } = this
    const { at, truncated, previous } = found
    const { identity } = newest
    if (newest.file !== undefined || needsPlan || file) {
      for (const gap of found.gaps) if (this.live !== undefined || this.isNew(gap)) newest.gaps.push(gap)
    }
    // A copy that is held open stands for the file that it was copied from.
    const isCopy = found.isCopy || (file === newest.file && newest.truncated)
    Object.assign(newest, { file, at, truncated, previous, previousAt: found.previousAt ?? newest.previousAt })
    if (file && !isCopy) newest.identity = file.info
    newest.modified ??= 0
    newest.passedOver = found.passedOver ?? newest.passedOver
    this.history = found.history
    this.files = found.files
    this.mayHaveCopy = found.mayHaveCopy
    this.needsPlan = false
    this.carried = { previous: described ?? previous, gaps: [] }
    const later = found.later.map((one) => ({ ...one, identity: one.truncated ? identity : one.file }))
    this.waiting = later.slice(opened.length).reverse()
    for (const [index, one] of opened.entries()) this.add(later[index], one)
    this.reportCarried()
  }

  /** A file that is not as it was listed calls for a new plan. */
  private *openWaiting(): Task<void> {
    while (this.waiting.length > 0 && this.entries.length < MAX_OPEN) {
      const next = this.waiting[this.waiting.length - 1]
      const file = yield* OpenFile.open(next.file, this.async)
      let isTaken = false
      try {
        const opened = yield* withSummary(file)
        isTaken = isUnchanged(next.file, yield* typeof file === 'string' ? look(next.file.path) : file.refresh())
        if (isTaken) this.add(this.waiting.pop() as Waiting, opened)
      } finally {
        if (!isTaken) yield* closeAll([file])
      }
      if (!isTaken) {
        this.waiting = []
        this.needsPlan = true
      } else this.reportCarried()
    }
  }

  private add({ file: at, identity, truncated, gaps, supersededAt }: Waiting, { file, summary }: Opened): void {
    const { carried } = this
    carried.gaps.push(...gaps)
    if (typeof file !== 'string') {
      const { previous } = carried
      const head = summary?.head
      this.entries.push({
        ...newEntry(file),
        identity,
        at,
        previous,
        truncated,
        gaps: carried.gaps,
        head,
        supersededAt,
      })
      carried.gaps = []
    } else if (at.path !== this.path) {
      carried.gaps.push(`the rotated file ${basename(at.path)} cannot be read (${file}), so its lines are left out`)
    }
    carried.previous = describe(at, summary) ?? carried.previous
  }

  /** At a path, the warnings about the last files wait for the next live one. Patterns may never match another. */
  private reportCarried(): void {
    if (this.waiting.length > 0 || this.path !== undefined) return
    this.newest.gaps.push(...this.carried.gaps.splice(0).filter((gap) => this.isNew(gap)))
  }

  private isNew(gap: string): boolean {
    const key = `${this.newest.identity.inode} ${gap}`
    return !this.given.has(key) && this.given.add(key).size > 0
  }

  /** Warns once of a new file that cannot be read. While it is empty, its owner may have yet to be set. */
  private *canRead(live: FileInfo): Task<boolean> {
    const file = yield* OpenFile.open(live, this.async)
    if (typeof file !== 'string') yield* file.close()
    else if (file !== 'ENOENT' && (live.size > 0 || !live.isFile) && this.isNew(live.inode)) {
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

  /** While a new file is empty, the writer may still have the old one. After a time away, only the files' times tell since when. */
  private noteSuperseded(byFileTimes: boolean): void {
    const { entries, waiting } = this
    const now = Date.now()
    let since: number | undefined
    const note = (item: Pick<Entry, 'supersededAt'>, file: FileInfo | undefined): void => {
      item.supersededAt ??= since
      if (file?.size) since = byFileTimes ? Math.min(since ?? now, file.modified / 1000) : now
    }
    if (this.newest.supersededAt === undefined) for (const item of waiting) note(item, item.file)
    for (const entry of entries.toReversed()) note(entry, entry.file?.info)
  }
}

interface Opened {
  readonly file: OpenFile | string
  readonly summary?: Summary
}

function* withSummary(file: OpenFile | string): Task<Opened> {
  return { file, summary: typeof file === 'string' ? undefined : yield* file.summary() }
}

/** Whether a second listing shows the same files in the same places, among those that matter to the plan. */
function* isSameListing(
  lister: Lister,
  listing: Listing,
  neighbours: readonly FileInfo[] | undefined,
  found: Plan,
  { shape, inode, held, offset }: Position,
  elsewhere: string | undefined,
): Task<boolean> {
  // A copy that was still being made may have reached the position since.
  const places = (files: readonly (FileInfo | undefined)[]): string =>
    JSON.stringify(files.map((file) => file && [file.path, file.inode, file.size === 0, file.size < offset]))
  if (!(yield* lister.hasSameNames())) return false
  const again = yield* lister.list(shape, elsewhere)
  // A link may have moved between the look at its target's name and the look at the file.
  if (listing.aliases?.at(-1) !== again.aliases?.at(-1)) return false
  if (places([listing.live, ...listing.files]) !== places([again.live, ...again.files])) return false
  if (neighbours === undefined) return true
  const isRotated = rotatedNames(listing.aliases ?? [], found.history.shape)
  const matters = (file: FileInfo): boolean =>
    file.inode === (held?.inode ?? inode) || isRotated(basename(file.plainPath))
  return places(neighbours.filter(matters)) === places((yield* lister.neighbours()).filter(matters))
}

function newEntry(file: OpenFile): Entry {
  const { info } = file
  return { file, identity: info, modified: info.modified, previous: undefined, truncated: false, gaps: [] }
}

/** The entry's part of a position. */
export function describeEntry({ identity, modified, previous }: Entry): Partial<Position> {
  return { inode: identity.inode, created: identity.created, modified, previous }
}

/** Takes the times of a file that is known to hold the entry. */
function settle(entry: Entry): void {
  if (entry.file) entry.modified = entry.file.info.modified
}
