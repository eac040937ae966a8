import { readdirSync, readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'
import { rewriteDeferred } from './scripts/build/deferred.js'
import { winePool } from './test/integration/wine/pool.js'
import { hasWine } from './test/integration/wine/setup.js'

/** The folders that need more than Node. Each runs only in the mode of its name. */
const SUITES = ['integration', 'package']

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

const suiteOf = (mode) => SUITES.find((name) => name === mode)
const ISOLATED = /\bvi\.(mock|spyOn|useFakeTimers)\(/

/** Starting a process for each file would take a third of the time, so only the files that replace something get one. */
function projectsFor(mode) {
  const suite = suiteOf(mode)
  const files = readdirSync('test', { recursive: true })
    .map((name) => `test/${name.replaceAll('\\', '/')}`)
    .filter((path) => path.endsWith('.test.js') && suite === SUITES.find((name) => path.startsWith(`test/${name}/`)))
  return [true, false].map((isolate) => ({
    extends: true,
    test: {
      name: isolate ? 'isolated' : 'shared',
      isolate,
      include: files.filter((path) => isolate === (suite !== undefined || ISOLATED.test(readFileSync(path, 'utf8')))),
    },
  }))
}

/** What has to do with the system runs once more on Windows. */
const underWine = {
  extends: true,
  test: {
    name: 'wine',
    pool: winePool,
    globalSetup: 'test/integration/wine/setup.js',
    include: ['test/{cli,follow,lines,stdio,windows,write}/*.test.js', 'test/properties/follow-*.test.js'],
    exclude: [
      // `fetch` cannot connect under Wine.
      'test/lines/http-*',
      'test/write/twins.*',
      // These are about text in memory.
      'test/lines/{range-source,streams,undefined-options}.*',
      'test/write/{decode,encode,streams}.*',
    ],
  },
}

export default defineConfig(({ mode }) => {
  // Node reads the file of extra certificates at each start, which can double the cost of a spawned command.
  if (mode !== 'package') delete process.env.NODE_EXTRA_CA_CERTS
  return {
    plugins: [deferredAtOnce],
    test: {
      projects: [...projectsFor(mode), ...(mode === 'integration' && hasWine() ? [underWine] : [])],
      server: { deps: { external: [/\/dist\//] } },
      // Many tests give odd bytes to a reader that has no handler for its warnings.
      execArgv: ['--no-warnings'],
      // Some tests wait for timers, and a further worker fills that time.
      maxWorkers: availableParallelism() + (suiteOf(mode) ? 0 : 1),
      testTimeout: 120_000,
      hookTimeout: 300_000,
    },
  }
})
