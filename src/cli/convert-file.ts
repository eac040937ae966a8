import { codeOf } from '../errors/coded-error.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import type { Converter } from './converter.js'
import type { InputFile } from './input-file.js'
import { counted } from './messages.js'
import { Output } from './output.js'
import { printable, STANDARD_ERROR } from './terminal.js'

/** What iconv's `--verbose` prints before each file. */
export function announce(path: string): void {
  const output = new Output(STANDARD_ERROR, 'standard error')
  output.print(`${printable(path)}:\n`)
  output.flush()
}

/** Moves one input through a converter, to an output that is to be the file at `path`. Returns false after a failure, which it has reported. */
export async function convertFile(
  input: InputFile,
  converter: Converter,
  output?: Output,
  path?: string,
): Promise<boolean> {
  converter.writer.replaced = 0
  try {
    if (output) input.refuseIfItIs(output)
    await input.pull((reader) => converter.drain(reader))
    if (path !== undefined) input.refuseToReplaceArchive(path)
    return true
  } catch (error) {
    converter.flush()
    input.report(error)
    if (error instanceof IllegalSequenceError && error.character !== undefined) {
      input.note('as a last resort, -c leaves such characters out')
    }
    if (codeOf(error) === 'EISDIR') input.note('--in-place -r converts each text file under a directory')
    return false
  } finally {
    await input.close()
  }
}

/** Says how much was left out or replaced in the input that has just been converted. */
export function noteLosses(input: InputFile, { writer }: Converter): void {
  const { invalidCount } = input.driver
  if (invalidCount > 0) input.note(`went on past ${counted(invalidCount, 'bad sequence')}`)
  if (writer.replaced > 0) input.note(`went on past ${counted(writer.replaced, 'character')} that the output lacks`)
}
