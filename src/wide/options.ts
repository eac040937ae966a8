import type { Codec } from '../../encodings/codec.js'
import { followsBom, getEncoding } from '../../encodings/registry.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { RECORD_FORMATS, type RecordFormat } from '../bytes/records.js'
import { type Candidates, resolveCandidates } from '../detect/resolve-candidates.js'
import { checkBoolean, checkChoice, checkCount, checkOptionNames, invalidArgument, mustBe } from '../errors/checks.js'
import { findIdleOptions, type IdleOptions } from '../errors/idle-options.js'
import { checkEscape, checkPolicy, type Policy } from '../errors/policy.js'
import { checkWarningHandler, type WarningHandler } from '../errors/warnings.js'

export const OVERFLOW_POLICIES = ['throw', 'skip-line', 'truncate'] as const

/** The options of every reader. */
export interface ReaderOptions {
  /** A label, a codec, or `'auto'`. The default is UTF-8. */
  encoding?: string | Codec | undefined
  /** A byte order mark at offset 0 is dropped and decides the encoding. `false` reads it as text. */
  bom?: boolean | undefined
  /** `'any'` is LF, CRLF or CR, and NEL in EBCDIC. Any other string is the exact terminator. Of a list, the longest match wins. */
  newline?: string | readonly string[] | undefined
  /** Reads records of this many bytes, in place of terminated lines. */
  recordLength?: number | undefined
  /** Reads mainframe records that follow descriptor words: `'V'`, or `'VB'` if they are in blocks. */
  recordFormat?: RecordFormat | undefined
  /** Drops a BOM or NULs at the start of a line, and Ctrl-Z or NULs at the end. CR CR LF is one line end. */
  tidy?: boolean | undefined
  /** What to do at a bad sequence. The default is `'throw'`. */
  onInvalid?: Policy | undefined
  /** A second encoding, for files that mix two. It is tried before `onInvalid`. */
  fallback?: string | Codec | undefined
  /** A line of more bytes than this, its terminator apart, fails with `EOVERFLOW`. The default is 128 MiB. */
  maxLineBytes?: number | undefined
  /** What to do with a line over `maxLineBytes`. The default is `'throw'`. */
  onOverflow?: (typeof OVERFLOW_POLICIES)[number] | undefined
  /** Makes each line a string of its own, so that keeping it does not keep the block that it was cut from. */
  copy?: boolean | undefined
  /** Takes each warning, in place of `process.emitWarning`. If it throws, the reader fails. */
  onWarning?: WarningHandler | undefined
  /** The only encodings that `'auto'` may guess, the likeliest first. A BOM and valid UTF-8 still decide. */
  candidates?: readonly string[] | undefined
}

/** The encoding that the caller asked for. */
interface Declared {
  readonly codec: Codec
  /** The label names no byte order, as `utf-16` does. */
  readonly eitherOrder: boolean
  readonly label?: string
}

/** The options, checked and with their defaults. */
export interface Settings {
  readonly encoding: Declared | 'auto' | undefined
  readonly bom: boolean
  /** A list has two terminators or more. */
  readonly newline: string | readonly string[]
  readonly recordLength: number | undefined
  readonly recordFormat: RecordFormat | undefined
  readonly tidy: boolean
  readonly onOverflow: (typeof OVERFLOW_POLICIES)[number]
  readonly onInvalid: Policy
  /** The one code unit that `'replace'` writes. */
  readonly replacement: string
  readonly fallback: Codec | undefined
  readonly maxLineBytes: number
  readonly copy: boolean
  readonly onWarning: WarningHandler
  readonly candidates: Candidates
  readonly idleOptions: IdleOptions
  readonly keepEnds: boolean
  /** A kept CR CR LF stays so under `tidy`. */
  readonly rawEnds?: true
  /** Is lent the bytes of each line that `onInvalid` drops. */
  readonly onDrop?: (bytes: Uint8Array, codec: Codec) => void
  /** No line that starts at or after this offset is read. */
  readonly to: number
  readonly path: string | undefined
}

/** The same arrays serve every reader, so that what is worked out from them can too. */
const ANY_TERMINATORS: (readonly string[])[] = []

const DEFAULT_MAX_LINE_BYTES = 128 * 1024 * 1024

/** Checks the options. The result has the defaults of the iterator face for what only a face knows. */
export function resolveOptions(options: ReaderOptions, defaultNewline = 'any'): Settings {
  checkOptionNames(options)
  const { bom = true, copy = false, newline = defaultNewline, recordLength, onInvalid = 'throw' } = options
  const { maxLineBytes = DEFAULT_MAX_LINE_BYTES, onOverflow = 'throw', recordFormat, tidy = false } = options
  const encoding = options.encoding === undefined ? undefined : resolveEncoding(options.encoding)
  const fallback = options.fallback === undefined ? undefined : resolveCodec('fallback', options.fallback)

  checkPolicy(onInvalid)
  if (maxLineBytes !== Infinity) checkCount('maxLineBytes', maxLineBytes, 1)
  if (recordLength !== undefined && checkCount('recordLength', recordLength, 1) > maxLineBytes) {
    throw invalidArgument(`recordLength ${recordLength} is more than maxLineBytes, which is ${maxLineBytes}`)
  }
  if (recordFormat !== undefined && recordLength !== undefined) {
    throw invalidArgument('recordLength is for records of one length, and cannot be used with recordFormat')
  }
  const settings: Settings = {
    encoding,
    bom: checkBoolean('bom', bom),
    newline: checkNewline(newline),
    recordLength,
    recordFormat: recordFormat === undefined ? undefined : checkChoice('recordFormat', recordFormat, RECORD_FORMATS),
    tidy: checkBoolean('tidy', tidy),
    onOverflow: checkChoice('onOverflow', onOverflow, OVERFLOW_POLICIES),
    onInvalid,
    replacement: '\ufffd',
    fallback,
    maxLineBytes,
    copy: checkBoolean('copy', copy),
    onWarning: checkWarningHandler(options.onWarning),
    candidates: resolveCandidates(options.candidates),
    idleOptions: findIdleOptions(options, encoding),
    keepEnds: false,
    to: Infinity,
    path: undefined,
  }
  if (typeof encoding === 'object') checkSuits(encoding.codec, settings)
  if (fallback !== undefined) checkSuits(fallback, { fallback, onInvalid: 'throw' })
  return settings
}

function checkNewline(newline: unknown): Settings['newline'] {
  const isText = (value: unknown): value is string => typeof value === 'string' && value !== '' && value.isWellFormed()
  if (isText(newline)) return newline
  if (!Array.isArray(newline) || newline.length === 0) {
    throw mustBe('newline', "'any', the text of a terminator, or a list of terminators", newline)
  }
  for (const one of newline)
    if (!isText(one) || one === 'any') throw mustBe('each newline of a list', 'the text of a terminator', one)
  const distinct = [...new Set<string>(newline)]
  return distinct.length === 1 ? distinct[0] : distinct
}

export function resolveEncoding(encoding: string | Codec): Declared | 'auto' {
  if (typeof encoding === 'string' && encoding.toLowerCase() === 'auto') return 'auto'
  return {
    codec: resolveCodec('encoding', encoding),
    eitherOrder: typeof encoding === 'string' && followsBom(encoding),
    label: typeof encoding === 'string' ? encoding : undefined,
  }
}

function resolveCodec(name: string, value: string | Codec): Codec {
  if (typeof value === 'string' && value.toLowerCase() === 'auto') throw mustBe(name, 'one named encoding', value)
  if (typeof value === 'string') return getEncoding(value)
  if (typeof value?.decode === 'function' && typeof value.name === 'string') return value
  throw mustBe(name, 'a label, or a codec with a name and a decode function', value)
}

/** Lines end at LF or CR, whose bytes are part of no other character in an ASCII-compatible encoding. */
export function hasUsualLines(settings: Settings): boolean {
  return !hasRecords(settings) && (settings.newline === 'any' || /^[\r\n]+$/.test(terminatorsOf(settings).join('')))
}

/** Records take the place of terminated lines. */
export function hasRecords({ recordLength, recordFormat }: Settings): boolean {
  return recordLength !== undefined || recordFormat !== undefined
}

/** What ends a line in text that was decoded by `codec`, the longest first. CR NEL is one line end, as in XML 1.1. */
export function terminatorsOf(settings: Settings, codec?: Codec): readonly string[] {
  const { newline, tidy } = settings
  if (hasRecords(settings)) return []
  if (typeof newline !== 'string') return newline.toSorted((a, b) => b.length - a.length)
  if (newline !== 'any') return [newline]
  const kind = (tidy ? 1 : 0) + (codec?.nelEndsLine ? 2 : 0)
  ANY_TERMINATORS[kind] ??= listAnyTerminators(tidy, codec?.nelEndsLine ? ['\n', '\u0085'] : ['\n'])
  return ANY_TERMINATORS[kind]
}

function listAnyTerminators(tidy: boolean, feeds: readonly string[]): string[] {
  const returns = tidy ? ['\r\r', '\r', ''] : ['\r', '']
  return [...returns.flatMap((before) => feeds.map((feed) => before + feed)), '\r']
}

/** Refuses the ways of recovery that would garble text in this encoding. */
export function checkSuits(codec: Codec, { onInvalid, fallback }: Pick<Settings, 'onInvalid' | 'fallback'>): void {
  checkEscape(codec, onInvalid)
  if (fallback !== undefined && !hasByteUnits(codec)) {
    throw invalidArgument(`fallback cannot mix ${codec.name} with another encoding, as its code units are not bytes`)
  }
}
