import type { Checkpoint } from '../../errors/checkpoint.js'
import type { Task } from '../../sources/task.js'
import { passLines } from '../../wide/lines.js'
import type { Driver } from '../driver.js'
import type { Origin, Surveyor } from './line-start.js'

/** The start of the input, the line starts that cut it into parts of about equal size, and its end. */
export function* findCuts(surveyor: Surveyor, origin: Origin, size: number, parts: number): Task<Checkpoint[]> {
  const { first, codec } = origin
  const end = { ...first, offset: size }
  const scan = surveyor.canSeek(codec) ? undefined : surveyor.driver(first)
  const cuts = [first]
  for (let part = 1; part < parts; part++) {
    const target = Math.ceil((size * part) / parts)
    const last = cuts[part - 1]
    const cut =
      last.offset >= target ? last : yield* scan ? scanTo(scan, target) : surveyor.lineStartAfter(origin, target)
    // The file may have grown since its size was taken.
    cuts.push(cut === undefined || cut.offset >= size ? end : cut)
  }
  return [...cuts, end]
}

/** Reads on to the first line start at or after `target`. `undefined` if the input ends first. */
function scanTo(driver: Driver, target: number): Task<Checkpoint | undefined> {
  return driver.pull((reader) => {
    // Working out the offset of each line is slow, and needless until the window reaches the target.
    if (reader.window.end < target) passLines(reader)
    while (reader.position().offset < target) if (driver.poll() === undefined) return undefined
    return driver.checkpoint()
  })
}
