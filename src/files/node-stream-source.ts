import { asyncIterableSource } from '../lines/chunk-source.js'
import type { Source } from '../lines/source.js'

export interface NodeStream extends AsyncIterable<unknown> {
  on(event: 'error', listener: () => void): unknown
  destroy(): unknown
}

/** As `for await` does, this destroys a stream that is left early. */
export function nodeStreamSource(stream: NodeStream): Source {
  // An error before the first read would end the process. The stream keeps it, and the first read reports it.
  stream.on('error', () => {})
  const source = asyncIterableSource(stream)
  return {
    read: source.read,
    *close() {
      if (!(stream as { readableEnded?: boolean }).readableEnded) stream.destroy()
      yield* source.close?.() ?? []
    },
  }
}
