import { codeOf } from '../errors/coded-error.js'
import { writeBlocking } from '../files/descriptor.js'
import { OutputBuffer } from '../write/output-buffer.js'
import { clearStatus } from './messages.js'

const STANDARD_OUTPUT = 1

/** A piece this long is worth a system call of its own, which costs less than copying it. */
const DIRECT_BYTES = 16 * 1024
const BUFFER_BYTES = 64 * 1024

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

  constructor(fd: number, name: string) {
    this.fd = fd
    this.name = name
  }

  print(text: string): void {
    this.write(Buffer.from(text))
  }

  write(bytes: Uint8Array): void {
    if (bytes.length < DIRECT_BYTES) {
      this.buffer.append(bytes)
      if (this.buffer.length >= BUFFER_BYTES) this.flush()
      return
    }
    this.flush()
    for (let written = 0; written < bytes.length; ) written += this.send(bytes.subarray(written))
  }

  flush(): void {
    this.buffer.drain((bytes) => this.send(bytes))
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

export const standardOutput: Output = new Output(STANDARD_OUTPUT, 'standard output')
