import type { EncodeResult } from '../codec.js'

/** Encodes `text` up to its first lone surrogate, which is all that a Unicode encoding can lack. */
export function encodeWellFormed(text: string, toBytes: (wellFormed: string) => Uint8Array): EncodeResult {
  if (text.isWellFormed()) return { status: 'done', read: text.length, bytes: toBytes(text), state: 0 }
  const read = text.search(/[\ud800-\udfff]/u)
  return { status: 'illegal', read, bytes: toBytes(text.slice(0, read)), state: 0 }
}
