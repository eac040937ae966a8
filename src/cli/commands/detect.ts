import type { Command } from 'commander'
import { codeOf } from '../../errors/coded-error.js'
import { resolveLineOptions } from '../../lines/options.js'
import type { PieceReader } from '../../wide/piece-reader.js'
import { InputFile, inputsOf } from '../input-file.js'
import { standardOutput } from '../output.js'

interface Finding {
  readonly encoding: string | null
  readonly confidence: number
  /** The bytes that were looked at have a bad sequence in that encoding. */
  readonly damaged: boolean
}

export function addDetect(program: Command): void {
  program
    .command('detect')
    .description('tell which encoding -e auto would choose')
    .argument('[file...]')
    .option('--json', 'print one JSON object a line')
    .action(detect)
}

async function detect(paths: string[], { json }: { json?: boolean }): Promise<void> {
  const settings = resolveLineOptions({ encoding: 'auto', onInvalid: 'replace', keepEnds: true })
  for (const path of inputsOf(paths)) {
    const input = new InputFile(path, settings, { quiet: true })
    try {
      const finding = await examine(input)
      const line = json ? JSON.stringify({ path: input.name, ...finding }) : `${input.name}: ${describe(finding)}`
      standardOutput.print(`${line}\n`)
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
    await input.pull(readUntilDecided)
  } catch (error) {
    if (codeOf(error) !== 'EFTYPE') throw error
    input.report(error)
    return { encoding: null, confidence: 0, damaged: false }
  }
  const { choice, invalidCount } = input.feed.reader
  return { encoding: choice.codec.name, confidence: choice.confidence, damaged: invalidCount > 0 }
}

function readUntilDecided(reader: PieceReader): true | undefined {
  while (reader.nextBlock() !== undefined);
  return reader.choice.undecided ? undefined : true
}

function describe({ encoding, confidence, damaged }: Finding): string {
  if (encoding === null) return 'binary'
  const remarks = [damaged && 'damaged', confidence < 1 && `a guess, confidence ${confidence.toFixed(2)}`]
  return remarks.some(Boolean) ? `${encoding} (${remarks.filter(Boolean).join('; ')})` : encoding
}
