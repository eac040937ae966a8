import { sleep, type Task } from '../../sources/task.js'
import { findHolder, type Holder } from './holder.js'
import type { Link, Mark, Previous } from './link.js'
import { isSameListing, list, type Rotated } from './listing.js'
import type { LogFile } from './log-file.js'
import { directoryOf, isSameFile, type Look } from './look.js'
import { describe } from './previous.js'
import { Shelf } from './shelf.js'
import { linkUp, rotatedAfter } from './successors.js'
import { before, type Survey, survey } from './survey.js'

/** What the follower knows before it looks. */
export interface Clues {
  readonly mark: Mark
  /** The file that is open for the mark. */
  readonly held: LogFile | undefined
  /** The log was looked at a moment ago, so no file can have come and gone unseen. */
  readonly watched: boolean
}

/** The way from a mark to the present end of the log. */
export interface Trace {
  /** What has become of the mark's link. */
  readonly own: Pick<Link, 'file' | 'at' | 'truncated' | 'previous' | 'previousAt'>
  /** The writer now writes the mark's link to this file. */
  readonly original: Look | undefined
  readonly gaps: readonly string[]
  readonly later: readonly Link[]
}

export const TRUNCATED = 'the file was truncated, and no copy has the rest of it; lines that had not been read are lost'
const GONE =
  'the file that was being read has been deleted, changed or moved away; lines that had not been read are lost'
const FELL_OFF = 'older files of the log have been deleted or moved away, and may have had lines that were not read'

const RETRY_MS = 2
/** A file that seems to be missing from the chain may only be on its way to its next name. */
const SETTLE_MS = 100

/** Works out which file holds the rest of the mark's link, and which files follow. The caller owns those files. */
export function* trace(path: string, clues: Clues, async: boolean): Task<Trace> {
  const { mark } = clues
  for (;;) {
    const held = clues.held && (yield* clues.held.stillHas(mark)) ? clues.held : undefined
    const elsewhere = held && (yield* directoryOf(held.descriptor.fd))
    const listing = yield* list(path, elsewhere)
    const shelf = new Shelf(async)
    let kept: (LogFile | undefined)[] = []
    try {
      const head = yield* shelf.headOf(listing.live)
      const found = yield* traceIn(yield* survey(listing, mark, shelf), { ...clues, held })
      if (found.later.some(({ gaps }) => gaps.length > 0)) yield* sleep(SETTLE_MS)
      // What was worked out in the middle of a rotation may be wrong in any part.
      const { file } = found.own
      const wasTruncated = (file && !(yield* file.stillHas(mark))) || (head && !(yield* shelf.fits(listing.live, head)))
      if (!wasTruncated && !shelf.stale && isSameListing(listing, yield* list(path, elsewhere))) {
        kept = [found.own, ...found.later].map(({ file }) => file)
        return found
      }
    } finally {
      yield* shelf.close(kept)
    }
    yield* sleep(RETRY_MS)
  }
}

function* traceIn(survey: Survey, clues: Clues): Task<Trace> {
  const { mark, live, rotated, previousAt } = survey
  const holder = yield* findHolder(survey, clues.held)
  const { file, at } = holder
  const emptied = [live, ...rotated].find((found) => found && found !== at && isSameFile(found, mark))
  const files = yield* rotatedAfter(survey, holder, emptied)
  const previous = yield* previousOf(survey, holder, files)
  const own = { file, at, truncated: emptied !== undefined, previous, previousAt }
  const last = file && (yield* describe(at ?? file.look, file))
  const later = live && at === live ? [] : yield* linkUp(survey, files, { at, previous: last ?? previous }, emptied)
  const gap = holder.doubt ?? (yield* findLoss(survey, holder, files, clues.watched, own.truncated))
  return { own, original: holder.isCopy ? undefined : file?.look, gaps: gap === undefined ? [] : [gap], later }
}

/** The newest rotated file that the reader will not come to. */
function* previousOf(survey: Survey, holder: Holder, files: readonly Rotated[]): Task<Previous | undefined> {
  const { mark, rotated, unread, dated, shelf } = survey
  const { file, at, rivals } = holder
  if (dated && file && !rivals) return mark.previous
  const end = at ?? files[0]
  const passed = end ? before(dated ? unread : rotated, end, survey) : [...(dated ? unread : rotated)]
  // A copy of the live file is no earlier link, as the truncation may be yet to come.
  const newest = passed.at(-1)
  if (newest && !rivals && (yield* shelf.isStartOf(newest, file ?? (yield* shelf.get(survey.live))))) passed.pop()
  for (const found of passed.reverse()) {
    const previous = yield* describe(found, yield* shelf.get(found))
    if (previous) return previous
  }
  return mark.previous
}

function* findLoss(
  { mark, live, previousAt, shelf }: Survey,
  { file, at, isCopy }: Holder,
  files: readonly Rotated[],
  watched: boolean,
  truncated: boolean,
): Task<string | undefined> {
  if (file === undefined) return truncated ? TRUNCATED : mark.offset > 0 || mark.inode ? GONE : undefined
  if (at === undefined) return watched && files.length === 0 ? undefined : FELL_OFF
  // Any file has the bytes before such a mark, so only the file before it shows that the oldest copy is the right one.
  const isUnproven = isCopy && mark.previous && !previousAt && !watched && (yield* shelf.fits(live, mark.fingerprint))
  return isUnproven ? FELL_OFF : undefined
}
