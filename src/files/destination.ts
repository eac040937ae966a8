// What anything that replaces a file by a rename has to know of its path.

import {
  closeSync,
  constants,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs'
import { basename, dirname, isAbsolute, sep } from 'node:path'
import { codedError, codeOf } from '../errors/coded-error.js'
import { isDirectoryError } from './descriptor.js'
import { consoleAt, IS_WINDOWS, isSameInode, isWindowsDevice, systemPath } from './system.js'

/** What a write to a path would change. */
export interface Target {
  /** Its name past any links. The file may not exist yet. */
  readonly path: string
  /** Absent for a new file. */
  readonly stats: Stats | undefined
  /** A device, a pipe or an open descriptor is written as it is. Whoever has it open would not see a new file. */
  readonly isInPlace: boolean
  /** The descriptor of this process that the path names. */
  readonly fd?: number
}

/** The kernel makes up the files here. Its links to open files lead to no name that could be replaced. */
const KERNEL_FOLDER = /^\/(dev\/fd|proc|sys)(\/|$)/
const DESCRIPTOR_FOLDER = /^(?:\/dev|(\/proc\/\d+)(?:\/task\/\d+)?)\/fd$/

/** The codes for a folder that cannot be synced, as it may not be read or its file system has no such call. */
const CANNOT_SYNC = ['EACCES', 'EPERM', 'EISDIR', 'EINVAL', 'EBADF', 'ENOTSUP', 'ENOSYS']

/** Follows links as the kernel does. So no `..` is ever taken out of a path, since the name before it may be a link. */
export function findTarget(given: string): Target {
  if (isWindowsDevice(systemPath(given))) return windowsDevice(systemPath(given))
  // This also refuses a loop.
  const stats = statSync(given, { throwIfNoEntry: false })
  // Windows opens a folder for writing, and Node drops a separator from the end of a name there.
  if (IS_WINDOWS && (stats?.isDirectory() || /[\\/]$/.test(given))) throw isDirectoryError(given)
  for (let path = given; ; ) {
    // Such a name is no file's, and opening it gives the system's own error.
    if (path === '' || path.endsWith(sep)) return { path, stats, isInPlace: true }
    const real = realPathOf(dirname(path))
    const name = basename(path)
    if (KERNEL_FOLDER.test(real)) return { path, stats, isInPlace: true, fd: stats && ownDescriptor(real, name) }
    // Through /proc, a folder may be one that has no name in this process's view.
    if (isSameFile(real, dirname(path))) path = inFolder(real, name)
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
      return { path, stats, isInPlace: stats?.isFile() === false }
    }
    const link = readLink(path)
    path = isAbsolute(link) ? link : beside(path, link)
  }
}

/** How to open a target that is written in place. A pipe of Windows cannot be opened to append. */
export const IN_PLACE: string | number = IS_WINDOWS ? constants.O_WRONLY : 'a'

/** A name in the folder of `path`. */
export function beside(path: string, name: string): string {
  return inFolder(dirname(path), name)
}

/** Makes a new name in the folder of `path` outlast a loss of power. Node has no way to on Windows. */
export function syncDirectory(path: string): void {
  if (IS_WINDOWS) return
  try {
    const fd = openSync(dirname(path), 'r')
    try {
      fsyncSync(fd)
    } finally {
      closeSync(fd)
    }
  } catch (error) {
    // A runtime's own refusal, for want of a permission flag, is no error of the system.
    if (!codeOf(error)?.match(/^E[A-Z]+$/) || CANNOT_SYNC.includes(codeOf(error) ?? '')) return
    const message = `${path} was written, but may not outlast a loss of power: ${(error as Error).message}`
    throw Object.assign(error as Error, { path, message })
  }
}

/** A console that is opened only to write cannot be known as one, so a standard descriptor stands in for `CON`. */
function windowsDevice(path: string): Target {
  const fd = /^.{4}con$/i.test(path) ? [1, 2].find(consoleAt) : undefined
  return { path, stats: undefined, isInPlace: true, fd }
}

function inFolder(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name
}

/** A folder that cannot be resolved is left for the write to report. */
function realPathOf(folder: string): string {
  try {
    return realpathSync.native(folder)
  } catch {
    return folder
  }
}

function isSameFile(...paths: [string, string]): boolean {
  try {
    const [one, other] = paths.map((path) => statSync(path, { bigint: true }))
    return isSameInode(one, other)
  } catch {
    return false
  }
}

function ownDescriptor(folder: string, name: string): number | undefined {
  const match = DESCRIPTOR_FOLDER.exec(folder)
  const isOwn = match !== null && (match[1] === undefined || match[1] === realPathOf('/proc/self'))
  return isOwn && /^\d+$/.test(name) ? Number(name) : undefined
}

function readLink(path: string): string {
  const bytes = readlinkSync(path, 'buffer')
  if (Buffer.from(String(bytes)).equals(bytes)) return String(bytes)
  throw codedError('EINVAL', `${path}: the link leads to a name that is not valid UTF-8; rename that file`)
}
