import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsync,
  open,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { codeOf } from '../errors/coded-error.js'
import { followLinks, isWrittenInPlace, syncDirectory } from './destination.js'

/** Arranges for `cleanUp` to run if the process is stopped. Returns the function that undoes this. */
type Guard = (cleanUp: () => void) => () => void

/** The promise of a call that takes one of Node's callbacks. */
export function calling<T = void>(call: (done: (error?: Error | null, value?: T) => void) => void): Promise<T> {
  return new Promise((resolve, reject) => call((error, value) => (error ? reject(error) : resolve(value as T))))
}

/** Writes a file, which takes the place of the old one only if `write` returns true. A device is written directly. */
export async function replaceFile(path: string, write: (fd: number) => Promise<boolean>, guard?: Guard): Promise<void> {
  const old = statSync(path, { throwIfNoEntry: false })
  if (isWrittenInPlace(path, old)) {
    const fd = await calling<number>((done) => open(path, 'a', done))
    await write(fd).finally(() => closeSync(fd))
    return
  }

  const target = followLinks(path)
  const temporary = join(dirname(target), `.fgetwln-${process.pid}-${Math.random().toString(36).slice(2)}`)
  const remove = (): void => rmSync(temporary, { force: true })
  const stopGuarding = guard?.(remove)
  try {
    const fd = createLike(old, path, temporary)
    if (!(await fill(fd, old, write).finally(() => closeSync(fd)))) return
    // Ctrl-C also stops the program that feeds this one, which then looks like the end of the input. Signals are
    // handled when the event loop polls, and it does so between two immediates.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate)
    renameSync(temporary, target)
    syncDirectory(target)
  } finally {
    remove()
    stopGuarding?.()
  }
}

async function fill(fd: number, old: Stats | undefined, write: (fd: number) => Promise<boolean>): Promise<boolean> {
  if (!(await write(fd))) return false
  if (old !== undefined) copyOwnerAndMode(old, fd)
  // Some file systems cannot sync.
  await calling((done) => fsync(fd, (error) => done(codeOf(error) === 'EINVAL' ? null : error)))
  return true
}

function createLike(old: Stats | undefined, path: string, temporary: string): number {
  // A rename needs no leave from the file itself, but the user's protection of it should hold.
  if (old !== undefined) checkWritable(path)
  try {
    return openSync(temporary, 'wx', old === undefined ? 0o666 : 0o600)
  } catch (error) {
    // The caller knows nothing of the temporary name.
    throw Object.assign(error as Error, { path, message: (error as Error).message.replace(temporary, () => path) })
  }
}

function checkWritable(path: string): void {
  try {
    accessSync(path, constants.W_OK)
  } catch (error) {
    // Deno wants a further permission to answer this.
    if ((error as Error).name !== 'NotCapable') throw error
  }
}

function copyOwnerAndMode(old: Stats, fd: number): void {
  for (const uid of [old.uid, -1]) {
    try {
      fchownSync(fd, uid, old.gid)
      break
    } catch {
      // Only root may give a file away, and only a member may give it to a group.
    }
  }
  fchmodSync(fd, old.mode)
}
