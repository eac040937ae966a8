import { type Command, Option } from 'commander'
import { invalidArgument } from '../errors/checks.js'
import { type AsyncLineOptions, type LineSettings, resolveLineOptions } from '../lines/options.js'
import { CheckpointFile } from './checkpoint-file.js'
import { addReaderFlags, parseWholeNumber } from './flags.js'
import { InputFile } from './input-file.js'
import { counted } from './messages.js'
import { standardOutput } from './output.js'
import { pollBatches, printLines } from './print-lines.js'

/** The flags that `cat` and `tail` share. */
export interface PrintFlags extends AsyncLineOptions {
  once?: boolean
  checkpoint?: string
  quiet?: boolean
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
    .option('--checkpoint <file>', 'resume from the position in this file, and keep it up to date')
    .option('-q, --quiet', 'print errors only, and no notes or warnings')
}

/** Prints the inputs one after another, or side by side if they are followed. */
export async function printFiles(paths: readonly string[], flags: PrintFlags, announce?: Announce): Promise<void> {
  const { once, checkpoint, quiet, ...options } = flags
  if (paths.length > 1 && checkpoint !== undefined) throw invalidArgument('--follow and --checkpoint take one file')
  const store = checkpoint === undefined ? undefined : new CheckpointFile(checkpoint)
  const settings = resolveLineOptions({ ...options, follow: once ? 'once' : options.follow, from: store?.load() })
  const inputs = new Set<InputFile>()
  const print = async (path: string): Promise<void> => {
    const input = new InputFile(path, settings, { quiet })
    inputs.add(input)
    try {
      await printFile(input, settings, store, announce)
    } catch (error) {
      input.report(error)
    } finally {
      inputs.delete(input)
      await input.close()
    }
  }
  try {
    if (settings.follow === true) await Promise.all(paths.map(print))
    else for (const path of paths) await print(path)
  } finally {
    // A failure to write ends the other followers too.
    await Promise.all(Array.from(inputs, (input) => input.close()))
  }
}

async function printFile(
  input: InputFile,
  settings: LineSettings,
  store?: CheckpointFile,
  announce?: Announce,
): Promise<void> {
  const { feed, stats } = input
  if (store && stats?.isFile() === false && !stats.isDirectory()) {
    throw invalidArgument(`--checkpoint needs a regular file to resume in, and ${input.name} is none`)
  }
  input.refuseIfItIs(standardOutput)
  if (settings.follow === true && stats === undefined && feed.live) input.note('waiting for the file to appear')
  for (;;) {
    const batches = await input.pull(() => pollBatches(feed))
    announce?.(input)
    for (const lines of batches ?? []) printLines(lines)
    standardOutput.flush()
    // Also at the end, as a gap or a rotation may have been passed with no line after it.
    await store?.save(feed.checkpoint())
    if (batches === undefined) break
  }
  if (feed.invalidCount > 0) input.note(`went on past ${counted(feed.invalidCount, 'bad sequence')}`)
}
