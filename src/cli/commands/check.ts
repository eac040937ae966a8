import type { Command } from 'commander'
import { EncodedTwice, type Garbling } from '../../detect/signs/encoded-twice.js'
import type { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { type LineSettings, resolveLineOptions } from '../../lines/options.js'
import { passLines } from '../../wide/lines.js'
import type { ReaderOptions } from '../../wide/options.js'
import type { WideReader } from '../../wide/reader.js'
import { BAD_DATA, isBadData, raiseStatus } from '../failure.js'
import { addExamples, parseCount, READER_FLAGS } from '../flags.js'
import { InputFile } from '../input-file.js'
import { Listing, type ListingFlags } from '../listing.js'
import { say } from '../messages.js'
import { standardOutput } from '../output.js'
import { markBadBytes } from '../snippet.js'
import { textFilesOf, type WalkFlags } from '../walk.js'

type CheckFlags = ReaderOptions & ListingFlags & WalkFlags

/** Thrown to stop the reader at `--max-errors`. */
const ENOUGH = Symbol('enough')

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description('list every bad sequence, and warn of text that looks garbled')
    .argument('[file...]')
  for (const [name, flag] of Object.entries(READER_FLAGS)) if (name !== 'onInvalid') command.addOption(flag())
  command
    .option('-r, --recursive', 'check the text files under each directory')
    .option('--json', 'print one JSON object a line')
    .option('--max-errors <count>', 'stop after this many, in all files together', parseCount)
    .option('-q, --quiet', 'print errors only, and no notes or warnings')
    .action(check)
  addExamples(command, ['fgetwln check -e shift_jis orders.csv', 'fgetwln check -r --strict src docs'])
}

async function check(paths: string[], flags: CheckFlags): Promise<void> {
  const { json, maxErrors, quiet, recursive, ...options } = flags
  const settings = resolveLineOptions(options)
  // There may be millions of errors, and their stacks would take most of the time.
  Error.stackTraceLimit = 0
  const listing = new Listing({ json, maxErrors })
  for (const path of textFilesOf(paths, { recursive, quiet }, settings)) {
    await checkFile(path, settings, listing, flags)
    if (listing.total !== maxErrors) continue
    if (!quiet) say(`stopped at --max-errors ${maxErrors}`)
    break
  }
}

async function checkFile(path: string, settings: LineSettings, listing: Listing, flags: CheckFlags): Promise<void> {
  const onInvalid = (error: IllegalSequenceError): string => {
    raiseStatus(BAD_DATA)
    listing.add(error, input)
    if (listing.total === flags.maxErrors) throw ENOUGH
    return markBadBytes(error.bytes)
  }
  const input: InputFile = new InputFile(path, { ...settings, onInvalid }, { quiet: flags.quiet, progress: true })
  // In a code page such text was not encoded twice, but is being misread now, and the reader warns of that.
  input.driver.reader.watch.add(new EncodedTwice((garbling) => warnOfGarbling(input, garbling)))
  try {
    await input.pull(readAtHand)
  } catch (error) {
    if (isBadData(error)) listing.addFailure(error, input)
    standardOutput.flush()
    if (error !== ENOUGH) input.report(error)
  } finally {
    await input.close()
  }
  listing.sumUp(input)
}

/** Reads all that the reader has. Bad sequences and warnings come through its handlers. */
function readAtHand(reader: WideReader): undefined {
  passLines(reader)
  standardOutput.flush()
}

function warnOfGarbling(input: InputFile, { line, page, garbled, meant }: Garbling): void {
  const problem = `line ${line} seems to be UTF-8 that was encoded twice: "${garbled}" is "${meant}" read as ${page}`
  input.warn(`${problem}; if all the text is so, \`fgetwln convert -t ${page}\` gives the UTF-8 back`)
}
