// Node has no call for the code pages of Windows, so its own programs are asked, once each.
import { spawnSync } from 'node:child_process'

const SETTINGS = String.raw`HKLM\SYSTEM\CurrentControlSet\Control\Nls\CodePage`

const pages = new Map<string, string | undefined>()

/** The number of a code page, or `undefined` if Windows does not tell. Console programs follow `chcp`. */
export function codePage(kind: 'ACP' | 'OEMCP'): string | undefined {
  const page =
    pages.get(kind) ?? (kind === 'OEMCP' ? ask('chcp.com') : undefined) ?? ask('reg.exe', 'query', SETTINGS, '/v', kind)
  pages.set(kind, page)
  return page
}

/** The words around the number are in the user's language. */
function ask(program: string, ...args: string[]): string | undefined {
  // By its name alone, a program would be looked for in the current folder first.
  const path = `${process.env.SystemRoot ?? 'C:\\Windows'}\\System32\\${program}`
  // A hidden program that inherits no descriptor would get a console of its own, with the default page.
  const { status, stdout } = spawnSync(path, args, { stdio: ['ignore', 'pipe', 2], windowsHide: true })
  return status === 0 ? /\b[1-9]\d{2,4}(?=\D*$)/.exec(stdout.toString('latin1'))?.[0] : undefined
}
