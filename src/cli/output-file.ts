import type { Warning } from '../errors/warnings.js'
import { replaceFile } from '../files/replace-file.js'
import { endBy, STOP_SIGNALS } from '../files/system.js'
import { BAD_DATA, isStrict, raiseStatus } from './failure.js'
import { checkFileName } from './file-name.js'
import { sayWarning } from './messages.js'
import { Output, OutputError } from './output.js'

/** Writes the file that `-o` names, which changes only if `write` returns true and no signal has come. */
export async function writeOutputFile(
  path: string,
  write: (output: Output) => Promise<boolean>,
  quiet = false,
  beforeRename?: () => void,
): Promise<void> {
  checkFileName(path)
  let refused: Warning | undefined
  const onWarning = (warning: Warning): void => {
    warnOfOutput(warning, quiet)
    refused = isStrict() ? warning : undefined
    if (refused) throw refused
  }
  try {
    await replaceFile(path, (fd) => write(new Output(fd, path)), beforeSignal, onWarning, beforeRename)
  } catch (error) {
    if (error === refused) return
    throw (error as NodeJS.ErrnoException).syscall === undefined ? error : new OutputError(path, error)
  }
}

/** Tells of a file that was written. Under `--strict` that fails the command. */
export function warnOfOutput({ message, code }: Warning, quiet = false): void {
  if (isStrict()) raiseStatus(BAD_DATA)
  if (!quiet) sayWarning(`${message} (${code})`)
}

/** Runs `cleanUp` before a signal ends the process. Returns the function that undoes this. */
function beforeSignal(cleanUp: () => void): () => void {
  const stop = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, handle)
  }
  const handle = (signal: NodeJS.Signals): void => {
    cleanUp()
    stop()
    endBy(signal)
  }
  for (const signal of STOP_SIGNALS) process.on(signal, handle)
  return stop
}
