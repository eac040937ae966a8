import { isUtf8 } from 'node:buffer'
import { existsSync, readFileSync } from 'node:fs'
import { codedError } from '../errors/coded-error.js'
import { IS_LINUX } from '../files/system.js'
import { refuseUrl } from '../files/url-as-path.js'

/** Refuses a URL, and an argument that was not UTF-8. Node has put U+FFFD for its bad bytes, so it now names another file. */
export function checkFileName(path: string): void {
  refuseUrl(path)
  if (!path.includes('\ufffd') || !wasDamaged(path)) return
  const advice = 'rename the file, or let the shell open it with < or >'
  throw codedError('EINVAL', `${path}: the file name is not valid UTF-8, and Node cannot pass it on; ${advice}`)
}

function wasDamaged(path: string): boolean {
  const commandLine = readCommandLine()
  // If the bytes are out of reach, only a file of that very name shows that the U+FFFD was meant.
  if (commandLine === undefined) return !existsSync(path)
  const given = commandLine.split('\0').map((argument) => Buffer.from(argument, 'latin1'))
  // The name may be the end of an argument, as in `--output=name`.
  return given.some((bytes) => !isUtf8(bytes) && bytes.toString().endsWith(path))
}

function readCommandLine(): string | undefined {
  try {
    return IS_LINUX ? readFileSync('/proc/self/cmdline', 'latin1') : undefined
  } catch {
    return undefined
  }
}
