// The declarations. The compiler writes one for each source file, and users need only those that an entry leads to.
import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

export function buildTypes() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: 'inherit' })
  const entries = readdirSync('dist').filter((name) => name.endsWith('.d.ts'))
  const needed = new Set(entries.map((name) => resolve('dist', name)))
  for (const path of needed) {
    for (const [, target] of readFileSync(path, 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]+)\.js['"]/g))
      needed.add(resolve(dirname(path), `${target}.d.ts`))
  }
  // Each folder comes after what is in it.
  for (const name of readdirSync('dist/types', { recursive: true }).sort().reverse()) {
    const path = resolve('dist/types', name)
    if (statSync(path).isFile()) {
      if (!needed.has(path)) rmSync(path)
    } else if (readdirSync(path).length === 0) rmdirSync(path)
  }
}
