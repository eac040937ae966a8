import { Inbox } from './inbox.js'
import type { LineStreamOptions } from './options.js'
import { readLines } from './read-lines.js'

/**
 * A web transform stream from bytes to lines. It fails only once every good line before the error has been read.
 *
 * ```ts
 * for await (const line of response.body.pipeThrough(new LineDecoderStream({ encoding: 'euc-kr' }))) console.log(line)
 * ```
 */
export class LineDecoderStream {
  readonly readable: ReadableStream<string>
  readonly writable: WritableStream<Uint8Array>

  constructor(options: LineStreamOptions = {}) {
    const inbox = new Inbox()
    const lines = readLines(inbox, options)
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
          const step = await lines.next().catch((error) => {
            stopWriter(error)
            throw error
          })
          if (!step.done) return controller.enqueue(step.value)
          inbox.drain()
          controller.close()
        },
        cancel(reason) {
          stopWriter(reason)
          return lines.close()
        },
      },
      // An error empties a stream's queue, so no line may wait in it.
      { highWaterMark: 0 },
    )
  }
}
