import type { EncodeResult } from '../codec.js'
import { concat } from '../platform/index.js'
import type { Kernel } from './kernel.js'
import { INPUT, LONGEST_TEXT, OUTPUT, OUTPUT_BYTES, WINDOW } from './layout.js'
import { kernelFor, wantsFastPath } from './switch.js'

/** The code units first copied in. It is few, since a lone surrogate may come early. */
const FIRST_STEP = 2048

/** Returns an `encode` for UTF-8 that gives the same answers as `plain`, sooner. */
export function withFastUtf8Encoder(plain: (text: string) => EncodeResult): (text: string) => EncodeResult {
  return (text) => {
    const kernel = wantsFastPath(text.length) ? kernelFor(text.length) : null
    return kernel ? encodeInWindows(kernel, text) : plain(text)
  }
}

/**
 * Lends the UTF-8 of `text` until the next use of any codec or reader. Fresh memory costs more than the encoding does,
 * so this is for a caller that writes the bytes out at once. Returns `undefined` if it must call `encode` instead.
 */
export function lendUtf8(text: string): Uint8Array | undefined {
  return text.length <= LONGEST_TEXT && wantsFastPath(text.length) ? kernelFor(text.length)?.lendUtf8(text) : undefined
}

/** Returns the count of code units read. */
function encodeWindow(kernel: Kernel, text: string, out: number): number {
  return kernel.exports.encodeUtf8(INPUT, kernel.putText(text, INPUT), out) / 2
}

function encodeInWindows(kernel: Kernel, text: string): EncodeResult {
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
    const passed = encodeWindow(kernel, piece, out)
    out = kernel.outputEnd()
    read += passed
    // A surrogate that ends the piece may have its other half in the next.
    if (isLast || passed < piece.length - 1) break
  }
  parts.push(memory.subarray(OUTPUT, out))
  return { status: read === text.length ? 'done' : 'illegal', read, bytes: concat(parts), state: 0 }
}
