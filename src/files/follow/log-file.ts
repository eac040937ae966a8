import { deferred, latin1Text } from '../../../encodings/platform/index.js'
import { EDGE_BYTES, HEAD_BYTES, hashBytes } from '../../bytes/fingerprint.js'
import type { Checkpoint, Fingerprint } from '../../errors/checkpoint.js'
import { codeOf } from '../../errors/coded-error.js'
import { matches } from '../../lines/seek/resume.js'
import { bytesSource } from '../../sources/memory-source.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { type Descriptor, type FileSource, openPath, statOf } from '../file-source.js'
import { isOutOfReach, type Look, toLook } from './look.js'
import { trimNuls } from './nuls.js'

const unpacking = deferred(() => import('./unpacked.js'))

const COMPARE_BYTES = 64 * 1024

/** Whether the error is that of a gzip file whose text cannot be had. */
export function isUnpackingError(error: unknown): error is Error {
  return codeOf(error)?.startsWith('Z_') === true
}

function* unlessDamaged<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task
  } catch (error) {
    if (isUnpackingError(error)) return undefined
    throw error
  }
}

export function* fingerprintOf(source: Source, length: number): Task<Fingerprint> {
  const head = yield* readRange(source, 0, Math.min(length, HEAD_BYTES))
  const edge = yield* readRange(source, Math.max(0, length - EDGE_BYTES), Math.min(length, EDGE_BYTES))
  return { length, hash: hashBytes(edge, hashBytes(head)) }
}

/** An open file of a log. All that is learned of it comes through one descriptor, so no rotation can swap it. */
export class LogFile {
  /** As of the last `stillHas`. */
  look: Look
  /** Its text, unpacked if need be. */
  readonly source: Source
  readonly packed: boolean
  readonly descriptor: Descriptor
  private readonly file: FileSource

  private constructor(file: FileSource, look: Look, source: Source) {
    this.file = file
    this.descriptor = file.descriptor as Descriptor
    this.look = look
    this.source = source
    this.packed = source !== file
  }

  /** Takes over a source that seeks. */
  static *over(file: FileSource, path: string, gzip?: { readonly async: boolean }): Task<LogFile> {
    try {
      const look = toLook(path, yield* statOf(file.descriptor as Descriptor))
      return new LogFile(file, look, gzip ? unpacking().unpacked(file, look.size, path, gzip.async) : file)
    } catch (error) {
      if (file.close) yield* file.close()
      throw error
    }
  }

  /** Gives the file, or the reason why it cannot be read. */
  static *open(found: Look, async: boolean): Task<LogFile | string> {
    const { path, packing, isFile } = found
    if (!isFile) return 'it is not a regular file'
    if (packing !== undefined && packing !== 'gz') return 'of compressed files, only gzip is read'
    try {
      return yield* LogFile.over(yield* openPath(path, { async }), path, packing ? { async } : undefined)
    } catch (error) {
      if (isOutOfReach(error)) return codeOf(error) as string
      throw error
    }
  }

  /** Looks at the file anew, and tells whether it has escaped truncation before this place. An archive never changes. */
  *stillHas({ offset, fingerprint }: Pick<Checkpoint, 'offset' | 'fingerprint'>): Task<boolean> {
    if (this.packed) return true
    this.look = toLook(this.look.path, yield* statOf(this.descriptor))
    return this.look.size >= offset && (yield* this.fits(fingerprint))
  }

  /** Whether it starts with the bytes that the fingerprint was taken of. */
  *fits(fingerprint: Fingerprint | undefined): Task<boolean> {
    return (yield* unlessDamaged(matches(this.source, fingerprint))) ?? false
  }

  *isEmpty(): Task<boolean> {
    return (yield* unlessDamaged(readRange(this.source, 0, 1)))?.length === 0
  }

  /** Whether its first line is also its second, as in a log with no times in it. */
  *repeatsItself(): Task<boolean> {
    const start = (yield* unlessDamaged(readRange(this.source, 0, HEAD_BYTES))) ?? new Uint8Array(0)
    return /^([^\n]+\n\0?)\1/.test(latin1Text(start))
  }

  /** The fingerprint of its first bytes, but for NULs at their end, which may yet be filled in. */
  *head(): Task<Fingerprint> {
    const start = (yield* unlessDamaged(readRange(this.source, 0, HEAD_BYTES))) ?? new Uint8Array(0)
    return yield* fingerprintOf(bytesSource(start), trimNuls(start))
  }

  /** Whether `other` starts with all of its text, or with all that can be unpacked. */
  *isStartOf(other: LogFile): Task<boolean> {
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
export function* closeAll(files: Iterable<LogFile | undefined>): Task<void> {
  const errors: unknown[] = []
  for (const file of new Set(files)) {
    try {
      if (file) yield* file.close()
    } catch (error) {
      errors.push(error)
    }
  }
  if (errors.length > 0) throw errors[0]
}
