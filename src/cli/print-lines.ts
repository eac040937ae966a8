// The hot loop of `cat` and `tail`.

import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import type { Driver } from '../lines/driver.js'
import { encode } from '../texts/encode.js'
import { nextJoined } from '../wide/blocks.js'
import { standardOutput } from './output.js'

/** Less text than this is not worth encoding by itself. */
const LEAST_UNITS = 8 * 1024

/**
 * Prints all the lines that take no I/O as UTF-8, each with LF, so that one checkpoint serves a whole read. Calls `before`
 * first, if there are any. Returns whether there were.
 */
export function printLinesAtHand(driver: Driver, before: () => void): boolean {
  let text = gather(driver)
  if (text === '') return false
  before()
  for (; text !== ''; text = gather(driver)) standardOutput.writeLines(lendUtf8(text) ?? encodeWithEscapes(text))
  return true
}

function gather(driver: Driver): string {
  let text = ''
  while (text.length < LEAST_UNITS) {
    const lines = driver.pollWith(nextJoined)
    if (lines === undefined) break
    text += lines
  }
  return text
}

/** Only an escaped byte can be lacking in UTF-8, and it goes out as it came in. */
function encodeWithEscapes(text: string): Uint8Array {
  return encode(text, { onInvalid: 'escape' })
}
