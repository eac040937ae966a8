import { type Command, Option } from 'commander'
import { deferred } from '../../../encodings/platform/index.js'
import { listEncodings, listLabels } from '../../../encodings/registry.js'
import { RECORD_FORMATS } from '../../bytes/records.js'
import { invalidArgument } from '../../errors/checks.js'
import { type AsyncLineOptions, type LineSettings, resolveLineOptions } from '../../lines/options.js'
import type { Layout } from '../../write/line-writer.js'
import { parseLabel, resolveWriteOptions } from '../../write/options.js'
import { announce, convertFile, noteLosses } from '../convert-file.js'
import { Converter, OMITTED, type Target } from '../converter.js'
import { isStrict } from '../failure.js'
import { addExamples, addReaderFlags, parseSize } from '../flags.js'
import { InputFile, inputsOf } from '../input-file.js'
import { type Output, standardOutput } from '../output.js'
import { writeOutputFile } from '../output-file.js'
import { filesOf, isSameFile, Rejects, rejectsFlag } from '../rejects.js'

const inPlaceParts = deferred(() => import('../in-place.js'))

const INPUT_FLAGS = [
  'onInvalid',
  'fallback',
  'candidates',
  'newline',
  'tidy',
  'recordLength',
  'recordFormat',
  'maxLineBytes',
  'decompress',
] as const

interface ConvertFlags extends Pick<AsyncLineOptions, (typeof INPUT_FLAGS)[number]> {
  fromCode?: string
  encoding?: string
  toCode?: string
  output?: string
  inPlace?: boolean
  recursive?: boolean
  rejects?: string
  verbose?: boolean
  c?: boolean
  list?: boolean
  silent?: boolean
  eol?: keyof typeof LINE_ENDS
  bom?: boolean
  keepBom?: boolean
  exact?: boolean
  toRecordLength?: number
  toRecordFormat?: Layout['recordFormat']
}

const LINE_ENDS = { lf: '\n', crlf: '\r\n', nel: '\u0085' }

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description("convert between encodings, with iconv's flags")
    .argument('[file...]')
    .option('-f, --from-code <label>', 'the encoding of the input, or auto (default: UTF-8)')
    .addOption(new Option('-e, --encoding <label>', 'the same as -f').conflicts('fromCode'))
    .option(
      '-t, --to-code <label>',
      'the encoding of the output (default: UTF-8); add //TRANSLIT for the nearest ASCII',
    )
    .option('-o, --output <file>', 'write this file, which changes only if all goes well')
    .addOption(
      new Option('--in-place', 'convert each file by itself, and replace it').conflicts(['output', 'decompress']),
    )
    .option('-r, --recursive', 'with --in-place, convert the text files under each directory')
    .addOption(rejectsFlag())
    .addOption(new Option('-c', 'leave out what cannot be converted, as //IGNORE does').conflicts('onInvalid'))
    .option('--exact', 'write no equivalent for a character that the output lacks')
    .option('-l, --list', 'list the labels of all encodings')
    .option('-s, --silent', 'print errors only, and no notes or warnings')
    .option('--verbose', 'print the name of each file before converting it')
    .addOption(new Option('--eol <terminator>', 'change every line end to this').choices(Object.keys(LINE_ENDS)))
    .option('--bom', 'start the output with a BOM')
    .option('--keep-bom', "read the input's BOM as text")
    .addOption(
      new Option('--to-record-length <bytes>', 'write each line as a record, padded with spaces to this length')
        .argParser(parseSize)
        .conflicts(['eol', 'toRecordFormat']),
    )
    .addOption(
      new Option('--to-record-format <format>', 'write each line as a variable record')
        .choices(RECORD_FORMATS)
        .conflicts('eol'),
    )
    .action(convert)
  addReaderFlags(command, INPUT_FLAGS)
  addExamples(command, [
    'fgetwln convert -f cp932 -t utf-8 --eol lf -o orders.csv orders.csv',
    'fgetwln convert -f auto --in-place -r src',
    'fgetwln convert -t ibm037 --to-record-length 80 payroll.txt > payroll.dat',
  ])
}

async function convert(paths: string[], flags: ConvertFlags): Promise<void> {
  if (flags.list) {
    for (const name of listEncodings()) standardOutput.print(`${[name, ...listLabels(name)].join('\n')}\n`)
    return
  }
  const { inPlace, recursive, silent, verbose } = flags
  const { settings, target } = resolveFlags(flags)
  if (recursive && !inPlace) throw invalidArgument('-r converts each file by itself, and so needs --in-place')
  if (inPlace && inputsOf(paths).includes('-')) {
    throw invalidArgument('--in-place needs files, or -r and a directory such as `.`, and cannot take standard input')
  }
  const output = flags.output === '-' ? undefined : flags.output
  const rejects = flags.rejects === undefined ? undefined : openRejects(flags.rejects, paths, output, inPlace)
  const reading = rejects?.settingsFor(settings) ?? settings
  const write = (sink: Output): Promise<boolean> =>
    convertAll(paths, sink, { ...flags, output }, reading, target, rejects)
  if (inPlace) await inPlaceParts().convertInPlace(paths, { settings, target, rejects, recursive, silent, verbose })
  else if (output === undefined) await write(standardOutput)
  else await writeOutputFile(output, write, silent)
  rejects?.close(silent)
}

function openRejects(path: string, paths: string[], output: string | undefined, inPlace = false): Rejects {
  const inputs = filesOf(paths)
  const rejects = new Rejects(
    path,
    inPlace || inputs.some((input) => output !== undefined && isSameFile(input, output)),
  )
  rejects.refuse('an input', inputs)
  if (!inPlace) rejects.refuse('the output', [output ?? standardOutput.fd])
  return rejects
}

/** Converts the inputs to one output. Returns whether that is fit to keep. */
async function convertAll(
  paths: string[],
  output: Output,
  flags: ConvertFlags,
  settings: LineSettings,
  target: Target,
  rejects: Rejects | undefined,
): Promise<boolean> {
  const converter = new Converter(target, output)
  const progress = output !== standardOutput || !process.getBuiltinModule('node:tty').isatty(output.fd)
  let fine = true
  let warned = false
  for (const path of inputsOf(paths)) {
    if (flags.verbose && paths.length > 0) announce(path)
    const input = new InputFile(path, settings, { quiet: flags.silent, progress })
    fine = await convertFile(input, converter, output, flags.output)
    warned ||= input.warned
    if (!fine) break
    noteLosses(input, converter)
  }
  converter.finish()
  rejects?.sync()
  return fine && !(warned && isStrict())
}

function resolveFlags(flags: ConvertFlags): { settings: LineSettings; target: Target } {
  const from = parseLabel(flags.fromCode ?? flags.encoding ?? '')
  const to = parseLabel(flags.toCode ?? '')
  const omits = flags.c || from.ignores || to.ignores
  const { onInvalid = 'throw', toRecordLength: recordLength, toRecordFormat: recordFormat } = flags
  if (omits && flags.onInvalid !== undefined) throw invalidArgument('//IGNORE cannot be used with --on-invalid')
  if (omits && flags.rejects !== undefined) throw invalidArgument('--rejects cannot be used with -c or //IGNORE')
  if (to.transliterates && flags.exact) throw invalidArgument('//TRANSLIT cannot be used with --exact')
  const reading = resolveLineOptions({
    ...Object.fromEntries(INPUT_FLAGS.map((name) => [name, flags[name]])),
    encoding: from.label || undefined,
    bom: !flags.keepBom,
    keepEnds: recordLength === undefined && recordFormat === undefined,
    onInvalid: omits ? 'replace' : onInvalid,
  })
  const settings = omits ? { ...reading, replacement: OMITTED } : reading

  const fit = to.transliterates ? 'transliterate' : flags.exact ? 'exact' : 'equivalent'
  const rules = resolveWriteOptions({ encoding: to.label || undefined, fit, onInvalid, writeBom: flags.bom })
  // Variable records that were run together could never be told apart again.
  const eol = flags.eol ?? (flags.recordFormat && 'lf')
  const layout = { newline: eol && LINE_ENDS[eol], recordLength, recordFormat }
  return { settings, target: { ...rules, ...layout, onInvalid: omits ? 'omit' : onInvalid } }
}
