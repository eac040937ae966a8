// The second step of following. From a listing and a position, a pure function works out which file has the rest of
// what was being read, which files come after that, and where lines may be missing. A live reader, a slow one and one
// that restarts differ only in how much has happened since their position.

import { basename } from 'node:path'
import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import {
  describe,
  type Facts,
  type FileInfo,
  type History,
  isRecent,
  isSameFile,
  knowsCreation,
  type Listing,
  mayBeInHeader,
  type Position,
  type Previous,
  SECOND,
} from './listing.js'
import { membersOf, namesOf, type PassedOver } from './members.js'
import { hasOvertaken, inOrder, isBackupOf, isRepeatOf, type Ordered, skipsNumber, withoutCopies } from './order.js'

export interface Plan {
  /** The file to read on in. `undefined` if none within reach has the position's bytes. */
  readonly file: FileInfo | undefined
  /** Where that file, or its archive, is now. A file that is held open may be nowhere. */
  readonly at: FileInfo | undefined
  /** It is known by its bytes alone. */
  readonly isCopy: boolean
  /** It ends where the log was truncated, and not where the writer left it. */
  readonly truncated: boolean
  /** Warnings for the position itself. */
  readonly gaps: readonly string[]
  readonly passedOver?: PassedOver
  readonly previous: Previous | undefined
  readonly previousAt: FileInfo | undefined
  /** The files after it, in order. */
  readonly later: readonly LaterFile[]
  readonly history: History
  /** All the files of the log, in order. */
  readonly files: readonly FileInfo[]
  /** Some file may be a copy of the reader's, whose truncation is yet to come. */
  readonly mayHaveCopy: boolean
}

export interface LaterFile {
  readonly file: FileInfo
  readonly truncated: boolean
  /** Warnings for its start. */
  readonly gaps: readonly string[]
}

/** The files of a log as they lie around a position. */
interface Log {
  readonly position: Position
  readonly facts: Facts
  /** The file that the writer has, or had last. */
  readonly live: FileInfo | undefined
  /** The others, the oldest first. */
  readonly rotated: readonly FileInfo[]
  /** The position's file, if it has left a plain path. */
  readonly moved: FileInfo | undefined
  /** The position tells what came before its file. One that no follower made, or one of release 0.1, does not. */
  readonly dated: boolean
  /** The file that `position.previous` describes. */
  readonly previousAt: FileInfo | undefined
  /** The rotated files that may hold the position or come after it. */
  readonly unread: readonly FileInfo[]
}

/** The outcome of the search for the position's bytes. */
interface Match {
  readonly file?: FileInfo
  readonly at?: FileInfo
  readonly isCopy?: boolean
  /** Files that might be it just as well. They are not read. */
  readonly rivals?: readonly FileInfo[]
  /** Why lines may be missed all the same. */
  readonly doubt?: string
}

export const TRUNCATED = 'the file was truncated, and no copy has the rest of it; lines that had not been read are lost'
const GONE =
  'the file that was being read has been deleted, changed or moved away; lines that had not been read are lost'
const FELL_OFF = 'older files of the log have been deleted or moved away, and may have had lines that were not read'

/**
 * A compressor that copies a file's time by way of a floating-point number may move it by this many microseconds. Windows
 * counts from 1601, so its numbers are the coarsest.
 */
const ROUNDING = 4
/** A rotator truncates a file within this many microseconds of copying it. */
const COPYING = 10 * 60 * SECOND

/** `now` is in microseconds since 1970. */
export function plan(listing: Listing, position: Position, facts: Facts, now: number): Plan {
  const { aliases, live } = listing
  if (aliases === undefined) {
    const files = withoutCopies(listing.files, position, facts)
    const found = planForPatterns(files, position, facts, now)
    const later = found.later.map((one, index) => withRepeats(one, found.later[index - 1]?.file ?? found.at, facts))
    const gaps = [...found.gaps, ...(listing.problems ?? [])]
    return { ...found, gaps, later, mayHaveCopy: found.mayHaveCopy || files.length < listing.files.length }
  }
  const { files, moved, target, shape, passedOver } = membersOf(listing, aliases, position, facts)
  const ordered = inOrder(target ? [...files, target] : files, position, facts)
  const rotated = ordered
    .map(({ file }) => file)
    .filter((file, index, all) => file !== target && !isBackupOf(file, all[index - 1], facts))
  const counted = ordered.map((entry) => (entry.file === target && live ? { ...entry, file: live } : entry))
  const found = planIn(around(rotated, live, moved, position, facts), counted, now)
  return { ...found, passedOver, history: { shape } }
}

/** A copy that is named as a rotated file might be one, so it is read, with a warning. */
function withRepeats(later: LaterFile, older: FileInfo | undefined, facts: Facts): LaterFile {
  if (older === undefined || !isRepeatOf(older, later.file, facts)) return later
  const problem = `${older.path} has the same lines, which may come twice; if one file is a copy, exclude it with a ! pattern`
  return { ...later, gaps: [...later.gaps, problem] }
}

function planForPatterns(matched: readonly FileInfo[], position: Position, facts: Facts, now: number): Plan {
  const ordered = inOrder(matched, position, facts)
  const files = ordered.map(({ file }) => file)
  // The plain form of an archive that the patterns match counts only while it is being compressed.
  while (files.at(-1)?.isOtherForm && !files.at(-1)?.packing && files.at(-1)?.inode !== position.inode) files.pop()
  const listed = files.reduce((time, { created }) => Math.max(time, created), position.listed ?? 0)
  if (position.inode === undefined && position.offset === 0) {
    const first = files.findIndex(({ isOtherForm }) => !isOtherForm)
    const log = around(files, undefined, undefined, position, facts)
    const copy = isEarlyCopy(files.at(-2), files.at(-1), false, facts, now) ? files.at(-2) : undefined
    const later = withGaps(
      first < 0 ? [] : files.slice(first).filter((file) => file !== copy),
      undefined,
      undefined,
      log,
      ordered,
    )
    const nothing = { file: undefined, at: undefined, previous: undefined, previousAt: undefined }
    return {
      ...nothing,
      isCopy: false,
      truncated: false,
      gaps: [],
      later,
      history: { listed },
      files,
      mayHaveCopy: copy !== undefined,
    }
  }

  const own = files.find((file) => isSameFile(file, position))
  const place = own ? files.indexOf(own) : files.length - 1
  const misplaced = facts.fits(own, position.previous) ? [] : files.slice(place).filter((file) => file !== own)
  const previousAt =
    findPrevious(files.slice(0, place), files.at(-1), position, facts) ??
    findPrevious(misplaced, files.at(-1), position, facts)
  if (own) mendOrder(files, own, previousAt, position, facts)
  const last = files.at(-1)
  const isLive =
    last && !last.packing && (isSameFile(last, position) || (last !== previousAt && isRecent(last, position)))
  const log = around(isLive ? files.slice(0, -1) : files, isLive ? last : undefined, undefined, position, facts)
  const found = planIn(log, ordered, now)
  return { ...found, gaps: found.gaps.length > 0 ? found.gaps : findLatecomers(log, found), history: { listed } }
}

/** Where times have misled the order, the reader knows better: its own file comes right after the one that it read before. */
function mendOrder(
  files: FileInfo[],
  own: FileInfo,
  previousAt: FileInfo | undefined,
  position: Position,
  facts: Facts,
): void {
  if (position.modified === undefined || (position.previous && !previousAt)) return
  const isFixed = (file: FileInfo): boolean => !file.packing && !/\d/.test(basename(file.path))
  const move = (file: FileInfo, place: () => number): void => {
    files.splice(files.indexOf(file), 1)
    files.splice(place(), 0, file)
  }
  const start = previousAt ? files.indexOf(previousAt) + 1 : 0
  if (previousAt && start > files.indexOf(own)) {
    if (isFixed(own) && !isFixed(previousAt)) move(own, () => files.indexOf(previousAt) + 1)
    else move(previousAt, () => files.indexOf(own))
  } else if (!isFixed(own)) {
    const skipped = files.slice(start, files.indexOf(own)).find((file) => isFixed(file) && file.size > 0)
    if (skipped) move(skipped, () => files.length)
  } else if (position.previous === undefined && facts.fits(own, position.fingerprint)) {
    // No file came before this one, and it has not been truncated, so a newer one is no late copy.
    const next = files.find((file) => !file.packing && file.size > 0 && hasOvertaken(file, own, facts, 0))
    if (next && files.indexOf(next) < files.indexOf(own)) move(own, () => files.indexOf(next))
  }
}

function around(
  rotated: readonly FileInfo[],
  live: FileInfo | undefined,
  moved: FileInfo | undefined,
  position: Position,
  facts: Facts,
): Log {
  const previousAt = findPrevious(rotated, live, position, facts)
  const unread = previousAt
    ? rotated.slice(rotated.indexOf(previousAt) + 1)
    : rotated.filter((file) => isRecent(file, position))
  return { position, facts, live, rotated, moved, dated: position.modified !== undefined, previousAt, unread }
}

function planIn(log: Log, ordered: readonly Ordered[], now: number): Plan {
  const { position, live, rotated, previousAt, unread } = log
  const match = findPosition(log)
  const { file, at } = match
  const files = live ? [...rotated, live] : rotated
  const emptied = files.find((found) => found !== at && isSameFile(found, position))
  const isAtLive = live !== undefined && at === live
  const between = isAtLive ? [] : rotatedAfter(log, match, emptied, now)
  const gap = match.doubt ?? findLoss(log, match, between, emptied !== undefined)
  return {
    file,
    at,
    isCopy: match.isCopy === true,
    truncated: emptied !== undefined,
    gaps: gap === undefined ? [] : [gap],
    previous: newestPassed(log, match, between),
    previousAt,
    later: withGaps(live && !isAtLive ? [...between, live] : between, at, emptied, log, ordered),
    history: {},
    files,
    mayHaveCopy: unread.length > 0,
  }
}

/** Finds the file that `position.previous` describes, which may have been renamed, compressed or added to. */
function findPrevious(
  files: readonly FileInfo[],
  live: FileInfo | undefined,
  { previous, offset, fingerprint }: Position,
  facts: Facts,
): FileInfo | undefined {
  if (previous === undefined) return undefined
  const isShort = previous.length < HEAD_BYTES
  const isAlike = (file: FileInfo): boolean =>
    facts.fits(file, previous) && (!isShort || facts.summary(file)?.head.length === previous.length)
  const sameTime = files.filter(({ modified, size }) => Math.abs(modified - previous.modified) <= ROUNDING && size > 0)
  const found = (isShort ? sameTime.reverse() : sameTime).find((file) => isAlike(file) || !facts.summary(file))
  if (found || previous.length === 0) return found
  // With another time, its bytes must set it apart from the other files.
  return files.find((file) => {
    if (file.modified < previous.modified || !facts.fits(file, previous)) return false
    const isCommon = file !== live && facts.fits(live, previous)
    return (isShort && isAlike(file)) || (!isCommon && !(offset > previous.length && facts.fits(file, fingerprint)))
  })
}

/** Which file has the position's bytes: the one that they were written to, a copy of that, or none. */
function findPosition(log: Log): Match {
  const { held } = log.position
  const original = held ? placeOpenFile(log, held) : findOriginal(log)
  if (original) return findEarlierCopy(log, original) ?? doubtRepeats(log, original)
  return findCopy(log) ?? findReplacement(log) ?? {}
}

function placeOpenFile({ live, rotated, unread, moved, facts }: Log, file: FileInfo): Match {
  const at = [live, ...rotated].find((found) => found?.inode === file.inode)
  if (at) return { file, at }
  const isEmpty = facts.summary(file)?.description === undefined
  const archive = unread.find((found) => {
    const summary = facts.summary(found)
    // What cannot be unpacked is known by its place alone.
    if (summary === undefined) return found.packing !== undefined && found === unread[0]
    return (summary.description === undefined) === isEmpty && facts.isStartOf(found, file)
  })
  if (archive ?? moved) return { file, at: archive ?? moved }
  return !isEmpty && unread.length === 0 && facts.isStartOf(file, live) ? { file: live, at: live } : { file }
}

function findOriginal(log: Log): Match | undefined {
  const { position, live, rotated, moved } = log
  const found =
    position.inode === undefined ? live : [live, ...rotated, moved].find((file) => file && isSameFile(file, position))
  return holds(log, found) ? { file: found, at: found } : undefined
}

function holds({ position, facts }: Log, file: FileInfo | undefined): boolean {
  return !!file && (!!file.packing || file.size >= position.offset) && facts.fits(file, position.fingerprint)
}

/** A file that was copied and truncated may start with the position's bytes again, if those are a header or there are none. */
function findEarlierCopy(log: Log, original: Match): Match | undefined {
  const { position, live, unread, dated, previousAt, facts } = log
  const { offset, fingerprint } = position
  if (!mayBeInHeader(position) || original.at === undefined) return undefined
  if (fingerprint === undefined && !(dated && offset === 0)) return undefined
  const earlier = before(dated ? unread : unread.slice(-1), original.at, log)
  const copies = earlier.filter((file) => offset === 0 || facts.fits(file, fingerprint))
  // A mere backup is the start of the file.
  if (copies.every((copy) => facts.isStartOf(copy, original.file))) return undefined
  const isHeader = offset === 0 || copies.length > 1 || original.at !== live || facts.fits(previousAt, fingerprint)
  if (dated && (isHeader || startAlike(previousAt, live, facts)) && holds(log, copies[0])) return copyAt(copies[0])
  const doubt = `${namesOf(copies)} may hold lines that were copied away from this place in the file, and is not read`
  return { ...original, rivals: copies, doubt }
}

/** A writer that does not notice a truncation repeats its header there, but not its BOM. */
function startAlike(a: FileInfo | undefined, b: FileInfo | undefined, facts: Facts): boolean {
  const [first, second] = [a, b].map((file) => file && facts.summary(file)?.firstLine)
  return first !== undefined && first === second
}

/** In a log that repeats itself, a file that was truncated and has grown again looks like one that was only copied. */
function doubtRepeats({ live, unread, dated, facts }: Log, original: Match): Match {
  const { file, at } = original
  const copy = unread.at(-1)
  if (!dated || at !== live || !copy?.size || !file) return original
  if (!facts.summary(file)?.repeats || !facts.isStartOf(copy, file)) return original
  const doubt = `the log repeats its lines, so it may have been truncated after ${namesOf([copy])} was copied from it, and lines may be missed`
  return { ...original, rivals: [copy], doubt }
}

function findCopy(log: Log): Match | undefined {
  const { position, live, unread, dated, facts } = log
  const { offset, fingerprint } = position
  if (fingerprint === undefined && !(dated && offset === 0)) return undefined
  let first = unread.findIndex((file) => holds(log, file))
  if (first < 0) return log.moved && holds(log, log.moved) ? copyAt(log.moved) : undefined
  if (!mayBeInHeader(position)) {
    // Files that share more than a header are copies of one another, and the last is the longest.
    while (holds(log, unread[first + 1])) first++
    return copyAt(unread[first])
  }
  const liveStart = (live && facts.summary(live)?.head.length) ?? 0
  const liveTells = liveStart >= Math.min(offset, HEAD_BYTES) && (live?.size ?? 0) >= offset
  if (dated && (!liveTells || facts.fits(live, fingerprint))) return copyAt(unread[first])
  const copies = unread.filter((file) => holds(log, file))
  if (copies.length === 1) return copyAt(copies[0])
  return { rivals: copies, doubt: `each of ${namesOf(copies)} could be the file that was being read, so none is taken` }
}

function copyAt(file: FileInfo): Match {
  return { file, at: file, isCopy: true }
}

/** A longer copy has taken the file's place, as after `rsync`. */
function findReplacement(log: Log): Match | undefined {
  const { position, live, unread, dated, previousAt, facts } = log
  if (position.fingerprint === undefined || (dated && unread.length > 0)) return undefined
  if (facts.fits(previousAt, position.fingerprint) || !holds(log, live)) return undefined
  if (position.line > 1 || !mayBeInHeader(position)) return { file: live, at: live }
  const doubt = 'another file with the same first line has taken the path; if that is a header, the old file is lost'
  return { file: live, at: live, doubt }
}

/** The rotated files after the match. `emptied` is the position's own file, if it has been truncated. */
function rotatedAfter(log: Log, match: Match, emptied: FileInfo | undefined, now: number): FileInfo[] {
  const { live, rotated, facts } = log
  const place = rotated.indexOf(match.at as FileInfo)
  const files = place >= 0 ? rotated.slice(place + 1) : unreadAfter(log, match, emptied)
  return isEarlyCopy(files.at(-1), live, emptied === live, facts, now) ? files.slice(0, -1) : files
}

/** Whether the file is a copy of the live one, which has yet to be truncated. A renamed file is older than the live one. */
function isEarlyCopy(
  file: FileInfo | undefined,
  live: FileInfo | undefined,
  isCopied: boolean,
  facts: Facts,
  now: number,
): boolean {
  if (file === undefined || live === undefined || file.packing || now - file.modified >= COPYING) return false
  return (isCopied || file.created > live.created) && facts.isStartOf(file, live)
}

/** For a match with no place among the rotated files. */
function unreadAfter({ position, unread, dated }: Log, { rivals = [] }: Match, emptied?: FileInfo): FileInfo[] {
  // An empty file may be the match's own copy, just begun.
  const files = dated ? unread.filter((file) => file.size > 0 && !rivals.includes(file)) : []
  const [first] = files
  // The reader got further than the copy did, with lines that were written between the copy and the truncation.
  const isShortCopy =
    emptied && first && first.modified <= (position.modified ?? 0) && (first.packing || first.size < position.offset)
  return isShortCopy ? files.slice(1) : files
}

/** Notes which of the files are copies from before a truncation, and where the numbers show that one is missing. */
function withGaps(
  files: readonly FileInfo[],
  start: FileInfo | undefined,
  emptied: FileInfo | undefined,
  log: Log,
  ordered: readonly Ordered[],
): LaterFile[] {
  const copies = new Set(emptied ? before(files, emptied, log) : [])
  const entries = new Map(ordered.map((entry) => [entry.file, entry]))
  return files.map((file, index) => {
    const older = entries.get(index === 0 ? (start as FileInfo) : files[index - 1])
    const isLive = file === log.live
    const isNext = older !== undefined && (!isLive || older.file === log.rotated.at(-1))
    const skips = isNext && skipsNumber(older, entries.get(file) ?? { file }, isLive)
    return {
      file,
      truncated: copies.has(file),
      gaps: skips ? [`the file after ${basename(older.file.path)} is missing`] : [],
    }
  })
}

/** Describes the newest rotated file that the reader will not come to. */
function newestPassed(log: Log, { file, at, rivals }: Match, between: readonly FileInfo[]): Previous | undefined {
  const { position, live, rotated, unread, dated, facts } = log
  if (dated && file && !rivals) return position.previous
  const end = at ?? between[0]
  const passed = end ? before(dated ? unread : rotated, end, log) : [...(dated ? unread : rotated)]
  // A copy of the live file is no earlier part of the log, as the truncation may be yet to come.
  const newest = passed.at(-1)
  if (newest && !rivals && facts.isStartOf(newest, file ?? live)) passed.pop()
  const found = passed.findLast((one) => describe(one, facts.summary(one)))
  return found ? describe(found, facts.summary(found)) : position.previous
}

function findLoss(log: Log, { file, at, isCopy }: Match, between: FileInfo[], truncated: boolean): string | undefined {
  const { position, live, previousAt, facts } = log
  const { offset, inode, previous, fingerprint, watched } = position
  if (file === undefined) return truncated ? TRUNCATED : offset > 0 || inode ? GONE : undefined
  if (at === undefined) return watched && between.length === 0 ? undefined : FELL_OFF
  // Any file has the bytes before such a position, so only the file before it shows that the oldest copy is the right one.
  return isCopy && previous && !previousAt && !watched && facts.fits(live, fingerprint) ? FELL_OFF : undefined
}

/** Warns of new files that the patterns match, but whose names or times put them before the reader's. */
function findLatecomers(log: Log, { at, file, previousAt }: Plan): string[] {
  const { listed = Infinity } = log.position
  const isNew = (found: FileInfo): boolean => knowsCreation(found) && found.created > listed && found.size > 0
  const late = (at ? before(log.rotated, at, log) : []).filter(
    (found) => isNew(found) && !found.packing && found !== previousAt && !log.facts.isStartOf(found, file),
  )
  const problem =
    'is new, but belongs before the file that is being read, so it is not read; the patterns must match one log'
  return late.length > 0 ? [`${namesOf(late)} ${problem}`] : []
}

/** The rotated files before `at`, which is one of them or the live file. */
function before(files: readonly FileInfo[], at: FileInfo, { rotated, live }: Log): FileInfo[] {
  const earlier = new Set(at === live ? rotated : rotated.slice(0, Math.max(0, rotated.indexOf(at))))
  return files.filter((file) => earlier.has(file))
}
