import type { Command } from 'commander'
import { codeOf, toHex } from '../../errors/coded-error.js'
import type { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { type LineSettings, resolveLineOptions } from '../../lines/options.js'
import type { ReaderOptions } from '../../wide/options.js'
import { BAD_DATA, describeFailure, isBadData, raiseStatus } from '../failure.js'
import { parseCount, READER_FLAGS } from '../flags.js'
import { InputFile, inputsOf } from '../input-file.js'
import { clearStatus, counted, say } from '../messages.js'
import { standardOutput } from '../output.js'
import { markBadBytes, snippetAt } from '../snippet.js'

interface CheckFlags extends ReaderOptions {
  json?: boolean
  maxErrors?: number
  quiet?: boolean
}

/** Thrown to stop the reader at `--max-errors`. */
const ENOUGH = Symbol('enough')

export function addCheck(program: Command): void {
  const command = program.command('check').description('list every bad sequence').argument('[file...]')
  for (const [name, flag] of Object.entries(READER_FLAGS)) if (name !== 'onInvalid') command.addOption(flag())
  command
    .option('--json', 'print one JSON object a line')
    .option('--max-errors <count>', 'stop after this many, in all files together', parseCount)
    .option('-q, --quiet', 'print errors only, and no notes or warnings')
    .action(check)
}

async function check(paths: string[], { json, maxErrors = Infinity, quiet, ...options }: CheckFlags): Promise<void> {
  const settings = resolveLineOptions(options)
  // There may be millions of errors, and their stacks would take most of the time.
  Error.stackTraceLimit = 0
  let found = 0
  for (const path of inputsOf(paths)) {
    found += await checkFile(path, settings, { json, maxErrors: maxErrors - found, quiet })
    if (found < maxErrors) continue
    if (!quiet) say(`stopped at --max-errors ${maxErrors}`)
    break
  }
}

/** Returns the count of bad sequences. */
async function checkFile(path: string, settings: LineSettings, flags: CheckFlags): Promise<number> {
  let found = 0
  let advice: string | undefined
  const onInvalid = (error: IllegalSequenceError): string => {
    raiseStatus(BAD_DATA)
    clearStatus()
    advice ??= input.advise(error)
    const snippet = snippetAt(error, input.feed.reader)
    standardOutput.print(`${flags.json ? toJson(error, snippet) : `${error.message}: ${snippet}`}\n`)
    if (++found === flags.maxErrors) throw ENOUGH
    return markBadBytes(error.bytes)
  }
  const input: InputFile = new InputFile(path, { ...settings, onInvalid }, { quiet: flags.quiet, progress: true })
  try {
    await input.pull((reader) => {
      while (reader.next() !== undefined);
      standardOutput.flush()
    })
  } catch (error) {
    if (flags.json && isBadData(error)) {
      const message = describeFailure(error)
      standardOutput.print(`${JSON.stringify({ path: input.name, code: codeOf(error), message })}\n`)
    }
    standardOutput.flush()
    if (error !== ENOUGH) input.report(error)
  } finally {
    await input.close()
  }
  if (found > 0) input.note(`${counted(found, 'bad sequence')}; ${advice}`)
  return found
}

function toJson(error: IllegalSequenceError, snippet: string): string {
  const { path, code, line, column, offset, encoding, incomplete, message } = error
  const bytes = toHex(error.bytes)
  return JSON.stringify({ path, code, line, column, offset, encoding, bytes, incomplete, snippet, message })
}
