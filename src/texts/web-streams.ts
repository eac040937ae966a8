// The web's transform streams. Their work is in web-pair.ts, which Node loads only when the first one is made.
import type { LineStreamOptions } from '../lines/options.js'
import { readLines } from '../lines/read-lines.js'
import type { EncodeOptions } from '../write/options.js'
import type { DecodeOptions } from './decode.js'
import { decodeStage, encodeStage } from './text-stages.js'
import { createWebPair, type Start } from './web-pair.js'

/** A web transform stream over an iterator that pulls from an inbox. It fails only once every result has been read. */
class WebTransform<In, Out> {
  readonly readable: ReadableStream<Out>
  readonly writable: WritableStream<In>

  constructor(start: Start<In>, signal?: AbortSignal) {
    const { readable, writable } = createWebPair<In, Out>(start, signal)
    this.readable = readable
    this.writable = writable
  }
}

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
