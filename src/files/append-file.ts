import { closeSync, fstatSync, ftruncateSync, openSync, writeSync } from 'node:fs'
import { AsyncRunner } from '../sources/task.js'
import type { Continuation, Sink, WriteLinesOptions } from '../texts/write-lines.js'
import type { WriteSettings } from '../write/options.js'
import { writeBlocking } from './descriptor.js'
import { syncDirectory, type Target } from './destination.js'
import { readEnding } from './file-ending.js'
import { whenFree } from './in-use.js'
import { replaceFile } from './replace-file.js'
import { IS_WINDOWS, isLocked, isSameInode, isWindowsDevice } from './system.js'
import { syncFile, writeFully } from './write-fully.js'

/** After this many looks at a file that others keep writing to, the last one counts. */
const MOST_LOOKS = 20
const NO_BYTES = new Uint8Array(0)

/** Lets `produce` add to the end of a regular file, which is made if it is missing. */
export async function appendToFile(
  path: string,
  target: Target,
  options: WriteLinesOptions,
  settings: WriteSettings,
  produce: (sink: Sink) => Promise<void>,
): Promise<void> {
  if (isWindowsDevice(target.path)) {
    return replaceFile(path, (fd) => produce({ send: (bytes) => writeFully(fd, bytes) }).then(() => true))
  }
  const fd = await new AsyncRunner().run(whenFree(path, () => openSync(path, 'a+'), isLocked))
  // What the program prints later must not land on these lines.
  const output = target.fd === 1 || target.fd === 2 ? target.fd : fd
  try {
    const resume = (): Promise<Continuation> => mendEnding(fd, output, path, options, settings)
    await produce({ send: (bytes) => addWhole(output, path, bytes), resume })
    // A text of no lines has its BOM too.
    if (settings.bom && fstatSync(fd).size === 0) addNow(output, settings.bom)
    await syncFile(fd)
    if (target.stats === undefined) syncDirectory(target.path)
  } finally {
    closeSync(fd)
  }
}

/** Writes what the file lacks before a new line can start, unless another writer has done so meanwhile. */
async function mendEnding(
  fd: number,
  output: number,
  path: string,
  options: WriteLinesOptions,
  settings: WriteSettings,
): Promise<Continuation> {
  for (let looks = 1; ; looks++) {
    const { size } = fstatSync(fd)
    const isStale = (): boolean => looks < MOST_LOOKS && settledSize(fd) !== size
    const ending = await readEnding({ fd, path, size }, options, settings).catch((error) => {
      if (!isStale()) throw error
    })
    if (ending === undefined || (ending.lacks.length > 0 && isStale())) continue
    addNow(output, ending.lacks)
    const { state } = ending
    if (state !== undefined || looks >= MOST_LOOKS) {
      return { settings: ending.settings, offset: size + ending.lacks.length, state: state ?? 0 }
    }
  }
}

/** The size once another process's write has ended. In the middle of one, the file may seem to end inside a line. An empty write waits for it. */
function settledSize(fd: number): number {
  writeSync(fd, NO_BYTES)
  return fstatSync(fd).size
}

function addNow(fd: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += writeBlocking(fd, bytes.subarray(at), null)
}

/** On a full disk a write may stop inside a line. That part is taken back, unless others have written too. */
async function addWhole(fd: number, path: string, bytes: Uint8Array): Promise<void> {
  const { size } = fstatSync(fd)
  let end = size
  try {
    await writeFully(fd, bytes, (count) => {
      end += count
    })
  } catch (error) {
    try {
      if (end > size && fstatSync(fd).size === end) truncate(fd, path, size)
    } catch {
      // The first failure is the one to report.
    }
    throw error
  }
}

/** On Windows, a descriptor that appends may not truncate. */
function truncate(fd: number, path: string, size: number): void {
  const writer = IS_WINDOWS ? openSync(path, 'r+') : fd
  try {
    if (isSameInode(fstatSync(fd, { bigint: true }), fstatSync(writer, { bigint: true }))) ftruncateSync(writer, size)
  } finally {
    if (writer !== fd) closeSync(writer)
  }
}
