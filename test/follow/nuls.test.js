import { ftruncateSync, truncateSync, writeSync } from 'node:fs'
import { expect, test } from 'vitest'
import { follower, runOnce, useLogs } from './log.js'

const { newLog } = useLogs()
const MIB = 1024 * 1024

const le = (text) => Buffer.from(text, 'utf16le')
const be = (text) => le(text).swap16()
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer)
const writeAt = (log, offset, bytes) => writeSync(log.fd, Buffer.from(bytes), 0, undefined, offset)
const unappended = (...steps) => newLog({ append: false }, ...steps)

test.each([
  ['UTF-8', {}, Buffer.from],
  ['UTF-16BE', { encoding: 'utf-16be' }, be],
  ['UTF-16LE', { encoding: 'utf-16le' }, le],
  ["'auto'", { encoding: 'auto' }, Buffer.from],
])('a hole far longer than a line may be is passed, in %s', async (_, encoding, encode) => {
  const options = { ...encoding, maxLineBytes: 1000 }
  const log = unappended()
  writeAt(log, 3 * MIB, encode('one\nha'))
  const { from, ...read } = await runOnce(log.path, options)
  expect(read).toEqual({ lines: ['one'], gaps: [] })
  writeAt(log, 3 * MIB + encode('one\nha').length, encode('lf\n'))
  expect(await runOnce(log.path, { ...options, from })).toMatchObject({ lines: ['half'], gaps: [] })
})

test('the shortest hole after a truncation is passed too', async () => {
  const log = unappended('a\n')
  const { take, gaps } = follower(log.path)
  await take(1)
  log.play({ how: 'copytruncate' }, 'b\n')
  expect([await take(), gaps]).toEqual([['b'], []])
})

test('a long hole between two lines is passed with a warning', async () => {
  const log = unappended('a\n')
  writeAt(log, 2 * MIB, 'b\n')
  const gaps = [expect.stringContaining(`hole of ${2 * MIB - 2} NULs`)]
  expect(await runOnce(log.path, { maxLineBytes: 1000 })).toMatchObject({ lines: ['a', 'b'], gaps })
})

test.each([
  ['inside a line', {}, 'a\0\0b\n', ['a\0\0b']],
  ['as terminators', { newline: '\0' }, '\0a\0b\0', ['', 'a', 'b']],
  ['in records', { recordLength: 4 }, '\0\0\0\0a\0\0\0', ['\0\0\0\0', 'a\0\0\0']],
  ['in descriptor words', { recordFormat: 'V' }, '\0\x05\0\0a\0\x04\0\0', ['a', '']],
  ['in a BOM', {}, utf32('\ufeffa\n').swap32(), ['a']],
  ['in UTF-32LE', {}, utf32('\ufeffa\n'), ['a']],
  ["in UTF-16LE that 'auto' has to detect", { encoding: 'auto' }, le('one line\n'), ['one line']],
  ["in UTF-16BE that 'auto' has to detect", { encoding: 'auto' }, be('one line\n'), ['one line']],
])('NULs %s are kept', async (_, options, bytes, lines) => {
  expect((await runOnce(newLog(bytes).path, options)).lines).toEqual(lines)
})

test.each([
  ['UTF-8', 3, Buffer.from, ''],
  ['UTF-8', MIB, Buffer.from, ''],
  ['UTF-16LE', MIB, le, '\ufeff'],
  ['UTF-16BE', 100, be, '\ufeff'],
])('in %s, %i NULs at the end are not yet written', async (_, room, encode, bom) => {
  const log = unappended(encode(`${bom}a\nb\nha`))
  ftruncateSync(log.fd, encode(`${bom}a\nb\nha`).length + room)
  const { from, lines } = await runOnce(log.path, { last: 1 })
  const live = follower(log.path)
  expect([lines, await live.take(2)]).toEqual([['b'], ['a', 'b']])
  log.play(encode('lf\nc\n'), {}, 'd\n')
  expect([await live.take(), live.gaps]).toEqual([['half', 'c', 'd'], []])
  expect(await runOnce(log.path, { from })).toMatchObject({ lines: ['half', 'c', 'd'], gaps: [] })
})

test('a preallocated file that is cut back to its lines is no gap', async () => {
  const log = unappended('a\n')
  ftruncateSync(log.fd, 4096)
  const { take, gaps } = follower(log.path)
  await take(1)
  log.write('b\n')
  truncateSync(log.path, 4)
  expect([await take(), gaps]).toEqual([['b'], []])
})

test.each(
  [
    ['UTF-8', 'a\n', 4, Buffer.from],
    ['UTF-8', 'a\n', 2, Buffer.from],
    ['UTF-8', 'a\n'.repeat(2000), 400, Buffer.from],
    ['UTF-16', '\ufeffa\n', 4, le],
  ].flatMap((row) => [false, true].map((restarts) => [row[0], row[2], restarts, row[1], row[3]])),
)(
  'in %s, %i NULs that are filled in late are warned of once, and no line repeats (restart: %s)',
  async (_, count, restarts, start, encode) => {
    const [offset, late] = [encode(start).length, encode(`${'b'.repeat(count - 1)}\n`)]
    const log = unappended(encode(`${start}${'\0'.repeat(count)}c\n`))
    let run = follower(log.path)
    expect((await run.take(start.split('\n').length)).at(-1)).toBe(`${'\0'.repeat(count)}c`)
    run.gaps.length = 0
    writeAt(log, offset, late)
    log.write(encode('d\n'))
    if (restarts) run = follower(log.path, { from: await run.stop() })
    const gaps = [expect.stringMatching(new RegExp(`NULs at byte ${offset} have been filled in`))]
    expect([await run.take(), run.gaps]).toEqual([['d'], gaps])
    log.play(encode('e\n'), { how: 'copytruncate' })
    expect(await runOnce(log.path, { from: await run.stop() })).toMatchObject({ lines: ['e'], gaps: [] })
  },
)
