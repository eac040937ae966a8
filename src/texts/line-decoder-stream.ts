import type { LineStreamOptions } from '../lines/options.js'
import { readLines } from '../lines/read-lines.js'
import { WebTransform } from './web-transform.js'

/**
 * A web transform stream from bytes to lines. It fails only once every good line before the error has been read.
 *
 * ```ts
 * for await (const line of response.body.pipeThrough(new LineDecoderStream({ encoding: 'euc-kr' }))) console.log(line)
 * ```
 */
export class LineDecoderStream extends WebTransform<Uint8Array, string> {
  constructor(options: LineStreamOptions = {}) {
    super((inbox) => readLines(inbox, options).batches(), options?.signal)
  }
}
