import type { Command } from 'commander'
import { lendUtf8 } from '../../../encodings/simd/fast-encode.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import { invalidArgument } from '../../errors/checks.js'
import type { Feed } from '../../lines/feed.js'
import { type LineSettings, resolveLineOptions } from '../../lines/options.js'
import type { ReaderOptions } from '../../wide/options.js'
import { encodeText } from '../../write/text-writer.js'
import { loadCheckpoint, saveCheckpoint } from '../checkpoint-file.js'
import { READER_FLAGS } from '../flags.js'
import { InputFile, inputsOf } from '../input-file.js'
import { counted } from '../messages.js'
import { standardOutput } from '../output.js'

interface CatFlags extends ReaderOptions {
  follow?: boolean
  checkpoint?: string
  quiet?: boolean
}

export function addCat(program: Command): void {
  const command = program.command('cat').description('print each line as UTF-8, with LF').argument('[file...]')
  for (const flag of Object.values(READER_FLAGS)) command.addOption(flag())
  command
    .option('-F, --follow', 'keep reading as the file grows, through truncation and rotation')
    .option('--checkpoint <file>', 'resume from the position in this file, and keep it up to date')
    .option('-q, --quiet', 'print errors only, and no notes or warnings')
    .action(cat)
}

async function cat(paths: string[], { checkpoint, quiet, ...options }: CatFlags): Promise<void> {
  const inputs = inputsOf(paths)
  if (inputs.length > 1 && (options.follow || checkpoint !== undefined)) {
    throw invalidArgument('--follow and --checkpoint take one file')
  }
  const from = checkpoint === undefined ? undefined : loadCheckpoint(checkpoint)
  const settings = resolveLineOptions({ ...options, from })
  for (const path of inputs) {
    const input = new InputFile(path, settings, { quiet })
    if (checkpoint !== undefined && input.stats?.isFile() === false && !input.stats.isDirectory()) {
      throw invalidArgument(`--checkpoint needs a regular file to resume in, and ${input.name} is none`)
    }
    try {
      await print(input, settings, checkpoint)
    } catch (error) {
      input.report(error)
    } finally {
      await input.close()
    }
  }
}

async function print(input: InputFile, settings: LineSettings, checkpointPath: string | undefined): Promise<void> {
  const { feed } = input
  input.refuseIfItIs(standardOutput)
  if (settings.follow && input.stats === undefined) input.note('waiting for the file to appear')
  for (;;) {
    const batches = await input.pull(() => pollBatches(feed))
    if (batches === undefined) break
    for (const lines of batches) printLines(lines, input.name)
    standardOutput.flush()
    if (checkpointPath !== undefined) saveCheckpoint(checkpointPath, feed.checkpoint())
  }
  if (feed.invalidCount > 0) input.note(`went on past ${counted(feed.invalidCount, 'bad sequence')}`)
}

/** All the lines that take no I/O, so that one checkpoint serves a whole read. */
function pollBatches(feed: Feed): string[][] | undefined {
  const batches: string[][] = []
  for (let lines = feed.pollBatch(); lines !== undefined; lines = feed.pollBatch()) batches.push(lines)
  return batches.length > 0 ? batches : undefined
}

function printLines(lines: string[], path: string): void {
  lines.push('')
  const text = lines.join('\n')
  const lent = lendUtf8(text)
  // Only an escaped byte can be lacking in UTF-8, and it goes out as it came in.
  const place = { path, offset: 0, state: 0, line: 1, column: 1 }
  for (const chunk of lent ? [lent] : encodeText(utf8, text, 'escape', place).chunks) standardOutput.write(chunk)
}
