// The built harness in programs of their own, which take too long for `npm test`.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'

const root = fileURLToPath(new URL('../..', import.meta.url))

function node(args, cwd = root) {
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...process.env, NODE_PATH: '' } })
}

test('the example checks its own codec, and reads and resumes a file with it', () => {
  const { status, stdout, stderr } = node(['examples/custom-codec.js'])
  expect(status, stderr).toBe(0)
  expect(stdout).toMatch(/^x-greek-shift: 0 failed, 10 passed, 3 skipped/)
  expect(stdout).toMatch(/\nfirst: αβγ\nresuming at byte 12, in the state Greek\nχψω is last\n$/)
})

test('the harness can be required, and fails a test of node:test with its report', () => {
  const script = `
    const { assertDecoder } = require('fgetwln/testing')
    const create = () => new (require('node:string_decoder').StringDecoder)('latin1')
    require('node:test')('right', () => assertDecoder({ encoding: 'latin1', create }))
    require('node:test')('wrong', () => assertDecoder({ encoding: 'ascii', create }))`
  const { status, stdout } = node(['--input-type=commonjs', '--test-reporter=tap', '-e', script])
  expect(status).toBe(1)
  expect(stdout).toMatch(/^ok 1 - right.*^not ok 2 - wrong.*FAILED {2}valid-text/ms)
})

test('without fast-check the main entry loads, and the harness says what to install', () => {
  const copy = mkdtempSync(join(tmpdir(), 'fgetwln-bare-'))
  onTestFinished(() => rmSync(copy, { recursive: true }))
  for (const path of ['package.json', 'dist']) cpSync(join(root, path), join(copy, path), { recursive: true })
  expect(node(['-e', "import('fgetwln').then((m) => console.log(typeof m.readLines))"], copy).stdout).toBe('function\n')
  for (const load of ['import', 'require']) {
    const { status, stderr } = node(['--input-type=commonjs', '-e', `${load}('fgetwln/testing')`], copy)
    expect(status).toBe(1)
    expect(stderr).toContain('Error: fgetwln/testing needs the package fast-check; install it with: npm install')
  }
})

test('the survey prints a row for each decoder that knows the encoding', () => {
  const { status, stdout, stderr } = node(['scripts/survey.js', 'koi8-r'])
  expect(status, stderr).toBe(0)
  expect(stdout).toContain('| koi8-r | @exodus/bytes | ok | ok | – | – | – | ok | ok | ok |')
  expect(stdout).not.toContain('| StringDecoder |')
})

test('the survey takes whole-input decoders, and finds a state that outlives a bad sequence', () => {
  const { status, stdout, stderr } = node(['scripts/survey.js', 'euc-jp', 'utf-7-imap'])
  expect(status, stderr).toBe(0)
  expect(stdout).toMatch(/^\| euc-jp \| @kayahr\/text-encoding (\| ok ){7}\| `\[.. 8f .. ..\]` \|$/m)
  for (const name of ['encoding-japanese', 'whatwg-encoding', 'utf7']) {
    expect(stdout).toMatch(new RegExp(`\\| ${name} \\| [^|]+ \\| – \\|`))
  }
})

test('the fuzzer refuses a duration that is no number', () => {
  expect(node(['scripts/fuzz.js', '--minutes', 'ten'])).toMatchObject({
    status: 2,
    stderr: 'fuzz: --minutes must be a positive number\n',
  })
})

test.each([
  ['docs/codecs.md', "[ '42', '7' ]\n"],
  ['docs/testing.md', ''],
])('the whole program in %s runs', (page, output) => {
  const blocks = readFileSync(join(root, page), 'utf8').split(/^```\w*$/m)
  const program = blocks.find((block) => block.includes("import { readLinesSync } from 'fgetwln'"))
  expect(node(['--input-type=module', '-e', program])).toMatchObject({ status: 0, stdout: output, stderr: '' })
})
