import type { Codec } from '../../encodings/codec.js'
import { followsBom, getEncoding } from '../../encodings/registry.js'
import { allowsEscape, hasByteUnits } from '../../encodings/shared/traits.js'
import { checkBoolean, checkChoice, checkCount, checkOptionNames, invalidArgument, mustBe } from '../errors/checks.js'
import { POLICIES, type Policy } from '../errors/policy.js'
import { checkWarningHandler, type WarningHandler } from '../errors/warnings.js'

/** The options of every reader. */
export interface ReaderOptions {
  /** A label, a codec, or `'auto'`. The default is UTF-8. */
  encoding?: string | Codec
  /** A byte order mark at offset 0 is dropped and decides the encoding. `false` reads it as text. */
  bom?: boolean
  /** `'any'` is LF, CRLF or CR, and NEL in EBCDIC. Any other string is the exact terminator. */
  newline?: string
  /** Reads records of this many bytes, in place of terminated lines. */
  recordLength?: number
  /** What to do at a bad sequence. The default is `'throw'`. */
  onInvalid?: Policy
  /** A second encoding, for files that mix two. It is tried before `onInvalid`. */
  fallback?: string | Codec
  /** A line of more bytes than this, its terminator apart, fails with `EOVERFLOW`. The default is 128 MiB. */
  maxLineBytes?: number
  /** Makes each line a string of its own, so that keeping it does not keep the block that it was cut from. */
  copy?: boolean
  /** Takes each warning, in place of `process.emitWarning`. If it throws, the reader fails. */
  onWarning?: WarningHandler
  /** The only encodings that `'auto'` may guess. A BOM and valid UTF-8 still decide. */
  candidates?: readonly string[]
}

/** The encoding that the caller asked for. */
interface Declared {
  readonly codec: Codec
  /** The label names no byte order, as `utf-16` does. */
  readonly eitherOrder: boolean
}

/** The options, checked and with their defaults. */
export interface Settings {
  readonly encoding: Declared | 'auto' | undefined
  readonly bom: boolean
  readonly newline: string
  readonly recordLength: number | undefined
  readonly onInvalid: Policy
  readonly fallback: Codec | undefined
  readonly maxLineBytes: number
  readonly copy: boolean
  readonly onWarning: WarningHandler
  readonly candidates: readonly string[] | undefined
  readonly keepEnds: boolean
  /** No line that starts at or after this offset is read. */
  readonly to: number
  readonly path: string | undefined
}

const DEFAULT_MAX_LINE_BYTES = 128 * 1024 * 1024

/** Checks the options. The result has the defaults of the iterator face for what only a face knows. */
export function resolveOptions(options: ReaderOptions, defaultNewline = 'any'): Settings {
  checkOptionNames(options)
  const { bom = true, copy = false, newline = defaultNewline, recordLength, onInvalid = 'throw' } = options
  const { maxLineBytes = DEFAULT_MAX_LINE_BYTES } = options
  const encoding = options.encoding === undefined ? undefined : resolveEncoding(options.encoding)
  const fallback = options.fallback === undefined ? undefined : resolveCodec('fallback', options.fallback)

  if (typeof newline !== 'string' || newline === '' || !newline.isWellFormed()) {
    throw mustBe('newline', "'any' or the text of a terminator", newline)
  }
  if (typeof onInvalid !== 'function') checkChoice('onInvalid, unless it is a function,', onInvalid, POLICIES)
  if (maxLineBytes !== Infinity) checkCount('maxLineBytes', maxLineBytes, 1)
  if (recordLength !== undefined && checkCount('recordLength', recordLength, 1) > maxLineBytes) {
    throw invalidArgument(`recordLength ${recordLength} is more than maxLineBytes, which is ${maxLineBytes}`)
  }
  const settings: Settings = {
    encoding,
    bom: checkBoolean('bom', bom),
    newline,
    recordLength,
    onInvalid,
    fallback,
    maxLineBytes,
    copy: checkBoolean('copy', copy),
    onWarning: checkWarningHandler(options.onWarning),
    candidates: options.candidates,
    keepEnds: false,
    to: Infinity,
    path: undefined,
  }
  if (typeof encoding === 'object') checkSuits(encoding.codec, settings)
  if (fallback !== undefined) checkSuits(fallback, { fallback, onInvalid: 'throw' })
  return settings
}

export function resolveEncoding(encoding: string | Codec): Declared | 'auto' {
  if (typeof encoding === 'string' && encoding.toLowerCase() === 'auto') return 'auto'
  return {
    codec: resolveCodec('encoding', encoding),
    eitherOrder: typeof encoding === 'string' && followsBom(encoding),
  }
}

function resolveCodec(name: string, value: string | Codec): Codec {
  if (typeof value === 'string' && value.toLowerCase() === 'auto') throw mustBe(name, 'one named encoding', value)
  if (typeof value === 'string') return getEncoding(value)
  if (typeof value?.decode === 'function' && typeof value.name === 'string') return value
  throw mustBe(name, 'a label, or a codec with a name and a decode function', value)
}

/** Lines end at LF or CR, whose bytes are part of no other character in an ASCII-compatible encoding. */
export function hasUsualLines({ newline, recordLength }: Settings): boolean {
  return recordLength === undefined && /^(any|[\r\n]+)$/.test(newline)
}

/** Refuses the ways of recovery that would garble text in this encoding. */
export function checkSuits(codec: Codec, { onInvalid, fallback }: Pick<Settings, 'onInvalid' | 'fallback'>): void {
  if (onInvalid === 'escape' && !allowsEscape(codec)) {
    throw invalidArgument(
      `onInvalid 'escape' needs a stateless, ASCII-compatible encoding, and ${codec.name} is not one`,
    )
  }
  if (fallback !== undefined && !hasByteUnits(codec)) {
    throw invalidArgument(`fallback cannot mix ${codec.name} with another encoding, as its code units are not bytes`)
  }
}
