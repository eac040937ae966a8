// A plain path may name only one of a log's files. This watches for the signs of that, and tells which pattern to use.

import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import type { Task } from '../../sources/task.js'
import { isSameNames, isUnchanged, lookAtAll, type Named, type PathLister } from './list.js'
import { createdBy, type FileInfo } from './listing.js'
import { findSuccessor, type PassedOver } from './members.js'
import { patternFor, shapeOf, stampOf } from './names.js'
import { FactFinder, type OpenFile } from './open-file.js'

/** While their names stay the same, the siblings are looked at no more often than this. */
const PAUSE_MS = 900
/** The pause for each sibling, if that is longer. Names with ids have no order, so none of them can be left out. */
const SIBLING_MS = 10
const KEPT_PATTERNS = 16

/** The paths that this process follows, once for each follower. Such a file is being read, so it needs no warning. */
const followed: string[] = []

export class Adviser {
  /** The patterns that have been advised. Each is advised once, across restarts too. */
  advised: readonly string[] | undefined
  private readonly lister: PathLister
  private readonly async: boolean
  private registered: string | undefined
  /** The siblings, and those of them that no other follower has. */
  private named: readonly Named[] | undefined
  private unread: readonly Named[] = []
  private lookedAt = 0

  constructor(lister: PathLister, advised: readonly string[] | undefined, async: boolean) {
    this.lister = lister
    this.advised = advised
    this.async = async
  }

  open(): void {
    this.registered = resolve(this.lister.path)
    followed.push(this.registered)
  }

  close(): void {
    if (this.registered !== undefined) followed.splice(followed.indexOf(this.registered), 1)
    this.registered = undefined
  }

  /** For a path that names no file. */
  *checkMissing(warn: (problem: string) => void): Task<void> {
    const { path } = this.lister
    if (path.includes('*'))
      return this.advise(path.replaceAll(sep, '/'), 'no file has this name, and a path is not a pattern', warn)
    const isUnread = ({ plainPath }: FileInfo): boolean => !stampOf(basename(plainPath), basename(path))?.isAppended
    const sibling = (yield* this.look(path)).find(isUnread)
    if (sibling)
      this.advise(
        patternFor(path, sibling.plainPath),
        `no file has this name, but there is ${relative(dirname(path), sibling.path)}`,
        warn,
      )
  }

  /** For a reader whose file has gone quiet. `shape` is the one that the log's rotated files have been seen to have. */
  *checkQuiet(file: OpenFile, shape: string | undefined, warn: (problem: string) => void): Task<void> {
    const { lister } = this
    const { path } = lister
    const isLink = basename(lister.target) !== basename(path)
    const ownPath = isLink ? lister.target : join(dirname(path), basename(path))
    const isRotated = ({ plainPath }: FileInfo): boolean =>
      shape !== undefined &&
      dirname(plainPath) === dirname(ownPath) &&
      shapeOf(basename(plainPath), basename(path)) === shape
    const siblings = (yield* this.look(ownPath)).filter((sibling) => isLink || !isRotated(sibling))
    if (siblings.length === 0) return
    const own = { ...file.info, path: ownPath, plainPath: ownPath }
    const facts = new FactFinder(lister, file, own, this.async)
    try {
      const successor = yield* facts.run(() => findSuccessor(own, siblings, facts))
      if (successor === undefined || facts.stale || !isUnchanged(own, yield* file.refresh())) return
      // A logger moves its link a moment after it has begun the next file.
      if (isLink && Math.abs(Date.now() - createdBy(successor) / 1000) < PAUSE_MS) return
      const problem = `the file has gone quiet, and the log may go on in ${relative(dirname(ownPath), successor.path)}, which is newer and is not read`
      this.advise(patternFor(ownPath, successor.plainPath), problem, warn)
    } finally {
      yield* facts.close()
    }
  }

  /** Each time that the reader goes past unread files is a gap of its own. */
  reportPassed({ problem, pattern, goesOn }: PassedOver, warn: (problem: string) => void): void {
    if (goesOn) this.advise(pattern, problem, warn)
    else warn(withAdvice(problem, pattern))
  }

  private *look(path: string): Task<FileInfo[]> {
    const named = yield* this.lister.siblingsOf(path)
    if (!this.named || !isSameNames(named, this.named))
      this.unread = named.filter((one) => !followed.includes(resolve(one.path)))
    else if (Math.abs(Date.now() - this.lookedAt) < Math.max(PAUSE_MS, named.length * SIBLING_MS)) return []
    this.named = named
    this.lookedAt = Date.now()
    return yield* lookAtAll(this.unread.filter((one) => !this.advised?.includes(patternFor(path, one.plainPath))))
  }

  private advise(pattern: string, problem: string, warn: (problem: string) => void): void {
    if (this.advised?.includes(pattern)) return
    warn(withAdvice(problem, pattern))
    this.advised = [...(this.advised ?? []), pattern].slice(-KEPT_PATTERNS)
  }
}

function withAdvice(problem: string, pattern: string): string {
  return `${problem}; to read all the files of the log, use logFiles('${pattern.replace(/['\\]/g, '\\$&')}')`
}
