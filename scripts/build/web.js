// The form for browsers and workers: ES modules, with each deferred part behind an `import()`.
import { writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { build } from 'rolldown'
import { coreInOneFile } from './core.js'
import { rewriteDeferred } from './deferred.js'
import { shortMembers } from './short-members.js'

const webPlatform = {
  name: 'web-platform',
  resolveId(id, importer) {
    if (id.startsWith('dist:')) return { id: `../${id.slice(5)}`, external: true }
    return id === './node.js' && importer === resolve('encodings/platform/index.ts')
      ? resolve('encodings/platform/web.ts')
      : null
  },
  transform: (code) =>
    rewriteDeferred(code, {
      module: (specifier) => `import('${specifier}')`,
      table: (name) => `import('dist:tables/${name}.json', { with: { type: 'json' } })`,
    }),
}

export async function buildForWeb() {
  await build({
    input: { index: 'src/web.ts' },
    platform: 'neutral',
    external: ['any-ascii'],
    preserveEntrySignatures: 'strict',
    plugins: [webPlatform, shortMembers],
    output: { dir: 'dist/web', format: 'esm', minify: true, codeSplitting: coreInOneFile('src/web.ts') },
  })
  writeFileSync('dist/web/index.d.ts', "export * from '../types/src/web.js'\n")
  writeFileSync('dist/web/package.json', '{ "type": "module", "sideEffects": false }\n')
}
