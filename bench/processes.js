// What is measured on whole processes: start-up, memory, and worker threads.
import { statSync, writeFileSync } from 'node:fs'
import { inTurns, medians, printTable, ratio, timeProcess, trial } from './measure.js'
import { unitOf, WORKLOADS, writeRepeated } from './workloads.js'

const workloadNamed = (name) => WORKLOADS.find((workload) => workload.name === name)
const megabytes = (bytes) => (bytes / 1e6).toFixed(1)

export function benchStartUp({ texts, rounds, scratch }) {
  const timer = (name, source) => {
    writeFileSync(scratch(name), source)
    return () => timeProcess(process.execPath, [scratch(name)])
  }
  const [ours, iconv] = ['fgetwln', 'iconv-lite'].map((name) => JSON.stringify(import.meta.resolve(name)))
  const cases = [
    ['UTF-8 Japanese', 'utf-8'],
    ['Shift_JIS', 'shift_jis'],
    ['Shift_JIS', 'auto'],
  ]
  const readers = cases.flatMap(([name, label]) => {
    const { encoding } = workloadNamed(name)
    const path = scratch(`small-${encoding}`)
    writeFileSync(path, unitOf(workloadNamed(name), { japanese: texts.japanese.slice(0, 2000) }).bytes)
    const file = JSON.stringify(path)
    const needsIconv = encoding !== 'utf-8'
    const sources = [
      `import { readLines } from ${ours}
      for await (const _ of readLines(${file}, { encoding: '${label}' }));`,
      `import { createReadStream } from 'node:fs'
      import { createInterface } from 'node:readline'
      ${needsIconv ? `import iconv from ${iconv}` : ''}
      const input = createReadStream(${file})${needsIconv ? `.pipe(iconv.decodeStream('${encoding}'))` : ''}
      for await (const _ of createInterface({ input }));`,
    ]
    return sources.map((source, index) => timer(`${label}-${index}.mjs`, source))
  })
  const [empty, ...times] = inTurns(8 * rounds + 1, [timer('empty.mjs', ''), ...readers])
  const added = times.map((ms) => (ms - empty).toFixed(1))
  printTable(
    `Importing and reading a small file, ms over an empty module's ${Math.round(empty)}`,
    ['workload', 'label', 'fgetwln', 'readline, with iconv-lite and the right label where it needs them'],
    cases.map((names, index) => [...names, added[2 * index], added[2 * index + 1]]),
  )
}

export function benchScale({ texts, rounds, scratch }) {
  const workload = workloadNamed('Shift_JIS')
  const { bytes } = unitOf(workload, texts)
  const paths = [1e8, 1e9].map((size) => {
    writeRepeated(scratch(`scale-${size}`), bytes, size)
    return scratch(`scale-${size}`)
  })
  const rows = ['readLinesSync', 'for await', 'batches()', 'fgetwln'].map((name) => {
    const reading = (path) => () => trial('time', name, workload.encoding, path)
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
    const { heldBytes } = trial('keep', name, workload.encoding, ...paths)
    return [name, megabytes(heldBytes)]
  })
  printTable(
    `Keeping one line in a thousand of ${megabytes(statSync(paths[0]).size)} MB of UTF-8 Russian`,
    ['reader', 'MB held'],
    rows,
  )
}
