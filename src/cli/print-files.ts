import { type Command, Option } from 'commander'
import { invalidArgument } from '../errors/checks.js'
import { logFiles } from '../files/log-files.js'
import { type AsyncLineOptions, resolveLineOptions } from '../lines/options.js'
import type { WideReader } from '../wide/reader.js'
import { CheckpointFile } from './checkpoint-file.js'
import { addReaderFlags, parseWholeNumber } from './flags.js'
import { InputFile, inputsOf } from './input-file.js'
import { counted } from './messages.js'
import { standardOutput } from './output.js'
import { printLinesAtHand, skipLines } from './print-lines.js'
import { filesOf, Rejects } from './rejects.js'

/** The flags that `cat` and `tail` share. */
export interface PrintFlags extends AsyncLineOptions {
  once?: boolean
  logFiles?: string[]
  checkpoint?: string
  quiet?: boolean
  rejects?: string
  /** The number of the first line to print. */
  firstLine?: number
}

/** Called before the lines of an input, and once even if it has none. */
export type Announce = (input: InputFile) => void

export function addPrintFlags(command: Command): void {
  addReaderFlags(command)
  command
    .option('-F, --follow', 'keep reading as the file grows, through truncation and rotation')
    .addOption(
      new Option('--once', 'follow to the present end, leave a half-written line, and exit').conflicts('follow'),
    )
    .option(
      '--rotate-wait <ms>',
      'stay on a rotated file until it has been quiet this long (default: 1000)',
      parseWholeNumber,
    )
    .option(
      '--log-files <pattern>',
      'read all the files that match as one log, the oldest first; quote it, and repeat it for more',
      (pattern: string, earlier: string[] = []) => [...earlier, pattern],
    )
    .option('--checkpoint <file>', 'resume from the position in this file, and keep it up to date')
    .option('-q, --quiet', 'print errors only, and no notes or warnings')
}

/** Prints the inputs in their order. Followed ones then go on side by side. */
export async function printFiles(paths: readonly string[], flags: PrintFlags, announce?: Announce): Promise<void> {
  const { once, checkpoint, quiet, firstLine = 1, logFiles: patterns, rejects: rejectsPath, ...options } = flags
  if (patterns && paths.length > 0) {
    throw invalidArgument('--log-files takes the place of a file; quote the pattern, so that the shell leaves it alone')
  }
  // Our own files may well have names that the patterns match.
  const excluded = [checkpoint ?? [], rejectsPath ?? []]
    .flat()
    .map((path) => `!${path.replace(/[*?[\]{}()]/g, '\\$&')}`)
  const sources = patterns ? [logFiles([...patterns, ...excluded])] : inputsOf(paths)
  if (paths.length > 1 && checkpoint !== undefined) throw invalidArgument('--checkpoint takes one file')
  const store = checkpoint === undefined ? undefined : new CheckpointFile(checkpoint)
  const given = resolveLineOptions({ ...options, follow: once ? 'once' : options.follow, from: store?.load() })
  // A followed log may be gone by the next run, a checkpoint passes its lines for good, and a pattern may hide a slip
  // that names one of the log's own files.
  const appends = !!store || given.follow === true || !!patterns
  const rejects = rejectsPath === undefined ? undefined : new Rejects(rejectsPath, appends)
  rejects?.refuse('an input', patterns ? [] : filesOf(paths))
  rejects?.refuse('the output', [standardOutput.fd])
  rejects?.refuse('the checkpoint', checkpoint === undefined ? [] : [checkpoint])
  const settings = rejects?.settingsFor(given) ?? given
  const printers: Printer[] = []
  try {
    for (const source of sources) {
      const printer = new Printer(new InputFile(source, settings, { quiet }), store, rejects, announce)
      // A stored position is past those lines already.
      if (settings.from === undefined) printer.toSkip = firstLine - 1
      if (await printer.catchUp(settings.follow === true)) printers.push(printer)
    }
    await Promise.all(printers.map((printer) => printer.printUntil(() => false)))
  } finally {
    // A failure to write ends the other followers too.
    await Promise.all(printers.map(({ input }) => input.close()))
  }
  rejects?.close(quiet)
}

/** Moves the lines of one input to standard output. */
class Printer {
  readonly input: InputFile
  /** The lines that have yet to be passed over before any is printed. */
  toSkip = 0
  private skippedInvalid = 0
  private readonly store: CheckpointFile | undefined
  private readonly rejects: Rejects | undefined
  private readonly announce: Announce | undefined

  constructor(
    input: InputFile,
    store: CheckpointFile | undefined,
    rejects: Rejects | undefined,
    announce: Announce | undefined,
  ) {
    this.input = input
    this.store = store
    this.rejects = rejects
    this.announce = announce
  }

  /** Prints what the input has now. Returns true if more may come. */
  async catchUp(follows: boolean): Promise<boolean> {
    const { input } = this
    const { stats } = input
    if (this.store && stats?.isFile() === false && !stats.isDirectory()) {
      throw invalidArgument(`--checkpoint needs a regular file to resume in, and ${input.name} is none`)
    }
    if (!follows || stats?.isFile() || !input.driver.live)
      return this.printUntil((reader) => follows && reader.window.stalled)
    if (stats === undefined) input.note('waiting for the file to appear')
    return true
  }

  /** Returns false once the input has ended or failed. */
  async printUntil(isCaughtUp: (reader: WideReader) => boolean): Promise<boolean> {
    const { input } = this
    const { driver } = input
    const announce = (): void => this.announce?.(input)
    try {
      input.refuseIfItIs(standardOutput)
      for (;;) {
        const step = await input.pull((reader) => {
          if (this.toSkip > 0) {
            this.toSkip -= skipLines(reader, this.toSkip)
            this.skippedInvalid = driver.invalidCount
          }
          if (this.toSkip <= 0 && printLinesAtHand(driver, input.settings.reverse, announce)) return 'printed'
          // Damaged lines may be all that has come before a long wait.
          this.rejects?.flush()
          return isCaughtUp(reader) ? 'caught up' : undefined
        })
        // With no lines there may still be a new position: the start of `tail -n 0`, or one past a gap or a rotation.
        announce()
        standardOutput.flush()
        if (this.store) this.rejects?.sync()
        if (this.toSkip <= 0) this.store?.save(driver.checkpoint())
        if (step === undefined) break
        if (step === 'caught up') return true
      }
      const invalidCount = driver.invalidCount - this.skippedInvalid
      if (invalidCount > 0) input.note(`went on past ${counted(invalidCount, 'bad sequence')}`)
    } catch (error) {
      await input.close()
      input.report(error)
    }
    return false
  }
}
