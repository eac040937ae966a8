import type { Device } from './device.js'
import { fdopen, funopen } from './open.js'
import { internalsOf, LazyStream, type OpenStream, type Stream } from './stream.js'

/** No call could throw the failure to open, so a stream that cannot be opened fails each read or write with it. */
function openStandard(fd: number, mode: 'r' | 'w'): OpenStream {
  try {
    const stream = internalsOf(fdopen(fd, mode))
    if (fd === 2) stream.output.buffering = 'none'
    return stream
  } catch (error) {
    const fail = (): never => {
      throw error
    }
    const device: Device = mode === 'r' ? { read: fail } : { write: fail }
    const stream = internalsOf(funopen(device))
    stream.output.buffering = 'none'
    return stream
  }
}

/** Standard input. Like the other two, it opens its descriptor on first use, in UTF-8 until `fsetencoding`. */
export const stdin: Stream = new LazyStream(() => openStandard(0, 'r'))
/** Standard output. It is buffered by line on a terminal, and fully otherwise. */
export const stdout: Stream = new LazyStream(() => openStandard(1, 'w'))
/** Standard error. It is not buffered. */
export const stderr: Stream = new LazyStream(() => openStandard(2, 'w'))
