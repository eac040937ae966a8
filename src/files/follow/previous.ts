// A mark names the rotated file before its own. That draws a line through the chain: all after it is the reader's to read.
// Times alone cannot, as two rotations may fall in one tick of the clock, and compressors change them.

import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import type { Task } from '../../sources/task.js'
import type { Mark, Previous } from './link.js'
import type { Listing, Rotated } from './listing.js'
import { fingerprintOf, type LogFile } from './log-file.js'
import type { Look } from './look.js'
import type { Shelf } from './shelf.js'

const NO_HEAD = { length: 0, hash: 0 }
/** A compressor that copies a file's time by way of a floating-point number may move it by this many microseconds. */
const ROUNDING = 1

/** `file` is `undefined` if it cannot be read. An empty file could not be known again, and gets no description. */
export function* describe({ size, modified }: Look, file: LogFile | undefined): Task<Previous | undefined> {
  if (file === undefined) return { ...NO_HEAD, modified }
  if (yield* file.isEmpty()) return undefined
  const head = yield* file.head()
  // All holes are alike, so a file that starts with one is known by its end.
  return { ...(head.length > 0 || file.packed ? head : yield* fingerprintOf(file.source, size)), modified }
}

/** Finds the file that `mark.previous` describes, which may have been renamed, compressed or added to. */
export function* findPrevious(mark: Mark, { rotated, live }: Listing, shelf: Shelf): Task<Rotated | undefined> {
  const { previous } = mark
  if (previous === undefined) return undefined
  const isShort = previous.length < HEAD_BYTES
  const isAlike = function* (found: Look): Task<boolean> {
    return (
      (yield* shelf.fits(found, previous)) && (!isShort || (yield* shelf.headOf(found))?.length === previous.length)
    )
  }
  const sameTime = rotated.filter(
    ({ modified, size }) => Math.abs(modified - previous.modified) <= ROUNDING && size > 0,
  )
  for (const found of isShort ? sameTime.reverse() : sameTime) {
    if ((yield* isAlike(found)) || (yield* shelf.get(found)) === undefined) return found
  }
  // With another time, its bytes must set it apart from the other files.
  if (previous.length === 0) return undefined
  const isCommon = yield* shelf.fits(live, previous)
  for (const found of rotated.filter(({ modified }) => modified >= previous.modified)) {
    if (!(yield* shelf.fits(found, previous))) continue
    if (isShort && (yield* isAlike(found))) return found
    if (!isCommon && !(mark.offset > previous.length && (yield* shelf.fits(found, mark.fingerprint)))) return found
  }
  return undefined
}
