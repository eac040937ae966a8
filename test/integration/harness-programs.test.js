// The built harness in programs of their own, which take too long for `npm test`.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import { checkDecoder } from '../../src/testing/index.js'
import { useFolder } from '../support/files.js'
import { hasGlibc, hasPython } from '../support/oracles.js'
import { isRunning, useProgram } from '../testing/programs.js'

const root = fileURLToPath(new URL('../..', import.meta.url))

function node(args, cwd = root) {
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...process.env, NODE_PATH: '' } })
}

test('the example checks its own codec, and reads and resumes a file with it', () => {
  const { status, stdout, stderr } = node(['examples/custom-codec.js'])
  expect(status, stderr).toBe(0)
  expect(stdout).toMatch(/^x-greek-shift: 0 failed, 10 passed, 4 skipped/)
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
  expect(stdout).toContain('| koi8-r | @exodus/bytes | ok | ok | – | – | – | ok | ok | ok | ok |')
  expect(stdout).not.toContain('| StringDecoder |')
  for (const name of ['Python', 'iconv(3)', 'Java', 'uconv']) {
    if (process.env.CI || stdout.includes(`${name}: `)) expect(stdout).toContain(`| koi8-r | ${name} | ok |`)
  }
})

test('the survey takes whole-input decoders, and finds a state that outlives a bad sequence', () => {
  const only = ['@kayahr/text-encoding', 'encoding-japanese', 'whatwg-encoding', 'utf7'].map((name) => `--only=${name}`)
  const { status, stdout, stderr } = node(['scripts/survey.js', ...only, 'euc-jp', 'utf-7-imap'])
  expect(status, stderr).toBe(0)
  expect(stdout).toMatch(/^\| euc-jp \| @kayahr\/text-encoding (\| ok ){7}\| `\[.. 8f .. ..\]` \|/m)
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

describe.each(['command', 'driver'])('a %s', (kind) => {
  const check = useProgram()
  const { newPath } = useFolder()
  const onlyBad = { laws: ['bad-input'] }

  test.each([
    ['dies', /^it was killed by SIGKILL/],
    ['dies with a child', /^it was killed by SIGKILL/],
    ['hangs with a child', /^it gave no answer in \d+ ms/],
  ])('that %s has not rejected its input, and leaves no process', (fault, actual) => {
    const { counterexample } = check(kind, fault, onlyBad, { timeout: 2000 })
    expect(counterexample).toMatchObject({ expected: 'an answer', actual: expect.stringMatching(actual) })
  })

  test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM', 'SIGKILL'])(
    'that hangs does not outlive a harness that gets %s',
    async (signal) => {
      const file = newPath()
      const argv = ['sh', '-c', 'read line; sleep 60 & echo $$ $! > "$0"; wait', file]
      const subject = JSON.stringify({ encoding: 'koi8-r', timeout: 60_000, [kind]: argv })
      const script = `require('fgetwln/testing').checkDecoder(${subject})`
      const harness = spawn(process.execPath, ['--input-type=commonjs', '-e', script], { cwd: root, detached: true })
      onTestFinished(() => harness.kill('SIGKILL'))
      await expect.poll(() => readFileSync(file, 'utf8'), { timeout: 20_000 }).toMatch(/\n/)
      const pids = readFileSync(file, 'utf8').split(' ').map(Number)
      process.kill(-harness.pid, signal)
      await expect.poll(() => pids.filter(isRunning), { timeout: 20_000 }).toEqual([])
    },
  )

  test('that dies at each bad byte is not started for each of them', () => {
    const { report, processes } = check(kind, 'dies', { laws: ['well-formed', 'no-swallow'] }, { fatal: false })
    expect(report.results.map(({ status }) => status)).toEqual(['failed', 'failed'])
    expect(processes).toBeLessThan(20)
  })

  test('has its differences listed', () => {
    expect(check(kind, 'misreads', { laws: ['valid-text'], runs: 400 }).report.differences).toEqual(['d9', 'f9'])
  })

  test('may replace bad input if it says so, and must not reject it then', () => {
    expect(check(kind, 'replaces', onlyBad, { fatal: false }).report.ok).toBe(true)
    expect(check(kind, '', onlyBad, { fatal: false }).counterexample.actual).toContain('though fatal is false')
  })
})

describe.skipIf(!hasGlibc())("glibc's iconv as a command", () => {
  const { newPath } = useFolder()

  test('takes under 1,500 processes in a default run, which lists the byte that it lacks', () => {
    const tally = newPath()
    const command = ['sh', '-c', 'echo >> "$0"; exec iconv -f CP932 -t UTF-8', tally]
    const { differences, sampled } = checkDecoder({ encoding: 'shift_jis', command }, { seed: 1 })
    expect(differences).toEqual(['80'])
    expect(sampled).toContainEqual(expect.stringMatching(/^\d+ of \d+ bad sequences$/))
    expect(readFileSync(tally).length).toBeLessThan(1500)
  })

  test('can be the reference', () => {
    const reference = { encoding: 'koi8-r', command: ['iconv', '-f', 'KOI8-R', '-t', 'UTF-8'] }
    const decode = (bytes) => new TextDecoder('koi8-r').decode(bytes).replaceAll('ё', 'е')
    const report = checkDecoder({ encoding: 'koi8-r', decode }, { seed: 1, runs: 10, laws: ['agreement'], reference })
    expect(report.differences).toEqual(['a3'])
  })
})

describe('the driver in examples/ for', () => {
  const { folder } = useFolder()
  const source = (name) => join(root, 'examples/drivers', name)
  const has = (program) => process.env.CI !== undefined || spawnSync(program, ['--version']).status === 0

  /** Worked cases in cp932, where 82 a0 is あ. */
  function expectProtocol([program, ...args]) {
    const answers = execFileSync(program, args, { input: '82,,a041\n\n,\n41,82\n82,20\n000a,\n', encoding: 'utf8' })
    expect(answers.split('\n')).toEqual(['ok e3818241', 'ok ', 'ok ', 'error', 'error', 'ok 000a', ''])
  }

  function failedLaws(subject, laws = ['valid-text', 'chunking', 'truncation']) {
    const { results } = checkDecoder(subject, { seed: 1, runs: 40, laws })
    return results.filter(({ status }) => status !== 'passed').map(({ law }) => law)
  }

  test.skipIf(!hasPython())('Python keeps the protocol, and the laws in UTF-8', () => {
    const driver = (...args) => ['python3', source('codecs_driver.py'), ...args]
    expectProtocol(driver('cp932'))
    expect(failedLaws({ encoding: 'utf-8', driver: driver('utf-8') })).toEqual([])
    expect(failedLaws({ encoding: 'utf-8', fatal: false, driver: driver('utf-8', 'replace') }, ['no-swallow'])).toEqual(
      [],
    )
  })

  test.skipIf(!hasGlibc() || !has('gcc'))('C keeps the protocol, and the laws in UTF-16', () => {
    const program = join(folder, 'iconv_driver')
    execFileSync('gcc', ['-Wall', '-Wextra', '-Werror', '-o', program, source('iconv_driver.c')])
    expectProtocol([program, 'CP932'])
    expect(failedLaws({ encoding: 'utf-16le', driver: [program, 'UTF-16LE'] })).toEqual([])
  })

  test.skipIf(!has('javac'))('Java keeps the protocol, and the laws in UTF-8', () => {
    expectProtocol(['java', source('CharsetDriver.java'), 'windows-31j'])
    const driver = ['java', source('CharsetDriver.java'), 'UTF-8']
    expect(failedLaws({ encoding: 'utf-8', driver, timeout: 60_000 })).toEqual([])
  })
})
