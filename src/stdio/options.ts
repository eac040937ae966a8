import { writesBom } from '../../encodings/registry.js'
import { checkBoolean, checkChoice, invalidArgument } from '../errors/checks.js'
import { warnOfIdleOptions } from '../errors/idle-options.js'
import { type ReaderOptions, resolveOptions, type Settings } from '../wide/options.js'
import { bomOf, checkEncoder } from '../write/encoder.js'
import { FITS, type Fit } from '../write/fit.js'

const PARTIAL_LINE = ['withhold', 'return'] as const
const INPUT_FLUSH = ['sync', 'keep', 'discard', 'ebadf'] as const

/** The options of a stream. `newline` defaults to `'\n'` here. `onInvalid` applies to writing too. */
export interface StreamOptions extends ReaderOptions {
  /** At an error in mid-line: `'withhold'` (the default) consumes nothing; `'return'` gives the text so far. */
  partialLine?: (typeof PARTIAL_LINE)[number] | undefined
  /** What `fflush` does to input: POSIX's `'sync'` (the default), `'keep'`, `'discard'`, or 4.4BSD's `'ebadf'`. */
  inputFlush?: (typeof INPUT_FLUSH)[number] | undefined
  /** What may be written for a character that the encoding lacks. The default is `'exact'`, which allows nothing. */
  fit?: Fit | undefined
  /** Writes a BOM at offset 0. The default is false, but for a label such as `utf-8-sig`. */
  writeBom?: boolean | undefined
  /** `fflush` and `fclose` also `fsync`. */
  commit?: boolean | undefined
}

export interface StreamSettings extends Settings, Required<Omit<StreamOptions, keyof ReaderOptions>> {}

export function resolveStreamOptions(
  options: StreamOptions,
  writes: boolean,
  encoding?: string,
  path?: string,
): StreamSettings {
  const isNamed = encoding === undefined || options?.encoding !== undefined
  const settings = resolveOptions(isNamed ? options : { ...options, encoding }, '\n')
  const { partialLine = 'withhold', inputFlush = 'sync', fit = 'exact', commit = false } = options
  const label = typeof settings.encoding === 'object' ? settings.encoding.label : undefined
  const { writeBom = label !== undefined && writesBom(label) } = options
  checkBoolean('writeBom', writeBom)
  if (writes) {
    const codec = checkWritable(settings.encoding)
    if (writeBom && codec !== undefined) bomOf(codec)
  }
  warnOfIdleOptions(settings, path)
  return {
    ...settings,
    keepEnds: true,
    partialLine: checkChoice('partialLine', partialLine, PARTIAL_LINE),
    inputFlush: checkChoice('inputFlush', inputFlush, INPUT_FLUSH),
    fit: checkChoice('fit', fit, FITS),
    writeBom,
    commit: checkBoolean('commit', commit),
  }
}

export function checkWritable(encoding: Settings['encoding']): ReturnType<typeof checkEncoder> | undefined {
  if (encoding === 'auto') throw invalidArgument("a stream that writes needs a named encoding, not 'auto'")
  return encoding && checkEncoder(encoding.codec)
}
