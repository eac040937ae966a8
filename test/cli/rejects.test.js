import { appendFileSync, closeSync, existsSync, linkSync, openSync, readFileSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { ascii, hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { CLI, fgetwln, PATIENCE, startNode } from '../support/processes.js'

const { folder, newFile, newPath } = useFolder()
const latin1 = (path) => readFileSync(path, 'latin1')

describe.each(['cat', 'convert'])('%s --rejects', (command) => {
  test.each([
    ['a BOM, line ends and a cut character', [], 'efbbbf ff0d0a 610a fe0d 620a e381', 'a\nb\n', 'efbbbfff0d0afe0de381'],
    ['UTF-16', [], 'feff 0061000a dc00000a 0062000a', 'a\nb\n', 'dc00000a'],
    ['shifts', ['-e', 'iso-2022-jp'], '1b2442 2422 ff 1b2842 0a 610a', 'a\n', '1b24422422ff1b28420a'],
    ['records', ['--record-format', 'V'], '00050000ff 0005000061', 'a\n', '00050000ff'],
    ['a fallback', ['--fallback', 'shift_jis'], '82a00a ff0a', 'あ\n', 'ff0a'],
    ['no damage', [], '610a', 'a\n', ''],
  ])('with %s', (_, flags, input, out, rejected) => {
    const rejects = newFile('from an earlier run')
    expect(fgetwln([command, ...flags, '--rejects', rejects], hex(input))).toMatchObject({ status: 0, out })
    expect(toHex(readFileSync(rejects))).toBe(rejected)
  })

  test('every line of several large files is in the output or in the rejects', () => {
    const lines = Array.from(
      { length: 40_000 },
      (_, at) => `${'x'.repeat(at % 9001 ? 9 : 400_000)}${at % 3 ? at : '\xff'}\n`,
    )
    const [bad, good] = [true, false].map((isBad) => lines.filter((line) => line.includes('\xff') === isBad).join(''))
    const [input, rejects] = [newFile(ascii(lines.join(''))), newPath()]
    const { out, err } = fgetwln([command, '--rejects', rejects, input, input])
    expect([out === good + good, latin1(rejects) === bad + bad]).toEqual([true, true])
    expect(err).toContain(`wrote 26668 damaged lines to ${rejects}`)
  })

  test.each([
    [[], 'ff', 'ff0aff'],
    [['--newline', 'crlf'], 'ff0a', 'ff0a0d0aff0a'],
    [['-e', 'utf-16le'], '00dc', '00dc0a0000dc'],
    [['-e', 'iso-2022-kr'], 'ff0aff', 'ff0aff0aff0aff'],
    [['--record-length', '1'], 'ff', 'ffff'],
  ])('with %j, a last line with no end does not run into the next', (flags, input, rejected) => {
    const [path, rejects] = [newFile(hex(input)), newPath()]
    expect(fgetwln([command, ...flags, '--rejects', rejects, path, path]).status).toBe(0)
    expect(toHex(readFileSync(rejects))).toBe(rejected)
  })

  test('the file is never an input or the output, under any name', () => {
    const [path, link] = [newFile(ascii('a\n\xff\n')), newPath()]
    linkSync(path, link)
    const fd = openSync(path, 'r+')
    for (const [args, stdio] of [[[path]], [[], [fd, 'pipe', 'pipe']], [[newFile('a')], ['ignore', fd, 'pipe']]]) {
      const { status, err } = fgetwln([command, '--rejects', link, ...args], undefined, { stdio })
      expect([status, err]).toEqual([2, expect.stringMatching(/--rejects is also (an input|the output)/)])
    }
    closeSync(fd)
    expect(latin1(path)).toBe('a\n\xff\n')
  })

  test('a run that fails before any damage leaves the file alone', () => {
    const rejects = newFile('precious')
    for (const args of [[newPath()], ['--on-invalid', 'replace', newFile('a')]]) {
      expect(fgetwln([command, '--rejects', rejects, ...args]).status).toBe(2)
    }
    expect(latin1(rejects)).toBe('precious')
  })
})

describe('cat --rejects', () => {
  test('with --reverse, takes each damaged line once, in its turn', () => {
    const lines = Array.from({ length: 60_000 }, (_, at) => (at % 1000 ? `${at}\n` : `${at}\xff\n`))
    const rejects = newPath()
    const { out } = fgetwln(['cat', '--reverse', '--rejects', rejects, newFile(ascii(lines.join('')))])
    const [bad, good] = [true, false].map((isBad) => lines.filter((line) => line.includes('\xff') === isBad).reverse())
    expect([latin1(rejects), out === good.join('')]).toEqual([bad.join(''), true])
  })

  test('keeps the lines that a checkpoint has passed, and is no file of the log', () => {
    const [log, rejects, position] = [newFile(ascii('a\n\xff\n'), 'app.log'), newPath('app.log.bad'), newPath()]
    const run = (...args) => fgetwln(['cat', '--once', '--checkpoint', position, '--log-files', `${log}*`, ...args])
    expect(run('--rejects', rejects).out).toBe('a\n')
    appendFileSync(log, ascii('\xfe\nb\n'))
    expect(run('--rejects', rejects)).toMatchObject({ status: 0, out: 'b\n' })
    expect([latin1(rejects), run('--rejects', position).status]).toEqual(['\xff\n\xfe\n', 2])
  })

  test('destroys no file of a log that it is given by mistake', () => {
    const [log, rotated] = [newFile(ascii('a\n\xff\n'), 'slip.log'), newFile('old\n', 'slip.log.1')]
    expect(fgetwln(['cat', '--log-files', `${log}*`, '--rejects', rotated]).status).toBe(0)
    expect(latin1(rotated)).toBe('old\n\xff\n')
  })

  test('with --follow, writes a damaged line without waiting for a good one', async () => {
    const [log, rejects] = [newFile('a\n'), newPath()]
    const run = startNode([CLI, 'cat', '-F', '--rejects', rejects, log])
    try {
      await vi.waitFor(() => expect(run.out).toBe('a\n'), PATIENCE)
      appendFileSync(log, ascii('\xff\n'))
      await vi.waitFor(() => expect(latin1(rejects)).toBe('\xff\n'), PATIENCE)
    } finally {
      run.child.kill()
      await run.ended
    }
  })
})

describe('convert --rejects -o', () => {
  test('refuses one new file for both', () => {
    const path = newPath('new')
    expect(fgetwln(['convert', '--rejects', `${folder}/./new`, '-o', path], 'a').status).toBe(2)
    expect(existsSync(path)).toBe(false)
  })

  test('over its input adds to the rejects, and keeps the input if they cannot be written', () => {
    const [path, rejects] = [newFile(ascii('a\n\xff\n')), newFile('earlier\n')]
    expect(fgetwln(['convert', '--rejects', newPath('no/folder'), '-o', path, path]).status).toBe(2)
    expect(latin1(path)).toBe('a\n\xff\n')
    expect(fgetwln(['convert', '--rejects', rejects, '-o', path, path]).status).toBe(0)
    expect([path, rejects].map(latin1)).toEqual(['a\n', 'earlier\n\xff\n'])
  })

  test('still fails at a character that the output lacks', () => {
    expect(fgetwln(['convert', '-t', 'ascii', '--rejects', newPath()], 'é\n').status).toBe(1)
  })
})
