import type { Source } from './source.js'
import { awaiting, done } from './task.js'

export function bytesSource(bytes: Uint8Array): Source {
  return {
    read(target, offset) {
      const piece = bytes.subarray(offset, offset + target.length)
      target.set(piece)
      return done(piece.length)
    },
    size: () => done(bytes.length),
  }
}

export function blobSource(blob: Blob): Source {
  return {
    *read(target, offset) {
      const piece = yield* awaiting(() => blob.slice(offset, offset + target.length).arrayBuffer())
      target.set(new Uint8Array(piece))
      return piece.byteLength
    },
    size: () => done(blob.size),
  }
}
