// Fuzzes the decoders, the encoders and the readers, on the plain and on the SIMD path, until the time is up or
// something fails. Each round has a seed of its own, one more than the last.
//
//   npm run fuzz -- [--minutes 10] [--seed N] [--rounds N] [--runs 2000]
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'

/** These take their seed from FUZZ_SEED and their number of runs from FUZZ_RUNS, and then run their long sweeps too. */
const TARGETS = ['test/testing', 'test/properties', 'test/encodings', 'test/wide/worked-cases']

function readOptions() {
  const names = ['minutes', 'seed', 'rounds', 'runs']
  const { values } = parseArgs({ options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) })
  for (const [name, text] of Object.entries(values)) {
    const isWhole = name === 'minutes' || Number.isSafeInteger(Number(text))
    if (text.trim() === '' || !isWhole || !(name === 'seed' || Number(text) > 0)) {
      throw new Error(
        `--${name} must be a ${name === 'seed' ? '' : 'positive '}${name === 'minutes' ? '' : 'whole '}number`,
      )
    }
  }
  return {
    minutes: Number(values.minutes ?? (values.rounds === undefined ? 10 : Infinity)),
    seed: Number(values.seed ?? randomInt(2 ** 30)),
    rounds: Number(values.rounds ?? Infinity),
    runs: Number(values.runs ?? 2000),
  }
}

function passes(seed, runs, simd) {
  const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', '--bail=1', ...TARGETS], {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, FUZZ_SEED: String(seed), FUZZ_RUNS: String(runs), FGETWLN_SIMD: simd },
    stdio: 'inherit',
  })
  return status === 0
}

/** Returns the exit status. */
function fuzz({ minutes, seed: firstSeed, rounds, runs }) {
  const started = Date.now()
  const elapsed = () => (Date.now() - started) / 60_000
  let round = 0
  do {
    const seed = firstSeed + round++
    for (const simd of ['never', 'always']) {
      console.log(`round ${round}: seed ${seed}, ${runs} runs, SIMD ${simd}`)
      if (passes(seed, runs, simd)) continue
      console.error(`Round ${round} failed. To replay it: npm run fuzz -- --seed ${seed} --runs ${runs} --rounds 1`)
      return 1
    }
  } while (round < rounds && elapsed() < minutes)
  console.log(`No fault in ${elapsed().toFixed(1)} minutes: seeds ${firstSeed} to ${firstSeed + round - 1}.`)
  return 0
}

try {
  process.exitCode = fuzz(readOptions())
} catch (error) {
  console.error(`fuzz: ${error.message}`)
  process.exitCode = 2
}
