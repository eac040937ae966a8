// Subjects that are programs. The cases that take many processes are in test/integration/harness-programs.test.js.
import { expect, test } from 'vitest'
import { checkDecoder, formatReport } from '../../src/testing/index.js'
import { useProgram } from './programs.js'

const check = useProgram()

test('a sound driver passes in one process, which is ended even if it lingers', () => {
  const { report, processes } = check('driver', 'lingers')
  const passed = report.results.filter(({ status }) => status === 'passed').map(({ law }) => law)
  expect(passed).toEqual(['valid-text', 'chunking', 'bad-input', 'well-formed', 'agreement'])
  expect([report.ok, report.sampled, processes]).toEqual([true, [], 1])
})

test('a driver gets chunks', () => {
  expect(check('driver', 'drops a chunk', { laws: ['chunking'] }).counterexample.hex).toMatch(/^\[..\] \[\] \[\]$/)
})

test('output that is not UTF-8 is a fault', () => {
  const { counterexample } = check('driver', 'writes Latin-1', { laws: ['well-formed'] })
  expect(counterexample).toMatchObject({ hex: '[d9]', actual: 'it gave d9, which is not UTF-8' })
})

test.each([
  ['exits', 'it exited with status 3 and no answer: no table'],
  ['chatters', "it wrote 'ok 4g\\n', where one line is due"],
])('a driver that %s has not rejected its input', (fault, actual) => {
  expect(check('driver', fault, { laws: ['bad-input'] }).counterexample.actual).toContain(actual)
})

test('a command rejects an input by its status, and its report says what was sampled', () => {
  const { report } = check('command', 'exits', { laws: ['bad-input'] })
  expect(report.results).toEqual([expect.objectContaining({ law: 'bad-input', status: 'passed' })])
  expect(formatReport(report)).toMatch(/^sampled \d+ of \d+ bad sequences inside long text$/m)
})

test.skipIf(process.platform === 'win32')('a crash behind a shell script is no rejection', () => {
  const command = ['sh', '-c', 'sh -c "kill -s KILL \\$\\$"; exit $?']
  const [{ counterexample }] = checkDecoder({ encoding: 'ascii', command }, { runs: 1, laws: ['bad-input'] }).results
  expect(counterexample.actual).toContain('status 137, as a shell does after SIGKILL')
})

test('a reference that gives no answer is an error', () => {
  const subject = { encoding: 'koi8-r', decode: String }
  const reference = { encoding: 'koi8-r', driver: [process.execPath, '-e', ''] }
  expect(() => checkDecoder(subject, { laws: ['agreement'], reference })).toThrow(
    /the reference failed on \[.*status 0/,
  )
})

test.each(['command', 'driver'])('a missing %s is an error, and not a rejection', (kind) => {
  expect(() => checkDecoder({ encoding: 'utf-8', [kind]: ['fgetwln-no-such-program'] })).toThrow(
    /cannot run 'fgetwln-no-such-program' .*ENOENT/,
  )
})
