// Text from the core reader, a character at a time, and the other moves of stdio.

import type { Cursor } from './cursor.js'
import type { Position } from './decode/run.js'
import { advance, skipLitter, stepOn } from './deliver/closer-look.js'
import type { Line } from './deliver/line.js'
import type { WideReader } from './reader.js'

/** One code point. */
export function nextChar(reader: WideReader): string | undefined {
  const { cursor } = reader
  reader.done = false
  if (reader.line?.empty === false && reader.line.fate === 'delivered') reader.reread(reader.line)
  for (;;) {
    const line = reader.openLine()
    skipLitter(reader, line)
    const { index, run } = cursor
    if (line.fate !== 'delivered') {
      const kept = stepOn(reader)
      if (kept === undefined) return undefined
      if (kept !== null) reader.seek({ ...reader.position(), pending: kept }, reader.lineCount - 1)
    } else if (!line.empty) {
      // What stands for a bad sequence is read as pushback is.
      const position = cursor.position()
      const pending = line.take(cursor)
      reader.restart({ ...position, pending })
      line.take(cursor)
    } else if (run.records && cursor.hasLineEnd && index === cursor.end) reader.closeLine(line)
    else if (index < Math.min(run.text.length, cursor.findMark())) return takeChar(reader, line)
    else {
      const outcome = advance(reader, line, index)
      reader.done = outcome === 'end'
      if (outcome !== 'moved') return undefined
    }
  }
}

/** Steps back to `position`, which is one character before the present one. */
export function stepBack(reader: WideReader, position: Position, lineCount: number, columnsTaken: number): void {
  reader.seek(position, lineCount)
  reader.openLine().columnsTaken = columnsTaken
}

/** Passes the rest of the line, whatever is in it, and lends its bytes. */
export function skipLine(reader: WideReader): Uint8Array | undefined {
  const line = reader.openLine()
  const { offset } = line.start.locate()
  line.fate = 'skipped'
  line.kept = undefined
  while (reader.line === line) {
    if (stepOn(reader) !== undefined) continue
    // A BOM or shift sequences at the end make no line, but they are bytes all the same.
    const { end } = reader.cursor.run
    if (!reader.done || end.offset === offset) return undefined
    reader.seek(end, reader.lineCount)
  }
  return reader.window.view(offset, reader.position().offset)
}

/** Forgets what has been worked out about the unfinished line, so that the next call starts on it afresh. */
export function startOver(reader: WideReader): void {
  const { line } = reader
  if (line === undefined) return
  if (line.fate === 'skipped') line.fate = 'delivered'
  reader.recovery.reset()
  reader.reread(line)
}

function takeChar(reader: WideReader, line: Line): string {
  const { cursor } = reader
  const { index, run, hasLineEnd } = cursor
  const isTerminator = hasLineEnd && index === cursor.end
  const char = cursor.pass(index + ((run.text.codePointAt(index) as number) > 0xffff ? 2 : 1))
  line.take(cursor)
  line.columnsTaken++
  if (isTerminator && char === cursor.terminator) reader.closeLine(line)
  // Another terminator may start inside this one, so the lines are cut again.
  else if (isTerminator && !shortenTerminator(cursor)) reader.reread(line)
  return char
}

/** For a cursor that has entered a terminator: makes its rest the terminator, if that is one. */
function shortenTerminator({ list, next, index }: Cursor): boolean {
  const isRest = list.matchAt(index) === list.bounds[next + 2] - index
  if (isRest) list.bounds[next + 1] = index
  return isRest
}
