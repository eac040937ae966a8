// What is measured on whole processes: memory and worker threads.
import { statSync, writeFileSync } from 'node:fs'
import { inTurns, medians, printTable, ratio, timeProcess, trial } from './measure.js'
import { unitOf, workloadNamed, writeRepeated } from './workloads.js'

const megabytes = (bytes) => (bytes / 1e6).toFixed(1)

export function benchScale({ texts, rounds, scratch }) {
  const workload = workloadNamed('Shift_JIS')
  const { bytes } = unitOf(workload, texts)
  const paths = [1e8, 1e9].map((size) => {
    writeRepeated(scratch(`scale-${size}`), bytes, size)
    return scratch(`scale-${size}`)
  })
  const rows = ['readLinesSync', 'for await', 'batches()', 'fgetwln'].map((name) => {
    const reading = (path) => () => trial('time', { contender: name, encoding: workload.encoding, path })
    const [small, large] = inTurns(rounds, paths.map(reading), medians)
    return [name, megabytes(small.peakBytes), megabytes(large.peakBytes), ratio(large.ms, small.ms)]
  })
  printTable(
    'Shift_JIS, from 100 MB to 1 GB',
    ['reader', 'peak MB at 100 MB', 'peak MB at 1 GB', 'time, 1 GB / 100 MB'],
    rows,
  )

  const workers = (count) => () =>
    timeProcess(process.execPath, ['examples/workers.js', paths[1], workload.encoding, count])
  const [one, two] = inTurns(rounds, [workers('1'), workers('2')])
  printTable(
    'examples/workers.js on 1 GB of Shift_JIS',
    ['workers', 'ms', 'speed-up'],
    [
      [1, Math.round(one), '1.00'],
      [2, Math.round(two), ratio(one, two)],
    ],
  )
}

export function benchRetained({ texts, scratch }) {
  const workload = workloadNamed('UTF-8 Russian')
  const { bytes } = unitOf(workload, texts)
  const paths = [scratch('retained'), scratch('retained-warm-up')]
  writeRepeated(paths[0], bytes, 1e8)
  writeFileSync(paths[1], bytes)
  const rows = ['readLinesSync', 'copy', 'readline + iconv-lite'].map((name) => {
    const { heldBytes } = trial('keep', {
      contender: name,
      encoding: workload.encoding,
      path: paths[0],
      warmUp: paths[1],
    })
    return [name, megabytes(heldBytes)]
  })
  printTable(
    `Keeping one line in a thousand of ${megabytes(statSync(paths[0]).size)} MB of UTF-8 Russian`,
    ['reader', 'MB held'],
    rows,
  )
}
