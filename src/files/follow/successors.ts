// The links that come after a mark's own.

import { basename } from 'node:path'
import type { Task } from '../../sources/task.js'
import type { Holder } from './holder.js'
import { type Link, newLink, type Previous } from './link.js'
import { type Rotated, skipsNumber } from './listing.js'
import type { Look } from './look.js'
import { describe } from './previous.js'
import { before, type Survey } from './survey.js'

/** A rotator truncates a file within this time of copying it. */
const COPYING_MS = 10 * 60 * 1000

/** The rotated files after the holder. `emptied` is the mark's own file, if it has been truncated. */
export function* rotatedAfter(survey: Survey, holder: Holder, emptied: Look | undefined): Task<Rotated[]> {
  const { live, rotated, shelf } = survey
  if (live && holder.at === live) return []
  const place = rotated.indexOf(holder.at as Rotated)
  const files = place >= 0 ? rotated.slice(place + 1) : unreadAfter(survey, holder, emptied)
  // The next copy may have been made, and the file not yet truncated.
  const newest = files.at(-1)
  const mayBeEarly = newest && !newest.packing && Date.now() - newest.modified / 1000 < COPYING_MS
  const isEarly = mayBeEarly && emptied === live && (yield* shelf.isStartOf(newest, yield* shelf.get(live)))
  return isEarly ? files.slice(0, -1) : files
}

/** For a holder with no place among the rotated files. */
function unreadAfter({ mark, unread, dated }: Survey, { rivals = [] }: Holder, emptied: Look | undefined): Rotated[] {
  // An empty file may be the holder's own copy, just begun.
  const files = dated ? unread.filter((found) => found.size > 0 && !rivals.includes(found)) : []
  const [first] = files
  // The reader got further than the copy did, with lines that were written between the copy and the truncation.
  const isShortCopy =
    emptied && first && first.modified <= (mark.modified ?? 0) && (first.packing || first.size < mark.offset)
  return isShortCopy ? files.slice(1) : files
}

/** Opens the files and then the live one. What is missing on the way becomes a warning of the next link. */
export function* linkUp(
  survey: Survey,
  files: readonly Rotated[],
  start: { readonly at: Look | undefined; readonly previous: Previous | undefined },
  emptied: Look | undefined,
): Task<Link[]> {
  const { live, rotated, shelf } = survey
  const copies = emptied ? before(files, emptied, survey) : []
  const links: Link[] = []
  let { at, previous } = start
  let gaps: string[] = []
  for (const found of live ? [...files, live] : files) {
    const older = rotated.find((other) => other === at)
    const isNext = found !== live || older === rotated.at(-1)
    if (older && isNext && skipsNumber(older, found)) gaps.push(`the file after ${basename(older.path)} is missing`)
    const file = yield* shelf.open(found)
    if (typeof file !== 'string') {
      const truncated = copies.includes(found as Rotated)
      const head = found === live ? yield* shelf.headOf(found) : undefined
      links.push({
        ...newLink(file),
        identity: truncated ? survey.mark : found,
        at: found,
        previous,
        truncated,
        gaps,
        head,
      })
      gaps = []
    } else gaps.push(`the rotated file ${basename(found.path)} cannot be read (${file}), so its lines are left out`)
    previous = (yield* describe(found, yield* shelf.get(found))) ?? previous
    at = found
  }
  return links
}
