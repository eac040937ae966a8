// Rewrites the `import()` in each `deferred(() => import(...))`; see encodings/platform/deferred.ts.
import { readdirSync } from 'node:fs'

const DEFERRED_IMPORT = /(\bdeferred(?:<[^(]*>)?\(\s*\(\) => )import\((?:'([^']+)'|`[^`]+`)\)/g

/**
 * `module(specifier)` gives the expression that loads a module, and `table(name)` the one for a table. Each table gets a
 * call of its own, since no bundler but ours can be trusted to follow a computed path.
 */
export async function rewriteDeferred(code, { module, table }) {
  const loads = []
  for (const [, , specifier] of code.matchAll(DEFERRED_IMPORT))
    loads.push(specifier === undefined ? tableByName(table) : await module(specifier))
  return loads.length === 0 ? null : code.replace(DEFERRED_IMPORT, (_, call) => call + loads.shift())
}

function tableByName(table) {
  const files = readdirSync(new URL('../../encodings/tables', import.meta.url), { recursive: true })
  const names = files.filter((file) => file.endsWith('.json')).map((file) => file.slice(0, -5).replaceAll('\\', '/'))
  return `({ ${names.map((name) => `'${name}': () => ${table(name)}`).join(', ')} })[name]()`
}
