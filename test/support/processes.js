import { spawn, spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const isWindows = process.platform === 'win32'
export const isWine = isWindows && 'WINEPREFIX' in process.env

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const CLI = `${ROOT}dist/cli.js`

/** Runs Node to its end in the project's folder, where `'fgetwln'` is the built package. */
export function runNode(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, maxBuffer: 2 ** 28, ...options })
  return { status, bytes: stdout, out: String(stdout), err: String(stderr) }
}

export const runScript = (source, args = [], options = {}) =>
  runNode(['--input-type=module', '--eval', source, ...args], options)

export const fgetwln = (args, input, options = {}) => runNode([CLI, ...args], { input, ...options })

/** Starts Node, and gathers what it prints. */
export function startNode(args, options = {}) {
  const child = spawn(process.execPath, args, { cwd: ROOT, ...options })
  const run = { child, out: '', err: '' }
  child.stdout?.setEncoding('utf8').on('data', (text) => {
    run.out += text
  })
  child.stderr?.setEncoding('utf8').on('data', (text) => {
    run.err += text
  })
  run.ended = new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal)))
  return run
}

export const startScript = (source, args = [], options = {}) =>
  startNode(['--input-type=module', '--eval', source, ...args], options)

/** For `vi.waitFor`: long enough for a busy machine. */
export const PATIENCE = { timeout: 60_000, interval: 5 }
