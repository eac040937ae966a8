import { appendFileSync, renameSync, utimesSync, writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { expect, onTestFinished, test, vi } from 'vitest'
import { useFolder } from '../support/files.js'
import { CLI, fgetwln, PATIENCE, startNode } from '../support/processes.js'

const { newFile, newPath } = useFolder()
const numbers = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => `${from + i} 語\n`).join('')

test('prints the last ten lines, in the encoding of the BOM', () => {
  const path = newFile(Buffer.from(`\ufeff${numbers(1, 30_000)}`, 'utf16le'))
  expect(fgetwln(['tail', path])).toMatchObject({ status: 0, out: numbers(29_991, 30_000), err: '' })
})

test('takes -2 for -n 2', () => {
  expect(fgetwln(['tail', '-2', newFile(numbers(1, 5))])).toMatchObject({ status: 0, out: numbers(4, 5), err: '' })
})

test('puts a header before each of several files, and goes on after a failure', () => {
  const [packed, empty] = [newFile(gzipSync(numbers(1, 5))), newFile('', 'a\x9b2Jb')]
  expect(fgetwln(['tail', '-z', '-n', '-2', packed, newPath('missing'), empty, '-'], 'a\nb\nc')).toMatchObject({
    status: 2,
    out: `==> ${packed} <==\n${numbers(4, 5)}\n==> ${newPath('a\\x9B2Jb')} <==\n\n==> standard input <==\nb\nc\n`,
    err: expect.stringContaining('missing: no such file'),
  })
})

test('-q leaves the headers out', () => {
  expect(fgetwln(['tail', '-qn1', newFile('a\nb\n'), newFile('c\n')]).out).toBe('b\nc\n')
})

test.each([
  ['+0', 1],
  ['+1', 1],
  ['+29999', 29_999],
  ['+30001', 30_001],
  ['+999999999999', 30_001],
])('-n %s starts at that line of each input', (count, first) => {
  const bytes = Buffer.from(`\ufeff${numbers(1, 30_000)}`, 'utf16le')
  const run = fgetwln(['tail', '-qz', '-n', count, newFile(gzipSync(bytes)), '-'], bytes)
  expect(run).toMatchObject({ status: 0, out: numbers(first, 30_000).repeat(2), err: '' })
})

test('-n +N passes over what is wrong before that line, and gives the true number of what is wrong after it', () => {
  const path = newFile(Buffer.from(`\xff\n${'x'.repeat(200_000)}\na\nb\xff\n`, 'latin1'))
  const args = ['tail', '-n+3', '--max-line-bytes', '9', path]
  expect(fgetwln(args)).toMatchObject({ status: 1, out: 'a\n', err: expect.stringContaining(`${path}:4:2: invalid`) })
  expect(fgetwln([...args, '--on-invalid', 'skip-line']).err).toContain('went on past 1 bad sequence\n')
})

test('-n +N counts through the files of a log, and waits for lines that are yet to be written', () => {
  const [position, path] = [newPath(), newFile('c\nhal', 'counted.log')]
  utimesSync(newFile('a\nb\n', 'counted.log.1'), 1, 1)
  const args = ['tail', '-n+5', '--once', '--checkpoint', position, '--log-files', `${path}*`]
  expect(fgetwln(args)).toMatchObject({ status: 0, out: '' })
  appendFileSync(path, 'f\ne\n')
  expect(fgetwln(args)).toMatchObject({ status: 0, out: 'e\n' })
  appendFileSync(path, 'f\n')
  expect(fgetwln(args)).toMatchObject({ status: 0, out: 'f\n' })
})

test('-n +N with -f starts once the file has that many lines', async () => {
  const path = newFile('a\nhal')
  const run = startNode([CLI, 'tail', '-fv', '-n+4', path])
  onTestFinished(() => void run.child.kill('SIGKILL'))
  await vi.waitFor(() => expect(run.out).toContain('<=='), PATIENCE)
  appendFileSync(path, 'f\nc\nd\n')
  await vi.waitFor(() => expect(run.out).toBe(`==> ${path} <==\nd\n`), PATIENCE)
})

test('damage in the last lines is told by its byte, with no line number', () => {
  const path = newFile(Buffer.from(`${'row\n'.repeat(50_000)}b\xff\n`, 'latin1'))
  const { status, err } = fgetwln(['tail', '-n2', path])
  expect([status, err.split('\n')[0]]).toEqual([1, `fgetwln: ${path}: invalid UTF-8 sequence FF at byte 200001`])
})

test('-f follows several files at once, from whole lines and through a rotation', async () => {
  const [first, second] = [newFile('old\nlast\nhal'), newPath()]
  const run = startNode([CLI, 'tail', '-f', '-n1', '--rotate-wait', '0', first, second])
  onTestFinished(() => void run.child.kill('SIGKILL'))
  let expected = ''
  const printed = (text) => {
    expected += text
    return vi.waitFor(() => expect(run.out).toBe(expected), PATIENCE)
  }
  await printed(`==> ${first} <==\nlast\n`)
  await vi.waitFor(() => expect(run.err).toContain('waiting for the file'), PATIENCE)
  expect(run.err).not.toContain('replaced')
  writeFileSync(second, 'one\n')
  await printed(`\n==> ${second} <==\none\n`)
  appendFileSync(first, 'f\n')
  await printed(`\n==> ${first} <==\nhalf\n`)
  renameSync(first, `${first}.1`)
  writeFileSync(first, 'new\nfile\n')
  await printed('new\nfile\n')
})

test('-F gives the headers in the order of the files, also with no lines', async () => {
  const paths = [newFile(numbers(1, 50_000)), newFile('a\n')]
  const run = startNode([CLI, 'tail', '-Fn0', ...paths])
  onTestFinished(() => void run.child.kill('SIGKILL'))
  await vi.waitFor(() => expect(run.out).toBe(`==> ${paths[0]} <==\n\n==> ${paths[1]} <==\n`), PATIENCE)
})

test('a checkpoint takes over from -n after the first run, even if that printed nothing', () => {
  const path = newFile('a\nb\nhal')
  const args = ['tail', '-n0', '--once', '--checkpoint', newPath(), path]
  expect(fgetwln(args)).toMatchObject({ status: 0, out: '' })
  appendFileSync(path, 'f\nc\n')
  expect(fgetwln(args)).toMatchObject({ status: 0, out: 'half\nc\n', err: '' })
})
