// The speed of reading lines, for every workload and contender.
import { statSync } from 'node:fs'
import { checksummer } from './checksum.js'
import { LOOPS, READLINE, UNDECODED } from './contenders.js'
import { inTurns, printTable, speed, trial } from './measure.js'
import { MIB, unitOf, writeRepeated } from './workloads.js'

const OURS = ['readLinesSync', 'for await', 'batches()', 'fgetwln', 'fgetln']
const PEERS = [READLINE, 'split2', 'n-readlines', 'n-readlines, bytes', ...LOOPS, 'ceiling']
const BEST_LOOP = 'best loop'

/** For each contender that can read the workload: `{ speed, wrong }`. */
function measure(workload, { texts, size, rounds, scratch, contenders }) {
  const { encoding } = workload
  const unit = unitOf(workload, texts)
  const file = (name, bytes, least) => ({ path: scratch(name), copies: writeRepeated(scratch(name), bytes, least) })
  const sample = file('sample', unit.bytes, MIB)
  const clean = file('clean', unit.bytes, size)
  const lines = unit.text.match(/[^\n]*\n/g)
  const expected = checksummer()
  for (let i = 0; i < sample.copies; i++) for (const line of lines) expected.take(line)
  const { checksum } = expected.result()

  const entries = [...OURS, ...PEERS].flatMap((name) => {
    if (!contenders.test(name)) return []
    const answer = UNDECODED.includes(name)
      ? { checksum }
      : trial('verify', { contender: name, encoding, path: sample.path })
    if (OURS.includes(name) && answer?.checksum !== checksum) throw new Error(`${name} misreads ${workload.name}`)
    return answer ? [{ name, wrong: answer.checksum !== checksum }] : []
  })
  const speeds = inTurns(
    rounds,
    entries.map((entry) => () => {
      const { name } = entry
      const result = trial('time', { contender: name, encoding, path: clean.path })
      if (!UNDECODED.includes(name) && result.lines !== lines.length * clean.copies) entry.wrong = true
      if (entry.wrong && OURS.includes(name)) throw new Error(`${name} miscounts the lines of ${workload.name}`)
      return speed(statSync(clean.path).size, result.ms)
    }),
  )
  return Object.fromEntries(entries.map(({ name, wrong }, index) => [name, { speed: speeds[index], wrong }]))
}

/** The speed of a contender, or of the fastest hand loop that reads rightly. */
function speedOf(cells, name) {
  if (name !== BEST_LOOP) return cells[name]?.speed
  return Math.max(0, ...LOOPS.map((loop) => (cells[loop]?.wrong === false ? cells[loop].speed : 0)))
}

export function benchLines(context) {
  const results = context.workloads.map((workload) => {
    console.error(`measuring ${workload.name}`)
    return { name: workload.name, cells: measure(workload, context) }
  })
  const print = (title, columns, show) =>
    printTable(
      title,
      ['workload', ...columns],
      results.map(({ name, cells }) => [name, ...columns.map((column) => show(cells, column))]),
    )
  const showSpeed = (cells, name) =>
    cells[name] ? Math.round(cells[name].speed) + (cells[name].wrong ? ' ✗' : '') : '–'
  print('fgetwln, MB/s', OURS, showSpeed)
  print('Peers, MB/s (✗: wrong lines; –: lacks the encoding)', PEERS, showSpeed)
  return results.map(({ name, cells }) => ({
    name,
    values: ['readLinesSync', 'for await', BEST_LOOP, READLINE].map((contender) => speedOf(cells, contender)),
  }))
}
