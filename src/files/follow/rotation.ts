import { promises, readdirSync, statSync } from 'node:fs'
import { dirname, join, parse } from 'node:path'
import type { Checkpoint } from '../../errors/checkpoint.js'
import { codeOf } from '../../errors/coded-error.js'
import { findMismatch } from '../../lines/resume.js'
import type { SourceUse } from '../../lines/source.js'
import { perform, type Task } from '../../lines/task.js'
import { type FileSource, openPath } from '../file-source.js'

/** A number or a date, as a rotation adds to a name. */
const STAMP = /^[._-]\d[\d._:T-]*$/

/** Opens the checkpoint's own file, if a rotation has moved or copied it to another name in the same directory. */
export function* openRotated(path: string, from: Checkpoint, use: SourceUse): Task<FileSource | undefined> {
  if (from.fingerprint === undefined) return undefined
  const here = yield* look(path)
  const fitsHere = here?.isFile === true && (yield* fits(path, from, use))
  if (here?.isFile === false || (fitsHere && (from.inode ?? here.inode) === here.inode)) return undefined

  const directory = dirname(path)
  const list = perform({ sync: () => readdirSync(directory), async: () => promises.readdir(directory) })
  const copies: string[] = []
  for (const name of (yield* unlessMissing(list)) ?? []) {
    const other = join(directory, name)
    const found = yield* look(other)
    const isSame = found?.inode === from.inode
    // A copy is known by its bytes alone, which tell nothing if the file at the path has them too.
    const mayBeCopy = !fitsHere && isRotatedName(name, path)
    // Inode numbers are reused, so the bytes must agree in either case.
    if (!found?.isFile || !(isSame || mayBeCopy) || !(yield* fits(other, from, use))) continue
    if (isSame) return yield* unlessMissing(openPath(other, use))
    copies.push(other)
  }
  return copies.length === 1 ? yield* unlessMissing(openPath(copies[0], use)) : undefined
}

/** As `app.log.1` or `app-2026-01-31.log` is for `app.log`. Any other copy might be the reader's own output. */
function isRotatedName(name: string, path: string): boolean {
  const { base, name: stem, ext } = parse(path)
  const isStampBetween = (start: string, end: string): boolean =>
    name.startsWith(start) && name.endsWith(end) && STAMP.test(name.slice(start.length, name.length - end.length))
  return isStampBetween(base, '') || isStampBetween(stem, ext)
}

/** Whether the file has the bytes that the checkpoint was taken after. */
function* fits(path: string, from: Checkpoint, use: SourceUse): Task<boolean> {
  const source = yield* unlessMissing(openPath(path, use))
  try {
    return source !== undefined && (yield* findMismatch(source, from)) === undefined
  } finally {
    if (source?.close) yield* source.close()
  }
}

export function* look(path: string): Task<{ inode: string; isFile: boolean; empty: boolean } | undefined> {
  const stats = yield* unlessMissing(
    perform({ sync: () => statSync(path, { bigint: true }), async: () => promises.stat(path, { bigint: true }) }),
  )
  return stats && { inode: String(stats.ino), isFile: stats.isFile(), empty: stats.size === 0n }
}

/** In the middle of a rotation, a file may be missing or not yet readable. */
export function* unlessMissing<T>(task: Task<T>): Task<T | undefined> {
  try {
    return yield* task
  } catch (error) {
    if (!['ENOENT', 'EACCES', 'ELOOP'].includes(codeOf(error) ?? '')) throw error
    return undefined
  }
}
