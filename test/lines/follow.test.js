import {
  appendFileSync,
  closeSync,
  copyFileSync,
  openSync,
  renameSync,
  rmSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { expect, onTestFinished, test, vi } from 'vitest'
import { readLines } from '../../src/index.js'
import { drainAsync, hex } from '../support/chunks.js'
import { canListDescriptors, descriptorsOn, useFolder } from '../support/files.js'
import { PATIENCE, startScript } from '../support/processes.js'

const { newFile, newPath } = useFolder()

/** Follows a file in the background. `until` waits for exactly these further lines. */
function follow(path, options) {
  const reader = readLines(path, { rotateWait: 100, ...options, follow: true })
  const lines = []
  const run = { reader, lines }
  run.ended = (async () => {
    for await (const line of reader) lines.push(line)
  })().catch((error) => error)
  run.until = async (...expected) => {
    await vi.waitFor(() => expect(lines.length).toBeGreaterThanOrEqual(expected.length), PATIENCE)
    expect(lines.splice(0)).toEqual(expected)
  }
  onTestFinished(() => reader.close())
  return run
}

/** Time for a follower to look at its file. A test that passes with too little is weaker, but never wrong. */
const pause = () => setTimeout(30)

test('a half-written line or character waits for its rest', async () => {
  const path = newFile(hex('61 0a 62 e381'))
  const run = follow(path)
  await run.until('a')
  await pause()
  appendFileSync(path, hex('82 0d'))
  await pause()
  expect(run.lines).toEqual([])
  appendFileSync(path, '\nc\n')
  await run.until('bあ', 'c')
})

test('a mark that arrives late and in pieces still counts', async () => {
  const path = newFile('')
  const run = follow(path)
  for (const piece of ['ff', 'fe', '0a', '4e 0a', '00']) {
    await pause()
    appendFileSync(path, hex(piece))
  }
  await run.until('上')
  expect(run.reader.encoding).toBe('UTF-16LE')
})

test('a file that does not exist yet is waited for, but not one in a missing folder', async () => {
  const path = newPath()
  const run = follow(path)
  await pause()
  writeFileSync(path, 'here\n')
  await run.until('here')
  expect((await follow(join(newPath(), 'log')).ended).code).toBe('ENOENT')
})

test('on rotation the old file is finished, then the new one starts with fresh state', async () => {
  const path = newFile(hex('1b2442 2422 0a'))
  const fd = openSync(path, 'a')
  const run = follow(path, { encoding: 'iso-2022-jp' })
  await run.until('あ')
  renameSync(path, `${path}.1`)
  writeFileSync(path, '')
  await pause()
  writeSync(fd, hex('2424 0a 2426'))
  closeSync(fd)
  appendFileSync(path, '$$\n')
  await run.until('い', 'う', '$$')
  expect(run.reader.checkpoint()).toMatchObject({ offset: 3, line: 1, state: 0 })
  if (canListDescriptors) expect(descriptorsOn(`${path}.1`)).toBe(0)
})

test("the new file's own mark decides its encoding", async () => {
  const path = newFile(hex('fffe 6100 0a00'))
  const run = follow(path)
  await run.until('a')
  rmSync(path)
  writeFileSync(path, 'é\n')
  await run.until('é')
})

test('a truncation is seen, even if the file has grown past the old offset again', async () => {
  const path = newFile('first\n')
  const run = follow(path)
  await run.until('first')
  truncateSync(path)
  appendFileSync(path, 'x\n')
  await run.until('x')
  writeFileSync(path, 'a longer line than before\n')
  await run.until('a longer line than before')
})

async function checkpointAtEnd(path, ...lines) {
  const run = follow(path)
  await run.until(...lines)
  await run.reader.close()
  return JSON.parse(JSON.stringify(run.reader.checkpoint()))
}

test('after a rotation during downtime, the old file is finished and the new one is read from its start', async () => {
  const path = newFile('header\n')
  const from = await checkpointAtEnd(path, 'header')
  appendFileSync(path, 'late\n')
  renameSync(path, `${path}.1`)
  writeFileSync(path, 'header\nnew\n')
  await follow(path, { from }).until('late', 'header', 'new')
})

test.each([
  ['moved', renameSync],
  ['copied and truncated', copyFileSync],
])('a file that was %s during downtime is finished, even from a checkpoint taken without follow', async (_, rotate) => {
  const path = newFile('monday\n')
  const reader = readLines(path)
  await drainAsync(reader)
  appendFileSync(path, 'late\n')
  rotate(path, `${path}.1`)
  writeFileSync(path, 'tuesday\n')
  await follow(path, { from: reader.checkpoint() }).until('late', 'tuesday')
})

test('of two files that could be the copy, neither is taken', async () => {
  const path = newFile('monday\n')
  const from = await checkpointAtEnd(path, 'monday')
  for (const suffix of ['.1', '.2']) writeFileSync(path + suffix, 'monday\nold\n')
  writeFileSync(path, 'tuesday\n')
  await follow(path, { from }).until('tuesday')
})

test.each([
  ['stamp-2026-01-31.log', ['late', 'tuesday']],
  ['stamp.log-20260131', ['late', 'tuesday']],
  ['stamp.out', ['tuesday']],
  ['stamp.log.shipped', ['tuesday']],
])('with a copy of stamp.log named %s, the lines are %j', async (name, lines) => {
  const path = newFile('monday\n', 'stamp.log')
  const from = await checkpointAtEnd(path, 'monday')
  const copy = newFile('monday\nlate\n', name)
  onTestFinished(() => rmSync(copy))
  writeFileSync(path, 'tuesday\n')
  await follow(path, { from }).until(...lines)
})

test('a backup is not read while the file itself still fits the checkpoint', async () => {
  const path = newFile('monday\n')
  const from = await checkpointAtEnd(path, 'monday')
  writeFileSync(`${path}.1`, 'monday\nold\n')
  appendFileSync(path, 'new\n')
  await follow(path, { from }).until('new')
})

test('a checkpoint made from the size of the file starts at its end', async () => {
  const path = newFile('old\n')
  const run = follow(path, { from: { version: 1, offset: 4, line: 0, encoding: 'UTF-8', state: 0 } })
  appendFileSync(path, 'new\n')
  await run.until('new')
})

test('after a rewrite in place during downtime, the file is read from its start', async () => {
  const path = newFile('monday\n')
  const from = await checkpointAtEnd(path, 'monday')
  writeFileSync(path, 'tuesday morning\nnoon\n')
  await follow(path, { from }).until('tuesday morning', 'noon')
})

test('a bad sequence is still an error', async () => {
  const path = newFile('ok\n')
  const run = follow(path)
  await run.until('ok')
  appendFileSync(path, hex('ff'))
  expect(await run.ended).toMatchObject({ code: 'EILSEQ', offset: 3, line: 2 })
})

test("'auto' does not wait for a full sample in a quiet file", async () => {
  await follow(newFile('naïve café\n'), { encoding: 'auto' }).until('naïve café')
})

test('the signal stops an idle follower, and closes the file', async () => {
  const path = newFile('half')
  const signal = AbortSignal.timeout(50)
  expect(await drainAsync(readLines(path, { follow: true, signal }))).toEqual({ lines: [], error: signal.reason })
  if (canListDescriptors) expect(descriptorsOn(path)).toBe(0)
})

test('readLinesSync follows too', async () => {
  const path = newFile('a\n')
  const run = startScript(
    `import { readLinesSync } from 'fgetwln'; import { writeSync } from 'node:fs'
    for (const line of readLinesSync(process.argv[1], { follow: true })) if (line === 'stop') break; else writeSync(1, line)`,
    [path],
  )
  await vi.waitFor(() => expect(run.out).toBe('a'), PATIENCE)
  appendFileSync(path, 'b\nstop\n')
  expect([await run.ended, run.out]).toEqual([0, 'ab'])
})

test('a source that is no file is refused', () => {
  expect(() => readLines(new Uint8Array(1), { follow: true })).toThrow(/follow needs a file/)
})
