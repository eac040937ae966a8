import { writeBlocking } from '../files/descriptor.js'
import { paint, printable, STANDARD_ERROR } from './terminal.js'

const ERASE_LINE = '\r\x1b[K'

let statusShown = false

/** Writes one line to standard error. Whatever the message quotes, it stays text. */
export function say(message: string): void {
  writeLine(printable(message))
}

export function sayError(message: string): void {
  writeLine(paint(STANDARD_ERROR, 'red', printable(message)))
}

export function sayWarning(message: string): void {
  writeLine(`${paint(STANDARD_ERROR, 'yellow', 'warning:')} ${printable(message)}`)
}

/** Shows a line on the terminal that the next one overwrites. */
export function showStatus(text: string): void {
  write(ERASE_LINE + text)
  statusShown = true
}

export function clearStatus(): void {
  if (statusShown) write(ERASE_LINE)
  statusShown = false
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

function writeLine(text: string): void {
  clearStatus()
  write(`fgetwln: ${text}\n`)
}

function write(text: string): void {
  try {
    for (let rest = Buffer.from(text); rest.length > 0; )
      rest = rest.subarray(writeBlocking(STANDARD_ERROR, rest, null))
  } catch {
    // There is nowhere left to report this, and the exit status still tells how the work went.
  }
}
