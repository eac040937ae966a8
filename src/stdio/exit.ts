import { writeBlocking } from '../files/descriptor.js'
import { finishOutput } from './flush.js'
import { attempt, EOF, type OpenStream, outputStreams } from './stream.js'

const STANDARD_ERROR = 2

let isListening = false

/** Sees to it that an output stream is flushed when the process exits. */
export function registerOutput(stream: OpenStream): void {
  outputStreams.add(stream)
  // A listener that is added while the process exits is never called, and only this flag of Node's tells of that.
  if ((process as { _exiting?: boolean })._exiting) finishAtExit(stream)
  else if (!isListening) {
    process.on('exit', () => outputStreams.forEach(finishAtExit))
    isListening = true
  }
}

/** Nobody is left to look at a return value, so a failure here goes to standard error and the exit status. */
function finishAtExit(stream: OpenStream): void {
  // A later exit handler may still write.
  stream.output.isEnding = true
  if (attempt(stream, EOF, finishOutput) !== EOF) return
  const message = `fgetwln: output to ${stream.extras.path ?? 'a stream'} was lost at exit: ${stream.error?.message}\n`
  process.exitCode ||= 1
  try {
    writeBlocking(STANDARD_ERROR, Buffer.from(message), null)
  } catch {
    // There is nowhere left to report this, and the exit status still tells of the loss.
  }
}
