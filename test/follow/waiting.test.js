// rotateWait, 'once', and the other options beside follow.
import { appendFileSync, closeSync, openSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { follower, runOnce, useLogs } from './log.js'

const { newLog, newPath } = useLogs()

describe('after a rotation', () => {
  /** Time passes only in the follower's own waits, and `act` is called in each with the ms since the first. */
  function onEachWait(act) {
    let elapsed = 0
    const start = Date.now()
    vi.spyOn(Date, 'now').mockImplementation(() => start + elapsed)
    vi.spyOn(Atomics, 'wait').mockImplementation((_array, _index, _value, milliseconds) => {
      elapsed += milliseconds
      act(elapsed)
    })
    onTestFinished(() => vi.restoreAllMocks())
    return () => elapsed
  }

  async function rotated(options) {
    const log = newLog('a\n')
    const run = follower(log.path, { sync: true, rotateWait: undefined, ...options })
    await run.take(1)
    log.play({}, 'new\n')
    return { ...run, log, addToOld: (text) => appendFileSync(`${log.path}.1`, text) }
  }

  test('a second writer has a second to finish with the old file', async () => {
    const { take, gaps, addToOld } = await rotated()
    const due = [400, 1300]
    const elapsed = onEachWait((time) => time >= due[0] && addToOld(`late ${due.shift()}\n`))
    expect([await take(), gaps]).toEqual([['late 400', 'late 1300', 'new'], []])
    expect(elapsed()).toBeLessThan(3000)
  })

  test('a writer that stays is given five times rotateWait, and its half-written line is withheld', async () => {
    const { take, gaps, addToOld } = await rotated({ rotateWait: 500 })
    addToOld('la')
    const elapsed = onEachWait(() => addToOld('te\nla'))
    expect([...new Set(await take())]).toEqual(['late', 'new'])
    expect(gaps).toEqual([expect.stringContaining('withheld')])
    expect(elapsed()).toBeGreaterThanOrEqual(2500)
    expect(elapsed()).toBeLessThanOrEqual(2700)
  })

  test('a later line is warned of, once, by a running reader and by one that restarts', async () => {
    const { take, gaps, reader, log, addToOld } = await rotated({ rotateWait: 0 })
    await take(1)
    const from = reader.checkpoint()
    addToOld('too late\n')
    const warned = [expect.stringContaining('app.log.1 has grown past byte 2')]
    expect([await take(), gaps]).toEqual([[], warned])
    expect((await runOnce(log.path, { from })).gaps).toEqual(warned)
    expect((await runOnce(log.path, { from: reader.checkpoint() })).gaps).toEqual([])
  })

  test('files that went quiet long ago are not waited for', async () => {
    const log = newLog('a\n')
    const { from } = await runOnce(log.path)
    log.play('b\n', {}, 'c\n', {}, 'd\n')
    for (const suffix of ['.2', '.1', '']) utimesSync(log.path + suffix, 1e9, 1e9)
    const elapsed = onEachWait(() => {})
    expect((await runOnce(log.path, { from, sync: true, rotateWait: 60_000 })).lines).toEqual(['b', 'c', 'd'])
    expect(elapsed()).toBeLessThan(100)
  })

  test('a file that appears later is read whole, from its first rotation on', async () => {
    const path = newPath()
    onEachWait(() => {
      writeFileSync(`${path}.1`, 'a\nb\n')
      writeFileSync(path, 'c\n')
    })
    const { take, gaps, stop } = follower(path, { sync: true, follow: true, last: 0 })
    expect([await take(3), gaps]).toEqual([['a', 'b', 'c'], []])
    await stop()
  })
})

describe("'once'", () => {
  test('holds back a half-written line, in the old file too while the new one is empty', async () => {
    const log = newLog('a\nha')
    const first = await runOnce(log.path)
    log.rotate()
    const second = await runOnce(log.path, { from: first.from })
    appendFileSync(`${log.path}.1`, 'lf\n')
    const third = await runOnce(log.path, { from: second.from })
    expect([first, second, third].map(({ lines }) => lines)).toEqual([['a'], [], ['half']])
  })

  test('ends although the writer is faster than the reader', async () => {
    const log = newLog('a\n')
    const { take } = follower(log.path)
    let count = 0
    for (; count < 100 && (await take(1)).length > 0; count++) log.write('b\nc\n')
    expect(count).toBeLessThan(10)
  })

  test('fails on a file that is not there', async () => {
    await expect(runOnce(newPath())).rejects.toMatchObject({ code: 'ENOENT' })
  })
})

test('last counts no half-written line, and goes on through a rotation', async () => {
  const log = newLog('a\nb\nc\nha')
  const none = await runOnce(log.path, { last: 0 })
  expect([none.lines, (await runOnce(log.path, { last: 2 })).lines]).toEqual([[], ['b', 'c']])
  log.play('lf\n', {}, 'd\ne\n')
  expect((await runOnce(log.path, { last: 0, from: none.from })).lines).toEqual(['half', 'd', 'e'])
})

test('decompress reads an archive at the path to its end, and follows any other file', async () => {
  const options = { follow: true, decompress: true }
  expect((await runOnce(newLog(gzipSync('a\nb')).path, options)).lines).toEqual(['a', 'b'])
  expect((await runOnce(newLog('a\nb').path, { decompress: true })).lines).toEqual(['a'])
})

test('to ends a follower', async () => {
  expect((await runOnce(newLog('a\nb\nc\n').path, { follow: true, to: 4 })).lines).toEqual(['a', 'b'])
})

test.each([
  [{ tidy: true }, '\ufeffa\n\ufeffb\r\r', '\n', ['b']],
  [{ newline: ['\n', '\n\n'] }, 'a\nb\n', '\n', ['b']],
  [{ onOverflow: 'skip-line', maxLineBytes: 3 }, 'a\ntoo lo', 'ng\nb\n', ['b']],
  [{ recordLength: 2 }, 'aab', 'b', ['bb']],
  [{ recordFormat: 'VB' }, '\0\x0e\0\0\0\x05\0\0a\0\x05', '\0\0b', ['b']],
])('with %j, a restart goes on in the copy', async (options, start, rest, lines) => {
  const log = newLog(start)
  const { from } = await runOnce(log.path, options)
  log.play(rest, { how: 'copytruncate' })
  const read = await runOnce(log.path, { ...options, from })
  expect([read.lines, read.gaps.filter((gap) => typeof gap === 'string')]).toEqual([lines, []])
})

test('a descriptor is followed through truncation, with a warning, and is left open', async () => {
  const log = newLog('a\nhalf')
  const fd = openSync(log.path, 'r')
  const { take, gaps, stop } = follower(fd)
  await take(1)
  truncateSync(log.path)
  log.write('b\n')
  expect([await take(), gaps]).toEqual([['b'], [expect.stringMatching(/truncated.*withheld/)]])
  log.write('c\n')
  expect(await runOnce(fd, { from: await stop() })).toMatchObject({ lines: ['c'], gaps: [] })
  closeSync(fd)
})

test('bytes that are appended to UTF-16 never end a line, and are warned of', async () => {
  const { path } = newLog(Buffer.from('\ufeffs\r\n', 'utf16le'), 'step one\r\nstep two\r\n')
  expect(await runOnce(path)).toMatchObject({ lines: ['s'], gaps: [{ code: 'WARN_MIXED_WIDTH', offset: 8 }] })
})

test('a copy of a log that repeats one line may hide a truncation, and is warned of once', async () => {
  const log = newLog('ok\n'.repeat(9000))
  const first = await runOnce(log.path)
  log.play({ how: 'copytruncate' }, 'ok\n'.repeat(9001))
  const { gaps, from } = await runOnce(log.path, { from: first.from })
  expect(gaps).toEqual([expect.stringMatching(/repeats its lines/)])
  expect((await runOnce(log.path, { from })).gaps).toEqual([])
})

test.runIf(process.platform === 'linux')('a file in /proc is read once', async () => {
  const lines = [readFileSync('/proc/version', 'utf8').trimEnd()]
  expect(await runOnce('/proc/version', { follow: true })).toMatchObject({ lines, gaps: [] })
})
