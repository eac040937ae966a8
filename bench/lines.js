// The speed of reading lines, for every workload and contender.
import { statSync } from 'node:fs'
import { checksummer } from './checksum.js'
import { CONTENDERS, UNDECODED } from './contenders.js'
import { inTurns, printTable, ratio, speed, trial } from './measure.js'
import { damage, MIB, unitOf, writeRepeated } from './workloads.js'

const OURS = ['readLinesSync', 'for await', 'batches()', 'fgetwln', 'fgetln', 'replace', 'copy', 'checkpoint', 'ftell']
const LOOPS = Object.keys(CONTENDERS).filter((name) => name.startsWith('loop'))
const PEERS = Object.keys(CONTENDERS).filter((name) => !OURS.includes(name))
const READLINE = 'readline + iconv-lite'
const BEST_LOOP = 'best loop'

/** Each column of ratios, with the two speeds that it divides. */
const RATIOS = {
  'sync ÷ best loop': ['readLinesSync', BEST_LOOP],
  'for await ÷ readline': ['for await', READLINE],
  'batches ÷ sync': ['batches()', 'readLinesSync'],
  'fgetwln ÷ sync': ['fgetwln', 'readLinesSync'],
  'fgetln ÷ n-readlines': ['fgetln', 'n-readlines, bytes'],
  'damaged ÷ clean': ['replace', 'readLinesSync'],
  'sync ÷ checkpoint': ['readLinesSync', 'checkpoint'],
  'fgetwln ÷ ftell': ['fgetwln', 'ftell'],
}

/** For each contender that can read the workload: `{ speed, wrong }`. */
function measure(workload, { texts, size, rounds, scratch, contenders }) {
  const { encoding } = workload
  const unit = unitOf(workload, texts)
  const file = (name, bytes, least) => ({ path: scratch(name), copies: writeRepeated(scratch(name), bytes, least) })
  const sample = file('sample', unit.bytes, MIB)
  const clean = file('clean', unit.bytes, size)
  const damaged = file('damaged', damage(unit, encoding), size)
  const lines = unit.text.match(/[^\n]*\n/g)
  const expected = checksummer()
  for (let i = 0; i < sample.copies; i++) for (const line of lines) expected.take(line)
  const { checksum } = expected.result()

  const entries = Object.keys(CONTENDERS).flatMap((name) => {
    if (!contenders.test(name)) return []
    const answer = UNDECODED.includes(name) ? { checksum } : trial('verify', name, encoding, sample.path)
    if (OURS.includes(name) && answer?.checksum !== checksum) throw new Error(`${name} misreads ${workload.name}`)
    return answer ? [{ name, wrong: answer.checksum !== checksum, input: name === 'replace' ? damaged : clean }] : []
  })
  const speeds = inTurns(
    rounds,
    entries.map((entry) => () => {
      const { name, input } = entry
      const result = trial('time', name, encoding, input.path)
      if (!UNDECODED.includes(name) && result.lines !== lines.length * input.copies) entry.wrong = true
      if (entry.wrong && OURS.includes(name)) throw new Error(`${name} miscounts the lines of ${workload.name}`)
      return speed(statSync(input.path).size, result.ms)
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
  print('Ratios', Object.keys(RATIOS), (cells, name) => ratio(...RATIOS[name].map((one) => speedOf(cells, one))))
  print('fgetwln, MB/s', OURS, showSpeed)
  print('Peers, MB/s (✗: wrong lines; –: lacks the encoding)', PEERS, showSpeed)
  return results.map(({ name, cells }) => ({
    name,
    values: ['readLinesSync', 'for await', BEST_LOOP, READLINE].map((contender) => speedOf(cells, contender)),
  }))
}
