import type { Checkpoint, Fingerprint } from '../../errors/checkpoint.js'
import type { LogFile } from './log-file.js'
import type { Identity, Look } from './look.js'

export type Previous = NonNullable<Checkpoint['previous']>

/** A place in a log: the bytes before it, the file that held them, and the rotated file before that one. */
export type Mark = Pick<Checkpoint, 'offset' | 'line' | 'fingerprint' | 'inode' | 'created' | 'modified' | 'previous'>

/** What a log was given between two rotations. The file that holds it may change, as from the log to its copy. */
export interface Link {
  /** `undefined` if the rest is out of reach. */
  file: LogFile | undefined
  /** Where that file, or its compressed form, was last seen. */
  at?: Look
  /** The file that the writer wrote it to. */
  identity: Identity
  modified: number | undefined
  previous: Previous | undefined
  /** Where the file that `previous` describes was last seen. */
  previousAt?: Look
  /** Its first bytes, as they were when it was found. */
  head?: Fingerprint
  /** It ends where the log was truncated, and not where the writer left it. */
  truncated: boolean
  /** Warnings for when the reader is here. */
  readonly gaps: string[]
  /** When a later file was first known to have data, in ms since 1970. */
  supersededAt?: number
}

export function newLink(file: LogFile): Link {
  const { look } = file
  return { file, identity: look, modified: look.modified, previous: undefined, truncated: false, gaps: [] }
}

/** The link's part of a checkpoint. */
export function describeLink({ identity, modified, previous }: Link): Partial<Mark> {
  const fields = { inode: identity.inode, created: identity.created, modified, previous }
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined))
}

/** A log whose files all start alike, as with a header, can hide a rotation from a reader this near the start. */
const HEADER_BYTES = 16 * 1024

export function mayBeInHeader({ offset }: Mark): boolean {
  return offset <= HEADER_BYTES
}
