// logFiles, the warnings that advise it, and the checkpoints of earlier releases.
import fs, {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { dirname, join, sep } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { gunzipSource } from '../../src/files/gunzip.js'
import { logFiles, readLines } from '../../src/index.js'
import { canListDescriptors } from '../support/files.js'
import { fgetwln, isWindows, isWine, PATIENCE } from '../support/processes.js'
import { follower, gzip, remove, runOnce, useLogs } from './log.js'

vi.mock('../../src/files/gunzip.js', { spy: true })

const { newLog, newPath } = useLogs()

/** Writes the files in their order, a minute apart. Gives the path of any name in their folder. */
function newFolder(files = {}) {
  const folder = newPath()
  const at = (name) => join(folder, name)
  mkdirSync(folder)
  for (const [index, [name, text]] of Object.entries(files).entries()) {
    mkdirSync(dirname(at(name)), { recursive: true })
    writeFileSync(at(name), name.endsWith('.gz') ? gzipSync(text) : text)
    utimesSync(at(name), 1.7e9 + 60 * index, 1.7e9 + 60 * index)
  }
  return at
}

describe.each([
  ['UTF-8', false, (text) => text],
  ['UTF-16', true, (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('in %s (sync: %s)', (_, sync, encode) => {
  const FILES = {
    'a-1.log.gz': 'a\nb\n',
    'a-2.log.gz': 'c\n語',
    'a-3.log': '',
    'a-4.log': 'e\nf',
    'a-5.log': 'g\nhalf',
  }
  const LINES = ['a', 'b', 'c', '語', 'e', 'f', 'g']
  const prepare = () => {
    const at = newFolder(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, encode(text)])))
    return logFiles(at('a-*'))
  }

  test.each([
    [false, [...LINES, 'half']],
    ['once', LINES],
  ])(
    'with follow %s, any line is a place to resume at, and last counts back through the files',
    async (follow, lines) => {
      const source = prepare()
      for (let count = 0; count <= lines.length + 1; count++) {
        const first = follower(source, { sync, follow })
        const taken = await first.take(count)
        const rest = await runOnce(source, { sync, follow, from: await first.stop() })
        expect([[...taken, ...rest.lines], first.gaps, rest.gaps]).toEqual([lines, [], []])
        const last = await runOnce(source, { sync, follow, last: count })
        expect(last).toMatchObject({ lines: count === 0 ? [] : lines.slice(-count), gaps: [] })
      }
    },
  )
})

test('last finds its lines far into an archive', async () => {
  const lines = Array.from({ length: 60_000 }, (_, index) => `line ${index} ${'x'.repeat(20)}`)
  const at = newFolder({ 'a.log.1.gz': `${lines.join('\n')}\n`, 'a.log': 'z\n' })
  for (const sync of [false, true])
    expect((await runOnce(logFiles(at('a.log*')), { sync, last: 3 })).lines).toEqual([...lines.slice(-2), 'z'])
})

test('last unpacks an archive only a few times, however long its lines are', async () => {
  const at = newFolder({ 'a.log.1.gz': `a\n${'x'.repeat(8 << 20)}\nb\n`, 'a.log': 'z\n' })
  gunzipSource.mockClear()
  const { lines } = await runOnce(logFiles(at('a.log*')), { last: 3, maxLineBytes: 2, onOverflow: 'truncate' })
  expect(lines).toEqual(['xx', 'b', 'z'])
  expect(gunzipSource.mock.calls.length).toBeLessThan(9)
})

test.each([
  ['a list', ['app.log', 'old/*/*.gz'], ['1', '2', '3']],
  ['any depth', ['**/app*'], ['1', '2', '3']],
  ['braces', ['{app.log,old/*/*-2.log.gz}'], ['2', '3']],
  ['an exclusion', ['**', '!old/**', '!*/*.log'], ['3']],
  ['a folder with parentheses', ['Files (x86)/*.log'], ['x']],
  ['a temporary name that is asked for', ['*.tmp'], ['temporary']],
])('patterns may have %s', async (_, patterns, lines) => {
  const archives = { 'old/a/app-1.log.gz': '1\n', 'old/a/app-2.log.gz': '2\n' }
  const others = { 'app.log.lck': 'lock\n', 'app.tmp': 'temporary\n', '.hidden': 'no\n', 'Files (x86)/x.log': 'x\n' }
  const at = newFolder({ ...archives, 'app.log': '3\n', ...others })
  const source = logFiles(patterns.map((pattern) => pattern.replace(/^(!?)(.*)/, (_, not, rest) => not + at(rest))))
  expect(await runOnce(source)).toMatchObject({ lines, gaps: [] })
})

test.each([
  ['numbered backups are read', { 'app.log.~1~': 'a\n', 'app.log~': 'no\n' }],
  ["rotating-file-stream's list is not", { '20260105-1200-01-app.log.gz': 'a\n', 'app.log.txt': 'no\n' }],
])('%s', async (_, files) => {
  const at = newFolder({ ...files, 'app.log': 'b\n' })
  expect(await runOnce(logFiles(at('*app.log*')))).toMatchObject({ lines: ['a', 'b'], gaps: [] })
})

describe('a copy that the patterns match', () => {
  const COPIES = ['app.log.bak', 'app.log.old', 'app - Copy.log', 'app.log.1.orig', 'app.log.bak.gz']
  // Wine keeps no times of creation.
  test.skipIf(isWine).each(COPIES)('is left out if it is named as %s is, also after a rotation', async (name) => {
    const at = newFolder({ 'app.log.1': 'a\n', 'app.log': 'b\n' })
    const source = logFiles(at('app*'))
    const { from } = await runOnce(source)
    await setTimeout(20)
    const text = readFileSync(at(name.includes('.1.') ? 'app.log.1' : 'app.log'))
    writeFileSync(at(name), name.endsWith('.gz') ? gzipSync(text) : text)
    expect(await runOnce(source)).toMatchObject({ lines: ['a', 'b'], gaps: [] })
    appendFileSync(at('app.log'), 'c\n')
    renameSync(at('app.log.1'), at('app.log.2'))
    renameSync(at('app.log'), at('app.log.1'))
    writeFileSync(at('app.log'), 'd\n')
    expect(await runOnce(source, { from })).toMatchObject({ lines: ['c', 'd'], gaps: [] })
    expect(await runOnce(source, { last: 9 })).toMatchObject({ lines: ['a', 'b', 'c', 'd'], gaps: [] })
  })

  test('is not confused with a file that was rotated to such a name', async () => {
    const at = newFolder({ 'app.log.old': 'a\n', 'app.log': 'a\nb\n' })
    expect(await runOnce(logFiles(at('app*')))).toMatchObject({ lines: ['a', 'a', 'b'], gaps: [] })
  })

  test.each(['app.log.20260105', 'saved/app.log'])('earns a warning if it is named as %s is', async (name) => {
    const text = `${'long '.repeat(300)}\n`
    const at = newFolder({ [name]: text, 'app.log': `${text}b\n` })
    expect((await runOnce(logFiles(at('**/app*')))).gaps).toEqual([expect.stringContaining('has the same lines')])
  })
})

test('a file is still read when compression gives it a name that does not match', async () => {
  const at = newFolder({ 'a-1.log.gz': 'old\n', 'a-2.log': 'a\n' })
  const source = logFiles(at('a-*.log'))
  const { lines, from } = await runOnce(source)
  for (const number of [2, 3, 4]) appendFileSync(at(`a-${number}.log`), `${number}\n`)
  for (const number of [2, 3]) gzip(at(`a-${number}.log`))
  expect([lines, await runOnce(source, { from })]).toMatchObject([['a'], { lines: ['2', '3', '4'], gaps: [] }])
})

test('a follower waits for the first file, for a new folder, and for a name that is used again', async () => {
  const at = newFolder()
  const { take, gaps } = follower(logFiles(at('**/db-*.log')), { follow: true })
  const first = take(1)
  await setTimeout(30)
  writeFileSync(at('db-Mon.log'), 'a\n')
  expect(await first).toEqual(['a'])
  await setTimeout(20)
  mkdirSync(at('new'))
  writeFileSync(at('new/db-Tue.log'), 'b\n')
  expect(await take(1)).toEqual(['b'])
  await setTimeout(20)
  writeFileSync(at('db-Mon.log'), 'c\n')
  expect([await take(1), gaps]).toEqual([['c'], []])
})

test('a file that a logger comes back to and adds to is read on from where it was left', async () => {
  const at = newFolder({ 'db-Mon.log': 'a\n', 'db-Tue.log': 'b\n', 'db-Wed.log': 'c\n' })
  const source = logFiles(at('db-*'))
  const { from } = await runOnce(source)
  appendFileSync(at('db-Mon.log'), 'd\n')
  expect(await runOnce(source, { from })).toMatchObject({ lines: ['d'], gaps: [], from: { line: 2 } })
})

test('an error names its file, and its checkpoint resumes there', async () => {
  const at = newFolder({ 'a.1.log': 'a\n', 'a.2.log': Buffer.from('b\n\xff\n', 'latin1'), 'a.3.log': 'c\n' })
  const source = logFiles(at('*.log'))
  const error = await runOnce(source).catch((thrown) => thrown)
  expect(error).toMatchObject({ code: 'EILSEQ', path: at('a.2.log'), line: 2 })
  expect(await runOnce(source, { from: error.checkpoint, onInvalid: 'replace' })).toMatchObject({
    lines: ['\ufffd', 'c'],
    gaps: [],
  })
})

test.each([false, 'once'])('with follow %s, a file that cannot be read is a gap, in any place', async (follow) => {
  const at = newFolder({ 'a.1.xz': '?', 'a.2': 'a\n', 'a.3.zst': '?', 'a.4': 'b\n', 'a.5.bz2': '?' })
  const gaps = ['a.1.xz', 'a.3.zst', 'a.5.bz2'].map((name) => expect.stringContaining(`${name} cannot be read`))
  expect(await runOnce(logFiles(at('a.*')), { follow })).toMatchObject({ lines: ['a', 'b'], gaps })
})

test.runIf(process.platform === 'linux')('a file or a folder whose name is not UTF-8 is a gap', async () => {
  const at = newFolder({ 'a/app-1.log': 'a\n' })
  const inLatin1 = (name) => Buffer.concat([Buffer.from(at('')), Buffer.from(`/${name}`, 'latin1')])
  writeFileSync(inLatin1('a/app-é.log'), 'b\n')
  for (const name of ['aé', 'bé']) mkdirSync(inLatin1(name))
  const gap = (name) => expect.stringContaining(`${name} cannot be read (its name is not UTF-8)`)
  const gaps = [gap('app-\ufffd.log'), gap('a\ufffd/')]
  expect(await runOnce(logFiles(at('a*/app-*.log')))).toMatchObject({ lines: ['a'], gaps })
  expect(await runOnce(logFiles([at('**/*.log'), `!${at('b*/**')}`]), { last: 1 })).toMatchObject({
    lines: ['a'],
    gaps,
  })
})

test.skipIf(isWindows || process.getuid() === 0)('a folder that may not be listed is a gap', async () => {
  const at = newFolder({ 'a/app.log': 'a\n' })
  mkdirSync(at('b'), 0)
  const gaps = [expect.stringContaining('b/ cannot be read (EACCES)')]
  expect(await runOnce(logFiles(at('*/app.log')))).toMatchObject({ lines: ['a'], gaps })
  fs.rmdirSync(at('b'))
})

test('what cannot work is refused', async () => {
  for (const patterns of ['', [], ['!a'], [1], undefined]) expect(() => logFiles(patterns)).toThrow(/must be a pattern/)
  expect(() => logFiles('https://me:secret@host/*.log')).toThrow(/'https:..host.\*.log' is a URL/)
  expect(() => readLines(logFiles('*'), { to: 9 })).toThrow(/offset in one file/)
  for (const [follow, pattern] of [
    [false, '*.log'],
    ['once', '*.log'],
    [true, 'missing/*.log'],
  ]) {
    await expect(runOnce(logFiles(newFolder()(pattern)), { follow })).rejects.toThrow(/ENOENT: no file matches/)
  }
  const from = { version: 1, offset: 0, line: 0, encoding: 'UTF-8', state: 0 }
  for (const wrong of [
    { shape: 1 },
    { listed: -1 },
    { left: [{}] },
    { advised: 'a' },
    { fingerprint: { length: 1, hash: 1, nuls: [[1]] } },
  ])
    expect(() => readLines('app.log', { follow: true, from: { ...from, ...wrong } })).toThrow(/malformed/)
})

describe('a plain path', () => {
  const adviceFor = (pattern) => `logFiles('${pattern.replaceAll(sep, '/')}')`

  test('that a logger has left earns one warning, across restarts too', async () => {
    const at = newFolder({ 'app.log': 'a\n' })
    const first = await runOnce(at('app.log'))
    writeFileSync(at('app1.log'), 'b\n')
    const second = await runOnce(at('app.log'), { from: first.from })
    writeFileSync(at('app2.log'), 'c\n')
    const third = await runOnce(at('app.log'), { from: second.from })
    const advice = expect.stringContaining(
      `app1.log, which is newer and is not read; to read all the files of the log, use ${adviceFor(at('app*.log*'))}`,
    )
    expect([first.gaps, second.gaps, third.gaps]).toEqual([[], [advice], []])
    expect(await runOnce(logFiles(at('app*.log*')), { from: third.from })).toMatchObject({
      lines: ['b', 'c'],
      gaps: [],
    })
  })

  test.each([
    ['2026-01-05/app.log', '2026-01-06/app.log', '*-*-*/app.log*'],
    ['2025/12/31/web/app.log', '2026/01/01/web/app.log', '*/*/*/web/app.log*'],
    ['year=2026/month=01/app.log', 'year=2026/month=02/app.log', 'year=*/month=*/app.log*'],
    ['2026-01/app-2026-01-31.log', '2026-02/app-2026-02-01.log', '*-*/app-*.log*'],
    ['2026-01/09.log', '2026-01/10.log', '*-*/*.log*'],
    ['app-9f3a1c.log', 'app-0b77de.log', 'app-*.log*'],
    ['app-2026-01-05-9f3a1c.log', 'app-2026-01-05-90b77d.log', 'app-*.log*'],
    ['app.log', 'app-9f3a1c00-1b2c-4d5e-8f90-77aa010b77de.log', 'app*.log*'],
    ['app-01-30-2026.log', 'app-01-31-2026.log', 'app-*.log*'],
    ['app-Jan.log', 'app-Feb.log', 'app-*.log*'],
    ['0.log', '1.log', '*.log*'],
  ])('such as %s, left for %s, earns the advice to use %s', async (name, next, pattern) => {
    const at = newFolder({ [name]: 'a\n' })
    const first = await runOnce(at(name))
    mkdirSync(dirname(at(next)), { recursive: true })
    writeFileSync(at(next), 'b\n')
    const { gaps, from } = await runOnce(at(name), { from: first.from })
    expect([first.gaps, gaps]).toEqual([[], [expect.stringContaining(adviceFor(at(pattern)))]])
    expect(await runOnce(logFiles(at(pattern)), { from })).toMatchObject({ lines: ['b'], gaps: [] })
    expect((await runOnce(at(next))).gaps).toEqual([])
  })

  test.skipIf(isWindows)('that links through another link and .. has its rotated files found', async () => {
    const at = newFolder({ 'a/b/other': '', 'a/app.log': 'a\n' })
    fs.symlinkSync('a/b', at('here'))
    fs.symlinkSync('here/../app.log', at('link'))
    const { from } = await runOnce(at('link'))
    appendFileSync(at('a/app.log'), 'b\n')
    renameSync(at('a/app.log'), at('a/app.log.1'))
    writeFileSync(at('a/app.log'), 'c\n')
    expect(await runOnce(at('link'), { from })).toMatchObject({ lines: ['b', 'c'], gaps: [] })
  })

  test('earns none for a folder that differs in more than a date', async () => {
    const at = newFolder({ '2026-01-05/worker-1/app.log': 'a\n', '2026-01-05/worker-2/app.log': 'b\n' })
    expect((await runOnce(at('2026-01-05/worker-1/app.log'))).gaps).toEqual([])
  })

  test.each([
    ['compressed', gzip],
    ['deleted', remove],
  ])('whose file was then %s earns it too, once', async (_, takeAway) => {
    const at = newFolder({ 'app.log': 'a\n' })
    const live = follower(at('app.log'), { follow: true })
    await live.take(1)
    const from = live.reader.checkpoint()
    writeFileSync(at('app1.log'), 'b\n')
    takeAway(at('app.log'))
    const isAdvice = (gap) => gap.includes(adviceFor(at('app*.log*')))
    live.take()
    await vi.waitFor(() => expect(live.gaps.filter(isAdvice)).toHaveLength(1), PATIENCE)
    const resumed = await runOnce(at('app.log'), { from })
    writeFileSync(at('app2.log'), 'c\n')
    const again = await runOnce(at('app.log'), { from: resumed.from })
    expect([...resumed.gaps, ...again.gaps].filter(isAdvice)).toHaveLength(1)
  })

  test('earns none for a file that another follower is reading', async () => {
    const at = newFolder({ 'worker-1.log': 'a\n', 'worker-2.log': 'b\n' })
    await follower(at('worker-2.log'), { follow: true }).take(1)
    expect((await runOnce(at('worker-1.log'))).gaps).toEqual([])
  })

  test.each([
    ['app*.log', 'app*.log'],
    ['app.log', 'app*.log*'],
  ])('such as %s, that names no file, is waited for with the advice to use %s', async (name, pattern) => {
    const at = newFolder({ 'app.1.log': 'a\n' })
    const { take, gaps } = follower(at(name), { follow: true })
    take()
    await vi.waitFor(() => expect(gaps).toEqual([expect.stringContaining(adviceFor(at(pattern)))]), PATIENCE)
  })

  test.each([false, 'once'])('with a * fails with that advice under follow %s', async (follow) => {
    const failure = { code: 'ENOENT', message: expect.stringContaining('use logFiles(') }
    await expect(runOnce(newFolder()('*.log'), { follow })).rejects.toMatchObject(failure)
  })
})

describe.each([
  ['a plain path', (path) => path],
  ['logFiles', (path) => logFiles(`${path}*`)],
])('with %s', (_, sourceOf) => {
  test.runIf(canListDescriptors)(
    'a reader far behind keeps few files open, while the log is rotated further',
    async () => {
      const log = newLog('0\n')
      const { from } = await runOnce(sourceOf(log.path))
      const lines = Array.from({ length: 40 }, (_, index) => `${index + 1}`)
      for (const line of lines.slice(0, 36)) log.play({ packing: 'delayed' }, `${line}\n`)
      const countOpen = () => readdirSync('/proc/self/fd').length
      const before = countOpen()
      const { take, gaps } = follower(sourceOf(log.path), { from })
      const taken = []
      for (const line of lines.slice(36)) {
        taken.push(...(await take(7)))
        expect(countOpen() - before).toBeLessThanOrEqual(8)
        log.play({ packing: 'delayed' }, `${line}\n`)
      }
      expect([[...taken, ...(await take())], gaps]).toEqual([lines, []])
    },
  )

  // On Windows the times of a directory may not show a change, so it is listed each time.
  test.skipIf(isWindows)('a directory is not listed again while it stays the same', async () => {
    const log = newLog('a\n')
    await setTimeout(statSync(log.folder).ctimeMs % 1000 === 0 ? 2100 : 60)
    const listings = vi.spyOn(fs, 'readdirSync')
    syncBuiltinESMExports()
    onTestFinished(() => {
      listings.mockRestore()
      syncBuiltinESMExports()
    })
    const { take } = follower(sourceOf(log.path), { follow: true, sync: true })
    for (let count = 0; count < 5; count++) log.write(`${await take(1)}\n`)
    expect(listings).toHaveBeenCalledTimes(1)
  })

  const stored = JSON.parse(readFileSync(new URL('checkpoints-with-previous.json', import.meta.url), 'utf8'))
  test.each(stored.flatMap((entry) => ['create', 'copytruncate'].map((how) => [entry.name, how, entry])))(
    'a stored checkpoint from %s resumes after %s',
    async (_, how, { files, checkpoint }) => {
      const log = newLog()
      for (const { name, text, time } of files) {
        appendFileSync(join(log.folder, name), text)
        utimesSync(join(log.folder, name), time, time)
      }
      const created = Number(statSync(log.path, { bigint: true }).birthtimeNs / 1000n)
      log.play('x\n', { how, packing: 'now' }, 'head\ny\n', { how }, 'head\nz\n')
      const inode = how === 'create' ? checkpoint.inode : log.inode
      const read = await runOnce(sourceOf(log.path), { from: { ...checkpoint, inode, created } })
      expect(read).toMatchObject({ lines: ['x', 'head', 'y', 'head', 'z'], gaps: [] })
    },
  )
})

describe('--log-files', () => {
  const FILES = { 'old/app.log.1.gz': 'a\nb\n', 'app.log': 'c\n' }

  test('takes several patterns, in cat and in tail', () => {
    const flags = ['--log-files', 'app.log', '--log-files', 'old/*']
    const cwd = newFolder(FILES)('')
    expect(fgetwln(['cat', ...flags], '', { cwd })).toMatchObject({ status: 0, out: 'a\nb\nc\n', err: '' })
    expect(fgetwln(['tail', '-n2', ...flags], '', { cwd })).toMatchObject({ status: 0, out: 'b\nc\n', err: '' })
  })

  test('keeps a checkpoint, which is no part of the log', () => {
    const at = newFolder(FILES)
    const run = () =>
      fgetwln(['cat', '--once', '--rotate-wait=0', '--checkpoint', 'app.position', '--log-files', 'app*'], '', {
        cwd: at(''),
      })
    expect(run()).toMatchObject({ out: 'c\n', err: '' })
    renameSync(at('app.log'), at('app.log.1'))
    writeFileSync(at('app.log'), 'd\n')
    expect(run()).toMatchObject({ status: 0, out: 'd\n', err: '' })
  })

  test.each([
    [['--log-files', 'app.log', 'old'], /quote the pattern/],
    [['--log-files', '*.txt'], /no file matches '\*\.txt'\n/],
    [['none*'], /--log-files ['"]none\*['"]/],
  ])('cat %j says what is wrong', (args, message) => {
    expect(fgetwln(['cat', ...args], '', { cwd: newFolder(FILES)('') })).toMatchObject({
      status: 2,
      err: expect.stringMatching(message),
    })
  })
})
