import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { canMakeLinks } from '../support/files.js'
import { follower, gzip, remove, runOnce, useLogs } from './log.js'

const { newLog, newPath } = useLogs()
const COPY = { how: 'copytruncate' }
const gap = (pattern) => [expect.stringMatching(pattern)]

/** Each reads what a log has, lets `act` happen, and gives what it reads after that. */
const READERS = {
  async 'a restart'(path, act, options) {
    const { from } = await runOnce(path, options)
    await act()
    return runOnce(path, { ...options, from })
  },
  async 'a slow consumer'(path, act, options) {
    const { lines } = await runOnce(path, options)
    const { take, gaps, stop } = follower(path, options)
    await take(lines.length)
    await act()
    return { lines: await take(), gaps, from: await stop() }
  },
}

describe.each(Object.keys(READERS))('for %s', (name) => {
  const after = READERS[name]

  test.each([
    ['numbers', (n) => `app.log.${4 - n}`],
    ['numbers before the extension', (n) => `app.${4 - n}.log`],
    ['numbers past 9', (n) => `app.log.${12 - n}`],
    ['numbers that count up', (n) => `app-${8 + n}.log`],
    ['dates', (n) => `app.log.2026-01-0${n}_12-00`],
    ['times before the extension', (n) => `app-2026-01-31T18-30-0${n}.000.log`],
    ['dates that start with the day', (n) => `app.log-${['30-01', '31-01', '01-02'][n - 1]}-2026`],
    ['seconds', (n) => `app.log.177000000${n}`],
  ])('three rotations are read in order, with %s in the names', async (_, nameOf) => {
    const { path, folder } = newLog('a\nb\n')
    const rotate = () => {
      for (const n of [1, 2, 3]) {
        appendFileSync(path, `end ${n}\n`)
        utimesSync(path, Date.now() / 1000 + n, Date.now() / 1000 + n)
        renameSync(path, join(folder, nameOf(n)))
        writeFileSync(path, `start ${n}\n`)
      }
    }
    const lines = ['end 1', 'start 1', 'end 2', 'start 2', 'end 3', 'start 3']
    expect(await after(path, rotate)).toMatchObject({ lines, gaps: [] })
  })

  test('a log with a number in its name is not taken for a rotated file', async () => {
    const log = newLog('head\n')
    const act = () => {
      writeFileSync(join(log.folder, 'app-2.log'), 'head\nanother worker\n')
      log.play('a\n', {}, 'head\nb\n')
    }
    expect(await after(log.path, act)).toMatchObject({ lines: ['a', 'head', 'b'], gaps: [] })
  })

  test('the plain file is read while its archive is still being written', async () => {
    const log = newLog('a\nb\n')
    const act = () => {
      log.play('c\n', {}, 'd\n', {}, 'e\n')
      writeFileSync(`${log.path}.1.gz`, gzipSync('d\n').subarray(0, 12))
    }
    expect(await after(log.path, act)).toMatchObject({ lines: ['c', 'd', 'e'], gaps: [] })
  })

  test.each([
    ['deleted', (path) => rmSync(path), /file after app.log.3 is missing/],
    ['compressed with xz', (path) => renameSync(path, `${path}.xz`), /app.log.2.xz cannot be read/],
  ])('a file between that was %s is a gap', async (_, spoil, message) => {
    const log = newLog('a\nb\n')
    const act = () => {
      log.play('c\n', {}, 'lost\n', {}, 'd\n', {}, 'e\n')
      spoil(`${log.path}.2`)
      chmodSync(`${log.path}.1`, 0o644)
    }
    const { from, ...read } = await after(log.path, act)
    expect(read).toEqual({ lines: ['c', 'd', 'e'], gaps: gap(message) })
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: [], gaps: [] })
  })

  test('a damaged archive gives its whole lines, and then a gap', async () => {
    const log = newLog('a\nb\n')
    const act = () => {
      log.play({}, {}, 'e\n')
      rmSync(`${log.path}.1`)
      writeFileSync(`${log.path}.1.gz`, gzipSync('c\nd cut short\n', { level: 0 }).subarray(0, -12))
    }
    expect(await after(log.path, act)).toMatchObject({ lines: ['c', 'e'], gaps: gap(/cut short.*withheld/) })
  })

  test('files that were rotated out of existence are a gap, and the others are read', async () => {
    const log = newLog('a\nb\n')
    const keep = { keep: 1 }
    const act = () => log.play(keep, 'lost\n', keep, 'c\n', keep, 'd\n')
    expect(await after(log.path, act)).toMatchObject({ lines: ['c', 'd'], gaps: gap(/deleted/) })
  })

  test('after copytruncate, a half-read line is finished from the copy', async () => {
    const log = newLog('a\npay 2776 amount=100000')
    const act = () => log.play('0\nb\n', COPY, 'a much longer line, in the truncated file\n')
    const lines = ['pay 2776 amount=1000000', 'b', 'a much longer line, in the truncated file']
    expect(await after(log.path, act)).toMatchObject({ lines, gaps: [] })
  })

  test.each(['create', 'copytruncate'])(
    'after %s, an archive is read though its time is before the last write',
    async (how) => {
      const log = newLog('a\n')
      const act = () => {
        log.play('b\n', { how, packing: 'now' }, 'the next file\n')
        const earlier = Date.now() / 1000 - 60
        utimesSync(`${log.path}.1.gz`, earlier, earlier)
      }
      expect(await after(log.path, act)).toMatchObject({ lines: ['b', 'the next file'], gaps: [] })
    },
  )

  test.each([
    ['a line', 'pay 2776 amount=100000'],
    ['a character', Buffer.from('あ').subarray(0, 2)],
  ])('with no copy, half of %s is withheld', async (_, half) => {
    const { path } = newLog('a\n', half)
    expect(await after(path, () => writeFileSync(path, 'b\n'))).toMatchObject({ lines: ['b'], gaps: gap(/truncated/) })
  })

  test('a line that the truncation cut in two is withheld, but one that ends in CR is whole', async () => {
    const log = newLog('a\nb\n')
    const act = () => log.play('c\r', COPY, 'd\nha', COPY, 'e\n')
    expect(await after(log.path, act)).toMatchObject({ lines: ['c', 'd', 'e'], gaps: gap(/withheld/) })
  })

  test('a copy that is shorter than what was read is not read again', async () => {
    const log = newLog('a\n')
    copyFileSync(log.path, `${log.path}.1`)
    log.write('b\n')
    expect(await after(log.path, () => writeFileSync(log.path, 'c\n'))).toMatchObject({
      lines: ['c'],
      gaps: gap(/truncated/),
    })
  })

  test('a copy that was made before the reader started is used once the file is truncated', async () => {
    const log = newLog('a\nb\n')
    copyFileSync(log.path, `${log.path}.1`)
    expect(await after(log.path, () => writeFileSync(log.path, 'c\n'))).toMatchObject({ lines: ['c'], gaps: [] })
  })

  test('a copy whose file has yet to be truncated gives its lines once', async () => {
    const log = newLog('a\nb\n')
    const act = () => {
      log.play(COPY, 'c\n')
      log.shiftNumbers(Infinity)
      copyFileSync(log.path, `${log.path}.1`)
    }
    const { from, ...read } = await after(log.path, act)
    expect(read).toEqual({ lines: ['c'], gaps: [] })
    writeFileSync(log.path, 'd\n')
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['d'], gaps: [] })
  })

  test('just after a header, the copies are read and the older files are not', async () => {
    const log = newLog('head\nold\n', COPY, 'head\n')
    const act = () => log.play('a\n', COPY, 'head\nb\n')
    expect(await after(log.path, act)).toMatchObject({ lines: ['a', 'head', 'b'], gaps: [] })
  })

  test('a header is known by an older file that has a BOM before it', async () => {
    const log = newLog('\ufeffhead\nold\n', COPY, 'head\n')
    const act = () => log.play('a\n', COPY, 'head\nb\n')
    expect(await after(log.path, act)).toMatchObject({ lines: ['a', 'head', 'b'], gaps: [] })
  })

  test('with nothing to show that the first line is a header, a copy that differs is warned of, once', async () => {
    const log = newLog('head\n')
    const { from, ...read } = await after(log.path, () => log.play('a\n', COPY, 'head\nb\n'))
    expect(read).toEqual({ lines: ['b'], gaps: gap(/app.log.1 may hold lines/) })
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: [], gaps: [] })
  })

  test('a longer copy in the place of the file gives only the new lines, with their numbers', async () => {
    const log = newLog('a\nb\nha')
    const act = () => {
      log.replace()
      log.write('lf\n')
    }
    expect(await after(log.path, act)).toMatchObject({ lines: ['half'], gaps: [], from: { line: 3 } })
  })

  test('a file that is renamed to any name is finished', async () => {
    const log = newLog('a\n')
    const act = () => {
      log.write('b\n')
      renameSync(log.path, join(log.folder, 'old'))
      writeFileSync(log.path, 'c\n')
    }
    expect(await after(log.path, act)).toMatchObject({ lines: ['b', 'c'], gaps: [] })
  })

  test.runIf(canMakeLinks)(
    'a link that is moved on from one dated file to the next is followed through all of them',
    async () => {
      const { folder } = newLog()
      const path = newPath()
      const startDay = (day) => {
        writeFileSync(join(folder, `web-2026-01-${day}.log`), `${day}\n`)
        rmSync(path, { force: true })
        symlinkSync(join(folder, `web-2026-01-${day}.log`), path)
      }
      for (const day of [10, 11]) startDay(day)
      expect(await after(path, () => [12, 13].map(startDay))).toMatchObject({ lines: ['12', '13'], gaps: [] })
    },
  )

  test.runIf(canMakeLinks)('broken links and folders beside the log are ignored', async () => {
    const log = newLog('a\nb\n')
    symlinkSync(join(log.path, 'inside'), `${log.path}-20260101`)
    symlinkSync('app.log-20260102', `${log.path}-20260102`)
    symlinkSync(join(log.path, 'inside'), join(log.folder, 'other'))
    mkdirSync(`${log.path}-20260103`)
    expect(await after(log.path, () => log.play('c\n', COPY, 'd\n'))).toMatchObject({ lines: ['c', 'd'], gaps: [] })
  })

  const be = (text) => Buffer.from(text, 'utf16le').swap16()
  test.each([undefined, 'utf-16', 'auto'])(
    'the byte order outlasts copytruncate, with the encoding %s',
    async (encoding) => {
      const log = newLog(be('\ufeffone\n'))
      const { from, lines } = await after(log.path, () => log.play(COPY, be('two\n'), COPY), { encoding })
      log.write(be('上\n'))
      expect([lines, (await runOnce(log.path, { encoding, from })).lines]).toEqual([['two'], ['上']])
    },
  )

  test.each([
    ['a BOM', Buffer.from('\ufeffé\n', 'utf16le')],
    ['plain UTF-8', 'é\n'],
  ])('%s overrules the byte order from before a truncation', async (_, bytes) => {
    const log = newLog(be('\ufeffone\n'))
    expect(await after(log.path, () => log.play(COPY, bytes))).toMatchObject({ lines: ['é'], gaps: [] })
  })
})

test.each([
  ['deleted', remove],
  ['moved to another folder', (path) => renameSync(path, newPath())],
])('a file that was %s during downtime is a gap, with its place', async (_, takeAway) => {
  const { path } = newLog('a\n')
  const { from } = await runOnce(path)
  writeFileSync(`${path}.new`, 'b\n')
  takeAway(path)
  renameSync(`${path}.new`, path)
  const warnings = []
  expect((await runOnce(path, { from, onWarning: (warning) => warnings.push(warning) })).lines).toEqual(['b'])
  expect(warnings).toEqual([expect.objectContaining({ code: 'WARN_GAP', path, line: 2, offset: 2 })])
})

test('something unreadable at the path is warned of, and the file that replaces it is read', async () => {
  const log = newLog('a\n')
  const { take, gaps } = follower(log.path, { follow: true })
  await take(1)
  log.write('b\n')
  renameSync(log.path, `${log.path}.1`)
  mkdirSync(log.path)
  expect(await take(1)).toEqual(['b'])
  rmSync(log.path, { recursive: true })
  writeFileSync(log.path, 'c\n')
  expect([await take(1), gaps]).toEqual([['c'], gap(/cannot be read/)])
})

test.runIf(process.platform === 'linux')('a running reader follows its file to another folder', async () => {
  const log = newLog('a\n')
  const { folder } = newLog()
  const { take, gaps } = follower(log.path)
  await take(1)
  log.play('b\n', {}, 'c\n', {}, 'd\n')
  for (const name of ['app.log.1', 'app.log.2']) renameSync(join(log.folder, name), join(folder, name))
  rmSync(join(folder, 'app.log'))
  expect([await take(), gaps]).toEqual([['b', 'c', 'd'], []])
})

test('a file that has been found is read, whatever is given its name afterwards', async () => {
  const log = newLog('a\n')
  const { from } = await runOnce(log.path)
  log.play('b\n', {}, 'c\n', {}, 'd\n')
  const { take, gaps } = follower(log.path, { from })
  expect(await take(1)).toEqual(['b'])
  log.play({ keep: 1 }, 'e\n')
  expect([await take(), gaps]).toEqual([['c', 'd', 'e'], []])
})

test.each([false, true])('a checkpoint far into a compressed file resumes there (sync: %s)', async (sync) => {
  const log = newLog(Array.from({ length: 20_000 }, (_, i) => `${String(i).repeat(16)}\n`).join(''))
  const { from } = await runOnce(log.path, { last: 0 })
  log.play('b\n', { packing: 'now' }, 'c\n')
  expect(await runOnce(log.path, { from, sync })).toMatchObject({ lines: ['b', 'c'], gaps: [] })
})

test('an archive is known again though its time has been rounded', async () => {
  const log = newLog('time,event\nold\n', {}, 'time,event\n')
  const { from } = await runOnce(log.path)
  log.play('a\n', { packing: 'delayed' }, 'time,event\n', { packing: 'delayed' }, 'time,event\nb\n')
  const rounded = (from.previous.modified - 1.5) / 1e6
  utimesSync(`${log.path}.3.gz`, rounded, rounded)
  expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['a', 'time,event', 'time,event', 'b'], gaps: [] })
})

test('a handler that throws fails the reader, whose checkpoint stays before the gap', async () => {
  const { path } = newLog('a\nhalf')
  const onWarning = (warning) => {
    throw warning
  }
  const { take, stop } = follower(path, { onWarning })
  await take(1)
  truncateSync(path)
  await expect(take()).rejects.toMatchObject({ code: 'WARN_GAP' })
  expect(await stop()).toMatchObject({ offset: 2, line: 1 })
})

describe('a checkpoint that release 0.1.0 wrote', () => {
  const stored = JSON.parse(readFileSync(new URL('checkpoints-0.1.0.json', import.meta.url), 'utf8'))
  const prepare = ({ before, checkpoint }) => {
    const log = newLog(Buffer.from(before, 'hex'))
    return { log, from: { ...checkpoint, ...(checkpoint.inode && { inode: log.inode }) } }
  }

  test.each(
    stored.flatMap((entry) => [
      [entry.name, 'in the same file', entry, undefined],
      [entry.name, 'after a rotation', entry, {}],
      [entry.name, 'after copytruncate', entry, COPY],
    ]),
  )('%s: resumes %s', async (_, __, entry, rotation) => {
    const { log, from } = prepare(entry)
    log.write(Buffer.from(entry.after, 'hex'))
    if (rotation) log.rotate(rotation)
    expect(await runOnce(log.path, { ...entry.options, from })).toMatchObject({ lines: entry.lines, gaps: [] })
  })

  test('goes through later files, but through no earlier one', async () => {
    const { log, from } = prepare(stored[0])
    writeFileSync(`${log.path}.1`, 'earlier\n')
    log.play({}, 'b\n', {}, 'c\n')
    gzip(`${log.path}.2`)
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['b', 'c'], gaps: [] })
  })

  test('whose file is gone starts on the live file, with a warning', async () => {
    const { log, from } = prepare(stored[0])
    writeFileSync(`${log.path}.1`, 'earlier\n')
    writeFileSync(log.path, 'b\n')
    expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['b'], gaps: gap(/truncated/) })
  })
})
