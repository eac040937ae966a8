import { defineConfig } from 'vitest/config'
import { rewriteDeferred } from './scripts/build/deferred.js'

// Node reads the file of extra certificates at each start, which can double the cost of a spawned command.
delete process.env.NODE_EXTRA_CA_CERTS

/** Deferred parts of the source are there at once, as they are in the build for Node. */
const deferredAtOnce = {
  name: 'deferred-at-once',
  enforce: 'pre',
  async transform(source, id) {
    if (!id.endsWith('.ts')) return null
    const require = (specifier) =>
      `process.getBuiltinModule('node:module').createRequire(import.meta.url)('${specifier}')`
    const imports = []
    const code = await rewriteDeferred(source, {
      module: (specifier) => (specifier.startsWith('.') ? `deferred${imports.push(specifier)}` : require(specifier)),
      table: (name) => `({ default: ${require(`../tables/${name}.json`)} })`,
    })
    return code && code + imports.map((path, index) => `import * as deferred${index + 1} from '${path}'\n`).join('')
  },
}

export default defineConfig(({ mode }) => ({
  plugins: [deferredAtOnce],
  test: {
    include: [mode === 'integration' ? 'test/integration/*.test.js' : 'test/**/*.test.js'],
    exclude: mode === 'integration' ? [] : ['test/integration/**', 'test/package/**'],
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}))
