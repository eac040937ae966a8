import type { Task } from '../../sources/task.js'
import type { Mark } from './link.js'
import type { Listing, Rotated } from './listing.js'
import { isSameFile, type Look } from './look.js'
import { findPrevious } from './previous.js'
import type { Shelf } from './shelf.js'

/** A listing as it lies around a mark. */
export interface Survey extends Listing {
  readonly mark: Mark
  readonly shelf: Shelf
  /** The mark tells what came before its file. One that no follower made, or one of release 0.1, does not. */
  readonly dated: boolean
  /** The file that `mark.previous` describes. */
  readonly previousAt: Rotated | undefined
  /** The rotated files that may hold the mark or come after it. */
  readonly unread: readonly Rotated[]
}

const SECOND = 1_000_000

export function* survey(listing: Listing, mark: Mark, shelf: Shelf): Task<Survey> {
  const rotated = yield* withoutOtherLogs(listing, mark, shelf)
  const previousAt = yield* findPrevious(mark, { ...listing, rotated }, shelf)
  const unread = previousAt
    ? rotated.slice(rotated.indexOf(previousAt) + 1)
    : rotated.filter((found) => isRecent(found, mark))
  return { ...listing, rotated, mark, shelf, dated: mark.modified !== undefined, previousAt, unread }
}

/** Whether a file's times allow that it holds the mark or comes after it. */
function isRecent({ modified, created, changed, isCreatedSure, packing }: Look, mark: Mark): boolean {
  const since = mark.previous?.modified ?? mark.modified ?? 0
  // Some compressors keep only the whole seconds of a time.
  if (modified >= since || modified === since - (since % SECOND)) return true
  // logrotate gives an archive the time that the log had before the rotation began, and the writer may have gone on.
  return mark.previous === undefined && packing !== undefined && (isCreatedSure ? created : changed) >= since
}

/** Doubtful names count only once the log has been seen to go to one of them. */
function* withoutOtherLogs({ rotated, live }: Listing, mark: Mark, shelf: Shelf): Task<Rotated[]> {
  const proven = new Set<string>()
  for (const found of rotated) {
    if (!found.doubtful || proven.has(found.scheme)) continue
    let isOurs = isSameFile(found, mark)
    for (const bytes of [mark.fingerprint, mark.previous]) {
      isOurs ||= !!bytes?.length && (yield* shelf.fits(found, bytes)) && !(yield* shelf.fits(live, bytes))
    }
    if (isOurs) proven.add(found.scheme)
  }
  return rotated.filter(({ doubtful, scheme }) => !doubtful || proven.has(scheme))
}

/** The rotated files before `at`, which is one of them or the live file. */
export function before(files: readonly Rotated[], at: Look, { rotated, live }: Listing): Rotated[] {
  const end = at === live ? rotated.length : rotated.indexOf(at as Rotated)
  return files.filter((found) => rotated.indexOf(found) < end)
}
