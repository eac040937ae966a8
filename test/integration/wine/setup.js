import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ROOT } from '../../support/processes.js'

/** Where `.ci/run` puts it. */
export const WINDOWS_NODE = `${ROOT}node_modules/.cache/windows-node/node.exe`

export function hasWine() {
  const found = existsSync(WINDOWS_NODE) && spawnSync('wineserver', ['--version']).status === 0
  if (!found && process.env.CI)
    throw new Error('Wine or Windows Node is missing, and with CI set no test may be skipped')
  return found
}

/** Makes a Windows of its own. Gives the variables that lead to it, and the function that takes it down. */
export function startWine() {
  const variables = {
    WINEPREFIX: mkdtempSync(join(tmpdir(), 'fgetwln-wine-')),
    WINEDEBUG: '-all',
    // Wine would offer to fetch Mono and Gecko, and would add to the desktop's menus.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
    DISPLAY: '',
    // This gives the code pages of the United States, and file names in UTF-8.
    LC_ALL: 'C.UTF-8',
  }
  const options = { env: { ...process.env, ...variables }, stdio: 'ignore' }
  // The server outlasts the pauses between tests, and ends by itself if the run is killed.
  execFileSync('wineserver', ['--persistent=60'], options)
  execFileSync('wine', ['winecfg', '-v', 'win10'], options)
  const stop = () => {
    for (const flag of ['--kill', '--wait']) spawnSync('wineserver', [flag], options)
    rmSync(variables.WINEPREFIX, { recursive: true, force: true })
  }
  return { variables, stop }
}

/** The global setup of the project whose workers run under Wine. */
export default function setup(project) {
  const { variables, stop } = startWine()
  project.provide('wine', variables)
  return stop
}
