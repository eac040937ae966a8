import type { Writable } from 'node:stream'
import { codedError } from '../errors/coded-error.js'
import type { Destination } from '../texts/write-lines.js'

/** A `Writable` has no event for an empty buffer, unless that has been full. */
export const DRAIN_POLL_MS = 2

/** Whether a stream holds chunks that it has yet to write. */
export function isBusy(stream: Writable): boolean {
  // Streams from old packages have only their inner state.
  const length = stream.writableLength ?? (stream as { _writableState?: { length: number } })._writableState?.length
  return length > 0 && !stream.destroyed
}

/**
 * Writes as `pipe` does, by the result of `write` and by `'drain'`. Nothing waits for the callback of a write, which
 * middleware such as Express's `compression()` drops.
 */
export function streamDestination(stream: Writable): Destination {
  let failure: Error | undefined
  let wake = (): void => {}
  let interrupt = (): void => {}
  const fail = (error: Error): void => {
    failure ??= stream.errored ?? error
    wake()
    interrupt()
  }
  const throwIfFailed = (): void => {
    if (failure) throw failure
  }

  // This listens at once, since a stream may fail before its first write, as one that opens a file does.
  let isEnding = false
  const stopListening = process.getBuiltinModule('node:stream').finished(stream, { readable: false }, (error) => {
    if (error) fail(error)
    else if (isEnding) wake()
    else fail(codedError('ERR_STREAM_WRITE_AFTER_END', 'the destination was ended before the last line'))
  })
  const woken = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve
      if (failure) resolve()
    })
  const onDrain = (): void => void (isEnding || wake())

  // A corked stream would never drain.
  const uncork = (): void => {
    for (let corks = stream.writableCorked; corks > 0; corks--) stream.uncork()
  }
  const send = async (bytes: Uint8Array): Promise<void> => {
    throwIfFailed()
    const drained = woken()
    if (stream.write(bytes, (error) => error && fail(error)) !== false) return
    uncork()
    await drained
    throwIfFailed()
  }
  const written = async (): Promise<void> => {
    uncork()
    await new Promise(setImmediate)
    while (!failure && isBusy(stream)) await new Promise((resolve) => setTimeout(resolve, DRAIN_POLL_MS))
  }

  return {
    async fill(produce) {
      // As with `pipeline`, the rest of the program may still print.
      const { fd } = stream as { fd?: unknown }
      const staysOpen = (fd === 1 && stream === process.stdout) || (fd === 2 && stream === process.stderr)
      stream.on('drain', onDrain)
      try {
        await new Promise<void>((resolve, reject) => {
          interrupt = () => reject(failure)
          throwIfFailed()
          produce({ send }).then(resolve, reject)
        })
        isEnding = true
        const ended = staysOpen ? written() : woken()
        if (!staysOpen) stream.end()
        await ended
        throwIfFailed()
      } catch (error) {
        await written()
        if (!staysOpen) stream.destroy?.(error as Error)
        throw error
      } finally {
        stream.removeListener('drain', onDrain)
        if (staysOpen && !failure) stopListening()
      }
    },
  }
}
