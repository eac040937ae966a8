// What a part keeps of the file that was split, to notice another file under its name.
import type { BigIntStats } from 'node:fs'
import { hostname } from 'node:os'
import { resolve } from 'node:path'
import { hashBytes } from '../bytes/fingerprint.js'
import type { FileStamp } from '../errors/checkpoint.js'
import type { Warnings } from '../errors/warnings.js'
import { warnOfChange } from '../sources/change-warning.js'
import { readRange, type Source } from '../sources/source.js'
import type { Task } from '../sources/task.js'

// Stored parts hold the hash, so neither number may change.
const SAMPLES = 16
const SAMPLE_BYTES = 16 * 1024

/** Describes the first `size` bytes of an open file. */
export function* stampFile(file: Source, stats: BigIntStats, path: string | undefined, size: number): Task<FileStamp> {
  const stride = Math.max(SAMPLE_BYTES, Math.ceil(size / SAMPLES))
  let hash = hashBytes(new Uint8Array(0))
  for (let offset = 0; offset < size; offset += stride) {
    hash = hashBytes(yield* readRange(file, offset, Math.min(SAMPLE_BYTES, size - offset)), hash)
  }
  // Deno would ask for a further permission.
  const machine = process.versions.deno ? '' : hostname()
  const place = path === undefined ? 0 : hashBytes(Buffer.from(`${machine}:${resolve(path)}`))
  return { size, hash, place, inode: String(stats.ino), modified: Number(stats.mtimeNs / 1000n) }
}

/** Warns if an open file is not the one that was split. One that has only grown is, and so is a copy elsewhere. */
export function* checkStamp(
  file: Source,
  stats: BigIntStats,
  path: string | undefined,
  split: FileStamp,
  warnings: Warnings,
): Task<void> {
  const change = findChange(split, yield* stampFile(file, stats, path, split.size), Number(stats.size))
  if (change) warnOfChange(warnings, `the file ${change} since it was split`)
}

function findChange(split: FileStamp, now: FileStamp, size: number): string | undefined {
  if (size < split.size) return 'has become shorter'
  if (now.hash !== split.hash) return 'has changed'
  if (split.size <= SAMPLES * SAMPLE_BYTES) return undefined
  if (now.inode !== split.inode) return now.place === split.place ? 'has been replaced' : undefined
  return now.modified !== split.modified && size === split.size ? 'has been written to' : undefined
}
