import type { Readable, Transform, TransformOptions, Writable } from 'node:stream'
import { codedError } from '../errors/coded-error.js'
import type { Inbox } from '../texts/inbox.js'
import { chunksOf, Relay, type Result } from '../texts/relay.js'
import { leave } from './node-stream-source.js'
import { DRAIN_POLL_MS, isBusy } from './node-writable.js'

/** How long an error waits for a first read, while a `pipeline` that may have no further stage waits for the stream. */
const FIRST_READ_MS = 300

/**
 * A `Transform` over an iterator that pulls from an inbox. The stream fails only once every chunk before the error has
 * been read from it.
 */
export function nodeTransform<In>(
  inbox: Inbox<In>,
  results: AsyncIterator<Result>,
  options: TransformOptions,
): Transform {
  /** The callback of the last `write` or `flush`, until it is called. */
  let pending: ((error?: Error | null) => void) | undefined
  let isFlushing = false
  let isEnded = false
  let isWanted = false
  let wasRead = false

  const answer = (error?: Error | null): void => {
    const callback = pending
    pending = undefined
    callback?.(error)
  }
  const pushNext = (): boolean => {
    const result = relay.take()
    if (result !== undefined) for (const chunk of chunksOf(result)) stream.push(chunk, options.encoding)
    return result !== undefined
  }
  const deliver = (): void => {
    if (stream.destroyed || isEnded) return
    if (relay.isOver && !relay.failure) end()
    else if (isWanted) {
      isWanted = false
      if (pushNext()) return
      if (relay.failure) failOnceDrained(relay.failure.error as Error)
      else isWanted = true
    } else if (relay.failure && !wasRead) setTimeout(failIfUnread, FIRST_READ_MS, relay.failure.error as Error)
  }
  const end = (): void => {
    isEnded = true
    while (pushNext());
    if (isFlushing) return
    stream.push(null)
    for (const source of sources) dismiss(source, stream)
  }
  // `pipeline` answers an error by destroying the destination too, with the good output that waits in its buffer.
  const failOnceDrained = (error: Error): void => {
    const isWriting = (destination: Writable): boolean => isBusy(destination) && destination.writableCorked === 0
    if (!stream.destroyed && [...destinations].some(isWriting)) setTimeout(failOnceDrained, DRAIN_POLL_MS, error)
    else stream.destroy(error)
  }
  const failIfUnread = (error: Error): void => {
    if (wasRead || stream.destroyed || stream.listenerCount('finish') <= ownListeners) return
    // A loop that starts later still gets what came before the error.
    stream[Symbol.asyncIterator] = async function* () {
      for (let result = relay.take(); result !== undefined; result = relay.take()) yield* chunksOf(result)
      throw error
    }
    stream.destroy(error)
  }

  const relay = new Relay(inbox, results, deliver)
  // Loaded here, since a program that uses no stream should not pay for the module at its start.
  const { Transform } = process.getBuiltinModule('node:stream')
  const stream: Transform = new Transform({
    ...options,
    // An error destroys a stream with all that it holds. At 0, `read` is called only when it holds nothing.
    readableHighWaterMark: 0,
    decodeStrings: false,
    // At `to` the lines end before the bytes do, and `pipeline` takes a close before the end of both for a failure.
    autoDestroy: false,
    write(chunk, _encoding, callback) {
      pending = callback
      // Bytes past `to` are dropped a turn apart, so that an endless source does not starve the program.
      if (isEnded) setImmediate(answer)
      else relay.write(chunk).then(() => relay.failure || answer())
    },
    flush(callback) {
      pending = callback
      isFlushing = true
      relay.end().then(() => relay.failure || answer())
    },
    read() {
      isWanted = wasRead = true
      queueMicrotask(deliver)
    },
    destroy(error, callback) {
      const reason = error ?? codedError('ERR_STREAM_DESTROYED', 'the stream was destroyed')
      const done = (): void => {
        callback(error)
        answer(reason)
      }
      relay.cancel(reason).then(done, done)
    },
  })
  const closeIfOver = (): void => void (stream.readableEnded && stream.writableFinished && stream.destroy())
  stream
    .on('end', closeIfOver)
    .on('finish', closeIfOver)
    .on(Transform.errorMonitor, () => stream.destroy())
  const ownListeners = stream.listenerCount('finish')
  const sources = trackSources(stream)
  const destinations = trackDestinations(stream)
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
