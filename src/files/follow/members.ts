// Which of the files beside a plain path belong to its log. A name such as `app-2.log` may be another process's, so a
// shape of name counts only if nothing else is named so, or once the log's own file has been seen to go there.

import { basename, dirname, extname } from 'node:path'
import { type Facts, type FileInfo, isRecent, isSameFile, type Listing, type Position, SECOND } from './listing.js'
import {
  compareNames,
  hasId,
  isTemporary,
  mayBeReused,
  parseName,
  patternFor,
  shapeOf,
  stampOf,
  withoutIds,
} from './names.js'
import { hasOvertaken } from './order.js'

/** A counter is never further than this from ours, beyond the count of the files. A process id is. */
const COUNTER_REACH = 100

export interface Members {
  readonly files: readonly FileInfo[]
  /** The reader's file, if it has left the path. It may have a name that makes it no member. */
  readonly moved: FileInfo | undefined
  /** The name of the live file that has a number, if the path is a link to it. */
  readonly target: FileInfo | undefined
  readonly shape: string | undefined
  readonly passedOver: PassedOver | undefined
}

/** Files that may lie between the reader's and the live one, and are not read. */
export interface PassedOver {
  readonly problem: string
  readonly pattern: string
  /** There is no live file, so the reader stays where it is, and every later plan will find more of them. */
  readonly goesOn: boolean
}

/** Whether a name in one of the log's directories is that of a rotated file. `shape` is the one that has been seen. */
export function rotatedNames(aliases: readonly string[], shape: string | undefined): (name: string) => boolean {
  const logNames = aliases.map((alias) => basename(alias))
  // A link that is moved on from one dated file to the next stands for all of them.
  const dated = logNames.slice(1).filter((name) => parseName(name).isDated)
  const shapes = [...dated.map((name) => parseName(name).shape), ...(shape === undefined ? [] : [shape])]
  const starts = shapes.map((known) => known.slice(0, known.indexOf('#')))
  return (name) => {
    if (starts.some((start) => name.startsWith(start)) && shapes.includes(shapeOf(name, logNames[0]) ?? '')) return true
    return logNames.some((logName) => {
      const added = stampOf(name, logName)
      if (added === undefined || /^\d/.test(added.stamp)) return false
      return added.isAppended || (shape === undefined && !/^.\d{1,5}$/.test(added.stamp))
    })
  }
}

export function membersOf(listing: Listing, aliases: readonly string[], position: Position, facts: Facts): Members {
  const { live } = listing
  const { held, fingerprint, previous } = position
  const logName = basename(aliases[0])
  const isOurs = (file: FileInfo): boolean =>
    held ? file.inode === held.inode : isSameFile(file, position) && facts.fits(file, fingerprint)
  const isAtPath = live !== undefined && (position.inode === undefined ? facts.fits(live, fingerprint) : isOurs(live))
  // A checkpoint of version 0.1.0 has no shape, but its previous file may show one.
  const lacksShape =
    previous &&
    !position.watched &&
    !position.shape &&
    !listing.files.some((file) => file.modified === previous.modified)
  const isNear = isAtPath || listing.files.some((file) => isOurs(file) && stampOf(nameOf(file), logName))
  const all = isNear && !lacksShape ? listing.files : facts.neighbours()
  const others = all.filter((file) => file.inode !== live?.inode)

  const moved = isAtPath ? undefined : (others.find(isOurs) ?? findCopy(others, listing, aliases, position, facts))
  const hasPrevious = (file: FileInfo): boolean =>
    !!previous?.length && !!stampOf(nameOf(file), logName) && facts.fits(file, previous) && !facts.fits(live, previous)
  const proof = moved ?? (lacksShape ? others.find(hasPrevious) : undefined)
  const target = live && targetOf(live, all, aliases)
  const shape = (proof && shapeFrom(proof, target, logName)) ?? position.shape
  const isRotated = rotatedNames(aliases, shape)
  const hasPlace = moved && (moved.packing || (target && stampOf(nameOf(target), nameOf(moved))))
  const reach = others.length + COUNTER_REACH
  const files = others.filter(
    (file) =>
      (isRotated(nameOf(file)) || (hasPlace && file.plainPath === moved?.plainPath)) &&
      !(proof && isFarFrom(file, proof, reach, logName)) &&
      !(live && isAfterLive(file, target ?? live, target !== undefined, moved)),
  )
  // While the path is missing, it may be a link on its way to a name that shows the rule.
  const hasRule =
    moved !== undefined &&
    ((live === undefined && nameOf(moved) !== logName) || isRuled(nameOf(moved), target, logName))
  const passedOver =
    isAtPath || hasRule
      ? undefined
      : findPassedOver(others, files, moved, listing, target?.path ?? aliases[0], position)
  return { files, moved, target, shape, passedOver }
}

/** The file that a logger seems to have left the reader's for. `siblings` have names that it might go on to. */
export function findSuccessor(own: FileInfo, siblings: readonly FileInfo[], facts: Facts): FileInfo | undefined {
  return siblings.find((file) => {
    if (file.inode === own.inode || file.plainPath === own.plainPath || file.modified < own.modified) return false
    // A logger creates its next file as it leaves ours. One that was there while ours was written is another's.
    const wasThere = file.isCreatedSure && file.created < own.modified - SECOND
    const isLongAfter = file.created > own.modified + SECOND
    if (dirname(file.path) !== dirname(own.path))
      return !wasThere && (isLongAfter || compareNames(file.path, own.path) > 0)
    const isStamped = stampOf(withoutIds(nameOf(file)), nameOf(own)) ?? stampOf(nameOf(file), nameOf(own))
    if (!isStamped && (hasId(nameOf(own)) || hasId(nameOf(file))))
      return !wasThere && !file.packing && file.created >= own.created
    if (mayBeReused(nameOf(own)) && !isStamped)
      return file.modified > own.modified || compareNames(nameOf(file), nameOf(own)) > 0
    const { isDated, base } = parseName(nameOf(file))
    if (wasThere) return false
    // An archive of the live file is newer than that, if nothing has been written since.
    if (isStamped) {
      const isPrompt = file.size === 0 && file.created > own.created && !nameOf(file).startsWith(nameOf(own))
      return !file.packing && (isPrompt || hasOvertaken(file, own, facts))
    }
    return compareNames(isDated ? base : nameOf(file), nameOf(own)) > 0 || isLongAfter
  })
}

function nameOf({ plainPath }: FileInfo): string {
  return basename(plainPath)
}

/** The archive or the copy of the reader's file. What the live file starts with too may be a header, and shows nothing. */
function findCopy(
  others: readonly FileInfo[],
  { live }: Listing,
  aliases: readonly string[],
  position: Position,
  facts: Facts,
): FileInfo | undefined {
  const { held, fingerprint } = position
  if (held ? held.size === 0 : !fingerprint?.length || facts.fits(live, fingerprint)) return undefined
  const isRotated = rotatedNames(aliases, position.shape)
  const isLikely = (file: FileInfo): boolean => file.packing !== undefined || isRotated(nameOf(file))
  const candidates = others
    .filter((file) => isRecent(file, position) && (isLikely(file) || stampOf(nameOf(file), basename(aliases[0]))))
    .sort((a, b) => Number(isRotated(nameOf(b))) - Number(isRotated(nameOf(a))) || a.modified - b.modified)
  return candidates.find((file) =>
    held ? facts.isStartOf(held, file) && facts.isStartOf(file, held) : facts.fits(file, fingerprint),
  )
}

function targetOf(live: FileInfo, all: readonly FileInfo[], aliases: readonly string[]): FileInfo | undefined {
  const hardLink = all.find(
    ({ inode, path }) => inode === live.inode && !aliases.includes(path) && /\d/.test(basename(path)),
  )
  const path = aliases.length > 1 ? aliases[aliases.length - 1] : hardLink?.path
  return path === undefined ? undefined : { ...live, path, plainPath: path }
}

/** A link may also have moved from a bare name to the first with a number, as from `app.log` to `app1.log`. */
function shapeFrom(proof: FileInfo, target: FileInfo | undefined, logName: string): string | undefined {
  const isBare = target && stampOf(nameOf(target), nameOf(proof))
  return shapeOf(nameOf(isBare ? target : proof), logName)
}

/** Whether the name is one that a rotator makes, so that all the files of its shape are all the files of the log. */
function isRuled(name: string, target: FileInfo | undefined, logName: string): boolean {
  if (stampOf(name, logName) || parseName(name).isDated) return true
  if (target === undefined) return false
  const shape = shapeOf(name, logName)
  const targetName = nameOf(target)
  return (
    !!(stampOf(name, targetName) ?? stampOf(targetName, name)) || (!!shape && shape === shapeOf(targetName, logName))
  )
}

function isFarFrom(file: FileInfo, proof: FileInfo, reach: number, logName: string): boolean {
  const [own, other] = [parseName(nameOf(proof)), parseName(nameOf(file))]
  if (own.isDated || own.series !== other.series || stampOf(nameOf(file), logName)?.isAppended) return false
  return Number(own.counter) < 100_000 && Math.abs(Number(own.counter) - Number(other.counter)) > reach
}

/** A logger moves its link only after it has begun the next file, and a path with a date has later days beside it. */
function isAfterLive(file: FileInfo, live: FileInfo, isLink: boolean, moved: FileInfo | undefined): boolean {
  const own = parseName(nameOf(live))
  if (!isLink && !own.isDated) return false
  const isLater = (other: FileInfo): boolean => {
    const { shape, base } = parseName(nameOf(other))
    return (
      shape === own.shape && (isLink ? compareNames(nameOf(other), nameOf(live)) : compareNames(base, own.base)) > 0
    )
  }
  return isLater(file) && !(live.isCreatedSure && file.created < live.created) && !(moved && isLater(moved))
}

/** Looks for files that were written after the reader's and before the live one, under names like that of the reader's. */
function findPassedOver(
  others: readonly FileInfo[],
  members: readonly FileInfo[],
  moved: FileInfo | undefined,
  { live }: Listing,
  path: string,
  position: Position,
): PassedOver | undefined {
  const since = moved?.packing ? position.modified : (moved?.modified ?? position.modified)
  if (since === undefined || position.inode === undefined) return undefined
  const [logName, ownName] = [basename(path), basename(moved?.plainPath ?? path)]
  const isAlike = (name: string): boolean =>
    name.startsWith(logName) ||
    (extname(name) === extname(ownName) &&
      (moved !== undefined || name.includes('.')) &&
      (name.slice(0, 3) === ownName.slice(0, 3) || name.length === ownName.length))
  const isBetween = (file: FileInfo): boolean => {
    if (file.modified < since || (file.isCreatedSure && file.created < since - SECOND)) return false
    return live === undefined || file.packing !== undefined || file.modified <= live.modified
  }
  const known = new Set([...members, moved])
  const passed = others.filter(
    (file) =>
      file.size > 0 && !known.has(file) && isBetween(file) && isAlike(nameOf(file)) && !isTemporary(nameOf(file)),
  )
  if (passed.length === 0) return undefined
  const pattern = patternFor(path, passed[0].plainPath)
  return {
    problem: `${namesOf(passed)} may hold lines of this log that are not read`,
    pattern,
    goesOn: live === undefined,
  }
}

export function namesOf(files: readonly FileInfo[]): string {
  const names = files.slice(0, 5).map(({ path }) => basename(path))
  return names.join(', ') + (files.length > names.length ? ` and ${files.length - names.length} more` : '')
}
