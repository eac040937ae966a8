import { editDistance } from '../../encodings/shared/nearest.js'
import { type CodedError, codedError } from './coded-error.js'

/** Shows a wrong value in a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `'${JSON.stringify(value.slice(0, 60)).slice(1, -1)}'`
  if (typeof value === 'function') return 'a function'
  if (Array.isArray(value) && value.length === 0) return 'an empty array'
  if (typeof value === 'object' && value !== null) return `an instance of ${value.constructor?.name ?? 'Object'}`
  return String(value)
}

export function invalidArgument(message: string): CodedError {
  return codedError('ERR_INVALID_ARG_VALUE', message, TypeError)
}

export function mustBe(name: string, expected: string, value: unknown): CodedError {
  return invalidArgument(`${name} must be ${expected}, not ${show(value)}`)
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T
  throw mustBe(name, `one of ${choices.map(show).join(', ')}`, value)
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value
  throw mustBe(name, 'true or false', value)
}

/** True also for an array from another realm, such as a test runner's sandbox. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array'
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0
}

export function checkCount(name: string, value: unknown, least: number): number {
  if (isCount(value) && value >= least) return value
  throw mustBe(name, `a whole number of at least ${least}`, value)
}

/** Every option of every face. One object may serve several, so a face passes over those of the others. */
const OPTION_NAMES = [
  ...['encoding', 'bom', 'newline', 'recordLength', 'onInvalid', 'fallback', 'maxLineBytes', 'copy'],
  ...['keepEnds', 'from', 'to', 'follow', 'signal', 'parts', 'partialLine', 'inputFlush', 'writeBom', 'commit'],
  ...['onWarning', 'tidy', 'onOverflow', 'recordFormat', 'candidates', 'last', 'rotateWait', 'decompress', 'fit'],
  ...['append', 'reverse'],
]

/** Refuses what is no options object, and a name that looks like a misspelling, which would be ignored in silence. */
export function checkOptionNames(options: unknown): void {
  if (typeof options !== 'object' || options === null) {
    throw mustBe('options', "an object such as { encoding: 'utf-8' }", options)
  }
  for (const name of Object.keys(options)) {
    if (OPTION_NAMES.includes(name)) continue
    const isNear = (known: string): boolean => editDistance(name.toLowerCase(), known.toLowerCase()) <= name.length / 5
    const meant = name === 'charset' ? 'encoding' : OPTION_NAMES.find(isNear)
    if (meant !== undefined) throw invalidArgument(`there is no option ${show(name)}; did you mean ${show(meant)}?`)
  }
}
