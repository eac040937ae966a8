import type { Fingerprint } from '../../errors/checkpoint.js'
import type { Task } from '../../sources/task.js'
import { closeAll, LogFile } from './log-file.js'
import type { Look } from './look.js'

/** The files of one listing, each opened when it is first asked about. */
export class Shelf {
  /** A name has led to another file than the one that was listed. */
  stale = false
  private readonly opened = new Map<Look, LogFile | string>()
  private readonly heads = new Map<LogFile, Fingerprint>()
  private readonly async: boolean

  constructor(async: boolean) {
    this.async = async
  }

  /** The file, or why it cannot be read. */
  *open(found: Look): Task<LogFile | string> {
    const file = this.opened.get(found) ?? (yield* LogFile.open(found, this.async))
    this.opened.set(found, file)
    this.stale ||= typeof file === 'string' ? file === 'ENOENT' : file.look.inode !== found.inode
    return file
  }

  *get(found: Look | undefined): Task<LogFile | undefined> {
    const file = found && (yield* this.open(found))
    return typeof file === 'string' ? undefined : file
  }

  *fits(found: Look | undefined, fingerprint: Fingerprint | undefined): Task<boolean> {
    const file = yield* this.get(found)
    return file !== undefined && (yield* file.fits(fingerprint))
  }

  /** As it was when first asked for. */
  *headOf(found: Look | undefined): Task<Fingerprint | undefined> {
    const file = yield* this.get(found)
    if (file && !this.heads.has(file)) this.heads.set(file, yield* file.head())
    return file && this.heads.get(file)
  }

  *isStartOf(found: Look, other: LogFile | undefined): Task<boolean> {
    const file = yield* this.get(found)
    return file !== undefined && other !== undefined && (yield* file.isStartOf(other))
  }

  /** Closes the files, but for those that the caller takes over. */
  close(kept: readonly (LogFile | undefined)[]): Task<void> {
    return closeAll(
      [...this.opened.values()].filter((file) => typeof file !== 'string').filter((file) => !kept.includes(file)),
    )
  }
}
