import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** The ways to give a file to a program's standard input. */
const FEEDS = { pipe: 'cat "$0" | "$@"', file: '"$@" < "$0"' }

/** The result of a trial, or `undefined` if the contender cannot read the file at all. */
export function trial(mode, details) {
  const flags = mode === 'keep' ? ['--expose-gc'] : []
  const words = [process.execPath, ...flags, `${ROOT}bench/trial.js`, mode, JSON.stringify(details)]
  const [program, ...args] = details.stdin ? ['sh', '-c', FEEDS[details.stdin], details.path, ...words] : words
  const { status, stdout } = spawnSync(program, args)
  return status === 0 ? JSON.parse(stdout) : undefined
}

/** The milliseconds that a whole process takes. Its output is thrown away. */
export function timeProcess(command, args) {
  const start = performance.now()
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 'ignore', 'inherit'] })
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(' ')} ended with status ${status}`)
  return performance.now() - start
}

function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1]
}

/** Calls each function once a round, so that a slow spell of the machine hits all alike. Sums up each one's results. */
export function inTurns(rounds, measures, summarise = median) {
  const samples = Array.from({ length: rounds }, () => measures.map((measure) => measure()))
  return measures.map((_, index) => summarise(samples.map((round) => round[index])))
}

/** The median of each field of some results. */
export function medians(results) {
  return Object.fromEntries(Object.keys(results[0]).map((key) => [key, median(results.map((result) => result[key]))]))
}

export const speed = (bytes, ms) => bytes / ms / 1000

export function printTable(title, header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`
  const rule = header.map((_, index) => (index === 0 ? '---' : '--:'))
  console.log(`\n${title}\n\n${[header, rule, ...rows].map(line).join('\n')}`)
}

export function ratio(ours, theirs) {
  return ours && theirs ? (ours / theirs).toFixed(2) : '–'
}
