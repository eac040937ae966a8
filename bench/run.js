import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { program } from 'commander'
import { drawChart } from './chart.js'
import { benchCluster } from './cluster.js'
import { benchCommands } from './commands.js'
import { benchFollowing } from './following.js'
import { benchLines } from './lines.js'
import { benchOptions } from './options.js'
import { benchRetained, benchScale } from './processes.js'
import { benchRivals } from './rivals.js'
import { loadTexts } from './texts.js'
import { benchWholeTexts } from './whole-texts.js'
import { MIB, WORKLOADS } from './workloads.js'

const PARTS = {
  rivals: benchRivals,
  options: benchOptions,
  lines: benchLines,
  commands: benchCommands,
  'whole-texts': benchWholeTexts,
  scale: benchScale,
  retained: benchRetained,
  cluster: benchCluster,
  following: benchFollowing,
}
const pattern = (text) => new RegExp(text, 'i')

const flags = program
  .name('npm run bench --')
  .description('Measures the built package beside its peers, and prints Markdown tables.')
  .option('--corpus <folder>', 'UTF-8 texts to build the files from (default: generated text)')
  .option('--size <MiB>', 'the size of each file of lines', Number, 128)
  .option('--rounds <count>', 'how often each contender runs; the median counts', Number, 5)
  .option('--parts <pattern>', `which of ${Object.keys(PARTS).join(', ')} to run`, pattern, /./)
  .option('--rows <pattern>', 'which rows of rivals and options to run', pattern, /./)
  .option('--cpu', 'in rivals and options, count processor time, which a busy machine disturbs less')
  .option('--workloads <pattern>', 'which workloads to run', pattern, /./)
  .option('--contenders <pattern>', 'which contenders to run', pattern, /./)
  .option('--chart <file>', 'where to draw the chart, as SVG')
  .parse()
  .opts()

// Node reads the file of extra certificates at each start, which is no part of any contender's work.
delete process.env.NODE_EXTRA_CA_CERTS
const folder = mkdtempSync(join(tmpdir(), 'fgetwln-bench-'))
const context = {
  ...flags,
  size: Math.ceil(flags.size * MIB),
  texts: loadTexts(flags.corpus),
  workloads: WORKLOADS.filter(({ name }) => flags.workloads.test(name)),
  scratch: (name) => join(folder, name),
}
console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}`)
try {
  for (const [name, run] of Object.entries(PARTS)) {
    const groups = flags.parts.test(name) ? await run(context) : undefined
    if (groups && flags.chart)
      writeFileSync(flags.chart, drawChart(`Reading lines on Node ${process.versions.node}, first pass, MB/s`, groups))
  }
} finally {
  rmSync(folder, { recursive: true })
}
