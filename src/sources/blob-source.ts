import { webStreamSource } from './chunk-source.js'
import { copyInto, type Source } from './source.js'
import { awaiting, done, type Task } from './task.js'

/** Bytes that no file is likely to have in a row. */
const SENTINEL = Uint8Array.of(0xf7, 0x00, 0xc1, 0x1b, 0xfe, 0x07, 0x99, 0xf5)

export function* openBlob(blob: Blob): Task<Source> {
  if (yield* awaiting(() => isLongerThanItSays(blob))) return { ...webStreamSource(blob.stream()), startsAtZero: true }
  return {
    *read(target, offset) {
      const piece = yield* awaiting(() => blob.slice(offset, offset + target.length).arrayBuffer())
      return copyInto(target, new Uint8Array(piece))
    },
    size: () => done(blob.size),
  }
}

/**
 * Node's `openAsBlob` gives a file's size modulo 4 GiB, and no slice reaches past that, though `stream()` does. In a blob
 * that is joined to another, the other then does not start where the size says.
 */
async function isLongerThanItSays(blob: Blob): Promise<boolean> {
  // Only the platform's own blobs can be joined.
  if (typeof Blob !== 'function' || !(blob instanceof Blob)) return false
  const after = new Uint8Array(await new Blob([blob, SENTINEL]).slice(blob.size).arrayBuffer())
  return after.some((byte, index) => byte !== SENTINEL[index])
}
