import type { Command } from 'commander'
import { listEncodings, listLabels } from '../../../encodings/registry.js'
import { addExamples } from '../flags.js'
import { standardOutput } from '../output.js'

export function addEncodings(program: Command): void {
  const command = program
    .command('encodings')
    .description('list each encoding with its other labels')
    .option('--json', 'print one JSON object a line')
    .action(printEncodings)
  addExamples(command, ['fgetwln encodings | grep -i 1252'])
}

function printEncodings({ json }: { json?: boolean }): void {
  const names = listEncodings()
  const width = Math.max(...names.map((name) => name.length))
  for (const name of names) {
    const labels = listLabels(name)
    const line = json ? JSON.stringify({ name, labels }) : `${name.padEnd(width)}  ${labels.join(' ')}`.trimEnd()
    standardOutput.print(`${line}\n`)
  }
}
