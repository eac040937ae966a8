import type { Readable } from 'node:stream'
import { alreadyRead, asyncIterableSource } from '../sources/chunk-source.js'
import type { Source } from '../sources/source.js'
import { isFreshStdin, stdinSource } from './stdin-source.js'

/** Node's `Readable`, or one of its kind from a package, which may have only the first of these. */
export type NodeStream = Pick<Readable, 'on' | 'destroy' | typeof Symbol.asyncIterator> & Partial<Readable>

const ignore = (): void => {}

/** As `for await` does, this destroys a stream that is left early. */
export function nodeStreamSource(stream: NodeStream): Source {
  // An error before the first read would end the process. The stream keeps it, and the first read reports it.
  stream.on('error', ignore)
  const letGo = holdBack(stream)
  let source: Source | undefined
  return {
    read(target, offset) {
      if (source === undefined && isFreshStdin(stream)) {
        letGo()
        source = stdinSource(stream)
      }
      source ??= asyncIterableSource(chunksOf(stream))
      return source.read(target, offset)
    },
    *close() {
      letGo()
      if (!stream.readableEnded) leave(stream)
      yield* source?.close?.() ?? []
    },
  }
}

/** Ends a stream that is no longer wanted. */
export function leave(stream: NodeStream): void {
  // To destroy a request would close its connection before the response. Its rest is passed over, as Node does unasked.
  if (isServerRequest(stream)) stream.on('data', ignore).resume()
  else stream.destroy()
}

function isServerRequest(stream: NodeStream): boolean {
  const { method, httpVersion } = stream as { method?: unknown; httpVersion?: unknown }
  return typeof method === 'string' && typeof httpVersion === 'string'
}

/**
 * Keeps a stream from flowing before the first read, as a child's output does when the child exits. A listener for
 * `'readable'` does that, but it also starts the stream, so it is added only when needed. Returns the way to undo this.
 */
function holdBack(stream: NodeStream): () => void {
  if (stream.readableFlowing === undefined) return ignore
  const readable = stream as Readable
  const hold = (): void => {
    readable.off('resume', hold).off('newListener', holdForData).on('readable', ignore)
  }
  const holdForData = (event: string): void => {
    if (event === 'data') hold()
  }
  if (readable.readableFlowing) hold()
  else readable.on('resume', hold).on('newListener', holdForData)
  return () => void readable.off('resume', hold).off('newListener', holdForData).off('readable', ignore)
}

async function* chunksOf(stream: NodeStream): AsyncGenerator<unknown> {
  if (stream.readableEnded && stream.readableDidRead) throw alreadyRead('the stream')
  try {
    yield* isServerRequest(stream) && stream.iterator ? stream.iterator({ destroyOnReturn: false }) : stream
  } catch (error) {
    // The iterator passes over what a failed stream still holds.
    while (stream.readableLength) yield stream.read?.()
    throw error
  }
}
