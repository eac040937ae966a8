// The plain data that the steps of following pass to one another. Times are in microseconds since 1970.

import type { Checkpoint, Fingerprint } from '../../errors/checkpoint.js'

export const SECOND = 1_000_000

/** What tells a file from others, whatever its name. */
export interface Identity {
  readonly inode?: string
  /** Inode numbers are reused, and this tells the users apart. */
  readonly created?: number
}

/** A file as it was at one moment. */
export interface FileInfo extends Identity {
  readonly path: string
  /** The path without a compressor's extension, or the path that a file in the middle of a rotation stands for. */
  readonly plainPath: string
  /** The compressor's extension. */
  readonly packing?: string
  readonly inode: string
  readonly isFile: boolean
  readonly size: number
  readonly modified: number
  /** When it was last written or renamed. */
  readonly changed: number
  readonly created: number
  /** Where the time of creation is not known, Node gives 0 or `changed` for it. On Windows it may be too early. */
  readonly isCreatedSure: boolean
  /** A pattern matches only its compressed name, or only its plain one. */
  readonly isOtherForm?: boolean
}

export interface Listing {
  /** For a plain path: the path, and then each one that a symbolic link leads on to. `undefined` for patterns. */
  readonly aliases?: readonly string[]
  /** The file at a plain path. */
  readonly live?: FileInfo
  /** The files that the patterns match, or those whose names make them rotated files of the path. In no order. */
  readonly files: readonly FileInfo[]
  /** Says which files or folders the patterns match, or may match in, that cannot be looked at. */
  readonly problems?: readonly string[]
}

/** A run of NULs that the reader has passed, and 1 once it has been warned of. A writer may yet fill it in. */
export type NulRun = readonly [start: number, end: number, warned: number]

/** A fingerprint whose hash takes some bytes for NULs, whatever they are now. */
export type LogFingerprint = Fingerprint & { readonly nuls?: readonly NulRun[] }

/** Describes the rotated file before the reader's. All files after it are the reader's to read. */
export type Previous = NonNullable<Checkpoint['previous']>

/** What a follower remembers of the log as a whole. */
export interface History {
  /** The shape of name that the file at a plain path has been seen to go to. */
  readonly shape?: string
  /** When the newest file that the patterns matched was created. */
  readonly listed?: number
  /** The patterns that a warning has advised. */
  readonly advised?: readonly string[]
  /** Where the reader has left the files whose names a logger may come back to. */
  readonly left?: readonly Checkpoint[]
}

/** A place in a log: the bytes before it, the file that they were written to, and the rotated file before that one. */
export interface Position extends Identity, History, Pick<Checkpoint, 'offset' | 'line' | 'modified' | 'previous'> {
  readonly fingerprint?: LogFingerprint
  /** The file that a running reader has open for this place, if that still has the bytes. */
  readonly held?: FileInfo
  /** The log was looked at a moment ago, so no file can have come and gone unseen. */
  readonly watched?: boolean
}

/** What the start of a file's text shows. */
export interface Summary {
  /** Its first bytes, but for NULs at their end, which may yet be filled in. */
  readonly head: Fingerprint
  /** What it can be known by later. An empty file has none. */
  readonly description: Fingerprint | undefined
  /** The bytes of its first line, without a BOM, as Latin-1 text. `undefined` if it is empty, or does not end soon. */
  readonly firstLine: string | undefined
  /** That line is also its second, as in a log with no times in it. */
  readonly repeats: boolean
}

/** The parts of a listing that are costly, and so are only fetched on demand. Archives count by their text. */
export interface Facts {
  /** `undefined` if the file cannot be read. */
  summary(file: FileInfo): Summary | undefined
  /** Whether the file can be read, and starts with the bytes that the fingerprint was taken of. */
  fits(file: FileInfo | undefined, fingerprint: LogFingerprint | undefined): boolean
  /** Whether `other` starts with all the text of `file`. */
  isStartOf(file: FileInfo, other: FileInfo | undefined): boolean
  /** Every file in the directories of a plain path. */
  neighbours(): readonly FileInfo[]
}

export function isSameFile(file: FileInfo, { inode, created }: Identity): boolean {
  return file.inode === inode && (!file.isCreatedSure || !created || file.created === created)
}

/** A file that was written just once, and never renamed, has one time for all three, so that `created` may seem unsure. */
export function knowsCreation({ isCreatedSure, changed, modified }: FileInfo): boolean {
  return isCreatedSure || changed === modified
}

/** A time by which the file had been created. */
export function createdBy({ isCreatedSure, created, changed }: FileInfo): number {
  return isCreatedSure ? created : changed
}

/** The files of a log may all start alike, as with a header. That can hide a rotation from a reader this near the start. */
const HEADER_BYTES = 16 * 1024

export function mayBeInHeader({ offset }: Pick<Position, 'offset'>): boolean {
  return offset <= HEADER_BYTES
}

/** Whether a file's times allow that it holds the position or comes after it. */
export function isRecent(file: FileInfo, position: Position): boolean {
  const { modified, packing } = file
  const since = position.previous?.modified ?? position.modified ?? 0
  // Some compressors keep only the whole seconds of a time.
  if (modified >= since || modified === since - (since % SECOND)) return true
  // logrotate gives an archive the time that the log had before the rotation began, and the writer may have gone on.
  return position.previous === undefined && packing !== undefined && createdBy(file) >= since
}

/** Times alone cannot mark a file, as two rotations may fall in one tick of the clock, and compressors change them. */
export function describe({ modified }: FileInfo, summary: Summary | undefined): Previous | undefined {
  if (summary === undefined) return { length: 0, hash: 0, modified }
  return summary.description && { ...summary.description, modified }
}
