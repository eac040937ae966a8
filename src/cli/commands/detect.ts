import type { Command } from 'commander'
import { codeOf } from '../../errors/coded-error.js'
import { type AsyncLineOptions, resolveLineOptions } from '../../lines/options.js'
import { nextBlock } from '../../wide/blocks.js'
import type { WideReader } from '../../wide/reader.js'
import { addExamples, addReaderFlags } from '../flags.js'
import { InputFile } from '../input-file.js'
import { clearStatus } from '../messages.js'
import { standardOutput } from '../output.js'
import { jsonLine, paint, printable } from '../terminal.js'
import { textFilesOf, type WalkFlags } from '../walk.js'

/** A choice that later text may yet overturn is put to the test for this many bytes. */
const MOST_BYTES = 64 * 1024 * 1024
/** A shorter file is read to its end. */
const SHORT_BYTES = 64 * 1024

type DetectFlags = AsyncLineOptions & WalkFlags & { json?: boolean }

interface Finding {
  readonly encoding: string | null
  readonly confidence: number
  /** The bytes that were looked at have a bad sequence in that encoding. */
  readonly damaged: boolean
}

export function addDetect(program: Command): void {
  const command = program.command('detect').description('tell which encoding -e auto would choose')
  addReaderFlags(command.argument('[file...]'), ['candidates', 'recordLength', 'recordFormat', 'decompress'])
  command
    .option('-r, --recursive', 'tell of the text files under each directory')
    .option('--json', 'print one JSON object a line')
    .option('-q, --quiet', 'print no notes or warnings')
    .action(detect)
  addExamples(command, ['fgetwln detect -r exports', 'fgetwln detect --candidates shift_jis,euc-jp orders.csv'])
}

async function detect(paths: string[], { json, quiet, recursive, ...options }: DetectFlags): Promise<void> {
  const settings = resolveLineOptions({ ...options, encoding: 'auto', onInvalid: 'replace', keepEnds: true })
  for (const path of textFilesOf(paths, { recursive, quiet }, settings)) {
    const input = new InputFile(path, settings, { quiet, notes: false, progress: true })
    try {
      const finding = await examine(input)
      const name = paint(standardOutput.fd, 'cyan', `${printable(input.name)}:`)
      clearStatus()
      standardOutput.print(json ? jsonLine({ path: input.name, ...finding }) : `${name} ${describe(finding)}\n`)
      standardOutput.flush()
    } catch (error) {
      input.report(error)
    } finally {
      await input.close()
    }
  }
}

async function examine(input: InputFile): Promise<Finding> {
  try {
    await input.pull(readUntilSettled)
  } catch (error) {
    if (codeOf(error) !== 'EFTYPE') throw error
    input.report(error)
    return { encoding: null, confidence: 0, damaged: false }
  }
  const { choice, invalidCount } = input.driver.reader
  return { encoding: choice.codec.name, confidence: choice.confidence, damaged: invalidCount > 0 }
}

/** A guess on a stream has seen only its start, and ISO 2022 may prove to be a wider form. */
function readUntilSettled(reader: WideReader): true | undefined {
  const { choice, window, warnings } = reader
  while (nextBlock(reader) !== undefined);
  const isHasty = choice.confidence < 1 && !choice.auto?.canLookAhead && warnings.wants('WARN_UNSURE')
  const mayChange = (isHasty || !choice.codec.stateless) && window.end < MOST_BYTES
  const isShortFile = choice.auto?.canLookAhead && window.end < SHORT_BYTES
  return choice.undecided || mayChange || isShortFile ? undefined : true
}

function describe({ encoding, confidence, damaged }: Finding): string {
  if (encoding === null) return 'binary'
  const remarks = [
    damaged && paint(standardOutput.fd, 'red', 'damaged'),
    confidence < 1 && `a guess, confidence ${confidence.toFixed(2)}`,
  ]
  return remarks.some(Boolean) ? `${encoding} (${remarks.filter(Boolean).join('; ')})` : encoding
}
