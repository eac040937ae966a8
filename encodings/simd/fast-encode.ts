import type { EncodeResult } from '../codec.js'
import { LONGEST_TEXT } from './layout.js'
import { driver, kernelFor, wantsFastPath } from './switch.js'

/** Returns an `encode` for UTF-8 that gives the same answers as `plain`, sooner. */
export function withFastUtf8Encoder(plain: (text: string) => EncodeResult): (text: string) => EncodeResult {
  return (text) => {
    const kernel = wantsFastPath(text.length) ? kernelFor(text.length) : null
    return kernel ? driver().encodeInWindows(kernel, text) : plain(text)
  }
}

/**
 * Lends the UTF-8 of `text` until the next use of any codec or reader. Fresh memory costs more than the encoding does,
 * so this is for a caller that writes the bytes out at once. Returns `undefined` if it must call `encode` instead.
 * The low surrogate `omitted` is left out where it stands alone.
 */
export function lendUtf8(text: string, omitted = 0): Uint8Array | undefined {
  return text.length <= LONGEST_TEXT && wantsFastPath(text.length)
    ? kernelFor(text.length)?.lendUtf8(text, omitted)
    : undefined
}
