// The open files of a log, and the answers that they give to a plan's questions.

import { deferred, latin1Text } from '../../../encodings/platform/index.js'
import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import { findBom } from '../../detect/bom.js'
import type { Fingerprint } from '../../errors/checkpoint.js'
import { codeOf } from '../../errors/coded-error.js'
import { fingerprintOf, matches } from '../../lines/seek/resume.js'
import { bytesSource } from '../../sources/memory-source.js'
import { readRange, type Source } from '../../sources/source.js'
import { done, type Task } from '../../sources/task.js'
import { type Descriptor, type FileSource, openPath, statOf } from '../file-source.js'
import { isOutOfReach, type Lister, toFileInfo } from './list.js'
import { type Facts, type FileInfo, isSameFile, type LogFingerprint, type Position, type Summary } from './listing.js'
import { trimNuls, withNuls } from './nuls.js'

const unpacking = deferred(() => import('./unpacked.js'))

const COMPARE_BYTES = 64 * 1024
/** A plan may ask about any number of files, but no more than this many are open for it at once. */
const MAX_OPEN = 4

/** Whether the error is that of a gzip file whose text cannot be had. */
export function isUnpackingError(error: unknown): error is Error {
  return codeOf(error)?.startsWith('Z_') === true
}

export function* unlessDamaged<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task
  } catch (error) {
    if (isUnpackingError(error)) return undefined
    throw error
  }
}

/** All that is learned of an open file comes through one descriptor, so no rotation can swap it. */
export class OpenFile {
  /** As of the last `refresh`. */
  info: FileInfo
  /** Its text, unpacked if need be. */
  readonly source: Source
  readonly packed: boolean
  readonly descriptor: Descriptor
  private readonly file: FileSource

  private constructor(file: FileSource, info: FileInfo, source: Source) {
    this.file = file
    this.descriptor = file.descriptor as Descriptor
    this.info = info
    this.source = source
    this.packed = source !== file
  }

  /** Takes over a source that seeks. */
  static *over(file: FileSource, path: string, gzip?: { readonly async: boolean }): Task<OpenFile> {
    try {
      const info = toFileInfo(path, yield* statOf(file.descriptor as Descriptor))
      return new OpenFile(file, info, gzip ? unpacking().unpacked(file, info.size, path, gzip.async) : file)
    } catch (error) {
      if (file.close) yield* file.close()
      throw error
    }
  }

  /** Gives the file, or the reason why it cannot be read. */
  static *open({ path, packing, isFile }: FileInfo, async: boolean): Task<OpenFile | string> {
    if (!isFile) return 'it is not a regular file'
    if (packing !== undefined && packing !== 'gz') return 'of compressed files, only gzip is read'
    try {
      return yield* OpenFile.over(yield* openPath(path, { async }), path, packing ? { async } : undefined)
    } catch (error) {
      if (isOutOfReach(error)) return codeOf(error) as string
      throw error
    }
  }

  *refresh(): Task<FileInfo> {
    this.info = toFileInfo(this.info.path, yield* statOf(this.descriptor))
    return this.info
  }

  /** Looks at the file anew, and tells whether it has escaped truncation before this place. An archive never changes. */
  *stillHas({ offset, fingerprint }: Pick<Position, 'offset' | 'fingerprint'>): Task<boolean> {
    return this.packed || ((yield* this.refresh()).size >= offset && (yield* this.fits(fingerprint)))
  }

  /** Whether it starts with the bytes that the fingerprint was taken of. */
  *fits(fingerprint: LogFingerprint | undefined): Task<boolean> {
    return (yield* unlessDamaged(matches(withNuls(this.source, fingerprint?.nuls), fingerprint))) ?? false
  }

  *summary(): Task<Summary> {
    const read = yield* unlessDamaged(readRange(this.source, 0, HEAD_BYTES))
    const start = read ?? new Uint8Array(0)
    const head = yield* fingerprintOf(bytesSource(start), trimNuls(start))
    const repeats = /^([^\n]+\n\0?)\1/.test(latin1Text(start))
    const firstLine = /^[^\n]+\n/.exec(latin1Text(start, findBom(start, undefined)?.length))?.[0]
    if (read?.length === 0) return { head, description: undefined, firstLine, repeats }
    // All holes are alike, so a file that starts with one is known by its end.
    const isHole = head.length === 0 && !this.packed
    return { head, description: isHole ? yield* fingerprintOf(this.source, this.info.size) : head, firstLine, repeats }
  }

  /** Whether `other` starts with all of its text, or with all that can be unpacked. */
  *isStartOf(other: OpenFile): Task<boolean> {
    for (let offset = 0, length = HEAD_BYTES; ; length = COMPARE_BYTES) {
      const bytes = yield* unlessDamaged(readRange(this.source, offset, length))
      if (bytes === undefined) return offset > 0
      if (bytes.length === 0) return true
      const others = yield* unlessDamaged(readRange(other.source, offset, bytes.length))
      if (others === undefined || Buffer.compare(bytes, others) !== 0) return false
      offset += bytes.length
    }
  }

  *close(): Task<void> {
    if (this.packed && this.source.close) yield* this.source.close()
    if (this.file.close) yield* this.file.close()
  }
}

/** Closes every file, even if one fails. */
export function* closeAll(files: Iterable<OpenFile | string | undefined>): Task<void> {
  const errors: unknown[] = []
  for (const file of new Set(files)) {
    try {
      if (file instanceof OpenFile) yield* file.close()
    } catch (error) {
      errors.push(error)
    }
  }
  if (errors.length > 0) throw errors[0]
}

/** The facts of one listing. It runs a pure function again and again, and in between fetches what that has asked for. */
export class FactFinder implements Facts {
  /** A name has led to another file than the one that was listed. */
  stale = false
  /** What `neighbours` has given, if it was asked. */
  neighboursFound: readonly FileInfo[] | undefined
  private readonly lister: Lister
  private readonly held: OpenFile | undefined
  private readonly heldInfo: FileInfo | undefined
  private readonly async: boolean
  /** The one that was used last comes last. */
  private readonly opened = new Map<FileInfo, OpenFile | string>()
  private readonly taken = new Map<FileInfo, OpenFile | string>()
  private readonly answers = new Map<string, unknown>()
  private readonly unanswered = new Map<string, () => Task<unknown>>()

  /** Questions about `heldInfo` go to the file that is `held`, which stays the caller's. */
  constructor(lister: Lister, held: OpenFile | undefined, heldInfo: FileInfo | undefined, async: boolean) {
    this.heldInfo = heldInfo
    this.lister = lister
    this.held = held
    this.async = async
  }

  /** The result of the first run in which no question was new. */
  *run<T>(compute: () => T): Task<T> {
    for (;;) {
      this.unanswered.clear()
      const result = compute()
      const questions = [...this.unanswered]
      if (questions.length === 0) return result
      // Those after the first may be needless, as the run went on from a guess. A long search gets more answers at a time.
      const kind = questions[0][0][0]
      for (const [key, answer] of questions.slice(0, 1 + (this.answers.size >> 3))) {
        if (key[0] === kind) this.answers.set(key, yield* answer())
      }
    }
  }

  summary(file: FileInfo): Summary | undefined {
    return this.ask(`summary ${this.keyOf(file)}`, () => this.use(file, (open) => open.summary()))
  }

  fits(file: FileInfo | undefined, fingerprint: LogFingerprint | undefined): boolean {
    if (file === undefined) return false
    const key = `fits ${fingerprint?.length} ${fingerprint?.hash} ${this.keyOf(file)}`
    return this.ask(key, () => this.use(file, (open) => open.fits(fingerprint))) ?? false
  }

  isStartOf(file: FileInfo, other: FileInfo | undefined): boolean {
    // The summary comes first, so that a truncation of `other` after the comparison can be seen.
    if (other === undefined || this.summary(other) === undefined) return false
    const compare = (open: OpenFile) => this.use(other, (longer) => open.isStartOf(longer))
    return this.ask(`isStartOf ${this.keyOf(file)}\0${this.keyOf(other)}`, () => this.use(file, compare)) ?? false
  }

  neighbours(): readonly FileInfo[] {
    this.neighboursFound = this.ask('neighbours', () => this.lister.neighbours())
    return this.neighboursFound ?? []
  }

  /** As `fits`, but never from an earlier answer. */
  *fitsNow(file: FileInfo, fingerprint: Fingerprint): Task<boolean> {
    return (yield* this.use(file, (open) => open.fits(fingerprint))) ?? false
  }

  /** The file, or why it cannot be read. It stays open until `close`, and after `release` it is the caller's. */
  *take(file: FileInfo): Task<OpenFile | string> {
    const open = yield* this.open(file)
    if (this.opened.delete(file)) this.taken.set(file, open)
    return open
  }

  release(): void {
    this.taken.clear()
  }

  close(): Task<void> {
    return closeAll([...this.opened.values(), ...this.taken.values()])
  }

  private keyOf(file: FileInfo): string {
    return file === this.heldInfo ? '' : `${file.inode} ${file.path}`
  }

  private ask<T>(key: string, answer: () => Task<T>): T | undefined {
    if (!this.answers.has(key)) this.unanswered.set(key, answer)
    return this.answers.get(key) as T | undefined
  }

  private *use<T>(file: FileInfo, action: (open: OpenFile) => Task<T>): Task<T | undefined> {
    const open = yield* this.open(file)
    return yield* typeof open === 'string' ? done(undefined) : action(open)
  }

  private *open(file: FileInfo): Task<OpenFile | string> {
    const { opened, held } = this
    const known = held && file === this.heldInfo ? held : this.taken.get(file)
    if (known !== undefined) return known
    const open = opened.get(file) ?? (yield* OpenFile.open(file, this.async))
    opened.delete(file)
    opened.set(file, open)
    this.stale ||=
      typeof open === 'string'
        ? open === 'ENOENT'
        : !isSameFile(open.info, file.isCreatedSure ? file : { inode: file.inode })
    if (opened.size > MAX_OPEN) {
      const [[oldest, surplus]] = opened
      opened.delete(oldest)
      yield* closeAll([surplus])
    }
    return open
  }
}
