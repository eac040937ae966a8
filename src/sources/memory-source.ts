import { copyInto, type Source } from './source.js'
import { done } from './task.js'

export function bytesSource(bytes: Uint8Array): Source {
  return {
    read: (target, offset) => done(copyInto(target, bytes.subarray(offset))),
    size: () => done(bytes.length),
  }
}
