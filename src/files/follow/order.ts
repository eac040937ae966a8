// Puts the files of a log in the order in which they were written. Names come before times, which a late writer or a
// compressor may have changed: files of one shape go by their dates and counters, and the shapes by time.

import { basename, dirname, sep } from 'node:path'
import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import {
  createdBy,
  type Facts,
  type FileInfo,
  isRecent,
  isSameFile,
  knowsCreation,
  type Position,
  SECOND,
} from './listing.js'
import { masked, mayBeCopy, type Name, parseName, sortKey } from './names.js'

/** Files that were compressed in one go have times in any order, and a writer may flush after it has moved on. */
const SLACK = SECOND
/** Numbers that lie this many times further apart than counting would leave them are process ids, or dates. */
const SPARSE = 10

export interface Ordered {
  readonly file: FileInfo
  /** Present if its number counts rotations, so that a skipped one means a missing file. */
  readonly count?: { readonly series: string; readonly value: number; readonly countsUp: boolean }
}

interface Entry extends Name {
  readonly file: FileInfo
  /** Its path from the directory that has all the files. */
  readonly name: string
  /** It is compressed, or is being compressed. */
  readonly isArchived: boolean
  count?: Ordered['count']
}

/** Files whose names differ only in the counter, the oldest first. */
interface Series {
  readonly entries: Entry[]
  readonly countsUp: boolean
}

/** The oldest first. Of two names or two forms of one file, one is left out. */
export function inOrder(files: readonly FileInfo[], position: Position, facts: Facts): Ordered[] {
  const entries = withoutDoubles(files)
  const bases = new Set(entries.filter(({ counter }) => counter !== undefined).map(({ base }) => base))
  const bareNames = new Set(entries.filter(({ name, bare }) => name !== bare).map(({ bare }) => basename(bare)))
  const isBare = ({ name, isDated }: Entry): boolean => (isDated ? bases.has(name) : bareNames.has(basename(name)))
  const isUncounted = (entry: Entry): boolean => entry.counter === undefined || isBare(entry)
  const uncounted = entries.filter(isUncounted)
  const counted = entries.filter((entry) => !isUncounted(entry))
  const series = groupBy(counted, ({ series }) => series).map(([, members]) => orderSeries(members, position, facts))

  // The one name that stays the same through the rotations is the newest, unless the logger has gone on from it.
  const fixed = uncounted.filter(({ isDated, isArchived }) => !isDated && !isArchived)
  const [live, rival] = fixed.length > 1 ? fixed.filter(isBare) : fixed
  if (live === undefined || rival !== undefined) return merge(series, uncounted)
  const rotated = merge(
    series,
    uncounted.filter((entry) => entry !== live),
  )
  const [newest, second] = rotated.filter(({ file }) => file.packing === undefined && file.size > 0).reverse()
  // A rotator may finish one copy just after it has made the live file, but not two.
  const isLeft = (entry: Entry | undefined, slack?: number): boolean =>
    entry !== undefined && hasOvertaken(entry.file, live.file, facts, slack)
  return isLeft(newest) || (isLeft(newest, 0) && isLeft(second, 0)) ? merge(series, uncounted) : [...rotated, live]
}

function merge(allSeries: readonly Series[], uncounted: readonly Entry[]): Entry[] {
  const lone = new Map(groupBy(byTime(uncounted), ({ name }) => name))
  const runs = allSeries.map((series) => {
    const { entries } = series
    const bare = lone.get(entries[0].base) ?? []
    if (bare.length > 0 && isFirstOf(bare[0], series)) return [...bare.splice(0, 1), ...entries]
    return entries[0].isDated ? [...entries, ...bare.splice(0)] : entries
  })
  return mergeByTime(joinDates([...runs, ...[...lone.values()].flat().map((entry) => [entry])]))
}

/** Whether a logger has left `file` for `newer`. Under `copytruncate` it has not, though the copy may be newer. */
export function hasOvertaken(newer: FileInfo, file: FileInfo, facts: Facts, slack: number = SLACK): boolean {
  const isBornLater = newer.isCreatedSure ? newer.created >= file.created : newer.changed === newer.modified
  const isAppended = newer.plainPath.startsWith(file.plainPath) && !parseName(basename(file.path)).isDated
  const lead = newer.modified - file.modified
  // Only loggers that count up put their number right after the name.
  const isNext = newer.created > file.created || /[a-z]\d+\.\w+$/i.test(newer.plainPath)
  const isTie = lead === 0 && file.size > 0 && isNext
  return isBornLater && (isAppended ? lead > slack : lead > 0 || isTie) && !facts.isStartOf(newer, file)
}

/** Whether someone copied `original` to a name of another shape, before that was rotated. */
export function isBackupOf(file: FileInfo, original: FileInfo | undefined, facts: Facts): boolean {
  if (original === undefined || file.packing || file.size === 0 || file.created > original.changed) return false
  const [name, other] = [file, original].map(({ plainPath }) => parseName(basename(plainPath)))
  return (name.isDated !== other.isDated || name.shape !== other.shape) && facts.isStartOf(file, original)
}

/** Leaves out each file such as `app.log.bak` that has only the start of another. The reader's own file stays. */
export function withoutCopies(files: readonly FileInfo[], position: Position, facts: Facts): FileInfo[] {
  const originals = new Set(files.filter(({ path }) => !mayBeCopy(basename(path))))
  // A file that was rotated to such a name is older than the one that took its place.
  const isCopy = (file: FileInfo): boolean =>
    [...originals].some(
      (other) => !other.isOtherForm && (other.packing || other.created < file.created) && facts.isStartOf(file, other),
    )
  return files.filter((file) => originals.has(file) || file.size === 0 || isSameFile(file, position) || !isCopy(file))
}

/** Whether one of two files with names of different shapes has only the start of the other, and more than a header. */
export function isRepeatOf(a: FileInfo, b: FileInfo, facts: Facts): boolean {
  if (Math.min(a.size, b.size) <= HEAD_BYTES || masked(a.plainPath) === masked(b.plainPath)) return false
  return facts.isStartOf(a, b) || facts.isStartOf(b, a)
}

/** Whether the numbers show that a file is missing after `older`. `newer` has no count if it is the live file. */
export function skipsNumber(
  { file: before, count }: Ordered,
  { file, count: next }: Ordered,
  isLive: boolean,
): boolean {
  if (count === undefined) return false
  // A rotator renames the oldest file first, so a number is free for a moment, but only until the newer file has moved too.
  if (next === undefined) return isLive && !count.countsUp && count.value === 2 && createdBy(file) >= before.changed
  return next.series === count.series && Math.abs(next.value - count.value) > 1 && file.changed >= before.changed
}

function withoutDoubles(files: readonly FileInfo[]): Entry[] {
  const start = commonDirectory(files).length
  // Of a file's links, the one with the longest number tells its place.
  const digits = ({ path }: FileInfo): number => basename(path).replace(/\D/g, '').length
  const distinct = groupBy(files, ({ inode, created }) => `${inode} ${created}`).map(
    ([, links]) => links.sort((a, b) => digits(b) - digits(a))[0],
  )
  return groupBy(distinct, ({ plainPath }) => plainPath).flatMap(([plainPath, forms]) => {
    const name = plainPath.slice(start).replaceAll(sep, '/')
    const plain = forms.find(({ packing }) => packing === undefined)
    // While a file is being compressed, both forms are there, and only the plain one is whole.
    const isOlder = (file: FileInfo): boolean => file.isCreatedSure && file.changed < (plain?.created ?? 0)
    const kept = plain ?? forms.find(({ packing }) => packing === 'gz') ?? forms[0]
    const older = forms.filter((file) => file !== kept && isOlder(file))
    const isArchived = plain === undefined || forms.length > older.length + 1
    return [...older, kept].map((file) => ({ ...parseName(name), file, name, isArchived: isArchived || file !== kept }))
  })
}

/** It leaves out directories that may be the start of a date. */
function commonDirectory(files: readonly FileInfo[]): string {
  let common = files.length > 0 ? dirname(files[0].plainPath) + sep : ''
  for (const { plainPath } of files) while (!plainPath.startsWith(common)) common = common.slice(0, -1)
  return common.slice(0, common.lastIndexOf(sep) + 1).replace(/(?<=^|[\\/])(\d{2,4}[\\/])+$/, '')
}

/** Whether `app.log` was written before `app1.log`, as by winston, and not after it. */
function isFirstOf(bare: Entry, { entries, countsUp }: Series): boolean {
  const [{ file }, { file: first }] = [bare, entries[0]]
  const { file: last } = entries[entries.length - 1]
  if (!countsUp || (!bare.isArchived && last.packing !== undefined)) return false
  const isBornLater = !file.packing && !first.packing && file.isCreatedSure && file.created > first.created
  return !isBornLater && file.modified <= (bare.isDated ? last : first).modified + SLACK
}

function orderSeries(members: Entry[], position: Position, facts: Facts): Series {
  const number = ({ counter }: Entry): number => Number(counter)
  const entries = byTime(members).sort((a, b) => number(a) - number(b))
  const isClock = entries.some(({ counter }) => counter?.length === 2 && counter.startsWith('0'))
  const ring = turnedRound(entries)
  if (ring && isPlainlyRing(ring.entries, entries, isClock)) return { entries: ring.entries, countsUp: true }
  const countsUp = findDirection(entries, position, facts)
  if (!countsUp) entries.reverse()
  const span = Math.abs(number(entries[0]) - number(entries[entries.length - 1]))
  if (span > SPARSE * entries.length + SPARSE ** 2) return { entries: byTime(entries), countsUp }
  const turned = turnedRound(entries)
  if (turned && (isClock || turned.skips)) return { entries: turned.entries, countsUp: true }

  // A number just after another may be an hour or a day, which a quiet log skips.
  const { series, isDated } = entries[0]
  const isCounter = !isClock && !(isDated ? /\d[-_]#/ : /\d[-_.]#/).test(series)
  for (const entry of entries) {
    if (isCounter && number(entry) < 100_000) entry.count = { series, value: number(entry), countsUp }
  }
  return { entries, countsUp }
}

/** Hours and days come round again, and so does the counter of a ring, or of a logger that was restarted. */
function turnedRound(entries: readonly Entry[]): { entries: Entry[]; skips: boolean } | undefined {
  const turn = entries.findIndex(({ file }, index) => index > 0 && file.modified < entries[index - 1].file.modified)
  if (turn < 0) return undefined
  const turned = [...entries.slice(turn), ...entries.slice(0, turn)]
  const skips = Math.abs(Number(entries[turn].counter) - Number(entries[turn - 1].counter)) > 1
  return byTime(turned).every((entry, index) => entry === turned[index]) ? { entries: turned, skips } : undefined
}

/** Other numbers look like a ring too if there are just two, if times tie, or if an old file was written late. */
function isPlainlyRing(turned: readonly Entry[], rising: readonly Entry[], isClock: boolean): boolean {
  const steps = (entries: readonly Entry[], time: 'modified' | 'created'): number[] =>
    entries.slice(1).map(({ file }, index) => file[time] - entries[index].file[time])
  if (turned.length < 3 || steps(turned, 'modified').includes(0)) return false
  const hasOwnTimes = rising.every(({ file }) => !file.packing && knowsCreation(file))
  const wasMadeInTurn = hasOwnTimes && steps(turned, 'created').every((step) => step >= 0)
  return (isClock || wasMadeInTurn) && steps(rising, 'created').some((step) => step > 0)
}

/** Whether the highest number is the newest, as with Log4j 2, and not the oldest, as with logrotate. */
function findDirection(entries: readonly Entry[], position: Position, facts: Facts): boolean {
  const files = entries.map(({ file }) => file)
  const [low, high] = [files[0], files[files.length - 1]]
  const { series, isDated } = entries[0]
  const isAppended = !isDated && /\.[a-z]\w*[-_.]#$/i.test(series)
  // Appended numbers nearly always count down, so times of creation alone do not overrule that.
  const vote = (a: FileInfo, b: FileInfo): number =>
    isAppended && a.modified === b.modified ? 0 : Math.sign(compareAges(a, b))
  const votes = files.slice(1).reduce((sum, file, index) => sum + vote(files[index], file), 0)
  const isClear = votes !== 0 && Math.abs(high.modified - low.modified) > SLACK
  const seen = isClear || low === high ? undefined : directionSeen(files, isAppended || votes === 0, position, facts)
  if (seen !== undefined) return seen
  if (votes !== 0) return votes > 0
  const isNeverRenamed = high.packing === undefined && high.changed === high.modified
  return isDated || (!isAppended && (isNeverRenamed || series.includes('-#')))
}

/** Positive if `b` is the newer by its times, negative if `a` is, and 0 if they do not tell. */
function compareAges(a: FileInfo, b: FileInfo): number {
  const lead = Math.sign(b.modified - a.modified)
  if (!a.packing && !b.packing) return lead + (a.isCreatedSure ? Math.sign(b.created - a.created) : 0)
  if (a.packing && b.packing) return lead
  // An archive may bear the time of its making, which makes it seem newer than it is.
  const [packed, plain] = a.packing ? [a, b] : [b, a]
  const keptItsTime = packed.isCreatedSure && packed.modified < packed.created
  return packed.modified < plain.modified || keptItsTime ? lead : 0
}

/** The reader's own file is newer than the one before it. With none before it, a guess is that it is the oldest. */
function directionSeen(files: FileInfo[], mayGuess: boolean, position: Position, facts: Facts): boolean | undefined {
  const { fingerprint, previous, modified } = position
  const only = (test: (file: FileInfo) => boolean): number | undefined => {
    const found = files.filter((file) => isRecent(file, position) && test(file))
    return found.length === 1 ? files.indexOf(found[0]) : undefined
  }
  if (modified === undefined) return undefined
  const own =
    only((file) => isSameFile(file, position) && facts.fits(file, fingerprint)) ??
    (fingerprint && only((file) => facts.fits(file, fingerprint)))
  if (own === undefined) return undefined
  const before = previous?.length ? only((file) => facts.fits(file, previous)) : undefined
  if (before !== undefined) return before === own ? undefined : own > before
  return mayGuess && previous === undefined && (own === 0 || own === files.length - 1) ? own === 0 : undefined
}

/** Makes one run of the runs whose names differ only in their dates. */
function joinDates(runs: readonly Entry[][]): Entry[][] {
  const dated = runs.filter(([{ isDated }]) => isDated)
  const keyed = dated.flatMap((run) => {
    const keys = run.map(({ name }) => sortKey(name))
    // What seemed a counter may be an hour, and other runs may then belong in between.
    if (keys.every((key, index) => key >= (keys[index - 1] ?? '')))
      return run.map((entry, index) => ({ run: [entry], key: keys[index] }))
    return { run, key: keys[0] }
  })
  keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
  const joined = groupBy(keyed, ({ run }) => run[0].shape).map(([, group]) => group.flatMap(({ run }) => run))
  return [...joined, ...runs.filter(([{ isDated }]) => !isDated)]
}

/** Keeps the order within each run. */
function mergeByTime(runs: readonly Entry[][]): Entry[] {
  const timed = runs.flatMap((run) => {
    let [modified, created] = [0, 0]
    return run.map((entry) => {
      modified = Math.max(modified, entry.file.modified)
      created = Math.max(created, entry.file.created)
      return { entry, file: { modified, created } }
    })
  })
  return byTime(timed).map(({ entry }) => entry)
}

function byTime<T extends { readonly file: Pick<FileInfo, 'modified' | 'created'> }>(items: readonly T[]): T[] {
  return items.toSorted(({ file: a }, { file: b }) => a.modified - b.modified || a.created - b.created)
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return [...groups]
}
