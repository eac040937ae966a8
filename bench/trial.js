// One trial, in a process of its own: node trial.js verify|time|keep '{"contender":…,"encoding":…,"path":…}'
import { readFileSync } from 'node:fs'
import { CONTENDERS } from './contenders.js'
import { JOBS } from './jobs.js'

const mode = process.argv[2]
const details = JSON.parse(process.argv[3])
const { contender, encoding, path, warmUp, cpu } = details

function now() {
  if (!cpu) return performance.now()
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

/** On Linux, `maxRSS` starts at the size of the parent process. */
function peakBytes() {
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'latin1') : ''
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS)
}

const beforeLoad = now()
const read = await (CONTENDERS[contender] ?? JOBS[contender])(details)
const loadMs = now() - beforeLoad

const MODES = {
  async verify() {
    const { take, result } = (await import('./checksum.js')).checksummer()
    await read(path, encoding, take)
    return result()
  },

  async time() {
    const seen = { lines: 0, units: 0, last: '' }
    // Keeping the line stops the optimiser from leaving out its making.
    const take = (line) => {
      seen.lines++
      seen.units = (seen.units + line.length) & 0xfffffff
      seen.last = line
    }
    const start = now()
    await read(path, encoding, take)
    return { ms: now() - start, loadMs, lines: seen.lines, peakBytes: peakBytes() }
  },

  /** The memory that a program holds if it keeps one line in a thousand. */
  async keep() {
    const held = () => {
      globalThis.gc()
      const { heapUsed, external } = process.memoryUsage()
      return heapUsed + external
    }
    const kept = []
    let lines = 0
    await read(warmUp, encoding, () => {})
    held()
    const before = held()
    await read(path, encoding, (line) => ++lines % 1000 === 0 && kept.push(line))
    held()
    return { heldBytes: held() - before, kept: kept.length }
  },
}

console.log(JSON.stringify(await MODES[mode]()))
