// What following costs at scale. Each case runs in a process of its own, and is judged by its CPU time, so that a busy
// machine changes the result little. Run as a program, this file is that process.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { appendFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { logFiles, readLines } from 'fgetwln'
import { printTable } from './measure.js'

const SELF = fileURLToPath(import.meta.url)
const WARM_UP_MS = 5000
const MEASURED_MS = 10_000
const BEHIND = 400

const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1)

/** Each makes its files, and gives the names to follow. */
const CASES = {
  '200 idle logs': (folder) =>
    numbers(200).map((number) => {
      writeFileSync(join(folder, `service${number}-out.log`), 'started\n')
      return `service${number}-out.log`
    }),
  'a young log among 20,000 files, 10 lines a second': (folder) => {
    for (const number of numbers(20_000)) writeFileSync(join(folder, `other-${number}.log`), '')
    writeFileSync(join(folder, 'app.log'), 'started\n')
    return ['app.log']
  },
}

export async function benchFollowing({ scratch }) {
  const rows = []
  for (const [index, [name, prepare]] of Object.entries(CASES).entries()) {
    const folder = scratch(`following-${index}`)
    mkdirSync(folder)
    const paths = prepare(folder).map((file) => join(folder, file))
    const writer = paths.length === 1 ? setInterval(() => appendFileSync(paths[0], `${Date.now()}\n`), 100) : undefined
    const shares = []
    for (const kind of ['path', 'pattern'])
      shares.push(`${(await inChild('share', kind, ...paths)).toFixed(1)}% of a core`)
    clearInterval(writer)
    rows.push([name, ...shares])
  }
  const behind = []
  for (const kind of ['path', 'pattern']) {
    const { lines, ms } = await inChild('behind', kind, scratch(`following-${kind}`))
    behind.push(`${lines} of ${BEHIND} lines in ${Math.round(ms)} ms`)
  }
  rows.push([`${BEHIND} files behind, under \`ulimit -n 100\``, ...behind])
  printTable('Following, by CPU time', ['case', 'a plain path', '`logFiles`'], rows)
}

async function inChild(...args) {
  const limit = args[0] === 'behind' ? 'ulimit -n 100 && ' : ''
  const child = spawn('sh', ['-c', `${limit}exec "$@"`, 'sh', process.execPath, SELF, ...args], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const [output, [status]] = await Promise.all([text(child.stdout), once(child, 'close')])
  if (status !== 0) throw new Error(`following ended with status ${status}`)
  return JSON.parse(output)
}

const sourceOf = (kind, path) => (kind === 'path' ? path : logFiles(`${path}*`))

function cpuMs() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

const MEASURES = {
  async share(kind, ...paths) {
    const readers = paths.map((path) => readLines(sourceOf(kind, path), { follow: true }))
    const drained = readers.map(drain)
    await setTimeout(WARM_UP_MS)
    const [cpu, start] = [cpuMs(), performance.now()]
    await setTimeout(MEASURED_MS)
    const share = (100 * (cpuMs() - cpu)) / (performance.now() - start)
    await Promise.all([...readers.map((reader) => reader.close()), ...drained])
    return share
  },

  async behind(kind, folder) {
    const path = join(folder, 'app.log')
    mkdirSync(folder)
    writeFileSync(path, 'started\n')
    const first = readLines(sourceOf(kind, path), { follow: 'once' })
    await drain(first)
    for (const number of numbers(BEHIND)) {
      renameSync(path, `${path}.${BEHIND + 1 - number}`)
      writeFileSync(path, `line ${number}\n`)
    }
    const cpu = cpuMs()
    const lines = await drain(readLines(sourceOf(kind, path), { follow: 'once', from: first.checkpoint() }))
    return { lines, ms: cpuMs() - cpu }
  },
}

async function drain(reader) {
  let count = 0
  for await (const _ of reader) count++
  return count
}

if (process.argv[1] === SELF) console.log(JSON.stringify(await MEASURES[process.argv[2]](...process.argv.slice(3))))
