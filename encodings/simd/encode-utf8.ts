import type { EncodeResult } from '../codec.js'
import { concat } from '../platform/index.js'
import type { Kernel } from './kernel.js'
import { INPUT, OUTPUT, OUTPUT_BYTES, WINDOW } from './layout.js'

/** The code units first copied in. It is few, since a lone surrogate may come early. */
const FIRST_STEP = 2048

/** Encodes a text of any length as UTF-8, up to its first lone surrogate. */
export function encodeInWindows(kernel: Kernel, text: string): EncodeResult {
  const { memory } = kernel
  const parts: Uint8Array[] = []
  let out = OUTPUT
  let read = 0
  for (let step = FIRST_STEP; ; step = WINDOW) {
    const piece = text.slice(read, read + step)
    if (out + 3 * piece.length > OUTPUT + OUTPUT_BYTES) {
      parts.push(concat([memory.subarray(OUTPUT, out)]))
      out = OUTPUT
    }
    const isLast = read + piece.length === text.length
    const passed = kernel.exports.encodeUtf8(INPUT, kernel.putText(piece, INPUT), out, 0) / 2
    out = kernel.outputEnd()
    read += passed
    // A surrogate that ends the piece may have its other half in the next.
    if (isLast || passed < piece.length - 1) break
  }
  parts.push(memory.subarray(OUTPUT, out))
  return { status: read === text.length ? 'done' : 'illegal', read, bytes: concat(parts), state: 0 }
}
