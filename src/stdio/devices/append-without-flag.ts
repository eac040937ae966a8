import { fstatSync, readSync } from 'node:fs'
import { writeBlocking } from '../../files/descriptor.js'
import { factsOf, withTwin } from './descriptor-facts.js'

const LAST_STANDARD_DESCRIPTOR = 2
/** A descriptor that stands further than this from the end of its file is left where it is. */
const LONGEST_CATCH_UP = 16 * 1024 * 1024

/**
 * Appends through a descriptor that lacks `O_APPEND`, which C's `fdopen` would set and Node cannot. Others may append
 * to the file, and others may write at this descriptor's offset, as `console.log` does. Neither may lose a byte.
 */
export function appendWithoutFlag(fd: number, bytes: Uint8Array): number {
  const { size } = fstatSync(fd)
  const offset = factsOf(fd)?.offset
  // Other processes share the offset of a standard descriptor, and only a plain write moves that in one step.
  if (fd <= LAST_STANDARD_DESCRIPTOR && (offset ?? size) === size) return writeBlocking(fd, bytes, null)
  const count = withTwin(fd, 'a', (twin) => writeBlocking(twin, bytes, null))
  if (count === undefined) return writeBlocking(fd, bytes, offset === size ? null : size)
  try {
    catchUp(fd)
  } catch {
    // The bytes are written, so a failure here would make the caller repeat them.
  }
  return count
}

/** Moves a descriptor to the end of its file: by reading, or else by writing the bytes that are there already. */
function catchUp(fd: number): void {
  const facts = factsOf(fd)
  const gap = fstatSync(fd).size - (facts?.offset ?? Infinity)
  if (facts === undefined || gap <= 0 || gap > LONGEST_CATCH_UP) return
  const passed = new Uint8Array(gap)
  if (facts.reads) readSync(fd, passed, 0, gap, null)
  else if (withTwin(fd, 'r', (twin) => readSync(twin, passed, 0, gap, facts.offset)) === gap) {
    writeBlocking(fd, passed, null)
  }
}
