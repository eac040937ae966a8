import { type Command, Option } from 'commander'
import { addExamples, parseWholeNumber } from '../flags.js'
import { standardOutput } from '../output.js'
import { type Announce, addPrintFlags, type PrintFlags, printFiles } from '../print-files.js'
import { printable } from '../terminal.js'

type Start = Pick<PrintFlags, 'last' | 'firstLine'>

interface TailFlags extends PrintFlags {
  lines: Start
  verbose?: boolean
}

export function addTail(program: Command): void {
  const command = program
    .command('tail')
    .description('print the last lines as UTF-8, with LF')
    .argument('[file...]')
    .addOption(
      new Option('-n, --lines <count>', 'how many lines of each file, or +N for all from line N on')
        .argParser(parseStart)
        .default({ last: 10 }, '10'),
    )
    .addOption(new Option('-f', 'the same as -F').implies({ follow: true }).conflicts('once'))
    .option('-v, --verbose', 'print the header of a single file too')
  addPrintFlags(command.action(tail))
  addExamples(command, [
    'fgetwln tail -n 20 -e shift_jis orders.csv',
    'fgetwln tail -n +2 orders.csv',
    'fgetwln tail -F app.log error.log',
  ])
}

/** As in POSIX, a minus sign means the same as none. */
function parseStart(text: string): Start {
  const count = parseWholeNumber(text.replace(/^[-+]/, ''))
  return text.startsWith('+') ? { firstLine: count } : { last: count }
}

function tail(args: string[], { lines, verbose, ...flags }: TailFlags): Promise<void> {
  // The old way to write `-n 5` is `-5`.
  const hasCount = /^-\d+$/.test(args[0] ?? '')
  const paths = args.slice(Number(hasCount))
  const wantsHeaders = verbose || (paths.length > 1 && !flags.quiet)
  return printFiles(
    paths,
    { ...flags, ...(hasCount ? parseStart(args[0]) : lines) },
    wantsHeaders ? headers() : undefined,
  )
}

/** Prints a header whenever the lines come from another input than the last. */
function headers(): Announce {
  let last: object | undefined
  return (input) => {
    if (input === last) return
    const name = input.path === '-' ? 'standard input' : printable(input.path)
    standardOutput.print(`${last === undefined ? '' : '\n'}==> ${name} <==\n`)
    last = input
  }
}
