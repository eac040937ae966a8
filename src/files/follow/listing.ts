import { basename, dirname, join } from 'node:path'
import type { Task } from '../../sources/task.js'
import { aliasesOf, type Look, look, namesIn } from './look.js'
import { parseRotatedName, type RotatedName, withoutDate } from './names.js'

export type Rotated = Look & RotatedName

/** The files of a log, as their names and times show them. */
export interface Listing {
  /** The file at the log's path. */
  readonly live: Look | undefined
  /** The oldest first. */
  readonly rotated: readonly Rotated[]
  readonly directories: readonly string[]
  /** Rotated names that led to no file: broken links, or files that were renamed while they were being listed. */
  readonly missing: readonly string[]
}

/** A date that starts with its year, or seconds since 1970. */
const SORTABLE_DATE = /^(19\d\d|20\d\d|\d{10}$|\d{13}$)/
/** Files that were compressed in one go have times in any order, within about this many microseconds. */
const PACKING_SLACK = 1_000_000

/** Looks beside the path, beside what it links to, and in one more directory. */
export function* list(path: string, elsewhere: string | undefined): Task<Listing> {
  const aliases = yield* aliasesOf(path)
  const live = yield* look(path)
  const names = aliases.map((alias) => basename(alias))
  const logNames = new Set([...names, ...names.slice(1).map(withoutDate)])
  const directories = [...new Set([...aliases.map(dirname), ...(elsewhere === undefined ? [] : [elsewhere])])]
  const schemes = new Map<string, Map<string, Rotated>>()
  const missing: string[] = []
  for (const directory of directories) {
    for (const name of yield* namesIn(directory)) {
      const [parsed] = [...logNames].flatMap((logName) => parseRotatedName(name, logName) ?? [])
      const found = parsed && (yield* look(join(directory, name)))
      if (parsed && !found) missing.push(name)
      if (!found?.isFile || found.inode === live?.inode) continue
      const scheme = join(directory, parsed.scheme)
      const files = schemes.get(scheme) ?? new Map<string, Rotated>()
      schemes.set(scheme, files)
      // While a file is being compressed, both forms are there, and only the plain one is whole.
      if (parsed.packing === undefined || !files.has(parsed.stamp))
        files.set(parsed.stamp, { ...found, ...parsed, scheme })
    }
  }
  const rotated = mergeByTime([...schemes.values()].map((files) => inOrder([...files.values()])))
  // One file is enough to show that the file system keeps times of creation.
  const isCreatedSure = [live, ...rotated].some((found) => found?.isCreatedSure)
  return {
    live: live && { ...live, isCreatedSure },
    rotated: rotated.map((found) => ({ ...found, isCreatedSure })),
    directories,
    missing,
  }
}

/** Whether no rotation came between two listings. */
export function isSameListing(a: Listing, b: Listing): boolean {
  const summary = ({ live, rotated, missing }: Listing): string =>
    JSON.stringify([live?.inode, missing, rotated.map(({ path, inode, size }) => [path, inode, size === 0])])
  return summary(a) === summary(b)
}

/**
 * Whether the numbers show that a file is missing between these two. A rotator renames the oldest file first, so a number
 * is free for a moment, but only until the newer file has moved too.
 */
export function skipsNumber(older: Rotated, newer: Rotated | Look): boolean {
  if (older.counter === undefined) return false
  if (!('scheme' in newer)) return older.counter === 2 && newer.created >= older.changed
  const step = Math.abs(older.counter - (newer.counter ?? 0))
  return newer.scheme === older.scheme && step > 1 && newer.changed >= older.changed
}

/** Names come before times, which a late writer or a compressor may have changed. */
function inOrder(files: Rotated[]): Rotated[] {
  files.sort((a, b) => compareStamps(a.stamp, b.stamp))
  if (files[0].counter !== undefined) return countsUp(files) ? files : files.reverse()
  return files.every(({ stamp }) => SORTABLE_DATE.test(stamp)) ? files : files.sort((a, b) => a.modified - b.modified)
}

function compareStamps(a: string, b: string): number {
  const [first, second] = [a, b].map((stamp) => stamp.replace(/\d+/g, (digits) => digits.padStart(20, '0')))
  return first < second ? -1 : Number(first > second)
}

/** logrotate gives the oldest file the highest number. Log4j 2 gives it the lowest, which all the times must show. */
function countsUp(files: readonly Rotated[]): boolean {
  const isLater = (file: Rotated, before: Rotated): boolean =>
    file.created >= before.created &&
    file.modified >= before.modified + (file.packing || before.packing ? PACKING_SLACK : 0)
  const inStep = files.slice(1).every((file, index) => isLater(file, files[index]))
  return inStep && files[0].modified < files[files.length - 1].modified
}

/** Keeps the order within each scheme. */
function mergeByTime(schemes: readonly Rotated[][]): Rotated[] {
  const timed = schemes.flatMap((files) => {
    let time = 0
    return files.map((file) => {
      time = Math.max(time, file.modified)
      return { file, time }
    })
  })
  return timed.sort((a, b) => a.time - b.time).map(({ file }) => file)
}
