import type { Readable, Transform, TransformOptions, Writable } from 'node:stream'
import type { Inbox } from '../texts/inbox.js'
import { leave } from './node-stream-source.js'

/** A `Writable` has no event for an empty buffer, unless that has been full. */
const DRAIN_POLL_MS = 2

/**
 * A `Transform` over an iterator that pulls from an inbox. `chunksOf` gives what to push for each result. The stream
 * fails only once every chunk before the error has been read from it.
 */
export function nodeTransform<In, Out>(
  inbox: Inbox<In>,
  results: AsyncIterator<Out>,
  chunksOf: (result: Out) => readonly unknown[],
  options: TransformOptions,
): Transform {
  let finish: (() => void) | undefined
  let finished = false
  // Loaded here, since a program that uses no stream should not pay for the module at its start.
  const { Transform } = process.getBuiltinModule('node:stream')
  const stream: Transform = new Transform({
    ...options,
    // An error destroys a stream with all that it holds. At 0, `read` is called only when it holds nothing.
    readableHighWaterMark: 0,
    decodeStrings: false,
    // At `to` the lines end before the bytes do, and `pipeline` takes a close before the end of both for a failure.
    autoDestroy: false,
    // Bytes past `to` are dropped a turn apart, so that an endless source does not starve the program.
    write: (chunk, _encoding, callback) => (finished ? void setImmediate(callback) : inbox.put(chunk, callback)),
    flush(callback) {
      finish = callback
      inbox.end()
      if (finished) callback()
    },
    read() {
      results.next().then(deliver, failOnceDrained)
    },
    destroy(error, callback) {
      results.return?.().finally(() => callback(error))
    },
  })
  const closeIfOver = (): void => void (stream.readableEnded && stream.writableFinished && stream.destroy())
  stream
    .on('end', closeIfOver)
    .on('finish', closeIfOver)
    .on(Transform.errorMonitor, () => stream.destroy())
  const sources = trackSources(stream)
  const destinations = trackDestinations(stream)
  // `pipeline` answers an error by destroying the destination too, with the good output that waits in its buffer.
  const failOnceDrained = (error: Error): void => {
    const waits = !stream.destroyed && [...destinations].some(isBusy)
    if (waits) setTimeout(failOnceDrained, DRAIN_POLL_MS, error)
    else stream.destroy(error)
  }
  const deliver = ({ done, value }: IteratorResult<Out>): void => {
    if (!done) {
      for (const chunk of chunksOf(value)) stream.push(chunk, options.encoding)
      return
    }
    finished = true
    if (finish !== undefined) finish()
    else endEarly()
  }
  const endEarly = (): void => {
    stream.push(null)
    inbox.drain()
    for (const source of sources) dismiss(source, stream)
  }
  return stream
}

/** The streams that are piped to `stream`. */
function trackSources(stream: Transform): ReadonlySet<Readable> {
  const sources = new Set<Readable>()
  stream.on('pipe', (source) => sources.add(source)).on('unpipe', (source) => sources.delete(source))
  return sources
}

/** Stops a source whose rest nobody wants. If anyone but the pipe waits for its end, as `pipeline` does, it runs on. */
function dismiss(source: Readable, stream: Transform): void {
  if (source.listenerCount('end') > 1 || source.listenerCount('data') > 1) return
  source.unpipe(stream)
  leave(source)
  stream.end()
}

/** The streams that `stream` is piped to. */
function trackDestinations(stream: Transform): ReadonlySet<Writable> {
  const destinations = new Set<Writable>()
  const { pipe } = stream
  stream.pipe = ((destination: Writable, options) => {
    destinations.add(destination)
    destination.on('unpipe', (source) => source === stream && destinations.delete(destination))
    return pipe.call(stream, destination, options)
  }) as Transform['pipe']
  return destinations
}

function isBusy(destination: Writable): boolean {
  return destination.writableLength > 0 && !destination.destroyed && destination.writableCorked === 0
}
