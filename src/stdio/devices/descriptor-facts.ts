// Node has neither lseek nor fcntl. On Linux, /proc makes up for most of that.
import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs'
import { IS_LINUX } from '../../files/system.js'

/** What a stream does with a file, or what a descriptor allows. */
export interface Access {
  readonly reads: boolean
  readonly writes: boolean
  /** Every write goes to the end. */
  readonly appends: boolean
}

interface DescriptorFacts extends Access {
  readonly offset: number
}

/** Where a descriptor stands and how it was opened, or `undefined` if the system does not tell. */
export function factsOf(fd: number): DescriptorFacts | undefined {
  if (!IS_LINUX) return undefined
  let info: string
  try {
    info = readFileSync(`/proc/self/fdinfo/${fd}`, 'latin1')
  } catch {
    return undefined
  }
  const [, offset, octal] = /^pos:\s*(\d+)\nflags:\s*(\d+)/.exec(info) ?? []
  if (offset === undefined) return undefined
  const flags = Number.parseInt(octal, 8)
  return {
    offset: Number(offset),
    reads: (flags & constants.O_WRONLY) === 0,
    writes: (flags & (constants.O_WRONLY | constants.O_RDWR)) !== 0,
    appends: (flags & constants.O_APPEND) !== 0,
  }
}

/** Lends a second descriptor of the same file, with flags of its own. Returns `undefined` if there is none to be had. */
export function withTwin<T>(fd: number, flags: 'r' | 'a', use: (twin: number) => T, path?: string): T | undefined {
  const twin = tryOpen(IS_LINUX ? `/proc/self/fd/${fd}` : undefined, flags) ?? tryOpen(path, flags)
  if (twin === undefined) return undefined
  try {
    // The path may name another file by now.
    return fstatSync(twin, { bigint: true }).ino === fstatSync(fd, { bigint: true }).ino ? use(twin) : undefined
  } finally {
    closeSync(twin)
  }
}

function tryOpen(path: string | undefined, flags: string): number | undefined {
  try {
    return path === undefined ? undefined : openSync(path, flags)
  } catch {
    return undefined
  }
}
