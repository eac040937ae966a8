import type { Transform } from 'node:stream'
import type { LineStreamOptions } from '../lines/options.js'
import { Inbox } from '../texts/inbox.js'
import { nodeTransform } from './node-transform.js'
import { readLines } from './read-lines.js'

/**
 * A Node `Transform` from bytes to lines, in object mode on its readable side. It fails only once every good line
 * before the error has been read from it.
 *
 * ```ts
 * await pipeline(createReadStream('log.gz'), createGunzip(), createLineStream(), consume)
 * ```
 */
export function createLineStream(options: LineStreamOptions = {}): Transform {
  const inbox = new Inbox()
  const batches = readLines(inbox, options).batches()
  return nodeTransform(inbox, batches, { readableObjectMode: true, signal: options.signal })
}
