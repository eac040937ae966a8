import { closeSync, fstatSync, fsyncSync, readSync, type Stats, statSync } from 'node:fs'
import { codedError } from '../../errors/coded-error.js'
import { isDirectoryError, readBlocking, statIfKnown, writeBlocking } from '../../files/descriptor.js'
import { consoleAt, IS_WINDOWS, systemPath } from '../../files/system.js'
import { type Device, type DeviceExtras, seekTarget } from '../device.js'
import { appendWithoutFlag } from './append-without-flag.js'
import { type Access, factsOf, withTwin } from './descriptor-facts.js'

/** A seek on these succeeds and means nothing. On other character devices it would drop input that was read ahead. */
const PLACELESS_DEVICES = IS_WINDOWS
  ? [systemPath('NUL')]
  : ['/dev/null', '/dev/zero', '/dev/full', '/dev/random', '/dev/urandom']

/** A device over a descriptor. Without a `path`, the descriptor is inherited: others may have used it, and still do. */
export function fileDevice(fd: number, access: Access, path: string | undefined): [Device, DeviceExtras] {
  const stats = statIfKnown(fd)
  if (stats?.isDirectory()) throw isDirectoryError(path)
  const isInherited = path === undefined
  const granted = isInherited ? factsOf(fd) : access
  for (const [need, action] of [
    ['reads', 'reading'],
    ['writes', 'writing'],
  ] as const) {
    if (access[need] && granted?.[need] === false) {
      throw codedError('EINVAL', `EINVAL: the mode is for ${action}, and descriptor ${fd} is not open for that`)
    }
  }
  const isFile = stats?.isFile() || stats?.isBlockDevice()
  const [{ read, write, seek }, extras] = isFile ? placed(fd, access, granted, path) : unplaced(fd, stats)
  const close = (): void => closeSync(fd)
  const device = { read: access.reads ? read : undefined, write: access.writes ? write : undefined, seek, close }
  return [device, { ...extras, fd, path, isInherited }]
}

/** A pipe, a socket, a terminal or the like. */
function unplaced(fd: number, stats: Stats | undefined): [Device, DeviceExtras] {
  const isDevice = stats?.isCharacterDevice() === true
  const isPlaceless = isDevice && PLACELESS_DEVICES.some((path) => isSameDevice(path, stats))
  const device: Device = {
    read: (target) => readBlocking(fd, target, null),
    write: (bytes) => writeBlocking(fd, bytes, null),
    seek: isPlaceless ? () => 0 : undefined,
  }
  return [
    device,
    {
      isTerminal: isDevice && !isPlaceless && process.getBuiltinModule('node:tty').isatty(fd),
      toUtf8: consoleAt(fd)?.toUtf8,
    },
  ]
}

function isSameDevice(path: string, { rdev }: Stats): boolean {
  try {
    return statSync(path).rdev === rdev
  } catch {
    return false
  }
}

/** A file. Node has no lseek, so the descriptor's own offset serves until a seek parts us from it. */
function placed(fd: number, access: Access, granted: Access | undefined, path?: string): [Device, DeviceExtras] {
  const appends = access.writes && (access.appends || granted?.appends === true)
  const size = (): number => fstatSync(fd).size
  const sharedOffset = (): number | undefined => (path === undefined ? factsOf(fd)?.offset : undefined)
  let position = 0
  let parted = false
  const advance = (count: number): number => {
    position += count
    return count
  }
  const append = (bytes: Uint8Array): number => {
    const count = advance(granted?.appends ? writeBlocking(fd, bytes, null) : appendWithoutFlag(fd, bytes))
    parted = sharedOffset() !== position
    return count
  }
  const device: Device = {
    read: (target) => advance(readBlocking(fd, target, parted ? position : null)),
    write: appends ? append : (bytes) => advance(writeBlocking(fd, bytes, parted ? position : null)),
    seek(offset, whence) {
      if (!parted) position = sharedOffset() ?? position
      const target = seekTarget(offset, whence, position, size)
      parted ||= target !== position
      position = target
      return target
    },
  }
  const readAt = (target: Uint8Array, offset: number): number => {
    const read = (from: number): number => readSync(from, target, 0, target.length, offset)
    if (access.reads) return read(fd)
    // A file that we may not read looks empty.
    return offset < size() ? (withTwin(fd, 'r', read, path) ?? 0) : 0
  }
  return [device, { appends, readAt, sync: () => fsyncSync(fd) }]
}
