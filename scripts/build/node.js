// The form for Node, Deno, Bun and Jest: CommonJS, behind ES modules that hand on the same objects.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { relative } from 'node:path'
import { build } from 'rolldown'
import { coreInOneFile } from './core.js'
import { rewriteDeferred } from './deferred.js'
import { onFirstCall } from './on-first-call.js'

const ENTRIES = {
  index: 'src/index.ts',
  web: 'src/web.ts',
  stdio: 'src/stdio/index.ts',
  testing: 'src/testing/index.ts',
  bullmq: 'src/bullmq/index.ts',
}

const WITH_PEERS = ['testing', 'bullmq']

/** It is an ES module only, which Jest cannot load. */
const BUNDLED_PACKAGE = 'any-ascii'
const isPackage = (specifier) => /^[@a-z][^:]*$/i.test(specifier) && specifier !== BUNDLED_PACKAGE

/** Makes a file of each deferred module, and requires that. */
const requireDeferred = {
  name: 'require-deferred',
  resolveId: (id) => (id.startsWith('dist:') ? { id: `./${id.slice(5)}`, external: true } : null),
  transform(code, importer) {
    const module = async (specifier) => {
      if (isPackage(specifier) || specifier.startsWith('node:')) return `require('${specifier}')`
      const { id } = await this.resolve(specifier, importer)
      const name = specifier === BUNDLED_PACKAGE ? specifier : relative('.', id).replace(/^src.|\.ts$/g, '')
      const fileName = `${name.replace(/[\\/]/g, '-')}.js`
      this.emitFile({ type: 'chunk', id, fileName, preserveSignature: 'strict' })
      return `require('dist:${fileName}')`
    }
    return rewriteDeferred(code, { module, table: (name) => `({ default: require('dist:tables/${name}.json') })` })
  },
}

/** A bundle that is an ES module has no `require` for Node's own modules. */
const builtInsWithoutRequire = {
  name: 'built-ins-without-require',
  renderChunk: (code) => code.replace(/\brequire\((?=["']node:)/g, 'process.getBuiltinModule('),
}

/** Node reads and parses a file of plain ASCII sooner. */
const coreInAscii = {
  name: 'core-in-ascii',
  generateBundle(_options, bundle) {
    const core = Object.values(bundle).find(({ name }) => name === 'core')
    core.code = core.code.replace(/\P{ASCII}/gu, (char) =>
      char.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    )
  },
}

/** No export ever changes, so chunks need no getters, which are slow to define and to call. */
const plainExports = {
  name: 'plain-exports',
  renderChunk: (code) =>
    code.replace(
      /^Object\.defineProperty\(exports, "([\w$]+)", \{[^{]+\{\s+return ([\w$]+);\s+\}\s+\}\);$/gm,
      'exports.$1 = $2;',
    ),
}

function licence({ name, moduleIds }) {
  const isBundled = moduleIds.some((id) => id.includes(BUNDLED_PACKAGE) && id.includes('node_modules'))
  return isBundled ? `/*! ${name}\n${readFileSync(`node_modules/${BUNDLED_PACKAGE}/LICENSE`, 'utf8')}*/` : ''
}

/** An entry throws if its optional peer is missing. Node 20 would end the process for that, even under a `catch`. */
function importOf(name) {
  if (!WITH_PEERS.includes(name)) return `import entry from './${name}.js'`
  const attempt = `try { exports.entry = require('./${name}.js') } catch (error) { exports.error = error }\n`
  writeFileSync(`dist/${name}-attempt.js`, attempt)
  return `import attempt from './${name}-attempt.js'\nconst { entry, error } = attempt\nif (error) throw error`
}

function writeEntry(name, exports) {
  const types = `export * from './types/${ENTRIES[name].replace(/\.ts$/, '.js')}'\n`
  writeFileSync(`dist/${name}.d.ts`, types)
  writeFileSync(`dist/${name}.d.mts`, types)
  writeFileSync(`dist/${name}.mjs`, `${importOf(name)}\nexport const { ${exports.join(', ')} } = entry\n`)
}

export async function buildForNode() {
  const { output } = await build({
    input: { ...ENTRIES, cli: 'src/cli/main.ts' },
    platform: 'node',
    external: (specifier, importer) => importer !== undefined && isPackage(specifier),
    transform: { target: 'node20.19' },
    preserveEntrySignatures: 'strict',
    plugins: [requireDeferred, onFirstCall, builtInsWithoutRequire, plainExports, coreInAscii],
    output: {
      dir: 'dist',
      format: 'cjs',
      exports: 'named',
      esModule: false,
      generatedCode: { symbols: false },
      dynamicImportInCjs: false,
      codeSplitting: coreInOneFile(ENTRIES.index),
      // Not minified, as Node prints the whole line of source at which an uncaught error was thrown.
      comments: false,
      postBanner: licence,
    },
  })
  for (const name of Object.keys(ENTRIES))
    writeEntry(name, output.find(({ fileName }) => fileName === `${name}.js`).exports)
  writeFileSync('dist/package.json', '{ "type": "commonjs" }\n')
  chmodSync('dist/cli.js', 0o755)
}
