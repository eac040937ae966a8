import { isCount, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { writeBlocking } from '../files/descriptor.js'
import { SEEK_SET } from './device.js'
import type { Buffering } from './output.js'
import { attempt, DEFAULT_BUFFER_BYTES, EOF, type OpenStream, type Stream } from './stream.js'

const STANDARD_ERROR = 2

/** The open streams that can write. */
export const outputStreams = new Set<OpenStream>()

let exit: 'unheeded' | 'awaited' | 'begun' = 'unheeded'

export function registerOutput(stream: OpenStream): void {
  outputStreams.add(stream)
  if (exit === 'begun') stream.output.buffering = 'none'
  if (exit !== 'unheeded') return
  process.on('exit', flushAtExit)
  exit = 'awaited'
}

/** Nobody is left to look at a return value, so a failure here goes to standard error and the exit status. */
function flushAtExit(): void {
  exit = 'begun'
  for (const stream of outputStreams) {
    // A later exit handler may still write.
    stream.output.buffering = 'none'
    if (attempt(stream, EOF, finishOutput) !== EOF) continue
    const message = `fgetwln: output to ${stream.extras.path ?? 'a stream'} was lost at exit: ${stream.error?.message}\n`
    process.exitCode ||= 1
    try {
      writeBlocking(STANDARD_ERROR, Buffer.from(message), null)
    } catch {}
  }
}

function flushOutput(stream: OpenStream): number {
  stream.output.flush()
  if (stream.settings.commit) stream.extras.sync?.()
  return 0
}

/** Ends the text and flushes it. */
export function finishOutput(stream: OpenStream): number {
  if (stream.device.write === undefined) return 0
  // An empty text has its mark too.
  if (stream.settings.writeBom && stream.device.read === undefined) stream.writer().startText(stream.codec)
  stream.output.endText(stream.codec)
  return flushOutput(stream)
}

function discardInput({ input }: OpenStream): void {
  const { end, ended } = input.wide.window
  input.restart({ offset: end, state: 0, pending: '' }, input.lineCount)
  input.wide.window.ended = ended
}

function flushInput(stream: OpenStream): void {
  const { input, settings } = stream
  if (settings.inputFlush === 'discard') discardInput(stream)
  else if (settings.inputFlush === 'ebadf' && stream.device.write === undefined) {
    throw codedError('EBADF', "the stream is not open for writing, and inputFlush is 'ebadf'")
  } else if (settings.inputFlush === 'sync' && stream.seekable && !input.atEnd) {
    const position = input.positionWithoutPushback()
    const { lineCount } = input
    stream.seek(position.offset, SEEK_SET, () => [position, lineCount])
  }
}

/**
 * Writes all buffered output. After a failure the unwritten bytes stay buffered, so a retry loses and repeats nothing.
 * On a stream that is reading, the option `inputFlush` says what happens. `null` flushes every output stream.
 */
export function fflush(fp: Stream | null = null): number {
  if (fp === null) {
    const results = [...outputStreams].map((stream) => attempt(stream, EOF, flushOutput))
    return results.includes(EOF) ? EOF : 0
  }
  return attempt(fp, EOF, (stream) => {
    if (!stream.writing && stream.device.read !== undefined) flushInput(stream)
    return stream.device.write === undefined ? 0 : flushOutput(stream)
  })
}

/** The same call as {@link fflush}: a stream has one thread, so there is no lock to skip. */
export const fflush_unlocked: typeof fflush = fflush

/** Discards unwritten output, unread input and pushback. After input is discarded, the shift state is the initial one. */
export function fpurge(fp: Stream): number {
  return attempt(fp, EOF, (stream) => {
    stream.output.purge()
    discardInput(stream)
    return 0
  })
}

/** Chooses the buffering, at any time. `size` is also how much a read asks for, and `'none'` never reads ahead. */
export function setvbuf(fp: Stream, mode: Buffering, size: number = DEFAULT_BUFFER_BYTES): number {
  const change = ({ input, output }: OpenStream): number => {
    if (!['full', 'line', 'none'].includes(mode) || !isCount(size)) {
      throw codedError(
        'EINVAL',
        `setvbuf takes 'full', 'line' or 'none' and a size, not ${show(mode)} and ${show(size)}`,
      )
    }
    if (attempt(fp, EOF, flushOutput) === EOF) return EOF
    output.buffering = mode
    output.size = size || DEFAULT_BUFFER_BYTES
    input.readSize = mode === 'none' ? 1 : output.size
    return 0
  }
  return attempt(fp, EOF, change, false)
}
