import { isUtf8 } from 'node:buffer'
import { closeSync, type Dirent, openSync, readdirSync, readSync, statSync } from 'node:fs'
import { sep } from 'node:path'
import { findArchive } from '../bytes/archives.js'
import { findRecordFormat } from '../bytes/variable-records.js'
import { hasBinarySignature } from '../detect/binary.js'
import { detection } from '../detect/load.js'
import { codedError } from '../errors/coded-error.js'
import type { LineSettings } from '../lines/options.js'
import { hasRecords } from '../wide/options.js'
import { reportFailure } from './failure.js'
import { inputsOf } from './input-file.js'
import { counted, say } from './messages.js'

/** A file is judged by this many of its first bytes. */
const HEAD_BYTES = 8 * 1024

/** The flags that {@link textFilesOf} heeds. */
export interface WalkFlags {
  recursive?: boolean
  quiet?: boolean
}

/** The inputs that the arguments name. With `-r`, a directory stands for the text files under it. */
export function* textFilesOf(paths: readonly string[], flags: WalkFlags, settings: LineSettings): Generator<string> {
  let passed = 0
  for (const path of flags.recursive && paths.length === 0 ? ['.'] : inputsOf(paths)) {
    if (!flags.recursive || path === '-' || !isDirectory(path)) yield path
    else {
      for (const file of filesUnder(path, reportFailure)) {
        if (isBinary(readHead(file), settings)) passed++
        else yield file
      }
    }
  }
  if (passed > 0 && !flags.quiet) say(`passed over ${counted(passed, 'binary file')}`)
}

/** The regular files, in the order of their names. As in `grep -r`, no symbolic link is followed. */
export function* filesUnder(
  directory: string,
  onFailure: (error: unknown, path: string) => void,
  skipped?: RegExp,
): Generator<string> {
  let entries: Dirent<Buffer>[] = []
  try {
    entries = readdirSync(directory, { withFileTypes: true, encoding: 'buffer' })
  } catch (error) {
    onFailure(error, directory)
  }
  for (const entry of entries.sort((a, b) => Buffer.compare(a.name, b.name))) {
    if ((!entry.isDirectory() && !entry.isFile()) || skipped?.test(String(entry.name))) continue
    const path = `${directory}${directory.endsWith(sep) ? '' : sep}${entry.name}`
    if (!isUtf8(entry.name)) {
      const problem = 'the name is not valid UTF-8; rename it, or let the shell open a file with <'
      onFailure(codedError('EINVAL', `${path}: ${problem}`), path)
    } else if (entry.isDirectory()) yield* filesUnder(path, onFailure, skipped)
    else yield path
  }
}

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    // Its reader says why it cannot be opened.
    return false
  }
}

/** Only what is plainly no text counts, since damaged text is what the user is looking for. */
export function isBinary(head: Uint8Array, settings: LineSettings): boolean {
  if (settings.decompress && findArchive(head) === 'gzip') return false
  if (hasRecords(settings) || findRecordFormat(head, true)) return hasBinarySignature(head)
  return detection().recognise(head, undefined)?.encoding === null
}

export function readHead(path: string): Uint8Array {
  const head = new Uint8Array(HEAD_BYTES)
  let fd: number | undefined
  try {
    fd = openSync(path, 'r')
    return head.subarray(0, readSync(fd, head))
  } catch {
    // Its reader says why it cannot be read.
    return head.subarray(0, 0)
  } finally {
    if (fd !== undefined) closeSync(fd)
  }
}
