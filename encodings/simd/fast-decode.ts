import type { Codec } from '../codec.js'
import { isAscii, latin1Text } from '../platform/index.js'
import { type MarkingDecode, markingForms } from '../shared/marks.js'
import { WINDOW } from './layout.js'
import type { FastPath } from './relay.js'
import { driver, kernelFor, wantsFastPath } from './switch.js'

/** Returns a `decode` that gives the same answers as `plain`, sooner. */
export function withFastPath(plain: MarkingDecode, path: FastPath): Codec['decode'] {
  let fast: MarkingDecode | undefined
  const marking: MarkingDecode = (bytes, state, atEnd, marks) => {
    if (!wantsFastPath(bytes.length)) return plain(bytes, state, atEnd, marks)
    const kernel = kernelFor(bytes.length)
    fast ??= kernel ? driver().relay(kernel, plain, path) : undefined
    if (fast !== undefined) return fast(bytes, state, atEnd, marks)
    // A caller that stops at each bad sequence may come back with the same bytes many times, but a look at them is short.
    const text =
      bytes.length > WINDOW
        ? undefined
        : path.keepsAscii && isAscii(bytes)
          ? latin1Text(bytes)
          : path.decodeNatively?.(bytes)
    return text === undefined ? plain(bytes, state, atEnd, marks) : { status: 'done', read: bytes.length, text, state }
  }
  const decode: Codec['decode'] = (bytes, state, atEnd) => marking(bytes, state, atEnd)
  markingForms.set(decode, marking)
  return decode
}
