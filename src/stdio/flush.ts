import { isCount, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { SEEK_SET } from './device.js'
import { placeAt } from './input.js'
import type { Buffering } from './output/output.js'
import { attempt, DEFAULT_BUFFER_BYTES, EOF, type OpenStream, outputStreams, type Stream } from './stream.js'

function flushOutput(stream: OpenStream): number {
  stream.output.flush()
  if (stream.settings.commit) stream.extras.sync?.()
  return 0
}

/** Ends the text and flushes it. */
export function finishOutput(stream: OpenStream): number {
  if (stream.device.write === undefined) return 0
  // An empty text has its BOM too.
  if (stream.settings.writeBom && stream.device.read === undefined) stream.writer().writeText('')
  stream.output.endText()
  return flushOutput(stream)
}

function discardInput({ input }: OpenStream): void {
  const { end, ended } = input.wide.window
  input.restart({ ...placeAt(end), line: input.lineCount })
  input.wide.window.ended = ended
}

function flushInput(stream: OpenStream): void {
  const { input, settings } = stream
  if (settings.inputFlush === 'discard') discardInput(stream)
  else if (settings.inputFlush === 'ebadf' && stream.device.write === undefined) {
    throw codedError('EBADF', "the stream is not open for writing, and inputFlush is 'ebadf'")
  } else if (settings.inputFlush === 'sync' && stream.seekable && !input.atEnd) {
    const place = input.place()
    stream.seek(place.offset, SEEK_SET, () => place)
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
export function fflush_unlocked(fp: Stream | null = null): number {
  return fflush(fp)
}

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
