import type { Codec } from '../../encodings/codec.js'
import type { Checkpoint, Fingerprint } from '../errors/checkpoint.js'
import { isCount, show } from '../errors/checks.js'
import { type CodedError, codedError } from '../errors/coded-error.js'

const MAX_STATE = 2 ** 31 - 1

export function invalidCheckpoint(problem: string, path?: string): CodedError {
  const place = path === undefined ? '' : `${path}: `
  return codedError('ERR_INVALID_CHECKPOINT', `${place}cannot resume from the checkpoint: ${problem}`)
}

const isString = (value: unknown): boolean => typeof value === 'string'
const isShare = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value <= 1
const isFingerprint = (value: Partial<Fingerprint> | null): boolean => isCount(value?.length) && isCount(value?.hash)
const isPrevious = (value: NonNullable<Checkpoint['previous']>): boolean =>
  isFingerprint(value) && isCount(value.modified) && isCount(value.size ?? 0)

const FIELDS: readonly [name: keyof Checkpoint, kind: string, test: (value: never) => boolean, optional?: true][] = [
  ['offset', 'a whole number', isCount],
  ['line', 'a whole number', isCount],
  ['encoding', 'a string', isString],
  ['state', 'a whole number', isCount],
  ['auto', 'true', (value) => value === true, true],
  ['confidence', 'a number from 0 to 1', isShare, true],
  ['declared', 'a string', isString, true],
  ['fingerprint', 'a length and a hash', isFingerprint, true],
  ['blockEnd', 'a whole number', isCount, true],
  ['object', 'an object with a size', (value: Checkpoint['object']) => isCount(value?.size), true],
  ['inode', 'a string', isString, true],
  ['modified', 'a whole number', isCount, true],
  ['created', 'a whole number', isCount, true],
  ['previous', 'a length, a hash and a time', isPrevious, true],
]

/** Checks the form of a value that was stored outside the program. */
export function parseCheckpoint(value: unknown): Checkpoint {
  if (typeof value !== 'object' || value === null) {
    const hint = typeof value === 'string' ? '; pass it through JSON.parse first' : ''
    throw invalidCheckpoint(`it is malformed: ${show(value)} is not an object${hint}`)
  }
  const fields = value as Record<string, never>
  if (fields.version === undefined) throw invalidCheckpoint('it is malformed: it has no version')
  if (fields.version !== 1) {
    throw invalidCheckpoint(`its version is ${show(fields.version)}, and this release knows only version 1`)
  }
  for (const [name, kind, test, optional] of FIELDS) {
    if (test(fields[name]) || (optional && fields[name] === undefined)) continue
    throw invalidCheckpoint(`it is malformed: ${name} must be ${kind}, not ${show(fields[name])}`)
  }
  return { ...value } as Checkpoint
}

export function isStateOf(codec: Codec, state: number): boolean {
  if (state === 0) return true
  return !codec.stateless && state <= MAX_STATE && (codec.describeState === undefined || !!codec.describeState(state))
}
