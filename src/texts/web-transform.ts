import { createWebPair, type Start } from './web-pair.js'

/** A web transform stream over an iterator that pulls from an inbox. It fails only once every result has been read. */
export class WebTransform<In, Out> {
  readonly readable: ReadableStream<Out>
  readonly writable: WritableStream<In>

  constructor(start: Start<In>, signal?: AbortSignal) {
    const { readable, writable } = createWebPair<In, Out>(start, signal)
    this.readable = readable
    this.writable = writable
  }
}
