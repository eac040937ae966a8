import { accessSync, closeSync, constants, open, openSync, renameSync, rmSync, type Stats } from 'node:fs'
import { checkWarningHandler, type WarningHandler, Warnings } from '../errors/warnings.js'
import { AsyncRunner, runSync } from '../sources/task.js'
import { Access } from './access.js'
import { calling } from './descriptor.js'
import { beside, findTarget, IN_PLACE, syncDirectory } from './destination.js'
import { whenFree } from './in-use.js'
import { systemPath } from './system.js'
import { syncFile } from './write-fully.js'

/** Arranges for `cleanUp` to run if the process is stopped. Returns the function that undoes this. */
type Guard = (cleanUp: () => void) => () => void

/**
 * Writes a file, which takes the place of the old one only if `write` returns true. A device is written directly.
 * `onWarning` hears of access rights that are not kept, and `beforeRename` is called before each try to rename. If
 * either throws, the old file stays.
 */
export async function replaceFile(
  path: string,
  write: (fd: number) => Promise<boolean>,
  guard?: Guard,
  onWarning?: WarningHandler,
  beforeRename?: () => void,
): Promise<void> {
  const { path: target, stats: old, isInPlace, fd: inherited } = findTarget(path)
  if (isInPlace) {
    const fd = inherited ?? (await calling<number>((done) => open(systemPath(path), IN_PLACE, done)))
    await write(fd).finally(() => fd === inherited || closeSync(fd))
    return
  }

  const access = old && new Access(target, old, new Warnings(checkWarningHandler(onWarning), path))
  const temporary = beside(target, `.fgetwln-${process.pid}-${Math.random().toString(36).slice(2)}`)
  const remove = (): void => runSync(whenFree(temporary, () => rmSync(temporary, { force: true })))
  const stopGuarding = guard?.(remove)
  try {
    const fd = createLike(old, path, temporary)
    if (!(await fill(fd, access, write).finally(() => closeSync(fd)))) return
    // Ctrl-C also stops the program that feeds this one, which then looks like the end of the input. Signals are
    // handled when the event loop polls, and it does so between two immediates.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate)
    const rename = (): void => {
      beforeRename?.()
      renameSync(temporary, target)
    }
    await new AsyncRunner().run(whenFree(path, rename))
    syncDirectory(target)
  } finally {
    remove()
    stopGuarding?.()
  }
}

async function fill(fd: number, access: Access | undefined, write: (fd: number) => Promise<boolean>): Promise<boolean> {
  if (!(await write(fd))) return false
  access?.copyTo(fd)
  await syncFile(fd)
  return true
}

function createLike(old: Stats | undefined, path: string, temporary: string): number {
  // A rename needs no permission to write to the file, but a read-only file should stay as it is.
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
