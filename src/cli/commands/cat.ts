import type { Command } from 'commander'
import { invalidArgument } from '../../errors/checks.js'
import { addExamples } from '../flags.js'
import { addPrintFlags, type PrintFlags, printFiles } from '../print-files.js'
import { rejectsFlag } from '../rejects.js'

export function addCat(program: Command): void {
  const command = program.command('cat').description('print each line as UTF-8, with LF').argument('[file...]')
  command.option('--reverse', 'print the lines of each file from the last to the first')
  command.addOption(rejectsFlag())
  addPrintFlags(command.action(cat))
  addExamples(command, [
    'fgetwln cat -e shift_jis orders.csv',
    'fgetwln cat --reverse app.log | less',
    'fgetwln cat --once --checkpoint app.position app.log',
    'fgetwln cat -F --log-files "logs/app-*.log*"',
  ])
}

function cat(paths: string[], flags: PrintFlags): Promise<void> {
  if (paths.length > 1 && flags.follow) {
    throw invalidArgument('--follow and --checkpoint take one file; `fgetwln tail -F` follows several')
  }
  return printFiles(paths, flags)
}
