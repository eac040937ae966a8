import { isBytes, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { copyInto, type Source } from './source.js'
import { awaiting, now, type Task } from './task.js'

/** Node's way to tell that a web stream has been read from. The standard has none. */
const DISTURBED: unique symbol = Symbol.for('nodejs.stream.disturbed')

type Step = { readonly done?: boolean; readonly value?: unknown }

/** Hands chunks on by copying. The next one is asked for only after that, so a source may reuse its chunk's memory. */
function chunkSource(next: () => Task<Step>, close: () => Task<void>): Source {
  let chunk: Uint8Array = new Uint8Array(0)
  let finished = false
  return {
    *read(target) {
      while (chunk.length === 0) {
        const step = yield* next()
        finished = step.done === true
        if (finished) return 0
        chunk = toBytes(step.value)
      }
      const count = copyInto(target, chunk)
      chunk = chunk.subarray(count)
      return count
    },
    *close() {
      if (!finished) yield* close()
    },
  }
}

/** True also for one from another realm, such as a test runner's sandbox. */
export function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return /^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(value))
}

/** A source with nothing left would pass for an empty one. */
export function alreadyRead(what: string): Error {
  return codedError('ERR_INVALID_STATE', `${what} has already been read, so its lines are gone`, TypeError)
}

function toBytes(chunk: unknown): Uint8Array {
  if (isBytes(chunk)) return chunk
  if (isArrayBuffer(chunk)) return new Uint8Array(chunk)
  const message =
    typeof chunk === 'string'
      ? 'a chunk is already a string, so its bytes are lost; pass bytes, and set no encoding on the stream (setEncoding)'
      : `a chunk must be a Uint8Array, not ${show(chunk)}`
  throw codedError('ERR_INVALID_ARG_TYPE', message, TypeError)
}

export function iterableSource(iterable: Iterable<unknown>): Source {
  let iterator: Iterator<unknown> | undefined
  const next = (): Step => {
    iterator ??= iterable[Symbol.iterator]()
    return iterator.next()
  }
  return chunkSource(
    () => now(next),
    () => now(() => void iterator?.return?.()),
  )
}

export function asyncIterableSource(iterable: AsyncIterable<unknown>): Source {
  let iterator: AsyncIterator<unknown> | undefined
  let abandoned = false
  const next = (): Promise<Step> => {
    iterator ??= iterable[Symbol.asyncIterator]()
    return Promise.resolve(iterator.next())
  }
  const close = async (): Promise<void> => {
    const returned = Promise.resolve(iterator?.return?.())
    // A generator answers `return` only after the `next` that it is stuck in.
    if (abandoned) returned.catch(() => {})
    else await returned
  }
  const abandon = (): void => {
    abandoned = true
  }
  return chunkSource(
    () => awaiting(next, abandon),
    () => awaiting(close),
  )
}

export function webStreamSource(stream: ReadableStream<unknown>): Source {
  let reader: ReadableStreamDefaultReader<unknown> | undefined
  const next = async (): Promise<Step> => {
    const isUsed = reader === undefined && (stream as { [DISTURBED]?: boolean })[DISTURBED]
    reader ??= stream.getReader()
    const step = await reader.read()
    if (step.done) reader.releaseLock()
    if (step.done && isUsed) throw alreadyRead('the stream')
    return step
  }
  const close = async (): Promise<void> => {
    // One branch of a `tee` answers only when the other is cancelled too, so this is not awaited.
    ;(reader ?? stream).cancel().catch(() => {})
    reader?.releaseLock()
  }
  return chunkSource(
    () => awaiting(next, () => {}),
    () => awaiting(close),
  )
}
