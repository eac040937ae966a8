// What anything that replaces a file by a rename has to know of its path.

import { closeSync, fsyncSync, lstatSync, openSync, readlinkSync, realpathSync, type Stats } from 'node:fs'
import { dirname, resolve } from 'node:path'

/** Names for a descriptor that is already open. Whoever opened it would not see a file that replaced it. */
const DESCRIPTOR_PATH = /^\/(dev\/(stdout$|stderr$|fd\/)|proc\/)/

/** A device, a pipe or an open descriptor is written as it is, and never replaced. `stats` is absent for a new file. */
export function isWrittenInPlace(path: string, stats: Stats | undefined): boolean {
  return stats?.isFile() === false || DESCRIPTOR_PATH.test(path)
}

/** The file that a write to `path` would change, even if it does not exist yet. Stat it first, which refuses a loop. */
export function followLinks(path: string): string {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path
  return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)))
}

/** Makes a rename to `path` outlast a loss of power. */
export function syncDirectory(path: string): void {
  try {
    const fd = openSync(dirname(path), 'r')
    try {
      fsyncSync(fd)
    } finally {
      closeSync(fd)
    }
  } catch {
    // Windows and some file systems cannot, and the file is whole either way.
  }
}
