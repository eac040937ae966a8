import { getSystemErrorMap } from 'node:util'
import { codeOf } from '../errors/coded-error.js'
import { say } from './messages.js'
import { OutputError } from './output.js'

export const BAD_DATA = 1
export const USAGE_OR_IO = 2

const BAD_DATA_CODES = ['EILSEQ', 'EOVERFLOW', 'EFTYPE']

/** The library's messages speak of its options. These are the command's words for them. */
const COMMAND_WORDS: readonly (readonly [RegExp, string])[] = [
  [/(?<= )maxLineBytes\b/, '--max-line-bytes'],
  [/^recordLength\b/, '--record-length'],
  [/^onInvalid\b/, '--on-invalid'],
  [/^fallback\b/, '--fallback'],
  [/name the encoding: '(.+)', or 'utf-8'/, 'try -e $1, or -e utf-8'],
  [/name its encoding$/, 'name its encoding with -e'],
]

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
  say(describeFailure(error, name))
}

export function describeFailure(error: unknown, name?: string): string {
  if (error instanceof OutputError) return `cannot write to ${describeFailure(error.cause, error.path)}`
  const { errno = 0, path, code, message, stack } = error as NodeJS.ErrnoException
  const system = getSystemErrorMap().get(errno)
  if (system !== undefined) return `${name ?? path}: ${system[1]} (${system[0]})`
  if (code === 'EISDIR') return `${name ?? path}: is a directory, not a file (EISDIR)`
  if (code === undefined) return stack ?? String(error)
  return COMMAND_WORDS.reduce((text, [words, ours]) => text.replace(words, ours), message)
}
