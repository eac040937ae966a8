import { fstatSync, readSync, type Stats, writeSync } from 'node:fs'
import { codedError, codeOf, nameOf } from '../errors/coded-error.js'
import { runSync, sleepSync } from '../sources/task.js'
import { asWriteError, consoleAt, isUndescribed } from './system.js'

/** The waits for a descriptor that is not ready double from the first of these to the second. */
const FIRST_WAIT_MS = 0.1
const LONGEST_WAIT_MS = 20

/** How long to wait after the failure of this attempt, counted from 0. Throws unless the failure is `EAGAIN`. */
export function waitAfter(error: unknown, attempt: number): number {
  if (codeOf(error) !== 'EAGAIN') throw error
  return Math.min(FIRST_WAIT_MS * 2 ** attempt, LONGEST_WAIT_MS)
}

/** Node makes pipes and terminals non-blocking behind a program's back, and has no synchronous `poll`. */
function blocking(call: () => number): number {
  for (let attempt = 0; ; attempt++) {
    try {
      return call()
    } catch (error) {
      // Some runtimes on Windows report the end of a pipe as an error.
      if (codeOf(error) === 'EOF') return 0
      sleepSync(waitAfter(error, attempt))
    }
  }
}

/** A `position` of `null` is the descriptor's own. */
export function readBlocking(fd: number, target: Uint8Array, position: number | null): number {
  const keyboard = fd === 0 ? consoleAt(fd) : undefined
  if (keyboard) return runSync(keyboard.read(target))
  return blocking(() => readSync(fd, target, 0, target.length, position))
}

export function writeBlocking(fd: number, bytes: Uint8Array, position: number | null): number {
  return blocking(() => {
    try {
      return consoleAt(fd)?.write(fd, bytes) ?? writeSync(fd, bytes, 0, bytes.length, position)
    } catch (error) {
      throw asWriteError(error)
    }
  })
}

/** What a descriptor is, or `undefined` if the system does not tell. It can then only be read or written in order. */
export function statIfKnown(fd: number): Stats | undefined {
  try {
    return fstatSync(fd)
  } catch (error) {
    if (isUndescribed(fd, error)) return undefined
    throw error
  }
}

/** Opening a directory succeeds, and the failure of the first read would not name it. */
export function isDirectoryError(path: string | undefined): Error {
  return Object.assign(codedError('EISDIR', `EISDIR: '${nameOf(path)}' is a directory, not a file`), { path })
}

/** The promise of a call that takes one of Node's callbacks. */
export function calling<T = void>(call: (done: (error?: Error | null, value?: T) => void) => void): Promise<T> {
  return new Promise((resolve, reject) => call((error, value) => (error ? reject(error) : resolve(value as T))))
}
