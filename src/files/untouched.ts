import { type BigIntStats, statSync } from 'node:fs'
import { codedError } from '../errors/coded-error.js'
import { findTarget } from './destination.js'

/** A file's times move in steps of the system's clock, or of up to two seconds where they have no fraction. */
const TICK_MS = 20
const COARSE_TICK_MS = 2000
const SECOND_NS = 1_000_000_000n

/** Returns a function that throws if the regular file at a path has been written to, replaced or removed since this resolved. */
export async function expectUntouched(path: string): Promise<() => void> {
  if (findTarget(path).isInPlace) throw codedError('EINVAL', `${path}: only a regular file can be changed in place`)
  const before = statSync(path, { bigint: true })
  const tick = before.ctimeNs % SECOND_NS === 0n ? COARSE_TICK_MS : TICK_MS
  const age = Date.now() - Number(before.ctimeMs)
  // A write within the tick of the last one would leave the times as they are.
  if (Math.abs(age) < tick) await new Promise((resolve) => setTimeout(resolve, tick - age))
  return () => {
    if (!isSame(before, statSync(path, { bigint: true, throwIfNoEntry: false }))) throw changedMeanwhile(path)
  }
}

export function changedMeanwhile(path: string): Error {
  const problem = 'something else changed the file meanwhile, so it was not replaced; try again when that has finished'
  return Object.assign(codedError('ERR_SOURCE_CHANGED', `${path}: ${problem}`), { path })
}

function isSame(before: BigIntStats, now: BigIntStats | undefined): boolean {
  return (['dev', 'ino', 'size', 'mtimeNs', 'ctimeNs'] as const).every((field) => before[field] === now?.[field])
}
