import type { Readable, Transform, Writable } from 'node:stream'
import { Inbox } from '../lines/inbox.js'
import type { LineStreamOptions } from '../lines/options.js'
import { leave } from './node-stream-source.js'
import { readLines } from './read-lines.js'

/** A `Writable` has no event for an empty buffer, unless that has been full. */
const DRAIN_POLL_MS = 2

/**
 * A Node `Transform` from bytes to lines, in object mode on its readable side. It fails only once every good line
 * before the error has been read from it.
 *
 * ```ts
 * await pipeline(createReadStream('log.gz'), createGunzip(), createLineStream(), consume)
 * ```
 */
export function createLineStream(options: LineStreamOptions = {}): Transform {
  const inbox = new Inbox()
  const batches = readLines(inbox, options).batches()
  let finish: (() => void) | undefined
  let finished = false
  // Loaded here, since a program that uses no stream should not pay for the module at its start.
  const { Transform } = process.getBuiltinModule('node:stream')
  const stream: Transform = new Transform({
    readableObjectMode: true,
    // An error destroys a stream with all that it holds. At 0, `read` is called only when it holds nothing.
    readableHighWaterMark: 0,
    decodeStrings: false,
    // At `to` the lines end before the bytes do, and `pipeline` takes a close before the end of both for a failure.
    autoDestroy: false,
    signal: options.signal,
    // Bytes past `to` are dropped a turn apart, so that an endless source does not starve the program.
    write: (chunk, _encoding, callback) => (finished ? void setImmediate(callback) : inbox.put(chunk, callback)),
    flush(callback) {
      finish = callback
      inbox.end()
      if (finished) callback()
    },
    read() {
      batches.next().then(deliver, failOnceDrained)
    },
    destroy(error, callback) {
      batches.return?.().finally(() => callback(error))
    },
  })
  const closeIfOver = (): void => void (stream.readableEnded && stream.writableFinished && stream.destroy())
  stream
    .on('end', closeIfOver)
    .on('finish', closeIfOver)
    .on(Transform.errorMonitor, () => stream.destroy())
  const sources = trackSources(stream)
  const destinations = trackDestinations(stream)
  // `pipeline` answers an error by destroying the destination too, with the good lines that wait in its buffer.
  const failOnceDrained = (error: Error): void => {
    const waits = !stream.destroyed && [...destinations].some(isBusy)
    if (waits) setTimeout(failOnceDrained, DRAIN_POLL_MS, error)
    else stream.destroy(error)
  }
  const deliver = ({ done, value }: IteratorResult<string[]>): void => {
    if (!done) {
      for (const line of value) stream.push(line)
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
