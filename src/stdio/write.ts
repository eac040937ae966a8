import { isBytes, mustBe } from '../errors/checks.js'
import { attempt, EOF, type Stream } from './stream.js'

/** Returns how many bytes were taken. After a short count, call again with the rest. */
export function fwrite(bytes: Uint8Array, fp: Stream): number {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array (fputws writes text)', bytes)
  return attempt(fp, 0, (stream) => stream.writer().write(bytes, stream.codec))
}

/** Returns the byte, or `EOF` if it was not taken. */
export function fputc(byte: number, fp: Stream): number {
  if (!Number.isInteger(byte)) throw mustBe('byte', 'a whole number', byte)
  return fwrite(Uint8Array.of(byte), fp) === 1 ? byte & 0xff : EOF
}

/**
 * Encodes and writes text. Returns 0 if all of it was taken, and `EOF` if none was: a character that the encoding
 * lacks is `'EILSEQ'`. If the device fails part of the way, the error flag is set and the rest stays buffered.
 */
export function fputws(text: string, fp: Stream): number {
  if (typeof text !== 'string') throw mustBe('text', 'a string (fwrite writes bytes)', text)
  return attempt(fp, EOF, (stream) => {
    stream.writer().writeText(text, stream.codec)
    return 0
  })
}
