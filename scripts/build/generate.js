// Runs the generators that write into encodings/tables/, unless they would write the same again.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Each generator, with what it reads apart from packages. */
const GENERATORS = {
  'scripts/build-kernel.js': ['encodings/simd/assembly', 'encodings/simd/layout.ts'],
  'scripts/build-tables.js': ['scripts/tables'],
}
const RECORD = '.generated.json'

function filesIn(path) {
  if (!existsSync(path)) return []
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesIn(join(path, name))) : [path]
}

function hashOf(paths) {
  const hash = createHash('sha256')
  for (const file of paths.flatMap(filesIn)) hash.update(file).update(readFileSync(file))
  return hash.digest('hex')
}

export function generate() {
  const last = existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')) : {}
  const isIntact = last.output === hashOf(['encodings/tables'])
  const record = {}
  for (const [script, inputs] of Object.entries(GENERATORS)) {
    record[script] = hashOf([script, ...inputs, 'package-lock.json'])
    if (!isIntact || record[script] !== last[script]) execFileSync(process.execPath, [script], { stdio: 'inherit' })
  }
  writeFileSync(RECORD, JSON.stringify({ ...record, output: hashOf(['encodings/tables']) }))
}
