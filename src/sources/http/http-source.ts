import { checkCount } from '../../errors/checks.js'
import { FIND_CHANGE, type Rechecked } from '../object-change.js'
import type { RangeSource } from '../range-source.js'
import { HttpObject } from './http-object.js'
import { type HttpSourceInit, resolveTarget } from './target.js'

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
  const source: RangeSource & Rechecked = {
    name: target.name,
    size: async (signal) => (await object.identify(signal)).size,
    version: async (signal) => (await object.identify(signal)).version,
    async read(start, end, signal) {
      checkCount('end', end, checkCount('start', start, 0))
      return object.download(start, Math.min(end, (await object.identify(signal)).size), signal)
    },
    [FIND_CHANGE]: (signal) => object.findChange(signal),
  }
  return source
}
