import type { Codec } from '../../encodings/codec.js'
import { countCodePoints } from '../../encodings/shared/surrogates.js'
import { isBytes, isCount, mustBe, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { checkSuits, resolveEncoding } from '../wide/options.js'
import { checkWritable } from './options.js'
import { attempt, EOF, type OpenStream, type Stream } from './stream.js'

// These two are named, so that the calls which run once a line make no closure.
const readLine = (stream: OpenStream): Uint8Array | null => stream.reader().readLine()
const readWideLine = (stream: OpenStream): string | null => stream.wideReader().readWideLine()

/**
 * The next line of bytes, through the byte 0x0A, or `null` at the end or on an error. It is a view into the stream's
 * buffer, valid until the next call on the stream. You may write to it.
 */
export function fgetln(fp: Stream): Uint8Array | null {
  return attempt(fp, null, readLine)
}

/** A copy of the bytes through the next `delimiter`, or `null` at the end or on an error. The last may lack it. */
export function getdelim(delimiter: number, fp: Stream): Uint8Array | null {
  if (!isCount(delimiter) || delimiter > 0xff) throw mustBe('delimiter', 'a byte, from 0 to 255', delimiter)
  return attempt(fp, null, (stream) => stream.reader().readDelimited(delimiter))?.slice() ?? null
}

/** The next line of text, with its terminator, or `null` at the end or on an error. `ferror` tells which. */
export function fgetwln(fp: Stream): string | null {
  return attempt(fp, null, readWideLine)
}

/** The next byte, or `null` at the end or on an error. */
export function fgetc(fp: Stream): number | null {
  return attempt(fp, null, (stream) => stream.reader().readByte())
}

/** The next code point, or `null` at the end or on an error. */
export function fgetwc(fp: Stream): string | null {
  return attempt(fp, null, (stream) => stream.wideReader().readChar())
}

/** Fills `target`, and returns the count of bytes, which is short only at the end or on an error. */
export function fread(target: Uint8Array, fp: Stream): number {
  if (!isBytes(target)) throw mustBe('target', 'a Uint8Array', target)
  return attempt(fp, 0, (stream) => stream.reader().read(target))
}

/** Pushes a byte back, to any depth, and returns it. Returns `EOF` for `null` or `EOF`, and on failure. */
export function ungetc(byte: number | null, fp: Stream): number {
  if (byte !== null && !Number.isInteger(byte)) throw mustBe('byte', 'a whole number', byte)
  return attempt(fp, EOF, (stream) => {
    if (byte === null || byte === EOF) return EOF
    stream.reader().unreadByte(byte & 0xff)
    return byte & 0xff
  })
}

/** Pushes a code point back, to any depth, and returns it. Returns `null` for `null`, and on failure. */
export function ungetwc(char: string | null, fp: Stream): string | null {
  return attempt(fp, null, (stream) => {
    if (char === null) return null
    if (typeof char !== 'string' || countCodePoints(char) !== 1) {
      return stream.fail(codedError('EINVAL', `ungetwc takes one code point, not ${show(char)}`), null, false)
    }
    stream.wideReader().unreadChar(char)
    return char
  })
}

/**
 * Moves past the rest of the line, whatever is wrong with it, and keeps track of the shift state. Returns a copy of the
 * bytes that it passed, terminator included, or `null` at the end or on an error of the device.
 */
export function fskipln(fp: Stream): Uint8Array | null {
  return attempt(fp, null, (stream) => stream.wideReader().skipLine())
}

/** Goes on in another encoding, from its initial state. An unknown label gives `EOF` and `'EINVAL'`. */
export function fsetencoding(fp: Stream, label: string | Codec): number {
  const change = (stream: OpenStream): number => {
    stream.changeEncoding(resolveFor(stream, label))
    return 0
  }
  return attempt(fp, EOF, change, false)
}

function resolveFor({ device, settings }: OpenStream, label: string | Codec): ReturnType<typeof resolveEncoding> {
  try {
    const encoding = resolveEncoding(label)
    if (encoding !== 'auto') checkSuits(encoding.codec, settings)
    if (device.write !== undefined) checkWritable(encoding)
    return encoding
  } catch (error) {
    throw codedError('EINVAL', (error as Error).message)
  }
}
