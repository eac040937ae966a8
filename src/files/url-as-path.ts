// A URL that was given in place of a path. The system's error would show its password and its query.
import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileURLToPath } from 'node:url'
import { codedError } from '../errors/coded-error.js'

const URL_START = /^\s*([a-z][a-z\d+.-]+):\/\//i

const USE_HTTP_SOURCE = 'to read over HTTP, pass httpSource(url) to readLines'

export function pathOf(url: URL): string {
  if (url.protocol === 'file:') return fileURLToPath(url.href)
  throw codedError('ERR_INVALID_URL_SCHEME', `the URL must be of scheme file; ${USE_HTTP_SOURCE}`, TypeError)
}

/** Throws for a string that is a URL, unless it also is a path in a folder that exists. */
export function refuseUrl(path: string): void {
  const scheme = URL_START.exec(path)?.[1].toLowerCase()
  if (scheme === undefined || existsSync(dirname(path))) return
  // A password may hold any of the signs that end a host or a path, so nothing before the last @ is shown.
  const [before, ...rest] = path.split('@')
  const isInQuery = rest.length > 0 && /[?#]/.test(before)
  const shown = isInQuery ? '…' : (rest.at(-1) ?? before.replace(URL_START, '')).replace(/[?#].*/s, '')
  const name = `${scheme}://${shown}`
  const advice = scheme === 'file' ? 'pass new URL(url)' : USE_HTTP_SOURCE
  throw Object.assign(codedError('ENOENT', `ENOENT: '${name}' is a URL, not the path of a file; ${advice}`), {
    path: name,
  })
}
