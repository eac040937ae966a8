import { EDGE_BYTES, HEAD_BYTES, hashBytes } from '../../bytes/fingerprint.js'
import { ByteWindow } from '../../bytes/window.js'
import type { Checkpoint, Fingerprint } from '../../errors/checkpoint.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'

function* readEnds(source: Source, length: number): Task<{ head: Uint8Array; edge: Uint8Array }> {
  const edgeLength = Math.min(length, EDGE_BYTES)
  const head = yield* readRange(source, 0, Math.min(length, HEAD_BYTES))
  return { head, edge: yield* readRange(source, length - edgeLength, edgeLength) }
}

/** The fingerprint of the first `length` bytes of a source that seeks, as far as it has them. */
export function* fingerprintOf(source: Source, length: number): Task<Fingerprint> {
  const { head, edge } = yield* readEnds(source, length)
  return { length, hash: hashBytes(edge, hashBytes(head)) }
}

/** Whether a source that seeks still starts with the bytes that the fingerprint was taken of. */
export function* matches(source: Source, fingerprint: Fingerprint | undefined): Task<boolean> {
  return fingerprint === undefined || (yield* fingerprintOf(source, fingerprint.length)).hash === fingerprint.hash
}

/** Why the checkpoint is not one of this source, or `undefined` if it is, or if the source cannot tell. */
export function* findMismatch(source: Source, from: Checkpoint): Task<string | undefined> {
  if (source.size === undefined) return undefined
  const fits = yield* matches(source, from.fingerprint)
  // A file in /proc, or a stream that has yet to be read that far, has more bytes than its size says.
  if (from.offset > (yield* source.size()) && (yield* readRange(source, from.offset - 1, 1)).length === 0) {
    return `its offset ${from.offset} is past the end of the input, which has ${yield* source.size()} bytes`
  }
  return fits ? undefined : 'it is from another file, or the bytes before it have changed'
}

/** Gives an empty window the bytes that it needs to take fingerprints, as if it had read up to its offset. */
export function* prime(source: Source, window: ByteWindow): Task<void> {
  const { end } = window
  if (source.size === undefined || end === 0) return
  const { head, edge } = yield* readEnds(source, end)
  window.restart(end - edge.length, head)
  window.reserve(edge.length, window.start).set(edge)
  window.commit(edge.length)
}

/** The fingerprint for a checkpoint at `length`. There is none at 0, or if the source ends before that. */
export function* takeFingerprint(source: Source, length: number): Task<Fingerprint | undefined> {
  const window = new ByteWindow()
  window.restart(length)
  yield* prime(source, window)
  return window.fingerprint(length)
}
