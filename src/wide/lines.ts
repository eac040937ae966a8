// Text from the core reader, as lines.
import { inspect, stepOn } from './deliver/closer-look.js'
import type { WideReader } from './reader.js'

export function nextLine(reader: WideReader): string | undefined {
  while (!reader.offerPlainLines()) {
    const line = stepOn(reader)
    if (line !== null) return line
  }
  return reader.cursor.take()
}

/** Reads on through all the lines at hand, and makes no strings of the plain ones. */
export function passLines(reader: WideReader): void {
  const { cursor } = reader
  do while (reader.offerPlainLines()) cursor.next = cursor.limit
  while (stepOn(reader) !== undefined)
}

/** For a reader that waits for the rest of a line. Bytes that were appended to UTF-16 would never end it, so it warns now. */
export function inspectUnfinished(reader: WideReader): void {
  const { line, choice } = reader
  if (line?.empty === false && choice.codec.unitBytes === 2) inspect(reader, line, undefined)
}
