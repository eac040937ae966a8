import type { Colors } from 'picocolors/types.js'
import { deferred } from '../../encodings/platform/index.js'
import { statIfKnown } from '../files/descriptor.js'

const picocolors = deferred(() => import('picocolors'))

export const STANDARD_INPUT = 0
export const STANDARD_OUTPUT = 1
export const STANDARD_ERROR = 2

/** Controls, and what would move or hide the text around it. The two joiners are part of ordinary Persian and emoji. */
const UNSAFE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\r': '\\r', '\n': '\\n' }

const terminals = new Map<number, boolean>()

/** Text from outside, such as a file's name, in a form that a terminal shows and does not obey. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (char) => {
    const hex = (char.codePointAt(0) as number).toString(16).toUpperCase()
    return SHORT_ESCAPES[char] ?? (hex.length <= 2 ? `\\x${hex.padStart(2, '0')}` : `\\u{${hex}}`)
  })
}

/** A line of JSON that is as safe to show, and parses to the exact value. */
export function jsonLine(value: object): string {
  const escapeUnit = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `${JSON.stringify(value).replace(UNSAFE, (char) => char.split('').map(escapeUnit).join(''))}\n`
}

export function isTerminal(fd: number): boolean {
  // `node:tty` takes milliseconds to load, which a pipe or a file need not cost.
  const answer =
    terminals.get(fd) ??
    (statIfKnown(fd)?.isCharacterDevice() === true && process.getBuiltinModule('node:tty').isatty(fd))
  terminals.set(fd, answer)
  return answer
}

/** Colours text that is bound for `fd`, if that is a terminal whose user has not asked for none. */
export function paint(fd: number, colour: Exclude<keyof Colors, 'isColorSupported'>, text: string): string {
  if (!isTerminal(fd) || process.env.NO_COLOR || process.env.TERM === 'dumb') return text
  return picocolors().createColors(true)[colour](text)
}
