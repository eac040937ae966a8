// The same calls go to glibc and to fgetwln/stdio, which must give the same results and leave the same files.
// This needs Linux, gcc and util-linux's script.
import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import fc from 'fast-check'
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { useFolder } from '../support/files.js'
import { seeded } from '../support/seeded.js'

const { newFile, newPath } = useFolder()
const here = (name) => fileURLToPath(new URL(name, import.meta.url))
const GLIBC = [newPath('calls')]
const OURS = [process.execPath, here('stdio-calls.js')]

beforeAll(() => void execFileSync('gcc', ['-o', GLIBC[0], here('stdio-calls.c')]))

const wordsOf = (calls) => calls.flatMap(([name, a = '', b = '']) => [name, String(a), String(b)])

/** Runs each script on a file of its own, all in one process. Standard output is a file too, opened with `flags`. */
function outcomesOf([program, ...args], scripts, flags) {
  const paths = scripts.map(() => newFile('old\ntext\n'))
  const calls = scripts.flatMap((script, i) => [['path', paths[i]], ...script])
  const out = newFile('before\n')
  const fd = openSync(out, flags)
  const { status, stderr } = spawnSync(program, [...args, ...wordsOf(calls)], { stdio: ['ignore', fd, 'pipe'] })
  closeSync(fd)
  expect(status, String(stderr).slice(-500)).toBe(0)
  const results = String(stderr).split('path=0\n').slice(1)
  const printed = readFileSync(out, 'latin1')
  return paths.map((path, i) => ({ results: results[i].split('\n'), file: readFileSync(path, 'latin1'), printed }))
}

function expectSame(scripts, flags = 'w') {
  const [expected, actual] = [GLIBC, OURS].map((program) => outcomesOf(program, scripts, flags))
  for (const [i, script] of scripts.entries()) expect(actual[i], script.join(' ')).toEqual(expected[i])
}

const MODES = ['r', 'w', 'a', 'r+', 'w+', 'a+']
const USE = [['ftell'], ['fgetc'], ['fseek', 0, 1], ['fwrite', 'new'], ['ftell'], ['fclose']]

test('the letters of a mode', () => {
  const modes = MODES.flatMap((mode) =>
    [...'btecm'].flatMap((letter) => [mode + letter, mode[0] + letter + mode.slice(1)]),
  )
  expectSame([...[...MODES, ...modes].map((mode) => [['fopen', mode], ...USE]), [['fopen', 'wx']], [['fopen', 'a+x']]])
})

test('fdopen, with each mode on each kind of descriptor', () => {
  const fits = (mode, flags) => flags.includes('+') || (!mode.includes('+') && (mode === 'r') === (flags === 'r'))
  // Where only the descriptor appends, glibc's ftell does not know where buffered bytes will land. Ours does.
  const flushed = [['fgetc'], ['fseek', 0, 1], ['fwrite', 'new'], ['fflush'], ['ftell'], ['fclose']]
  const use = (mode, flags) => (fits(mode, flags) ? flushed : [])
  expectSame(MODES.flatMap((mode) => MODES.map((flags) => [['fdopen', mode, flags], ...use(mode, flags)])))
})

test('seeks on /dev/null and /dev/zero', () => {
  const seeks = [0, 1, 2].flatMap((whence) => [['fseek', 0, whence], ['ftell']])
  const use = [['fseek', 5, 0], ['fgetc'], ...seeks, ['fwrite', 'a'], ['fclose']]
  expectSame(['/dev/null', '/dev/zero'].map((path) => [['device', path], ['fopen', 'r+'], ...use]))
})

test.each([
  ['fopen', 'a'],
  ['fdopen', 'a', 'a'],
  ['fdopen', 'a', 'r+'],
  ['fopen', 'a+'],
  ['fdopen', 'a+', 'a+'],
  ['fdopen', 'a+', 'r+'],
])('%s %s %s in turns with another appender', (...open) => {
  // ISO C wants a seek between a write and a read, and between a read and a write.
  const read = (call) => [['fseek', 2, 0], call, ['ftell'], ['fseek', 0, 2]]
  const steps = fc.constantFrom(
    [['fwrite', 'ours\n']],
    [['fwrite', 'ours, too\n'], ['ftell']],
    [['fwrite', 'flushed\n'], ['fflush'], ['ftell']],
    [['append', 'theirs\n']],
    [['append', 'x\n'], ['ftell']],
    [['fflush']],
    [['fseek', 0, 2], ['ftell']],
    ...(open[1] === 'a+' ? [read(['fgetc']), read(['getdelim', ','])] : []),
  )
  const scripts = fc.sample(fc.array(steps, { maxLength: 10, size: 'max' }), seeded(200))
  // Until it is moved, glibc leaves a descriptor that has O_APPEND at 0. Here mode a always starts at the end.
  const start = open.join() === 'fdopen,a,a' ? [open, ['fseek', 0, 2]] : [open]
  expectSame(scripts.map((script) => [...start, ...script.flat(), ['fclose']]))
})

test.each(['w', 'a'].flatMap((flags) => [['stdout'], ['fdopen', 'w'], ['fdopen', 'a']].map((open) => [open, flags])))(
  '%j in turns with console.log, into a file opened with %s',
  (open, flags) => {
    const turn = (n) => [['log', `log ${n}`], ['fwrite', `ours ${n}\n`], ['fflush'], ['ftell']]
    expectSame([[open, ...[1, 2, 3].flatMap(turn), ['fwrite', 'at exit\n'], ['log', 'last']]], flags)
  },
)

test.each([
  ['glibc', GLIBC],
  ['fgetwln', OURS],
])('with %s, a prompt shows on a terminal before the read waits', async (_, program) => {
  const words = [...program, ...wordsOf([['stdout'], ['fwrite', 'Name? '], ['ask']])]
  const child = spawn('script', ['-qec', words.map((word) => `'${word}'`).join(' '), '/dev/null'])
  onTestFinished(() => void child.kill())
  let shown = ''
  child.stdout.on('data', (text) => {
    shown += text
  })
  await vi.waitFor(() => expect(shown).toMatch(/fwrite=6\r\nName\? $/), { timeout: 20_000 })
  child.stdin.write('abc\n')
  await once(child, 'close')
  expect(shown).toMatch(/Name\? abc\r\nask=4\r\n$/)
})
