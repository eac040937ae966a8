import { countCodePoints } from '../../encodings/shared/surrogates.js'
import { isBytes, mustBe, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { attempt, EOF, internalsOf, type Stream } from './stream.js'

/** Returns how many bytes were taken. After a short count, call again with the rest. */
export function fwrite(bytes: Uint8Array, fp: Stream): number {
  if (!isBytes(bytes)) throw mustBe('bytes', 'a Uint8Array (fputws writes text)', bytes)
  return attempt(fp, 0, (stream) => stream.writer().write(bytes))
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
    stream.writer().writeText(text)
    return 0
  })
}

/** Writes one code point, as `fputws` does. Returns it, or `null` if it was not taken. */
export function fputwc(char: string, fp: Stream): string | null {
  if (typeof char !== 'string') throw mustBe('char', 'a string of one code point (fputc writes a byte)', char)
  if (countCodePoints(char) === 1) return fputws(char, fp) === EOF ? null : char
  return internalsOf(fp).fail(codedError('EINVAL', `fputwc takes one code point, not ${show(char)}`), null, false)
}
