import { causeOf, connectionSetback } from './errors.js'
import { readSize } from './extent.js'
import type { Target } from './target.js'

/** One request and its response. A failure of the network, or a stall, is thrown as a `Setback`. */
export class Exchange {
  private body: ReadableStreamDefaultReader<Uint8Array> | undefined
  private readonly control = new AbortController()
  private readonly target: Target
  private readonly signals: readonly AbortSignal[]

  constructor(target: Target, signals: readonly AbortSignal[]) {
    for (const signal of signals) signal.addEventListener('abort', this.close)
    this.target = target
    this.signals = signals
  }

  /**
   * `fetch` adds `Accept-Encoding: identity` to a request with `Range`. Any further header, such as `If-Match`, would
   * cost a browser a preflight request, so versions are told by the response alone.
   */
  async request(start: number, end: number, lacking: number): Promise<Response> {
    const response = await this.get('range', `bytes=${start}-${end - 1}`, lacking)
    if (response.status !== 416 || readSize(response.headers) !== undefined) return response
    // S3 answers so for an empty object, but so does a server that refuses all ranges.
    this.body?.cancel().catch(() => {})
    return this.get('accept-encoding', 'identity', lacking)
  }

  /** The next bytes of the body, or `undefined` at its end. `offset` is the first byte that the caller lacks. */
  async next(offset: number): Promise<Uint8Array | undefined> {
    return this.body && (await this.watch(this.body.read(), offset)).value
  }

  /** Drops the connection, unless the body has ended. */
  readonly close = (): void => {
    for (const signal of this.signals) signal.removeEventListener('abort', this.close)
    this.control.abort()
  }

  private async get(header: string, value: string, lacking: number): Promise<Response> {
    const { url, init } = this.target
    const headers = new Headers(init.headers)
    headers.delete('range')
    headers.set(header, value)
    const response = await this.watch(fetch(url, { ...init, headers, signal: this.control.signal }), lacking)
    this.body = response.body?.getReader()
    return response
  }

  /** The clock runs only while the caller waits, so a slow consumer is no stall. */
  private async watch<T>(step: Promise<T>, offset: number): Promise<T> {
    const { name, stallTimeout } = this.target
    const timer = setTimeout(this.close, stallTimeout)
    try {
      return await step
    } catch (error) {
      const cause = this.control.signal.aborted ? `nothing came for ${stallTimeout} ms` : causeOf(error)
      throw connectionSetback(name, offset, cause)
    } finally {
      clearTimeout(timer)
    }
  }
}
