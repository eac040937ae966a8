// A side of a comparison is a trial's details, or else a `command`: a function from a path to a program and its
// arguments. Its `input` is a function that gives the bytes which its file repeats, or else it can `make` the file.
import { spawnSync } from 'node:child_process'
import { rmSync, statSync } from 'node:fs'
import { checksumOf } from './checksum.js'
import { ROOT, trial } from './measure.js'
import { writeRepeated } from './workloads.js'

/** glibc transliterates by the locale. */
const env = () => ({ ...process.env, LC_ALL: 'C.UTF-8' })

export const ourCommand =
  (...args) =>
  (path) => [process.execPath, `${ROOT}dist/cli.js`, ...args, path]

export function once(make) {
  let value
  return () => (value ??= make())
}

/** Writes the files of some sides, gives `use` the sides with their `path` and its `bytes`, and removes the files. */
export function withFiles(sides, size, { scratch, cpu }, use) {
  const paths = new Map()
  const placed = sides.map((side) => {
    const key = side.make ?? side.input
    if (!paths.has(key)) {
      paths.set(key, scratch(`input-${paths.size}`))
      if (side.make) side.make(paths.get(key), size)
      else writeRepeated(paths.get(key), side.input(), size)
    }
    const path = paths.get(key)
    return { ...side, cpu, path, bytes: side.isPacked ? size : statSync(path).size }
  })
  try {
    return use(placed)
  } finally {
    for (const path of paths.values()) rmSync(path, { recursive: true })
  }
}

/** `{ ms, loadMs }`. The time of a command is that of its whole process. */
export function timeOf(side) {
  if (side.command) return { ms: timeCommand(side), loadMs: 0 }
  const result = trial('time', side)
  if (result === undefined) throw new Error(`this trial failed: node bench/trial.js time '${JSON.stringify(side)}'`)
  return result
}

function timeCommand({ command, path, cpu }) {
  const words = command(path)
  // Node cannot tell the processor time of a child.
  const [program, ...args] = cpu ? ['bash', '-c', 'TIMEFORMAT="%3U %3S"; time "$@"', 'bash', ...words] : words
  const start = performance.now()
  const { status, stderr } = spawnSync(program, args, { env: env(), stdio: ['ignore', 'ignore', 'pipe'] })
  const ms = performance.now() - start
  // Some versions of iconv end with 1 when -c has left something out.
  if (status !== 0 && !(status === 1 && words[0] === 'iconv')) throw new Error(`${words.join(' ')} failed: ${stderr}`)
  if (!cpu) return ms
  const [user, system] = String(stderr).trim().split(/\s/).slice(-2).map(Number)
  return 1000 * (user + system)
}

/** The checksum of a side's lines, or `undefined` if it cannot read its file. */
export function outputOf(side) {
  if (!side.command) return trial('verify', side)?.checksum
  const [program, ...args] = side.command(side.path)
  const text = spawnSync(program, args, { env: env(), maxBuffer: Infinity, encoding: 'utf8' }).stdout
  return text ? checksumOf(side.normalise?.(text) ?? text) : undefined
}
