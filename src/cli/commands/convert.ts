import { type Command, Option } from 'commander'
import { followsBom, getEncoding, listEncodings, listLabels } from '../../../encodings/registry.js'
import { reversible } from '../../../encodings/single-byte/single-byte.js'
import { invalidArgument } from '../../errors/checks.js'
import { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { type LineSettings, resolveLineOptions } from '../../lines/options.js'
import { checkSuits, type ReaderOptions } from '../../wide/options.js'
import { bomOf } from '../../write/text-writer.js'
import { Converter, type Target } from '../converter.js'
import { READER_FLAGS } from '../flags.js'
import { InputFile, inputsOf } from '../input-file.js'
import { counted } from '../messages.js'
import { type Output, standardOutput } from '../output.js'
import { replaceFile } from '../replace-file.js'

interface ConvertFlags extends Pick<ReaderOptions, 'onInvalid' | 'fallback' | 'recordLength'> {
  fromCode?: string
  encoding?: string
  toCode?: string
  output?: string
  c?: boolean
  list?: boolean
  silent?: boolean
  eol?: keyof typeof LINE_ENDS
  bom?: boolean
  keepBom?: boolean
}

const LINE_ENDS = { lf: '\n', crlf: '\r\n', nel: '\u0085' }

export function addConvert(program: Command): void {
  program
    .command('convert')
    .description("convert between encodings, with iconv's flags")
    .argument('[file...]')
    .option('-f, --from-code <label>', 'the encoding of the input, or auto (default: UTF-8)')
    .addOption(new Option('-e, --encoding <label>', 'the same as -f').conflicts('fromCode'))
    .option('-t, --to-code <label>', 'the encoding of the output (default: UTF-8)')
    .option('-o, --output <file>', 'write this file, which changes only if all goes well')
    .addOption(new Option('-c', 'leave out what cannot be converted, as //IGNORE does').conflicts('onInvalid'))
    .option('-l, --list', 'list the labels of all encodings')
    .option('-s, --silent', 'print errors only, and no notes or warnings')
    .addOption(new Option('--eol <terminator>', 'change every line end to this').choices(Object.keys(LINE_ENDS)))
    .option('--bom', 'start the output with a byte order mark')
    .option('--keep-bom', "read the input's byte order mark as text")
    .addOption(READER_FLAGS.onInvalid())
    .addOption(READER_FLAGS.fallback())
    .addOption(READER_FLAGS.recordLength())
    .action(convert)
}

async function convert(paths: string[], flags: ConvertFlags): Promise<void> {
  if (flags.list) {
    for (const name of listEncodings()) standardOutput.print(`${[name, ...listLabels(name)].join('\n')}\n`)
    return
  }
  const { settings, target } = resolveFlags(flags)
  const write = async (output: Output): Promise<boolean> => {
    const converter = new Converter(target, output)
    const progress = output !== standardOutput || !process.getBuiltinModule('node:tty').isatty(output.fd)
    let fine = true
    for (const path of inputsOf(paths)) {
      fine &&= await convertFile(new InputFile(path, settings, { quiet: flags.silent, progress }), converter, output)
    }
    converter.finish()
    return fine
  }
  if (flags.output === undefined || flags.output === '-') await write(standardOutput)
  else await replaceFile(flags.output, write)
}

/** Returns false after a failure, which it has reported. */
async function convertFile(input: InputFile, converter: Converter, output: Output): Promise<boolean> {
  converter.lacking = 0
  try {
    input.refuseIfItIs(output)
    await input.pull((reader) => converter.drain(reader))
  } catch (error) {
    output.flush()
    input.report(error)
    if (error instanceof IllegalSequenceError && error.character !== undefined) {
      input.note('-c leaves out such characters, and --on-invalid replace puts ? for them')
    }
    return false
  } finally {
    await input.close()
  }
  const { invalidCount } = input.feed
  if (invalidCount > 0) input.note(`went on past ${counted(invalidCount, 'bad sequence')}`)
  if (converter.lacking > 0) input.note(`went on past ${counted(converter.lacking, 'character')} that the output lacks`)
  return true
}

function resolveFlags(flags: ConvertFlags): { settings: LineSettings; target: Target } {
  const from = parseLabel(flags.fromCode ?? flags.encoding ?? '')
  const to = parseLabel(flags.toCode ?? '')
  const omits = flags.c || from.ignores || to.ignores
  const { onInvalid = 'throw', fallback, recordLength } = flags
  if (omits && flags.onInvalid !== undefined) throw invalidArgument('//IGNORE cannot be used with --on-invalid')
  // No error of a bad sequence that is left out is ever shown, and its stack would take most of the time.
  if (omits) Error.stackTraceLimit = 0
  const options = { encoding: from.label, bom: !flags.keepBom, fallback, recordLength, keepEnds: true }
  const settings = resolveLineOptions({ ...options, onInvalid: omits ? () => '' : onInvalid })

  const label = to.label ?? 'utf-8'
  const codec = onInvalid === 'escape' ? reversible(getEncoding(label)) : getEncoding(label)
  checkSuits(codec, { onInvalid, fallback: undefined })
  const bom = flags.bom || followsBom(label) ? bomOf(codec) : new Uint8Array(0)
  const eol = flags.eol && LINE_ENDS[flags.eol]
  return { settings, target: { codec, bom, eol, policy: omits ? 'omit' : onInvalid } }
}

/** Takes the suffixes of iconv off a label. */
function parseLabel(text: string): { label: string | undefined; ignores: boolean } {
  const [label, ...rest] = text.split('//')
  const suffixes = rest.flatMap((part) => part.toUpperCase().split(/[,/]/)).filter((suffix) => suffix !== '')
  for (const suffix of suffixes) {
    if (suffix === 'IGNORE') continue
    const problem = suffix === 'TRANSLIT' ? 'is not supported, since it would change text unseen' : 'is unknown'
    throw invalidArgument(`//${suffix} ${problem}; use //IGNORE to leave characters out, or --on-invalid replace`)
  }
  return { label: label || undefined, ignores: suffixes.length > 0 }
}
