// Whole processes on a large file: our commands beside glibc's iconv, and our reader beside CPython's.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { inTurns, printTable, ROOT, ratio, speed, timeProcess } from './measure.js'
import { unitOf, writeRepeated } from './workloads.js'

const CLI = `${ROOT}dist/cli.js`
/** What glibc and Python call the same tables. */
const THEIR_LABELS = { shift_jis: 'cp932', 'euc-kr': 'cp949' }
const PYTHON_LOOP = `import sys
units = 0
for line in open(sys.argv[1], encoding=sys.argv[2]): units += len(line)`

function commandsFor(path, encoding) {
  const label = THEIR_LABELS[encoding] ?? encoding
  const python = spawnSync('python3', ['-c', 'import sys; print(sys.executable)'], { encoding: 'utf8' }).stdout?.trim()
  return {
    convert: [process.execPath, [CLI, 'convert', '-f', encoding, '-t', 'utf-8', path]],
    cat: [process.execPath, [CLI, 'cat', '-e', encoding, path]],
    check: [process.execPath, [CLI, 'check', '-e', encoding, path]],
    iconv: ['iconv', ['-f', label, '-t', 'utf-8', path]],
    readLinesSync: [
      process.execPath,
      [`${ROOT}bench/trial.js`, 'time', JSON.stringify({ contender: 'readLinesSync', encoding, path })],
    ],
    CPython: [python, ['-c', PYTHON_LOOP, path, label]],
  }
}

export function benchCommands({ workloads, texts, size, rounds, scratch }) {
  if (['iconv', 'python3'].some((program) => spawnSync(program, ['--version']).status !== 0)) {
    return console.log('\ncommands: skipped, as there is no iconv or no python3')
  }
  const path = scratch('commands')
  const rows = workloads
    .filter((workload) => !workload.reshape)
    .map((workload) => {
      const commands = commandsFor(path, workload.encoding)
      const { bytes, text } = unitOf(workload, texts)
      writeFileSync(path, bytes)
      for (const name of ['convert', 'cat']) {
        if (String(spawnSync(...commands[name]).stdout) !== text) throw new Error(`${name} misreads ${workload.name}`)
      }
      const total = bytes.length * writeRepeated(path, bytes, 2 * size)
      const speeds = inTurns(
        rounds,
        Object.values(commands).map((command) => () => speed(total, timeProcess(...command))),
      )
      const [convert, cat, check, iconv, ours, python] = speeds
      const ratios = [...[convert, cat, check].map((one) => ratio(one, iconv)), ratio(ours, python)]
      return [workload.name, ...speeds.map(Math.round), ...ratios]
    })
  const ratios = ['convert ÷ iconv', 'cat ÷ iconv', 'check ÷ iconv', 'readLinesSync ÷ CPython']
  const header = ['workload', 'convert', 'cat', 'check', 'iconv', 'readLinesSync', 'CPython', ...ratios]
  printTable('Whole processes on files of twice the size, MB/s', header, rows)
}
