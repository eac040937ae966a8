// `process.stdin` gives 64 KiB at a time, and its iterator costs more for each chunk than the lines in it do. This lets
// it flow, and hands on all that one turn of the event loop has brought.
import type { Readable } from 'node:stream'
import { moveInto, type Source } from '../sources/source.js'
import { awaiting } from '../sources/task.js'

const READ_AHEAD_BYTES = 512 * 1024

/** Whether a stream is standard input, and nobody else has touched it. */
export function isFreshStdin(stream: Partial<Readable> & { fd?: unknown }): stream is Readable {
  const { fd, readableFlowing, readableEncoding, readableDidRead, readableLength, destroyed } = stream
  return fd === 0 && readableFlowing === null && !readableEncoding && !readableDidRead && !readableLength && !destroyed
}

export function stdinSource(stream: Readable): Source {
  const chunks: Uint8Array[] = []
  let length = 0
  let isStarted = false
  let ending: { readonly error?: unknown } | undefined
  let wake: (() => void) | undefined
  const wakeSoon = (): void => {
    if (wake) setImmediate(wake)
    wake = undefined
  }
  const start = (): void => {
    isStarted = true
    process.getBuiltinModule('node:stream').finished(stream, { writable: false }, (error) => {
      ending = { error }
      wakeSoon()
    })
    stream.on('data', (chunk: Uint8Array) => {
      chunks.push(chunk)
      length += chunk.length
      if (length >= READ_AHEAD_BYTES) stream.pause()
      wakeSoon()
    })
    // To ask for more than its high-water mark raises that, and so the size of the reads from a file.
    stream.read(READ_AHEAD_BYTES)
  }
  const arrival = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve
      if (isStarted) stream.resume()
      else start()
    })
  return {
    *read(target) {
      while (length === 0 && ending === undefined) yield* awaiting(arrival, () => {})
      if (length === 0 && ending?.error) throw ending.error
      const filled = moveInto(target, chunks)
      length -= filled
      return filled
    },
  }
}
