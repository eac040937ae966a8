// The form in which errors and readers tell a position, and the checks of a stored one.
import type { Codec } from '../../encodings/codec.js'
import { isCount, show } from './checks.js'
import { type CodedError, codedError } from './coded-error.js'

/** Identifies the first `length` bytes of a file by 32-bit FNV-1a of the first 1,024 of them and then the last 128, which may overlap. */
export interface Fingerprint {
  readonly length: number
  readonly hash: number
}

/** What the parts of a split keep of their file. */
export interface FileStamp {
  readonly size: number
  /** Of samples from all over the file. */
  readonly hash: number
  /** A hash of the machine's name and the file's path. */
  readonly place: number
  readonly inode: string
  /** In microseconds since 1970. */
  readonly modified: number
}

/**
 * A place between two lines, as plain JSON. Pass it as `from` to go on there.
 *
 * The checkpoint of a followed log may have more fields, which must be stored too:
 * - `shape`: the form of name that the log has been seen to be rotated to, with `#` for its numbers.
 * - `advised`: the patterns that warnings have suggested, so that each is suggested once.
 * - `listed`: with `logFiles`, when the newest file was created.
 * - `left`: with `logFiles`, the checkpoints in up to 31 files whose names a logger may use again.
 * - `fingerprint.nuls`: `[start, end, warned]` for each run of NULs that was read. The hash takes those bytes for NULs.
 */
export interface Checkpoint {
  readonly version: 1
  /** Bytes from the start of the source. */
  readonly offset: number
  /** The number of the line before `offset`. */
  readonly line: number
  /** `line` does not count from the start of the source, as after `last` or in a part. A `line` of 0 past offset 0 means the same. */
  readonly relative?: true
  /** The canonical name of the encoding in force. */
  readonly encoding: string
  /** The shift state at `offset`. */
  readonly state: number
  /** `'auto'` has met nothing but ASCII so far, and detection goes on from here. */
  readonly auto?: true
  /** How sure `'auto'` was of the encoding, if it had to guess. */
  readonly confidence?: number
  /** The encoding that the options named, where a byte order mark overruled it. */
  readonly declared?: string
  /** Identifies the bytes that were read. */
  readonly fingerprint?: Fingerprint
  /** With `recordFormat: 'VB'`, the end of the block that `offset` lies in. */
  readonly blockEnd?: number
  /** In a checkpoint of a `reverse` reader, the start of the earliest line that it was to read. */
  readonly until?: { readonly offset: number; readonly state: number; readonly blockEnd?: number }
  /** In a part of a range source, the object that was split. A reader refuses any other. */
  readonly object?: { readonly size: number; readonly version?: string }
  /** In any other checkpoint of a range source, the object that was read. A reader warns of another, unless that is longer. */
  readonly seen?: { readonly size: number; readonly version?: string }
  /** In a part of a file, the file that was split. A reader warns of another. */
  readonly file?: FileStamp
  /** The inode number of a followed file, in decimal. */
  readonly inode?: string
  /** When a followed file was last written, in microseconds since 1970. */
  readonly modified?: number
  /** When it was created, where the file system tells. This shows whether an inode number has been reused. */
  readonly created?: number
  /** The newest rotated file before it: a fingerprint of its first bytes, its time, and its size if it was read. */
  readonly previous?: Fingerprint & { readonly modified: number; readonly size?: number }
}

const MAX_STATE = 2 ** 31 - 1

export function invalidCheckpoint(problem: string, path?: string): CodedError {
  const place = path === undefined ? '' : `${path}: `
  return codedError('ERR_INVALID_CHECKPOINT', `${place}cannot resume from the checkpoint: ${problem}`)
}

const isString = (value: unknown): boolean => typeof value === 'string'
const isShare = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= 1
const isFingerprint = (value: Partial<Fingerprint> | null): boolean => isCount(value?.length) && isCount(value?.hash)
const hasSize = (value: Checkpoint['object']): boolean => isCount(value?.size)
const isUntil = (value: Checkpoint['until']): boolean =>
  [value?.offset, value?.state, value?.blockEnd ?? 0].every(isCount)
const isPrevious = (value: NonNullable<Checkpoint['previous']>): boolean =>
  isFingerprint(value) && isCount(value.modified) && isCount(value.size ?? 0)

const FIELDS: readonly [name: keyof Checkpoint, kind: string, test: (value: never) => boolean, optional?: true][] = [
  ['offset', 'a whole number', isCount],
  ['line', 'a whole number', isCount],
  ['encoding', 'a string', isString],
  ['state', 'a whole number', isCount],
  ['relative', 'true', (value) => value === true, true],
  ['auto', 'true', (value) => value === true, true],
  ['confidence', 'a number from 0 to 1', isShare, true],
  ['declared', 'a string', isString, true],
  ['fingerprint', 'a length and a hash', isFingerprint, true],
  ['blockEnd', 'a whole number', isCount, true],
  ['until', 'an offset and a state', isUntil, true],
  ['object', 'an object with a size', hasSize, true],
  ['seen', 'an object with a size', hasSize, true],
  ['file', 'an object with a size', hasSize, true],
  ['inode', 'a string', isString, true],
  ['modified', 'a whole number', isCount, true],
  ['created', 'a whole number', isCount, true],
  ['previous', 'a length, a hash and a time', isPrevious, true],
]

/** Checks the form of a value that was stored outside the program. */
export function parseCheckpoint(value: unknown): Checkpoint {
  if (typeof value !== 'object' || value === null) {
    const hint = typeof value === 'string' ? '; pass it through JSON.parse first' : ''
    throw invalidCheckpoint(`it is malformed: ${show(value)} is not an object${hint}`)
  }
  const fields = value as Record<string, never>
  if (fields.version === undefined) throw invalidCheckpoint('it is malformed: it has no version')
  if (fields.version !== 1) {
    throw invalidCheckpoint(`its version is ${show(fields.version)}, and this release knows only version 1`)
  }
  for (const [name, kind, test, optional] of FIELDS) {
    if (test(fields[name]) || (optional && fields[name] === undefined)) continue
    throw invalidCheckpoint(`it is malformed: ${name} must be ${kind}, not ${show(fields[name])}`)
  }
  return { ...value } as Checkpoint
}

export function isStateOf(codec: Codec, state: number): boolean {
  if (state === 0) return true
  return !codec.stateless && state <= MAX_STATE && (codec.describeState === undefined || !!codec.describeState(state))
}
