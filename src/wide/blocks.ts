// Text from the core reader, in blocks: many lines, or part of a long one.
import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import type { Cursor } from './cursor.js'
import { inspect, stepOn } from './deliver/closer-look.js'
import type { WideReader } from './reader.js'

/** A shorter line is kept whole, so that the choice of an encoding can still read it again. */
const LONG_LINE = 16 * 1024

/**
 * As much text as is at hand, terminators included. It needs `keepEnds`. A line is cut only if no policy can want it
 * whole. `mayDrop` says that an `onInvalid` function may.
 */
export function nextBlock(reader: WideReader, mayDrop = false): string | undefined {
  while (!reader.offerPlainLines()) {
    const line = stepOn(reader)
    if (typeof line === 'string') return line
    // A string of several runs would be slow to make.
    if ((reader.line?.text.length ?? 0) >= LONG_LINE && !mayDrop && mayCut(reader, line === undefined))
      return takePartial(reader)
    if (line === undefined) return undefined
  }
  return takeText(reader.cursor)
}

/** One line or more as one text, with `newline` after each. It needs `keepEnds` to be off. */
export function nextJoined(reader: WideReader, newline = '\n'): string | undefined {
  const { cursor } = reader
  while (!reader.offerPlainLines()) {
    const line = stepOn(reader)
    if (line !== null) return line === undefined ? line : line + newline
  }
  return newline === '\n' && endInLineFeeds(cursor) ? takeText(cursor) : cursor.takeAll([]).join(newline) + newline
}

/** Delivers the text of the unfinished line, and moves past it. */
export function takePartial(reader: WideReader): string {
  const { line } = reader
  if (line?.fate !== 'delivered') return ''
  if (!line.empty) inspect(reader, line, undefined)
  return reader.release(line)
}

/** All the plain lines as one text, with their terminators. */
function takeText(cursor: Cursor): string {
  const { text, bounds } = cursor.list
  const start = bounds[cursor.next]
  cursor.next = cursor.limit
  return text.slice(start, bounds[cursor.limit])
}

/** Whether a lone LF follows each plain line in the text. */
function endInLineFeeds({ list: { text, bounds }, next, limit }: Cursor): boolean {
  let at = next
  while (at < limit && bounds[at + 2] === bounds[at + 1] + 1 && text.charCodeAt(bounds[at + 1]) === LINE_FEED) at += 2
  return at === limit
}

function mayCut({ settings, choice, cursor, line }: WideReader, isStarved: boolean): boolean {
  const { onInvalid, onOverflow, fallback, tidy } = settings
  if (onInvalid === 'skip-line' || onOverflow !== 'throw' || (fallback !== undefined && !fallback.singleByte))
    return false
  // The error that comes next has the text in its `partial`.
  if (cursor.run.damage.stopped) return false
  // Litter is known only by the end of the input.
  if (tidy) return isStarved && (line?.tail.slice(-1) ?? '') > '\x1a'
  return isStarved || line?.columnsTaken !== 0 || !(choice.unconfirmed || choice.undecided)
}
