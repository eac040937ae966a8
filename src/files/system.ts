// What differs between Linux, macOS and Windows. The larger parts that only Windows needs are in windows/.
import type { BigIntStats } from 'node:fs'
import { deferred } from '../../encodings/platform/index.js'
import { codeOf } from '../errors/coded-error.js'

const consoles = deferred(() => import('./windows/console.js'))

export const IS_WINDOWS: boolean = process.platform === 'win32'

/** It has /proc, which tells of open descriptors. On Windows that path is a folder like any other. */
export const IS_LINUX: boolean = process.platform === 'linux'

/** It takes the composed and the decomposed form of a name for the same. */
export const IS_MACOS: boolean = process.platform === 'darwin'

/**
 * Windows gives a file that takes a name the time of creation of the file that has just left it, which is what every
 * rotation does. So there that time tells neither which file this is, nor which is the newer.
 */
export const KEEPS_CREATION: boolean = !IS_WINDOWS

/** On FAT, Windows does not change the times of a directory when its entries change. */
export const DATES_DIRECTORIES: boolean = !IS_WINDOWS

/** A pipe takes a write of up to this many bytes whole, or not at all. Windows promises nothing; this is its buffer. */
export const PIPE_BYTES: number = IS_LINUX || IS_WINDOWS ? 4096 : 512

/** The signals that ask a process to end. SIGBREAK is Ctrl-Break. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = ['SIGINT', 'SIGHUP', IS_WINDOWS ? 'SIGBREAK' : 'SIGTERM']

/** Ends the process as the signal would have. Windows cannot, so there the status is the one that shells give for it. */
export function endBy(signal: NodeJS.Signals): void {
  if (IS_WINDOWS) process.exit(128 + process.getBuiltinModule('node:os').constants.signals[signal])
  process.kill(process.pid, signal)
}

/** The path to open. Node spells paths so that Windows would take the name of a device, such as `NUL`, for a file's. */
export function systemPath(path: string): string {
  return IS_WINDOWS ? path.replace(/^(nul|con|prn|aux|com[1-9]|lpt[1-9]):?$/i, '\\\\.\\$1') : path
}

/** Whether a result of `systemPath` names a device or a pipe of Windows. Even to look at such a pipe connects to it. */
export function isWindowsDevice(path: string): boolean {
  return IS_WINDOWS && /^[\\/]{2}[.?][\\/](pipe[\\/].+|\w+)$/i.test(path)
}

/** Whether another program has the file open and does not share it, or has locked the bytes. */
export function isLocked(error: unknown): boolean {
  return codeOf(error) === 'EBUSY'
}

/** Whether a failure to rename or delete may pass. Windows does not tell a file that is open from one that is protected. */
export function mayBeInUse(error: unknown): boolean {
  return IS_WINDOWS && ['EBUSY', 'EPERM', 'EACCES'].includes(codeOf(error) ?? '')
}

/** A failure to write, with the code `EPIPE` if the reader has gone. Each system and version has its own word for that. */
export function asWriteError(error: unknown): unknown {
  const isClosed = (IS_WINDOWS ? ['EOF', 'EAGAIN'] : IS_MACOS ? ['ENOTCONN'] : []).includes(codeOf(error) ?? '')
  return isClosed ? Object.assign(error as Error, { code: 'EPIPE', message: 'EPIPE: broken pipe, write' }) : error
}

/** Whether a failure of `fstat` is that of a standard descriptor which works all the same. Windows has some, such as Wine's. */
export function isUndescribed(fd: number, error: unknown): boolean {
  return IS_WINDOWS && fd <= 2 && codeOf(error) === 'EBADF'
}

/** On Windows, some file systems number every file 0, and `stat` may lack the device that `fstat` gives. */
export function isSameInode(a: BigIntStats, b: BigIntStats): boolean {
  if (!IS_WINDOWS) return a.ino === b.ino && a.dev === b.dev
  const [first, second] = [a, b].map(({ dev }) => BigInt.asUintN(32, dev))
  return a.ino === b.ino && a.ino !== 0n && (first === second || first === 0n || second === 0n)
}

/** For real paths of files that may not exist yet. Windows and macOS ignore case as a rule. */
export function mayBeSamePath(a: string, b: string): boolean {
  return IS_WINDOWS || IS_MACOS ? a.normalize().toLowerCase() === b.normalize().toLowerCase() : a === b
}

/** Present if the descriptor is a console of Windows, which would take bytes for text in its own code page. */
export function consoleAt(fd: number): ReturnType<typeof consoles> | undefined {
  return IS_WINDOWS && process.getBuiltinModule('node:tty').isatty(fd) ? consoles() : undefined
}
