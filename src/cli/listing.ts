import { codeOf, toHex } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { describeFailure } from './failure.js'
import type { InputFile } from './input-file.js'
import { clearStatus, counted } from './messages.js'
import { standardOutput } from './output.js'
import { snippetAt } from './snippet.js'
import { isTerminal, jsonLine, paint, printable } from './terminal.js'

const USUAL_ROWS = 24
/** The rows of a screen that are left for the hint, the summary and the prompt. */
const OTHER_ROWS = 6

/** The flags that shape a listing. */
export interface ListingFlags {
  json?: boolean
  maxErrors?: number
}

/** Prints the bad sequences that `check` finds. A terminal gets the hint first, and no more than a screenful. */
export class Listing {
  /** In all files. */
  total = 0
  private file = { found: 0, shown: 0, lines: 0, lastLine: 0, advice: '' }
  private readonly json: boolean
  private readonly onTerminal = isTerminal(standardOutput.fd)
  private readonly screenful: number

  constructor({ json = false, maxErrors }: ListingFlags) {
    this.json = json
    const showsAll = !this.onTerminal || json || maxErrors !== undefined
    this.screenful = showsAll ? Infinity : (process.stdout.rows || USUAL_ROWS) - OTHER_ROWS
  }

  add(error: IllegalSequenceError, input: InputFile): void {
    const { file } = this
    if (file.found === 0) {
      file.advice = input.advise(error)
      if (this.onTerminal) input.note(file.advice)
    }
    if (error.line !== file.lastLine) file.lines++
    file.lastLine = error.line
    // Each file shows its first, however full the screen is.
    if (file.found === 0 || this.total < this.screenful) {
      this.print(this.json ? toJson(error, input) : toText(error, input))
      file.shown++
    }
    file.found++
    this.total++
  }

  /** Takes the bad data that has ended a file. */
  addFailure(error: unknown, { name }: InputFile): void {
    if (this.json) this.print(jsonLine({ path: name, code: codeOf(error), message: describeFailure(error, name) }))
  }

  /** Ends the listing of a file. */
  sumUp(input: InputFile): void {
    const { found, shown, lines, advice } = this.file
    this.file = { found: 0, shown: 0, lines: 0, lastLine: 0, advice: '' }
    if (found === 0) return
    const count = counted(found, 'bad sequence')
    const rest = shown < found ? `; ${found - shown} not shown, which a pipe or --max-errors would list` : ''
    input.note(this.onTerminal ? `${count} in ${counted(lines, 'line')}${rest}` : `${count}; ${advice}`)
  }

  private print(line: string): void {
    clearStatus()
    standardOutput.print(line)
    // Warnings go to the same screen, and must keep their place.
    if (this.onTerminal) standardOutput.flush()
  }
}

function toText(error: IllegalSequenceError, { name, driver }: InputFile): string {
  const place = `${name}:${error.line}:${error.column}:`
  const snippet = snippetAt(error, driver.reader, (mark) => paint(standardOutput.fd, 'red', mark))
  return `${paint(standardOutput.fd, 'cyan', printable(place))}${error.message.slice(place.length)}: ${snippet}\n`
}

function toJson(error: IllegalSequenceError, { driver }: InputFile): string {
  const { path, code, line, column, offset, encoding, incomplete, message } = error
  const [bytes, snippet] = [toHex(error.bytes), snippetAt(error, driver.reader)]
  return jsonLine({ path, code, line, column, offset, encoding, bytes, incomplete, snippet, message })
}
