// Which file holds the rest of a mark's link: the one that it was written to, a copy of that, or none.

import { basename } from 'node:path'
import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import type { Task } from '../../sources/task.js'
import { mayBeInHeader } from './link.js'
import type { Rotated } from './listing.js'
import type { LogFile } from './log-file.js'
import { findFile, isSameFile, type Look } from './look.js'
import { before, type Survey } from './survey.js'

export interface Holder {
  /** `undefined` if no file within reach has the mark's bytes. */
  readonly file?: LogFile
  /** Its name, or that of its compressed form. An open file may have neither. */
  readonly at?: Look
  /** It is known by its bytes alone. */
  readonly isCopy?: boolean
  /** Files that might be it just as well. They are not read. */
  readonly rivals?: readonly Rotated[]
  /** Why lines may be missed, although a file was found. */
  readonly doubt?: string
}

/** `held` is the file that is open for the mark, if it still has the mark's bytes. */
export function* findHolder(survey: Survey, held: LogFile | undefined): Task<Holder> {
  const original = held ? yield* placeOpenFile(survey, held) : yield* findOriginal(survey)
  if (original) return (yield* findEarlierCopy(survey, original)) ?? (yield* doubtRepeats(survey, original))
  return (yield* findCopy(survey)) ?? (yield* findReplacement(survey)) ?? {}
}

function* placeOpenFile({ live, rotated, unread, directories, shelf }: Survey, file: LogFile): Task<Holder> {
  const at = [live, ...rotated].find((found) => found?.inode === file.look.inode)
  if (at) return { file, at }
  const isEmpty = yield* file.isEmpty()
  for (const found of unread) {
    const copy = yield* shelf.get(found)
    // What cannot be unpacked is known by its place alone.
    if (copy === undefined && found.packing && found === unread[0]) return { file, at: found }
    if (copy && (yield* copy.isEmpty()) === isEmpty && (yield* copy.isStartOf(file))) return { file, at: found }
  }
  const moved = yield* findFile(directories, file.look.inode)
  const replacement = moved || isEmpty || unread.length > 0 ? undefined : yield* shelf.get(live)
  return replacement && (yield* file.isStartOf(replacement)) ? { file: replacement, at: live } : { file, at: moved }
}

function* findOriginal(survey: Survey): Task<Holder | undefined> {
  const { mark, live, rotated, directories } = survey
  if (mark.inode === undefined) return yield* holding(survey, live)
  const named = [live, ...rotated].find((found) => found?.inode === mark.inode)
  const found = named ?? (yield* findFile(directories, mark.inode))
  return found && isSameFile(found, mark) ? yield* holding(survey, found) : undefined
}

/** The file, if it has the mark's bytes. */
function* holding({ mark, shelf }: Survey, at: Look | undefined): Task<Holder | undefined> {
  const file = yield* shelf.get(at)
  const reaches = file && (file.packed || file.look.size >= mark.offset) && (yield* file.fits(mark.fingerprint))
  return reaches ? { file, at } : undefined
}

/** A file that was copied and truncated may start with the mark's bytes again, if those are a header or there are none. */
function* findEarlierCopy(survey: Survey, original: Holder): Task<Holder | undefined> {
  const { mark, live, unread, dated, previousAt, shelf } = survey
  if (!mayBeInHeader(mark) || original.at === undefined) return undefined
  if (mark.fingerprint === undefined && !(dated && mark.offset === 0)) return undefined
  const copies: Rotated[] = []
  let differs = false
  for (const found of before(dated ? unread : unread.slice(-1), original.at, survey)) {
    if (mark.offset > 0 && !(yield* shelf.fits(found, mark.fingerprint))) continue
    copies.push(found)
    // A mere backup is the start of the file.
    differs ||= !(yield* shelf.isStartOf(found, original.file))
  }
  if (!differs) return undefined
  const isHeader =
    mark.offset === 0 || copies.length > 1 || original.at !== live || (yield* shelf.fits(previousAt, mark.fingerprint))
  const copy = dated && isHeader ? yield* holding(survey, copies[0]) : undefined
  if (copy) return { ...copy, isCopy: true }
  const doubt = `${namesOf(copies)} may hold lines that were copied away from this place in the file, and is not read`
  return { ...original, rivals: copies, doubt }
}

/** In a log that repeats itself, a file that was truncated and has grown again looks like one that was only copied. */
function* doubtRepeats({ live, unread, dated, shelf }: Survey, original: Holder): Task<Holder> {
  const { file, at } = original
  const copy = unread.at(-1)
  if (!dated || at !== live || !copy?.size || !file || !(yield* file.repeatsItself())) return original
  if (!(yield* shelf.isStartOf(copy, file))) return original
  const doubt = `the log repeats its lines, so it may have been truncated after ${namesOf([copy])} was copied from it, and lines may be missed`
  return { ...original, rivals: [copy], doubt }
}

function* findCopy(survey: Survey): Task<Holder | undefined> {
  const { mark, live, unread, dated, shelf } = survey
  if (mark.fingerprint === undefined && !(dated && mark.offset === 0)) return undefined
  const copies: Rotated[] = []
  for (const found of unread) {
    if (yield* holding(survey, found)) copies.push(found)
    else if (copies.length > 0 && !mayBeInHeader(mark)) break
  }
  if (copies.length === 0) return undefined
  // Files that share more than a header are copies of one another, and the last is the longest.
  if (!mayBeInHeader(mark)) return { ...(yield* holding(survey, copies.at(-1))), isCopy: true }
  const liveStart = (yield* shelf.headOf(live))?.length ?? 0
  const liveTells = liveStart >= Math.min(mark.offset, HEAD_BYTES) && (live?.size ?? 0) >= mark.offset
  const isHeader = dated && (!liveTells || (yield* shelf.fits(live, mark.fingerprint)))
  if (copies.length === 1 || isHeader) return { ...(yield* holding(survey, copies[0])), isCopy: true }
  return { rivals: copies, doubt: `each of ${namesOf(copies)} could be the file that was being read, so none is taken` }
}

/** A longer copy has taken the file's place, as after `rsync`. */
function* findReplacement(survey: Survey): Task<Holder | undefined> {
  const { mark, live, unread, dated, previousAt, shelf } = survey
  if (mark.fingerprint === undefined || (dated && unread.length > 0)) return undefined
  const holder = (yield* shelf.fits(previousAt, mark.fingerprint)) ? undefined : yield* holding(survey, live)
  if (holder === undefined || mark.line > 1 || !mayBeInHeader(mark)) return holder
  const doubt = 'another file with the same first line has taken the path; if that is a header, the old file is lost'
  return { ...holder, doubt }
}

function namesOf(files: readonly Look[]): string {
  return files.map(({ path }) => basename(path)).join(', ')
}
