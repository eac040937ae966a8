import { getSystemErrorMap } from 'node:util'
import { codeOf } from '../errors/coded-error.js'
import { sayError } from './messages.js'
import { OutputError } from './output.js'
import { inCommandWords } from './wording.js'

export const BAD_DATA = 1
export const USAGE_OR_IO = 2

const BAD_DATA_CODES = ['EILSEQ', 'EOVERFLOW', 'EFTYPE', 'Z_BUF_ERROR', 'Z_DATA_ERROR']

let strict = false

/** `--strict`: a warning counts as bad data. */
export function setStrict(value: boolean): void {
  strict = value
}

export function isStrict(): boolean {
  return strict
}

/** The worst status wins. */
export function raiseStatus(status: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status)
}

export function isBadData(error: unknown): boolean {
  return BAD_DATA_CODES.includes(codeOf(error) ?? '')
}

/** Says what went wrong, and sets the exit status. `name` is the file that was being read. */
export function reportFailure(error: unknown, name?: string): void {
  raiseStatus(isBadData(error) ? BAD_DATA : USAGE_OR_IO)
  sayError(describeFailure(error, name))
}

export function describeFailure(error: unknown, name?: string): string {
  if (error instanceof OutputError) return `cannot write to ${describeFailure(error.cause, error.path)}`
  const { errno = 0, path, code, message, stack } = error as NodeJS.ErrnoException
  const system = getSystemErrorMap().get(errno)
  if (system !== undefined) return `${name ?? path}: ${system[1]} (${system[0]})`
  if (code === 'EISDIR') return `${name ?? path}: is a directory, not a file (EISDIR)`
  if (code === undefined) return stack ?? String(error)
  return inCommandWords(message, name ?? path)
}
