// Installs the package outside the checkout, and uses it there as a new user would. Needs the registry.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { buildSync } from 'esbuild'
import { build, createServer, preview } from 'vite'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { lacksChromium, useChromium } from '../integration/chromium.js'
import { ROOT } from '../support/processes.js'

const { platform, arch, execPath: NODE } = process
/** The packages that hold just the binaries. Unlike `node`, `bun` and `deno`, they need no install script. */
const RUNTIMES = {
  'Node 24': [`node-${platform === 'darwin' ? 'bin-' : ''}${platform}-${arch}`, '24.23.0', 'bin/node'],
  Bun: [`@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}`, '1.5.0', 'bin/bun'],
  Deno: [`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6', 'deno'],
}
const TOOLS = ['jest@30.5.2', 'typescript@5.9', '@arethetypeswrong/cli@0.18.5']
const PASSED = 'smoke test passed\n'

const scratch = mkdtempSync(join(tmpdir(), 'fgetwln-package-'))
let tarball
let project
let tools

/** Returns the output of a command that must succeed. */
function run(cwd, command, args, input) {
  const env = { ...process.env, NODE_PATH: '', NODE_ENV: '', DENO_NO_UPDATE_CHECK: '1' }
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, input, env, encoding: 'utf8' })
  expect(status, `${error ?? ''}${stdout}${stderr}`).toBe(0)
  return stdout
}

function newProject(name, ...packages) {
  const folder = join(scratch, name)
  cpSync(join(ROOT, 'test/package/project'), folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...packages])
  return folder
}

const runTool = (path, ...args) => run(project, NODE, [join(tools, 'node_modules', path), ...args])
const runtime = (name) => join(tools, 'node_modules', RUNTIMES[name][0], RUNTIMES[name][2])

function smoke(folder, command = NODE, flags = []) {
  for (const script of ['by-import.mjs', 'by-require.cjs'])
    expect(run(folder, command, [...flags, script])).toBe(PASSED)
  const cat = [...flags, 'node_modules/fgetwln/dist/cli.js', 'cat', '-e', 'shift_jis']
  expect(run(folder, command, cat, Buffer.from('955c0d0a', 'hex'))).toBe('表\n')
}

beforeAll(() => {
  run(ROOT, 'npm', ['pack', '--loglevel=error', '--pack-destination', scratch])
  tarball = join(scratch, readdirSync(scratch)[0])
  project = newProject('project', tarball, 'fast-check@4', 'bullmq@6', '@types/node@20')
  tools = newProject('tools', ...TOOLS, ...Object.values(RUNTIMES).map(([name, version]) => `${name}@${version}`))
})
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

test('the tarball is under 1.5 MB', () => {
  expect(statSync(tarball).size).toBeLessThan(1_500_000)
})

test('it works without its optional peers, and the harness says what it lacks', () => {
  const bare = newProject('bare', tarball)
  expect(readdirSync(join(bare, 'node_modules')).join()).not.toMatch(/iconv-lite|bullmq|fast-check/)
  smoke(bare)
  expect(run(bare, 'node_modules/.bin/fgetwln', ['--version'])).toMatch(/^\d+\.\d+\.\d+\n$/)
  const { stderr } = spawnSync(NODE, ['-e', "require('fgetwln/testing')"], { cwd: bare, env: {}, encoding: 'utf8' })
  expect(stderr).toMatch(/npm install.*fast-check/)
  const probe = "import('fgetwln/testing').catch(({ code }) => setTimeout(() => console.log(code), 50))"
  expect(run(bare, NODE, ['-e', probe])).toBe('ERR_MODULE_NOT_FOUND\n')
})

test('it installs beside BullMQ 5 and fast-check 3, and the harness works with that', () => {
  const older = newProject('older', 'bullmq@5', 'fast-check@3')
  run(older, 'npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', tarball])
  smoke(older)
  expect(run(older, NODE, ['same-objects.mjs'])).toBe('held back\n')
  const check = `
    const { checkDecoder, formatReport } = require('fgetwln/testing')
    const lossy = { encoding: 'utf-8', decode: (bytes) => bytes.toString().replace('a', '') }
    for (const subject of [require('fgetwln').getEncoding('iso-2022-jp'), lossy]) console.log(formatReport(checkDecoder(subject, { seed: 1 })))`
  expect(run(older, NODE, ['-e', check])).toMatch(/^ISO-2022-JP: 0 failed.*FAILED {2}valid-text/s)
})

test('it installs beside peers that are too old, and only the entries that need them refuse', () => {
  const old = newProject('old', tarball, 'bullmq@3', 'fast-check@2')
  smoke(old)
  const refusal = (entry) => run(old, NODE, ['-e', `import('${entry}').catch(({ message }) => console.log(message))`])
  expect(refusal('fgetwln/bullmq')).toMatch(/needs BullMQ 5 or later.*npm install/)
  expect(refusal('fgetwln/testing')).toMatch(/needs fast-check 3 or later.*npm install/)
})

test('it installs from a git URL', () => smoke(newProject('git', `git+${pathToFileURL(ROOT)}`)))

test('import and require give the same objects', () => {
  expect(run(project, NODE, ['same-objects.mjs'])).toBe('held back\n')
})

test.each(['Node 24', 'Bun'])('it runs on %s', (name) => smoke(project, runtime(name)))

test('it runs on Deno, and reads with no permission but to read', () => {
  smoke(project, runtime('Deno'), ['run', '--allow-read', '--allow-write', '--allow-env'])
  expect(run(project, runtime('Deno'), ['run', '--allow-read', 'read-only.mjs'])).toBe('30000 lines\n')
})

test('it runs under Jest, with the default configuration', () => {
  expect(JSON.parse(runTool('jest/bin/jest.js', '--json'))).toMatchObject({ numPassedTests: 2, numFailedTests: 0 })
})

test.each(['cjs', 'esm'])('esbuild bundles it as %s, to run away from node_modules', (format) => {
  const outfile = join(scratch, `bundle.${format === 'esm' ? 'mjs' : 'cjs'}`)
  buildSync({ entryPoints: [join(project, 'by-import.mjs')], bundle: true, platform: 'node', format, outfile })
  expect(run(scratch, NODE, [outfile])).toBe(PASSED)
})

describe('the types', () => {
  const STRICT = ['--noEmit', '--strict', '--target', 'es2022']
  const tsc5 = (flags) => runTool('typescript/bin/tsc', ...STRICT, ...flags.split(' '))

  test.each(['es2022', 'es2022,dom'])('compile under TypeScript 7, with the libraries %s', (lib) => {
    const flags = [...STRICT, '--module', 'nodenext', '--types', 'node', '--lib', lib, 'types.mts']
    expect(run(project, NODE, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags])).toBe('')
  })

  test('take undefined for every option, under exactOptionalPropertyTypes', () => {
    const flags = '--exactOptionalPropertyTypes --skipLibCheck --module nodenext --types node undefined-options.mts'
    expect(tsc5(flags)).toBe('')
  })

  // The types of fast-check do not resolve under node10, and arethetypeswrong checks ours.
  test.each(['--module node16', '--module commonjs --moduleResolution node10 --skipLibCheck'])(
    'compile under TypeScript 5 in a CommonJS project, with %s',
    (flags) => expect(tsc5(`${flags} --types node types-commonjs.ts`)).toBe(''),
  )

  test("of the web entry compile without Node's", () => {
    const flags = '--module esnext --moduleResolution bundler --lib es2022,dom --typeRoots nowhere types-web.mts'
    expect(tsc5(`${flags} --listFiles`)).not.toContain('@types/node')
  })

  test('satisfy arethetypeswrong', () => {
    expect(runTool('.bin/attw', tarball)).toContain('No problems found')
  })
})

describe.skipIf(lacksChromium)('Vite, in a browser', () => {
  const open = useChromium()
  const loopback = { host: '127.0.0.1', port: 0 }
  const options = () => ({ root: project, configFile: false, logLevel: 'error', server: loopback, preview: loopback })

  async function expectPage(server) {
    onTestFinished(() => server.close())
    const page = await open(server.resolvedUrls.local[0])
    const text = '本日は晴天なり。'.repeat(4)
    expect(JSON.parse(await page.textContent('output'))).toEqual([text, text, true])
  }

  test('builds a page', async () => {
    await build(options())
    await expectPage(await preview(options()))
  })

  test('serves a page in development', async () => expectPage(await (await createServer(options())).listen()))
})
