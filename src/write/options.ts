import type { Codec } from '../../encodings/codec.js'
import { followsBom, getEncoding, smallerSetOf, writesBom } from '../../encodings/registry.js'
import type { SmallerSet } from '../../encodings/shared/entry.js'
import { checkBoolean, checkChoice, checkOptionNames, invalidArgument, mustBe } from '../errors/checks.js'
import { checkEscape, checkPolicy, type Policy } from '../errors/policy.js'
import { checkWarningHandler, type WarningHandler } from '../errors/warnings.js'
import { bomOf, checkEncoder, type Encoder } from './encoder.js'
import { FITS, type Fit } from './fit.js'

/** The options of every writer. */
export interface EncodeOptions {
  /** A label or a codec. The default is UTF-8. A label may end in `//TRANSLIT` or `//IGNORE`, as for iconv. */
  encoding?: string | Codec | undefined
  /** What may be written for a character that the encoding lacks. The default is `'exact'`, which allows nothing. */
  fit?: Fit | undefined
  /** What to do with a character that does not fit. The default is `'throw'`. */
  onInvalid?: Policy | undefined
  /** Starts with a BOM. The default is true for the labels that ask for one, such as `utf-8-sig` and `utf-16`. */
  writeBom?: boolean | undefined
  /** Takes each warning, in place of `process.emitWarning`. If it throws, the write fails. */
  onWarning?: WarningHandler | undefined
}

/** How characters become bytes. */
export interface Rules {
  readonly codec: Encoder
  readonly fit: Fit
  /** `'omit'` leaves the character out. `'list'` also says where, for a caller that drops its line. */
  readonly onInvalid: Policy | 'omit' | 'list'
  /** The caller has no `onInvalid` for writing, so a message must not suggest one. */
  readonly hasNoPolicy?: boolean
  /** The set that the label named, if the encoding has more. */
  readonly smallerSet?: SmallerSet
}

/** The options, checked and with their defaults. */
export interface WriteSettings extends Rules {
  readonly bom: Uint8Array | undefined
  readonly onWarning: WarningHandler
}

export function resolveWriteOptions(given: string | EncodeOptions): WriteSettings {
  if (typeof given !== 'string') checkOptionNames(given)
  const options: EncodeOptions = typeof given === 'string' ? { encoding: given } : given
  const { encoding = 'utf-8' } = options
  const suffixed = typeof encoding === 'string' ? parseLabel(encoding) : undefined
  const label = suffixed?.label
  const codec = checkEncoder(label === undefined ? checkCodec(encoding) : codecOf(label))

  const { onInvalid = 'throw', fit = suffixed?.transliterates ? 'transliterate' : 'exact' } = options
  const { writeBom = label !== undefined && (writesBom(label) || followsBom(label)) } = options
  if (suffixed?.ignores && options.onInvalid !== undefined)
    throw invalidArgument('//IGNORE cannot be used with onInvalid')
  if (suffixed?.transliterates && fit !== 'transliterate') throw mustBe('with //TRANSLIT, fit', "'transliterate'", fit)
  checkEscape(codec, checkPolicy(onInvalid))
  return {
    codec,
    fit: checkChoice('fit', fit, FITS),
    onInvalid: suffixed?.ignores ? 'omit' : onInvalid,
    smallerSet: label === undefined ? undefined : smallerSetOf(label),
    bom: checkBoolean('writeBom', writeBom) ? bomOf(codec) : undefined,
    onWarning: checkWarningHandler(options.onWarning),
  }
}

/** Takes the suffixes of iconv off a label. */
export function parseLabel(text: string): { label: string; ignores: boolean; transliterates: boolean } {
  if (!text.includes('//')) return { label: text, ignores: false, transliterates: false }
  const [label, ...rest] = text.split('//')
  const suffixes = rest.flatMap((part) => part.toUpperCase().split(/[,/]/))
  const unknown = suffixes.find((suffix) => !['', 'IGNORE', 'TRANSLIT'].includes(suffix))
  if (unknown !== undefined) throw invalidArgument(`//${unknown} is unknown; the suffixes are //TRANSLIT and //IGNORE`)
  return { label, ignores: suffixes.includes('IGNORE'), transliterates: suffixes.includes('TRANSLIT') }
}

function codecOf(label: string): Codec {
  if (/^auto$/i.test(label)) throw invalidArgument("writing needs a named encoding, not 'auto'")
  return getEncoding(label)
}

function checkCodec(value: string | Codec): Codec {
  if (typeof value === 'object' && typeof value?.name === 'string') return value
  throw mustBe('encoding', 'a label, or a codec with a name and an encode function', value)
}
