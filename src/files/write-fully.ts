import { fsync, write } from 'node:fs'
import { codeOf } from '../errors/coded-error.js'
import { calling, waitAfter } from './descriptor.js'
import { asWriteError, consoleAt } from './system.js'

/** Writes all the bytes where the descriptor stands, even if it does not block. `onWritten` is told of each part. */
export async function writeFully(fd: number, bytes: Uint8Array, onWritten?: (count: number) => void): Promise<void> {
  for (let at = 0, attempt = 0; at < bytes.length; ) {
    try {
      const count =
        consoleAt(fd)?.write(fd, bytes) ??
        (await calling<number>((done) => write(fd, bytes, at, bytes.length - at, null, done)))
      onWritten?.(count)
      at += count
      attempt = 0
    } catch (error) {
      const wait = waitAfter(asWriteError(error), attempt++)
      await new Promise((resolve) => setTimeout(resolve, wait))
    }
  }
}

/** Puts a file on the disk. Some file systems cannot. */
export function syncFile(fd: number): Promise<void> {
  return calling((done) => fsync(fd, (error) => done(codeOf(error) === 'EINVAL' ? null : error)))
}
