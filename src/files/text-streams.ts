import type { Transform } from 'node:stream'
import type { DecodeOptions } from '../texts/decode.js'
import { Inbox } from '../texts/inbox.js'
import { decodeStage, encodeStage } from '../texts/text-stages.js'
import type { EncodeOptions } from '../write/options.js'
import { nodeTransform } from './node-transform.js'

/**
 * A Node `Transform` from bytes to strings. It fails only once all the text before the error has been read from it.
 *
 * ```ts
 * await pipeline(createReadStream('orders.csv'), createDecodeStream('shift_jis'), process.stdout)
 * ```
 */
export function createDecodeStream(options: string | DecodeOptions = {}): Transform {
  const inbox = new Inbox()
  // With an encoding of its own, the stream hands strings on as they are.
  return nodeTransform(inbox, decodeStage(inbox, options), { encoding: 'utf8' })
}

/**
 * A Node `Transform` from strings to bytes. A surrogate pair or a combining sequence may be cut between chunks.
 *
 * ```ts
 * await pipeline(rows, createEncodeStream('shift_jis'), response)
 * ```
 */
export function createEncodeStream(options: string | EncodeOptions = {}): Transform {
  const inbox = new Inbox<string>()
  return nodeTransform(inbox, encodeStage(inbox, options), {})
}
