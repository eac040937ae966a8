// The labels `locale`, `ansi` and `oem`, which stand for a setting of the system.
import { environment, windowsCodePages } from '../platform/index.js'
import { keyOf } from './labels.js'

interface SystemSetting {
  /** The label of the encoding that it names. `undefined` if the system does not tell. */
  readonly label: string | undefined
  /** What it is, for a message. */
  readonly description: string
}

export function isSystemLabel(label: string): boolean {
  return ['locale', 'ansi', 'oem'].includes(keyOf(label))
}

export function systemSetting(label: string): SystemSetting {
  const pages = windowsCodePages()
  if (pages !== undefined) {
    const page = pages.codePage(keyOf(label) === 'oem' ? 'OEMCP' : 'ACP')
    return { label: page, description: page ? `code page ${page}` : 'a code page that Windows would not tell' }
  }
  // POSIX, Base Definitions 8.2: the first of these that is not empty counts.
  const variable = ['LC_ALL', 'LC_CTYPE', 'LANG'].find((name) => environment(name))
  const locale = (variable && environment(variable)) ?? ''
  return { label: charsetOf(locale), description: `the character set of ${variable}=${locale}` }
}

/** A locale's name is `language_TERRITORY.charset@modifier`. */
function charsetOf(locale: string): string {
  const named = /^[^.@]*\.([^@]+)/.exec(locale)?.[1]
  if (named !== undefined) return named
  if (locale.endsWith('@euro')) return locale.startsWith('el_') ? 'ISO-8859-7' : 'ISO-8859-15'
  return 'UTF-8'
}
