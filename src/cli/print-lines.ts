// The hot loop of `cat` and `tail`.

import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import type { Feed } from '../lines/feed.js'
import { encodeText } from '../write/text-writer.js'
import { standardOutput } from './output.js'

/** All the lines that take no I/O, so that one checkpoint serves a whole read. */
export function pollBatches(feed: Feed): string[][] | undefined {
  const batches: string[][] = []
  for (let lines = feed.pollBatch(); lines !== undefined; lines = feed.pollBatch()) batches.push(lines)
  return batches.length > 0 ? batches : undefined
}

/** Prints lines as UTF-8, each with LF. */
export function printLines(lines: string[]): void {
  lines.push('')
  const text = lines.join('\n')
  standardOutput.writeLines(lendUtf8(text) ?? encodeWithEscapes(text))
}

/** Only an escaped byte can be lacking in UTF-8, and it goes out as it came in. */
function encodeWithEscapes(text: string): Uint8Array {
  const { chunks } = encodeText(utf8, text, 'escape', { path: undefined, offset: 0, state: 0, line: 1, column: 1 })
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)
}
