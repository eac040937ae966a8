// One trial, in a process of its own: node trial.js verify|time|keep CONTENDER ENCODING FILE [WARM-UP FILE]
import { CONTENDERS } from './contenders.js'

const [mode, name, encoding, path, warmUp] = process.argv.slice(2)
const read = await CONTENDERS[name]()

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
    const start = performance.now()
    await read(path, encoding, take)
    return { ms: performance.now() - start, lines: seen.lines, peakBytes: process.resourceUsage().maxRSS * 1024 }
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
