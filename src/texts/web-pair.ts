import { codedError } from '../errors/coded-error.js'
import { Inbox } from './inbox.js'
import { chunksOf, Relay, type Result } from './relay.js'

/** Makes the iterator of the results for the chunks that come to an inbox. */
export type Start<In> = (inbox: Inbox<In>) => AsyncIterator<Result>

/** Past `to`, a source that ends within this many chunks, and at once, is not cancelled. */
const SPARE_CHUNKS = 16

/** The two sides of a web transform stream. */
export function createWebPair<In, Out>(
  start: Start<In>,
  signal: AbortSignal | undefined,
): { readable: ReadableStream<Out>; writable: WritableStream<In> } {
  const inbox = new Inbox<In>()
  let wake = (): void => {}
  let stopWriter: (reason: unknown) => void
  let isInputOver = false
  let spared = 0

  const relay = new Relay(inbox, start(inbox), () => {
    wake()
    if (relay.failure) stopWriter(relay.failure.error)
    // Only an error on the writable side makes a pipe cancel its source. `terminate` of a `TransformStream` does the same.
    else if (relay.isOver && !isInputOver) setTimeout(terminate, 0)
  })
  const terminate = (): void =>
    stopWriter(codedError('ERR_INVALID_STATE', 'the lines have ended at `to`, so no more bytes are taken', TypeError))
  const throwIfFailed = (): void => {
    if (relay.failure) throw relay.failure.error
  }

  const writable = new WritableStream<In>({
    start(controller) {
      stopWriter = (reason) => controller.error(reason)
    },
    write(chunk) {
      if (relay.isOver && ++spared > SPARE_CHUNKS) terminate()
      return relay.write(chunk).then(throwIfFailed)
    },
    close() {
      isInputOver = true
      return relay.end().then(throwIfFailed)
    },
    abort(error) {
      isInputOver = true
      void relay.end({ error })
    },
  })

  let chunks: readonly unknown[] = []
  let next = 0
  const readable = new ReadableStream<Out>(
    {
      async pull(controller) {
        if (signal?.aborted) {
          await relay.cancel(signal.reason)
          throw signal.reason
        }
        while (next === chunks.length) {
          const result = relay.take()
          if (result !== undefined) {
            chunks = chunksOf(result)
            next = 0
          } else if (relay.isOver) {
            throwIfFailed()
            return controller.close()
          } else {
            await new Promise<void>((resolve) => {
              wake = resolve
            })
          }
        }
        controller.enqueue(chunks[next++] as Out)
      },
      cancel: (reason) => relay.cancel(reason),
    },
    // An error empties a stream's queue, so no result may wait in it.
    { highWaterMark: 0 },
  )
  return { readable, writable }
}
