// Questions about paths. In the middle of a rotation any path may be missing, so none of them fails for that.

import { type BigIntStats, promises, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { codeOf } from '../../errors/coded-error.js'
import { perform, type Task } from '../../sources/task.js'

/** What tells a file from others, whatever its name. */
export interface Identity {
  readonly inode?: string
  /** Inode numbers are reused, and this tells the users apart. */
  readonly created?: number
}

/** A file as it was at one moment. Times are in microseconds since 1970. */
export interface Look extends Identity {
  readonly path: string
  readonly inode: string
  readonly isFile: boolean
  readonly size: number
  readonly modified: number
  /** When it was last written or renamed. */
  readonly changed: number
  readonly created: number
  /** Where the time of creation is not known, Node gives 0 or `changed` for it. */
  readonly isCreatedSure: boolean
  /** The extension of a rotated file that is compressed. */
  readonly packing?: string
}

const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'EACCES', 'EPERM', 'ELOOP', 'ENAMETOOLONG', 'EINVAL', 'ESTALE']
/** Linux's limit. */
const MAX_LINKS = 40

export function toLook(path: string, stats: BigIntStats): Look {
  const times = [stats.mtimeNs, stats.ctimeNs, stats.birthtimeNs]
  const [modified, changed, created] = times.map((time) => Math.max(0, Number(time / 1000n)))
  const isCreatedSure = created > 0 && created !== changed
  const size = Number(stats.size)
  return { path, inode: String(stats.ino), isFile: stats.isFile(), size, modified, changed, created, isCreatedSure }
}

export function isSameFile(found: Look, { inode, created }: Identity): boolean {
  return found.inode === inode && (!found.isCreatedSure || !created || found.created === created)
}

export function isOutOfReach(error: unknown): boolean {
  return OUT_OF_REACH.includes(codeOf(error) ?? '')
}

function* ask<T>(sync: () => T, async: () => Promise<T>): Task<T | undefined> {
  try {
    return yield* perform({ sync, async })
  } catch (error) {
    if (isOutOfReach(error)) return undefined
    throw error
  }
}

export function* look(path: string): Task<Look | undefined> {
  const stats = yield* ask(
    () => statSync(path, { bigint: true }),
    () => promises.stat(path, { bigint: true }),
  )
  return stats && toLook(path, stats)
}

export function* namesIn(directory: string): Task<string[]> {
  const names = yield* ask(
    () => readdirSync(directory),
    () => promises.readdir(directory),
  )
  return names ?? []
}

function readLink(path: string): Task<string | undefined> {
  return ask(
    () => readlinkSync(path),
    () => promises.readlink(path),
  )
}

/** The path, and then each one that a symbolic link leads on to, in real directories. The last may be missing. */
export function* aliasesOf(path: string): Task<string[]> {
  const aliases: string[] = []
  for (let next: string | undefined = path; next !== undefined && aliases.length < MAX_LINKS; ) {
    const given: string = dirname(next)
    const real: string | undefined = yield* ask(
      () => realpathSync.native(given),
      () => promises.realpath(given),
    )
    const directory: string = real ?? given
    const alias: string = join(directory, basename(next))
    aliases.push(alias)
    const target: string | undefined = yield* readLink(alias)
    next = target && resolve(directory, target)
  }
  return aliases
}

/** The directory that an open file has been moved to or deleted from. Only Linux tells. */
export function* directoryOf(fd: number): Task<string | undefined> {
  const path = yield* readLink(`/proc/self/fd/${fd}`)
  return path && dirname(path)
}

/** A file there reports no size, and makes its text anew for each read, so it cannot be followed. */
export function isInProc(path = ''): boolean {
  return /^\/proc(\/|$)/.test(path)
}

/** Finds a file under any name. */
export function* findFile(directories: readonly string[], inode: string): Task<Look | undefined> {
  for (const directory of directories) {
    for (const name of yield* namesIn(directory)) {
      const found = yield* look(join(directory, name))
      if (found?.isFile && found.inode === inode) return found
    }
  }
  return undefined
}
