// The hot loop of `cat` and `tail`.

import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import type { Driver } from '../lines/driver.js'
import { encode } from '../texts/encode.js'
import { nextJoined } from '../wide/blocks.js'
import { stepOn } from '../wide/deliver/closer-look.js'
import type { WideReader } from '../wide/reader.js'
import { standardOutput } from './output.js'

/** Less text than this is not worth encoding by itself. */
const LEAST_UNITS = 8 * 1024

/**
 * Prints all the lines that take no I/O as UTF-8, each with LF, so that one checkpoint serves a whole read. Calls `before`
 * first, if there are any. Returns whether there were.
 */
export function printLinesAtHand(driver: Driver, reverse: boolean, before: () => void): boolean {
  let text = gather(driver, reverse)
  if (text === '') return false
  before()
  for (; text !== ''; text = gather(driver, reverse))
    standardOutput.writeLines(lendUtf8(text) ?? encodeWithEscapes(text))
  return true
}

/** Passes up to `count` of the lines at hand, whatever is in them, and returns how many. */
export function skipLines(reader: WideReader, count: number): number {
  const { cursor, lineCount } = reader
  for (let left = count; left > 0; left = count - (reader.lineCount - lineCount)) {
    if (reader.offerPlainLines()) cursor.next = Math.min(cursor.limit, cursor.next + 2 * left)
    else {
      // No policy applies to either kind of line. Once it is known to be one, its bytes need not be kept.
      const line = reader.openLine()
      line.fate = line.empty && line.fate !== 'long' ? 'skipped' : 'long'
      if (stepOn(reader) === undefined) break
    }
  }
  return reader.lineCount - lineCount
}

function gather(driver: Driver, reverse: boolean): string {
  let text = ''
  while (text.length < LEAST_UNITS) {
    const lines = reverse ? joined(driver.pollBatch()) : driver.pollWith(nextJoined)
    if (lines === undefined) break
    text += lines
  }
  return text
}

function joined(lines: readonly string[] | undefined): string | undefined {
  return lines && `${lines.join('\n')}\n`
}

/** Only an escaped byte can be lacking in UTF-8, and it goes out as it came in. */
function encodeWithEscapes(text: string): Uint8Array {
  return encode(text, { onInvalid: 'escape' })
}
