import { Inbox } from './inbox.js'

/** A web transform stream over an iterator that pulls from an inbox. It fails only once every result has been read. */
export class WebTransform<In, Out> {
  readonly readable: ReadableStream<Out>
  readonly writable: WritableStream<In>

  constructor(start: (inbox: Inbox<In>) => AsyncIterator<Out>) {
    const inbox = new Inbox<In>()
    const results = start(inbox)
    let stopWriter: (reason: unknown) => void
    this.writable = new WritableStream({
      start(controller) {
        stopWriter = (reason) => {
          controller.error(reason)
          inbox.drain()
        }
      },
      write: (chunk) => new Promise((resolve) => inbox.put(chunk, resolve)),
      close: () => inbox.end(),
      abort: (error) => inbox.end({ error }),
    })
    this.readable = new ReadableStream(
      {
        async pull(controller) {
          const step = await results.next().catch((error) => {
            stopWriter(error)
            throw error
          })
          if (!step.done) return controller.enqueue(step.value)
          inbox.drain()
          controller.close()
        },
        async cancel(reason) {
          const closed = results.return?.()
          stopWriter(reason)
          await closed
        },
      },
      // An error empties a stream's queue, so no result may wait in it.
      { highWaterMark: 0 },
    )
  }
}
