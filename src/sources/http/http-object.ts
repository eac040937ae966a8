import { codeOf } from '../../errors/coded-error.js'
import { describeChange } from '../object-change.js'
import { Backoff } from './backoff.js'
import { changedError, connectionSetback, rangeError, statusError } from './errors.js'
import { Exchange } from './exchange.js'
import { EMPTY, type Extent, lacksSize, readExtent } from './extent.js'
import { Overlap } from './overlap.js'
import type { Target } from './target.js'

/** The look after the last byte only confirms what has been read, so it is not worth a long wait. */
const RECHECK_RETRIES = 2

/** One version of an object on a server: the one that the first response was of. */
export class HttpObject {
  /** What the first response said. Every later one must agree. */
  private first: Extent | undefined
  /** That of the latest download. */
  private overlap: Overlap | undefined
  /** The first bytes, as they first came. */
  private head: Uint8Array = new Uint8Array(0)
  private readonly target: Target

  constructor(target: Target) {
    this.target = target
  }

  /** Asks for one byte, as a presigned URL refuses HEAD. */
  async identify(signal: AbortSignal | undefined): Promise<Extent> {
    if (this.first === undefined) for await (const _ of this.download(0, 1, signal));
    return this.first as Extent
  }

  /**
   * How the object differs from what was read. A server that sends a file while it is rewritten in place cannot take
   * back its headers. The first bytes are compared too, as an ETag may be made of a time in whole seconds.
   */
  async findChange(signal: AbortSignal): Promise<string | undefined> {
    const { head, target } = this
    let offset = 0
    try {
      for await (const bytes of this.download(0, head.length, signal, Math.min(target.retries, RECHECK_RETRIES))) {
        if (bytes.some((byte, index) => byte !== head[offset + index])) return 'in its first bytes'
        offset += bytes.length
      }
    } catch (error) {
      if (codeOf(error) === 'ERR_SOURCE_CHANGED') return (error as { how: string }).how
      // A presigned URL may have expired during the read, which is no sign of a change.
      target.init.signal?.throwIfAborted()
    }
    return undefined
  }

  /** The bytes from `start` up to `end`, in as many requests as it takes. */
  async *download(
    start: number,
    end: number,
    signal: AbortSignal | undefined,
    retries = this.target.retries,
  ): AsyncGenerator<Uint8Array> {
    const signals = [signal, this.target.init.signal].filter((given) => !!given)
    const backoff = new Backoff(retries)
    const overlap = new Overlap(start, this.overlap)
    this.overlap = overlap
    while (overlap.end < Math.min(end, this.first?.size ?? end)) {
      for (const given of signals) given.throwIfAborted()
      const exchange = new Exchange(this.target, signals)
      const { start: from, end: lacking } = overlap
      let offset = from
      try {
        for await (const bytes of this.attempt(exchange, from, end, lacking)) {
          const fresh = overlap.join(bytes, offset)
          if (fresh === undefined) throw changedError(this.target.name, `in the bytes before byte ${lacking}`)
          if (overlap.head.length > this.head.length) this.head = overlap.head
          offset += bytes.length
          if (fresh.length > 0) yield fresh
        }
      } catch (failure) {
        exchange.close()
        // A response that ends inside the overlap has had no chance to bring a new byte.
        if (offset > from && offset !== lacking) backoff.noteProgress()
        await backoff.after(failure, signals)
      } finally {
        exchange.close()
      }
      overlap.fit(offset - from, offset > lacking)
    }
  }

  /** The bytes of one response, which may start before `start`, and end before or after `end`. Those before `lacking` are known. */
  private async *attempt(exchange: Exchange, start: number, end: number, lacking: number): AsyncGenerator<Uint8Array> {
    const { name } = this.target
    const response = await exchange.request(start, end, lacking)
    const isEmpty = lacksSize(response) && (await exchange.next(lacking)) === undefined
    const extent = this.accept(isEmpty ? EMPTY : readExtent(name, response, start), start)
    for (let offset = extent.start; offset < Math.min(end, extent.end); ) {
      const next = Math.max(lacking, offset)
      const chunk = await exchange.next(next)
      if (chunk === undefined) throw connectionSetback(name, next, 'the response ended early')
      const wanted = chunk.subarray(Math.max(0, start - offset), end - offset)
      offset += chunk.length
      // Reading on to the end of the body also leaves the connection fit for the next request.
      if (offset > extent.end || (offset === extent.end && (await exchange.next(offset).catch(() => undefined)))) {
        throw rangeError(name, `the server sent more than the ${extent.end - extent.start} bytes that it announced`)
      }
      if (wanted.length > 0) yield wanted
    }
  }

  private accept(extent: Extent | 'past the end', offset: number): Extent {
    const { name } = this.target
    if (extent === 'past the end') {
      throw this.first ? changedError(name, `as it no longer has byte ${offset}`) : statusError(name, 416)
    }
    this.first ??= extent
    if (extent.size === this.first.size && extent.version === this.first.version) return extent
    throw changedError(name, describeChange(this.first, extent))
  }
}
