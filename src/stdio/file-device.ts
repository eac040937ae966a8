import { closeSync, fstatSync, fsyncSync, openSync, readFileSync, readSync } from 'node:fs'
import { MAX_BOM_BYTES } from '../detect/bom.js'
import { isDirectoryError, readBlocking, writeBlocking } from '../files/descriptor.js'
import { type Device, type DeviceExtras, seekTarget } from './device.js'

export interface Access {
  readonly reads: boolean
  readonly writes: boolean
  readonly appends: boolean
}

/** A device over a descriptor. Without a `path`, the descriptor is inherited and may stand anywhere in its file. */
export function fileDevice(fd: number, access: Access, path: string | undefined): [Device, DeviceExtras] {
  const stats = fstatSync(fd)
  if (stats.isDirectory()) throw isDirectoryError(path)
  const seekable = stats.isFile() || stats.isBlockDevice()
  let position = seekable && path === undefined ? kernelOffset(fd) : 0
  // Node has no lseek. The descriptor's own offset serves until a seek parts us from it, and explicit positions after.
  let parted = false
  const advance = (count: number): number => {
    position += count
    return count
  }

  const device: Device = { close: () => closeSync(fd) }
  if (access.reads) device.read = (target) => advance(readBlocking(fd, target, parted ? position : null))
  if (access.writes) device.write = (bytes) => advance(writeBlocking(fd, bytes, parted ? position : null))
  const isTerminal = stats.isCharacterDevice() && process.getBuiltinModule('node:tty').isatty(fd)
  if (!seekable) return [device, { path, isTerminal }]

  device.seek = (offset, whence) => {
    const target = seekTarget(offset, whence, position, () => fstatSync(fd).size)
    parted ||= target !== position
    position = target
    return target
  }
  const peekStart = (): Uint8Array => (access.reads ? readStart(fd) : readStartOf(path))
  return [device, { path, appends: access.appends, sync: () => fsyncSync(fd), peekStart }]
}

/** Only Linux tells where a descriptor stands. Elsewhere it is taken to be at the start. */
function kernelOffset(fd: number): number {
  try {
    return Number(/^pos:\s*(\d+)/.exec(readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1'))?.[1] ?? 0)
  } catch {
    return 0
  }
}

function readStart(fd: number): Uint8Array {
  const start = new Uint8Array(MAX_BOM_BYTES)
  return start.subarray(0, readSync(fd, start, 0, start.length, 0))
}

/** For a stream that only writes. A file that we may not read shows no mark, and the label holds. */
function readStartOf(path: string | undefined): Uint8Array {
  let fd: number | undefined
  try {
    if (path !== undefined) fd = openSync(path, 'r')
  } catch {}
  if (fd === undefined) return new Uint8Array(0)
  try {
    return readStart(fd)
  } finally {
    closeSync(fd)
  }
}
