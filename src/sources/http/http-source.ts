import { checkCount } from '../../errors/checks.js'
import { describeChange } from '../object-change.js'
import type { RangeSource } from '../range-source.js'
import { Backoff } from './backoff.js'
import { changedError, connectionSetback, rangeError, statusError } from './errors.js'
import { Exchange } from './exchange.js'
import { type Extent, readExtent } from './extent.js'
import { type HttpSourceInit, resolveTarget, type Target } from './target.js'

/**
 * The range source for an object on an HTTP server, such as a presigned S3 URL. It goes on from the next byte after a
 * failure. It stands for the version of the object that it first meets, and fails at any other.
 *
 * ```ts
 * for await (const line of readLines(httpSource(url), { encoding: 'shift_jis' })) console.log(line)
 * ```
 */
export function httpSource(url: string | URL, init: HttpSourceInit = {}): RangeSource {
  const target = resolveTarget(url, init)
  // Only closures hold the URL and the headers, so that logging the source shows no secret.
  const object = new HttpObject(target)
  return {
    name: target.name,
    size: async (signal) => (await object.identify(signal)).size,
    version: async (signal) => (await object.identify(signal)).version,
    async read(start, end, signal) {
      checkCount('end', end, checkCount('start', start, 0))
      return object.download(start, Math.min(end, (await object.identify(signal)).size), signal)
    },
  }
}

class HttpObject {
  /** What the first response said. Every later one must agree. */
  private first: Extent | undefined
  private readonly target: Target

  constructor(target: Target) {
    this.target = target
  }

  /** Asks for one byte, as a presigned URL refuses HEAD. */
  async identify(signal: AbortSignal | undefined): Promise<Extent> {
    if (this.first === undefined) for await (const _ of this.download(0, 1, signal));
    return this.first as Extent
  }

  /** The bytes from `start` up to `end`, in as many requests as it takes. */
  async *download(start: number, end: number, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
    const signals = [signal, this.target.init.signal].filter((given) => !!given)
    const backoff = new Backoff(this.target.retries)
    for (let offset = start; offset < Math.min(end, this.first?.size ?? end); ) {
      for (const given of signals) given.throwIfAborted()
      const exchange = new Exchange(this.target, signals)
      try {
        for await (const bytes of this.attempt(exchange, offset, end)) {
          offset += bytes.length
          backoff.noteProgress()
          yield bytes
        }
      } catch (failure) {
        exchange.close()
        await backoff.after(failure, signals)
      } finally {
        exchange.close()
      }
    }
  }

  /** The bytes of one response, which may start before `start`, and end before or after `end`. */
  private async *attempt(exchange: Exchange, start: number, end: number): AsyncGenerator<Uint8Array> {
    const { name } = this.target
    const extent = this.accept(await exchange.request(start, end), start)
    for (let offset = extent.start; offset < Math.min(end, extent.end); ) {
      const lacking = Math.max(start, offset)
      const chunk = await exchange.next(lacking)
      if (chunk === undefined) throw connectionSetback(name, lacking, 'the response ended early')
      const wanted = chunk.subarray(lacking - offset, end - offset)
      offset += chunk.length
      // Reading on to the end of the body also leaves the connection fit for the next request.
      if (offset > extent.end || (offset === extent.end && (await exchange.next(offset).catch(() => undefined)))) {
        throw rangeError(name, `the server sent more than the ${extent.end - extent.start} bytes that it announced`)
      }
      if (wanted.length > 0) yield wanted
    }
  }

  private accept(response: Response, offset: number): Extent {
    const { name } = this.target
    const extent = readExtent(name, response, offset)
    if (extent === 'past the end') {
      throw this.first ? changedError(name, `as it no longer has byte ${offset}`) : statusError(name, response.status)
    }
    this.first ??= extent
    if (extent.size === this.first.size && extent.version === this.first.version) return extent
    throw changedError(name, describeChange(this.first, extent))
  }
}
