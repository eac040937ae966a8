import { writeFile } from 'node:fs'
import type { Writable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { has } from '../lines/input.js'
import type { Lines } from '../texts/line-batches.js'
import {
  type Destination,
  type WebWritable,
  type WriteLinesOptions,
  webDestination,
  writeLinesTo,
} from '../texts/write-lines.js'
import { isUrl } from './input.js'
import { calling, replaceFile } from './replace-file.js'

/** A path or file URL, or a stream of either kind. */
export type LineDestination = string | URL | NodeJS.WritableStream | WebWritable

/**
 * Writes lines or records. A path is replaced only if all goes well. A stream gets backpressure, and is ended; after an
 * error it gets the lines before, and is destroyed.
 *
 * ```ts
 * await writeLines('orders.csv', rows, { encoding: 'shift_jis', newline: '\r\n' })
 * ```
 */
export async function writeLines(
  destination: LineDestination,
  lines: Lines,
  options: string | WriteLinesOptions = {},
): Promise<void> {
  await writeLinesTo(recogniseDestination(destination), lines, options)
}

function recogniseDestination(value: unknown): Destination {
  if (typeof value === 'string') return fileDestination(value)
  if (isUrl(value)) return fileDestination(fileURLToPath(value.href))
  if (has(value, 'write') && has(value, 'end') && has(value, 'on'))
    return streamDestination(value as unknown as Writable)
  return webDestination(value, 'a path, a Node Writable or ')
}

function fileDestination(path: string): Destination {
  return {
    name: path,
    fill: (produce) =>
      replaceFile(path, async (fd) => {
        await produce((bytes) => calling((done) => writeFile(fd, bytes, done)))
        return true
      }),
  }
}

function streamDestination(stream: Writable): Destination {
  // This listens at once, since a stream may fail before its first write, as one that opens a file does.
  const { finished } = process.getBuiltinModule('node:stream')
  let stopListening: () => void
  const ended = calling((done) => {
    stopListening = finished(stream, { readable: false }, done)
  })
  // A stream that has been closed may never answer a write.
  let interrupt: ((error: unknown) => void) | undefined
  let failure: unknown
  ended.catch((error) => {
    failure = error
    interrupt?.(error)
  })
  const send = (bytes: Uint8Array): Promise<void> =>
    new Promise((resolve, reject) => {
      if (failure) throw failure
      interrupt = reject
      stream.write(bytes, (error) => (error ? reject(stream.errored ?? error) : resolve()))
    })
  return {
    async fill(produce) {
      // As with `pipeline`, the rest of the program may still print.
      const { fd } = stream as { fd?: unknown }
      if ((fd === 1 && stream === process.stdout) || (fd === 2 && stream === process.stderr)) {
        await produce(send)
        return stopListening()
      }
      try {
        await produce(send)
      } catch (error) {
        stream.destroy(error as Error)
        throw error
      }
      stream.end()
      await ended
    },
  }
}
