// The form in which errors and readers tell a position. src/wide/checkpoint.ts checks a stored one.

/** Identifies the first `length` bytes of a file by a hash of the first 1,024 of them and then the last 128. */
export interface Fingerprint {
  readonly length: number
  readonly hash: number
}

/** A place between two lines, as plain JSON. Pass it as `from` to go on there. */
export interface Checkpoint {
  readonly version: 1
  /** Bytes from the start of the source. */
  readonly offset: number
  /** The number of the line before `offset`. */
  readonly line: number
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
  /** In a part of a range source, the object that was split. A reader refuses any other. */
  readonly object?: { readonly size: number; readonly version?: string }
  /** The inode number of a followed file, in decimal. */
  readonly inode?: string
  /** When a followed file was last written, in microseconds since 1970. */
  readonly modified?: number
  /** When it was created, where the file system tells. */
  readonly created?: number
  /** The newest rotated file before it: a fingerprint of its first bytes, its time, and its size if it was read. */
  readonly previous?: Fingerprint & { readonly modified: number; readonly size?: number }
}
