// What only Windows does to files: locks, names of devices, and wildcards that the shell leaves alone.
import { once } from 'node:events'
import { closeSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { dirname, join, toNamespacedPath } from 'node:path'
import { text } from 'node:stream/consumers'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { logFiles, readLines, readLinesSync, writeLines } from '../../src/index.js'
import { follower, runOnce, useLogs } from '../follow/log.js'
import { CLI, fgetwln, isWindows, PATIENCE, ROOT, startNode } from '../support/processes.js'

const { newLog, newPath } = useLogs()

/** libuv's flag for opening a file with no sharing. */
const EXCLUSIVE = 0x10000000

/** Holds a file open, as another program would. Returns the function that lets go. */
function hold(path, flags = 'r') {
  let fd = openSync(path, flags)
  const release = () => {
    if (fd !== undefined) closeSync(fd)
    fd = undefined
  }
  onTestFinished(release)
  return release
}

function newFolder(files = {}) {
  const folder = newPath()
  mkdirSync(folder)
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

describe.runIf(isWindows)('a rotated file that is locked', () => {
  async function rotatedAndLocked() {
    const log = newLog('a\n')
    const { from } = await runOnce(log.path)
    log.play('b\n', {}, 'c\n', {}, 'd\n')
    return { path: log.path, from, release: hold(`${log.path}.1`, EXCLUSIVE) }
  }

  test('for a moment is waited for', async () => {
    const { path, from, release } = await rotatedAndLocked()
    const { take, gaps } = follower(path, { from, follow: true })
    const lines = take(3)
    setTimeout(release, 500)
    expect([await lines, gaps]).toEqual([['b', 'c', 'd'], []])
  })

  test('for longer is warned of once, and is read when it is free', async () => {
    const { path, from, release } = await rotatedAndLocked()
    const { take, gaps } = follower(path, { from, follow: true })
    const lines = take(3)
    await vi.waitFor(() => expect(gaps).toHaveLength(1), PATIENCE)
    release()
    expect([await lines, gaps]).toEqual([['b', 'c', 'd'], [expect.stringMatching(/app.log.1 is locked.*waits/)]])
  })

  test("is left for the next run under 'once', with all that follows it", async () => {
    const { path, from, release } = await rotatedAndLocked()
    const first = await runOnce(path, { from, sync: true })
    release()
    const second = await runOnce(path, { from: first.from })
    expect([first.gaps, second.gaps]).toEqual([[expect.stringMatching(/app.log.1 is locked.*next run/)], []])
    expect([...first.lines, ...second.lines]).toEqual(['b', 'c', 'd'])
  })

  test('is also waited for by a reader that was running', async () => {
    const log = newLog('a\n')
    const { take, gaps } = follower(log.path)
    await take(1)
    log.play('b\n', {}, 'c\n', {}, 'd\n')
    setTimeout(hold(`${log.path}.1`, EXCLUSIVE), 500)
    expect([await take(), gaps]).toEqual([['b', 'c', 'd'], []])
  })

  test('fails a read of all the files, which has no next run', async () => {
    const { path } = await rotatedAndLocked()
    await expect(runOnce(logFiles(`${path}*`), { follow: false })).rejects.toMatchObject({ code: 'EBUSY' })
  })
})

const writeLinesWith = (options) => `require(${JSON.stringify(ROOT)}).writeLines(process.argv[1], ['new'], ${options})`

describe.runIf(isWindows).each([
  ['writeLines', ['--eval', writeLinesWith('{}'), 'target'], /^new\n$/],
  ['convert -o', [CLI, 'convert', '-o', 'target', 'input'], /^new\n$/],
  ['editLines', ['--eval', `require(${JSON.stringify(ROOT)}).editLines('target', () => 'new')`], /^new\n$/],
  ['--in-place', [CLI, 'convert', '--in-place', '-s', '--eol', 'crlf', 'target'], /^old\r\n$/],
  ['--checkpoint', [CLI, 'cat', '--checkpoint', 'target', 'input'], /"line":1/],
])('while another program has the target open, %s', (name, args, written) => {
  const old = name === '--checkpoint' ? '' : 'old\n'
  const start = () => {
    const cwd = newFolder({ input: 'new\n', target: old })
    const release = hold(join(cwd, 'target'))
    const state = () => [readFileSync(join(cwd, 'target'), 'utf8'), readdirSync(cwd)]
    return { release, state, run: startNode(args, { cwd }) }
  }

  test('waits for it', async () => {
    const { release, state, run } = start()
    await vi.waitFor(() => expect(state()[1]).toHaveLength(3), PATIENCE)
    setTimeout(release, 300)
    expect([await run.ended, run.err, ...state()]).toEqual([0, '', expect.stringMatching(written), ['input', 'target']])
  })

  test('gives up in the end, and leaves the old file and no other', async () => {
    const { state, run } = start()
    expect([(await run.ended) > 0, ...state()]).toEqual([true, old, ['input', 'target']])
    expect(run.err).toMatch(/target: the file is open in .*it is unchanged/)
  })
})

test.runIf(isWindows)('an append waits for a program that shares the file with nobody', async () => {
  const path = join(newFolder({ file: 'old\n' }), 'file')
  setTimeout(hold(path, EXCLUSIVE), 300)
  await writeLines(path, ['new'], { append: true })
  expect(readFileSync(path, 'utf8')).toBe('old\nnew\n')
})

test.runIf(isWindows)('a name that ends in a separator is no file to write', async () => {
  const folder = newFolder({ file: 'old\n' })
  for (const name of ['file\\', 'file/', 'new/', '.']) {
    await expect(writeLines(`${folder}\\${name}`, [])).rejects.toMatchObject({ code: 'EISDIR' })
  }
  expect([readFileSync(join(folder, 'file'), 'utf8'), readdirSync(folder)]).toEqual(['old\n', ['file']])
})

describe.runIf(isWindows)('NUL is the null device', () => {
  test.each([
    [[CLI, 'convert', '-o', 'NUL', 'input'], ''],
    [[CLI, 'cat', '--checkpoint', 'nul', 'input'], 'a\n'],
    [['--eval', writeLinesWith('{}'), 'nul:'], ''],
    [['--eval', writeLinesWith('{ append: true }'), 'NUL'], ''],
  ])('and no file is made (%#)', async (args, out) => {
    const cwd = newFolder({ input: 'a\n' })
    const run = startNode(args, { cwd })
    expect([await run.ended, run.out, run.err, readdirSync(cwd)]).toEqual([0, out, '', ['input']])
  })

  test('which is empty', () => {
    expect([...readLinesSync('NUL')]).toEqual([])
  })
})

test.runIf(isWindows)('--rejects is not the new output in another case', async () => {
  const cwd = newFolder({ input: 'a\n' })
  const run = startNode([CLI, 'convert', '-o', 'OUT.txt', '--rejects', 'out.TXT', 'input'], { cwd })
  expect([await run.ended, run.err, readdirSync(cwd)]).toEqual([2, expect.stringContaining('the output'), ['input']])
})

test.runIf(isWindows)('a named pipe is written and read by its path', async () => {
  const path = `\\\\.\\pipe\\fgetwln-${process.pid}`
  const server = createServer().listen(path)
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const received = once(server, 'connection').then(([socket]) => text(socket))
  await writeLines(path, ['é'])
  expect(await received).toBe('é\n')
  server.once('connection', (socket) => socket.end('a\nb\n'))
  const lines = []
  for await (const line of readLines(path)) lines.push(line)
  expect(lines).toEqual(['a', 'b'])
})

describe.runIf(isWindows)('the command expands wildcards', () => {
  const FILES = { 'b.csv': 'b\n', 'A.CSV': 'a\n', '.c.csv': 'c\n', '[d] (1).txt': 'd\n', 'x/e.csv': 'e\n' }

  test.each([
    [['*.csv', '.*'], 'a\nb\nc\n'],
    [['?\\*.csv', '*/?.csv'], 'e\ne\n'],
    [['[d] (?).*'], 'd\n'],
  ])('in %j', (args, out) => {
    expect(fgetwln(['cat', ...args], '', { cwd: newFolder(FILES) })).toMatchObject({ status: 0, out, err: '' })
  })

  test('after any root', () => {
    const pattern = join(newFolder(FILES), 'b.*')
    expect(fgetwln(['cat', pattern, toNamespacedPath(pattern)]).out).toBe('b\nb\n')
  })

  test('to a file named -, and not to standard input', () => {
    expect(fgetwln(['cat', '?'], 'input\n', { cwd: newFolder({ '-': 'f\n' }) }).out).toBe('f\n')
  })

  test('and names one that matches nothing', () => {
    const cwd = newFolder({ 'a.csv': 'a\n', 'b.csv': Buffer.of(0xff) })
    expect(fgetwln(['check', '*.tsv', '*.csv'], '', { cwd })).toMatchObject({
      status: 2,
      out: expect.stringMatching(/^b\.csv:1:1: /),
      err: expect.stringContaining('*.tsv: no such file'),
    })
  })
})

test.runIf(isWindows).each([
  [String.raw`{1F}\(old)\*.log`, ['a']],
  [String.raw`\{1F\}\\(old\)\*.log`, ['a']],
  [String.raw`logs\[ab].log`, ['b']],
  [String.raw`logs\{b,c}.log`, ['b']],
  [String.raw`logs\!.log`, ['c']],
])('in the pattern %s, a backslash is a separator unless it marks both brackets', async (pattern, lines) => {
  const folder = newFolder({ '{1F}/(old)/a.log': 'a\n', 'logs/b.log': 'b\n', 'logs/!.log': 'c\n' })
  for (const start of [folder, toNamespacedPath(folder)]) {
    expect(await runOnce(logFiles(`${start}\\${pattern}`))).toMatchObject({ lines, gaps: [] })
  }
})
