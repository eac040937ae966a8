#!/usr/bin/env node
import { createRequire } from 'node:module'
import { Command, CommanderError } from 'commander'
import { addCat } from './commands/cat.js'
import { addCheck } from './commands/check.js'
import { addConvert } from './commands/convert.js'
import { addDetect } from './commands/detect.js'
import { addEncodings } from './commands/encodings.js'
import { raiseStatus, reportFailure, USAGE_OR_IO } from './failure.js'
import { say } from './messages.js'
import { standardOutput } from './output.js'

const { version } = createRequire(import.meta.url)('fgetwln/package.json') as { version: string }

const program = new Command('fgetwln')
  .description('Read lines of text in any encoding, and never lose or garble a byte silently.')
  .version(version)
  .addHelpText('afterAll', '\nNo file, or -, is standard input. Exit status: 0 fine, 1 bad data, 2 usage or I/O.')
  .configureOutput({
    writeOut: (text) => standardOutput.print(text),
    outputError: (text) => say(text.replace(/^error: /, '').trimEnd()),
  })
  .exitOverride()
for (const add of [addCat, addCheck, addConvert, addDetect, addEncodings]) add(program)

program
  .parseAsync()
  .finally(() => standardOutput.flush())
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) reportFailure(error)
    else if (error.exitCode !== 0) raiseStatus(USAGE_OR_IO)
  })
