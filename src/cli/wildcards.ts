// The shells of Windows leave wildcards to the program. Only `*` and `?` are special, as no name there can hold them.
import { existsSync, readdirSync } from 'node:fs'
import { parse } from 'node:path'
import { systemPath } from '../files/system.js'

/** The names that an argument matches, in order. One that names a file, or matches none, stands for itself. */
export function expand(argument: string): string[] {
  // A root such as \\?\C:\ holds no wildcard.
  const { root } = parse(argument)
  const rest = argument.slice(root.length)
  if (!/[*?]/.test(rest) || existsSync(argument)) return [argument]
  let paths = [root]
  for (const step of rest.split(/([\\/]+)/)) {
    paths = paths.flatMap((path) => (/[*?]/.test(step) ? namesIn(path, step) : [step]).map((name) => path + name))
  }
  const found = paths.filter((path) => existsSync(path)).map((path) => (isSpecial(path) ? `.\\${path}` : path))
  return found.length > 0 ? found : [argument]
}

/** As an argument, such a name would be standard input or a device. */
function isSpecial(path: string): boolean {
  return path === '-' || systemPath(path) !== path
}

/** As in a Unix shell, a wildcard matches no dot at the start, so `*` leaves `.git` alone. As in Windows, `*.*` is `*`. */
function namesIn(directory: string, step: string): string[] {
  const source = (step === '*.*' ? '*' : step).replace(/[$()+.[\]^{|}]/g, '\\$&').replaceAll('?', '.')
  const pattern = new RegExp(`^${step.startsWith('.') ? '' : '(?!\\.)'}${source.replace(/\*+/g, '.*')}$`, 'isu')
  const key = (name: string): string => name.toUpperCase()
  try {
    return readdirSync(directory || '.')
      .filter((name) => pattern.test(name))
      .sort((a, b) => (key(a) < key(b) ? -1 : 1))
  } catch (error) {
    // A folder that may not be listed must not be passed over in silence.
    if (['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) return []
    throw error
  }
}
