import { concat } from '../../encodings/platform/index.js'
import { mustBe } from '../errors/checks.js'
import { encodePlain } from '../write/encode-text.js'
import { type EncodeOptions, resolveWriteOptions } from '../write/options.js'
import { Writer } from '../write/writer.js'
import { rememberingLabels } from './remembered.js'

/** Making a writer costs as much as encoding a short text does. */
const SHORT_UNITS = 4096

const resolve = /* @__PURE__ */ rememberingLabels(resolveWriteOptions)

/**
 * Returns the bytes of a whole text, which end in the initial shift state. In place of options it takes a label.
 *
 * ```ts
 * const bytes = encode('10時〜12時', { encoding: 'shift_jis', fit: 'equivalent' })
 * ```
 *
 * @throws An `IllegalSequenceError` at a character that the encoding lacks.
 */
export function encode(text: string, options: string | EncodeOptions = {}): Uint8Array {
  if (typeof text !== 'string') throw mustBe('the text to encode', 'a string', text)
  const settings = resolve(options)
  const plain = text.length <= SHORT_UNITS && settings.bom === undefined ? encodePlain(settings, text) : undefined
  if (plain !== undefined) return plain

  const chunks: Uint8Array[] = []
  new Writer(settings, (bytes) => chunks.push(bytes)).end(text)
  return chunks.length === 1 ? chunks[0] : concat(chunks)
}
