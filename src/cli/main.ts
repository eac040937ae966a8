#!/usr/bin/env node
import { Command, CommanderError } from 'commander'
import { deferred } from '../../encodings/platform/index.js'
import manifest from '../../package.json' with { type: 'json' }
import { IS_WINDOWS } from '../files/system.js'
import { raiseStatus, reportFailure, setStrict, USAGE_OR_IO } from './failure.js'
import { sayError } from './messages.js'
import { standardOutput } from './output.js'

const cat = deferred(() => import('./commands/cat.js'))
const tail = deferred(() => import('./commands/tail.js'))
const check = deferred(() => import('./commands/check.js'))
const convert = deferred(() => import('./commands/convert.js'))
const detect = deferred(() => import('./commands/detect.js'))
const encodings = deferred(() => import('./commands/encodings.js'))
const wildcards = deferred(() => import('./wildcards.js'))

const program = new Command('fgetwln')
  .description('Read lines of text in any encoding, and never lose or garble a byte silently.')
  .version(manifest.version)
  .configureOutput({
    writeOut: (text) => standardOutput.print(text),
    // A suggestion comes on a line of its own. Any other line end is part of an argument.
    outputError: (text) => sayError(text.replace(/^error: |\n$/g, '').replace(/\n(?=\(Did you mean)/, ' ')),
  })
  .hook('preAction', (_, command) => setStrict(command.opts().strict === true))
  .hook('preAction', (_, { processedArgs }) => {
    if (IS_WINDOWS && processedArgs.length > 0) processedArgs[0] = processedArgs[0].flatMap(wildcards().expand)
  })
  .exitOverride()

const SUBCOMMANDS = new Map([
  ['cat', () => cat().addCat(program)],
  ['tail', () => tail().addTail(program)],
  ['check', () => check().addCheck(program)],
  ['convert', () => convert().addConvert(program)],
  ['detect', () => detect().addDetect(program)],
  ['encodings', () => encodings().addEncodings(program)],
])

// Only the help and a mistake need them all.
const named = SUBCOMMANDS.get(process.argv[2])
for (const add of named ? [named] : SUBCOMMANDS.values()) add()

const CONVENTIONS = 'No file, or -, is standard input. Exit status: 0 fine, 1 bad data, 2 usage or I/O.'
program.addHelpText('after', `\n${CONVENTIONS}`)
for (const command of program.commands) {
  if (command.registeredArguments.length === 0) continue
  command.summary(command.description()).description(`${command.description()}\n\n${CONVENTIONS}`)
  command.option('--strict', 'exit with 1 after any warning')
}

program
  .parseAsync()
  .finally(() => standardOutput.flush())
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) reportFailure(error)
    else if (error.exitCode !== 0) raiseStatus(USAGE_OR_IO)
  })
