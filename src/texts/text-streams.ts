import type { EncodeOptions } from '../write/options.js'
import type { DecodeOptions } from './decode.js'
import { decodeStage, encodeStage } from './text-stages.js'
import { WebTransform } from './web-transform.js'

/**
 * A web transform stream from bytes to text. It fails only once all the text before the error has been read.
 *
 * ```ts
 * for await (const text of response.body.pipeThrough(new DecodeStream('euc-kr'))) console.log(text)
 * ```
 */
export class DecodeStream extends WebTransform<Uint8Array, string> {
  constructor(options: string | DecodeOptions = {}) {
    super((inbox) => decodeStage(inbox, options))
  }
}

/**
 * A web transform stream from text to bytes. A surrogate pair or a combining sequence may be cut between chunks.
 *
 * ```ts
 * const response = new Response(rows.pipeThrough(new EncodeStream('shift_jis')))
 * ```
 */
export class EncodeStream extends WebTransform<string, Uint8Array> {
  constructor(options: string | EncodeOptions = {}) {
    super((inbox) => encodeStage(inbox, options))
  }
}
