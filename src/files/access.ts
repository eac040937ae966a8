// Gives a new file the access rights of the one that it replaces, and never more.
//
// Where a file has an access control list (ACL), the group bits of its mode are only a limit on the entries of the list.
// Copying the mode alone would hand those rights to the group, or to whom the new file's folder names by default. Node
// can neither see nor copy an ACL, so that is left to the system's `ls` and `cp`.

import { fchmodSync, fchownSync, fstatSync, type Stats } from 'node:fs'
import type { Warnings } from '../errors/warnings.js'
import { IS_LINUX } from './system.js'

const SET_USER = 0o4000
const SET_GROUP = 0o2000
const GROUP_AND_OTHERS = 0o077

/** How a program names the new file, which it gets as a descriptor. */
const NEW_FILE = '/dev/fd/3'

/** Who may use a file. */
export class Access {
  /** Whether the file has an ACL, or a new one beside it gets one. */
  private hasAcl: boolean | undefined
  private readonly path: string
  private readonly stats: Stats
  private readonly warnings: Warnings

  constructor(path: string, stats: Stats, warnings: Warnings) {
    this.path = path
    this.stats = stats
    this.warnings = warnings
  }

  /** `fd` is a new file in the same folder, which only its owner may use so far. Warns of what it cannot be given. */
  copyTo(fd: number): void {
    const { path, stats } = this
    const { uid, gid } = copyOwner(stats, fd)
    const lost: string[] = []
    let mode = stats.mode & 0o7777
    if (uid !== stats.uid) {
      lost.push(`owner (${stats.uid})`)
      mode &= ~SET_USER
    }
    if (gid !== stats.gid) {
      lost.push(`group (${stats.gid})`)
      // Users pass between the group and the others, so each gets only what both had.
      const common = (mode >> 3) & mode & 0o7
      mode = (mode & ~(SET_GROUP | GROUP_AND_OTHERS)) | (common << 3) | common
    }
    this.hasAcl ??= /^\S{10}\+/m.test(run('ls', ['-dLlnq'], path, fd) ?? '')
    const copyAcl = (): boolean => run('cp', ['--attributes-only', '--preserve=mode'], path, fd) !== undefined
    if (this.hasAcl && (gid !== stats.gid || !copyAcl())) {
      lost.push('access control list')
      mode &= ~GROUP_AND_OTHERS
    }
    fchmodSync(fd, mode)
    if (lost.length === 0) return
    const problem = `the new file cannot have the old one's ${lost.join(' or ')}; its mode is ${mode.toString(8)}`
    this.warnings.report('WARN_ACCESS', problem)
  }
}

/** Returns what the file has afterwards. */
function copyOwner(old: Stats, fd: number): Stats {
  for (const uid of [old.uid, -1]) {
    try {
      fchownSync(fd, uid, old.gid)
      break
    } catch {
      // Only root may give a file away, and only a member may give it to a group.
    }
  }
  return fstatSync(fd)
}

/** What a program prints for the old file and the new, or `undefined` if it fails or may not be run. */
function run(program: string, flags: readonly string[], path: string, fd: number): string | undefined {
  if (!IS_LINUX) return undefined
  try {
    const { spawnSync } = process.getBuiltinModule('node:child_process')
    const { status, stdout } = spawnSync(`/bin/${program}`, [...flags, '--', path, NEW_FILE], {
      env: {},
      stdio: ['ignore', 'pipe', 'ignore', fd],
    })
    return status === 0 ? String(stdout) : undefined
  } catch {
    return undefined
  }
}
