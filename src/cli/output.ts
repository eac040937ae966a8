import { fdatasyncSync } from 'node:fs'
import type { Codec } from '../../encodings/codec.js'
import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import { codeOf } from '../errors/coded-error.js'
import { statIfKnown, writeBlocking } from '../files/descriptor.js'
import { consoleAt, PIPE_BYTES } from '../files/system.js'
import { OutputBuffer } from '../write/output-buffer.js'
import { clearStatus } from './messages.js'
import { STANDARD_OUTPUT } from './terminal.js'

/** A piece this long is worth a system call of its own, which costs less than copying it. */
const DIRECT_BYTES = 128 * 1024
const BUFFER_BYTES = 256 * 1024

/** A write failed. Unlike a failure of one input, this ends the command. */
export class OutputError extends Error {
  readonly path: string

  constructor(path: string, cause: unknown) {
    super(`cannot write to ${path}`, { cause })
    this.path = path
  }
}

/** Buffered, blocking output to a descriptor. */
export class Output {
  readonly fd: number
  private readonly name: string
  private readonly buffer = new OutputBuffer()
  private isPipe: boolean | undefined
  private toUtf8: ((bytes: Uint8Array) => Uint8Array) | undefined

  constructor(fd: number, name: string) {
    this.fd = fd
    this.name = name
  }

  /** Tells the encoding of all that will be written. A console of Windows needs it to show the text. */
  declare(codec: Codec): void {
    this.toUtf8 = consoleAt(this.fd)?.toUtf8(codec)
  }

  print(text: string): void {
    this.write(Buffer.from(text))
  }

  write(given: Uint8Array): void {
    const bytes = this.toUtf8?.(given) ?? given
    if (bytes.length < DIRECT_BYTES) {
      this.buffer.append(bytes)
      if (this.buffer.length >= BUFFER_BYTES) this.flush()
      return
    }
    this.flush()
    this.sendAll(bytes)
  }

  /** Writes lines that each end in LF, so that a kill while a pipe is full leaves no half of one that fits in it. */
  writeLines(bytes: Uint8Array): void {
    this.isPipe ??= isPipe(this.fd)
    if (this.isPipe) this.sendInPieces(bytes)
    else this.write(bytes)
  }

  private sendInPieces(bytes: Uint8Array): void {
    this.flush()
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = bytes.lastIndexOf(LINE_FEED, start + PIPE_BYTES - 1) + 1
      if (end <= start) end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length
      this.sendAll(bytes.subarray(start, end))
    }
  }

  flush(): void {
    this.buffer.drain((bytes) => this.send(bytes))
  }

  /** Puts what has been flushed on the disk, if this is a file. */
  sync(): void {
    try {
      if (statIfKnown(this.fd)?.isFile()) fdatasyncSync(this.fd)
    } catch (error) {
      if (codeOf(error) !== 'EINVAL') throw new OutputError(this.name, error)
    }
  }

  private sendAll(bytes: Uint8Array): void {
    for (let written = 0; written < bytes.length; ) written += this.send(bytes.subarray(written))
  }

  private send(bytes: Uint8Array): number {
    try {
      return writeBlocking(this.fd, bytes, null)
    } catch (error) {
      clearStatus()
      // The reader, such as `head`, has all that it wants.
      if (codeOf(error) === 'EPIPE') process.exit()
      this.buffer.clear()
      throw new OutputError(this.name, error)
    }
  }
}

/** Node gives a child process a socket for a pipe. */
function isPipe(fd: number): boolean {
  const stats = statIfKnown(fd)
  return stats !== undefined && (stats.isFIFO() || stats.isSocket())
}

export const standardOutput: Output = new Output(STANDARD_OUTPUT, 'standard output')
