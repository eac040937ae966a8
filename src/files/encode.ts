import { encode as portable } from '../texts/encode.js'
import type { EncodeOptions } from '../write/options.js'

/**
 * Returns the bytes of a whole text, which end in the initial shift state. In place of options it takes a label.
 *
 * ```ts
 * encode('10時〜12時', { encoding: 'shift_jis', fit: 'equivalent' }).toString('hex')
 * ```
 *
 * @throws An `IllegalSequenceError` at a character that the encoding lacks.
 */
export function encode(text: string, options?: string | EncodeOptions): Buffer {
  const bytes = portable(text, options)
  // The caller's own codec may give a plain array.
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
}
