import { mkdirSync } from 'node:fs'
import { sep } from 'node:path'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { listEncodings } from '../../src/index.js'
import { hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { fgetwln } from '../support/processes.js'

const { newFile, newPath } = useFolder()
const RUSSIAN = 'Сегодня хорошая погода.\nЗавтра будет дождь и сильный ветер.\n'
const LATE_CZECH = iconv.encode(`Novák\n${'plain text\n'.repeat(30_000)}Dvořák Čeněk\n`, 'cp1250')

test('names the encoding of each file, and says how sure it is', () => {
  const cases = [
    ['plain\n', /^US-ASCII$/],
    [RUSSIAN, /^UTF-8$/],
    [Buffer.concat([Buffer.from(RUSSIAN), hex('ff0a')]), /^UTF-8 \(damaged/],
    [hex('68656c6c6f 20 ff 20 776f726c64 0a'), /^UTF-8 \(damaged/],
    [Buffer.from('\ufeffa', 'utf16le'), /^UTF-16LE$/],
    [iconv.encode(`${'ascii\n'.repeat(50_000)}${RUSSIAN}`, 'koi8-r'), /^KOI8-[RU] \(a guess, confidence 0\.\d\d\)$/],
    [LATE_CZECH, /^windows-1250 /],
    // "中" again and again, and then a character of CNS 11643 plane 3.
    [hex(`${'1b242941 0e 5650 0f 0a'.repeat(10_000)} 1b242b49 1b4f 2121 0a`), /^ISO-2022-CN-EXT$/],
  ]
  const { status, out, err } = fgetwln(['detect', ...cases.map(([input]) => newFile(input))])
  expect([status, err]).toEqual([0, ''])
  expect(out.match(/(?<=: ).*/g)).toEqual(cases.map(([, expected]) => expect.stringMatching(expected)))
})

test('warns where the rest of a stream speaks against the guess, which fails it under --strict', () => {
  const { status, err } = fgetwln(['detect', '--strict'], LATE_CZECH)
  expect([status, err]).toEqual([1, expect.stringMatching(/^.*try -e windows-1250 \(WARN_UNSURE\)\n$/)])
})

test('--candidates narrows the guess', () => {
  const { out } = fgetwln(['detect', '--candidates', 'koi8-r,cp866'], iconv.encode('да\n', 'cp866'))
  expect(out).toMatch(/^<stdin>: IBM866 /)
})

test('-r passes over binary files, and prints a name as plain text', () => {
  mkdirSync(newPath('tree'))
  newFile(Buffer.alloc(100), 'tree/a')
  newFile('é', 'tree/b\u202e')
  const { status, out } = fgetwln(['detect', '-r'], '', { cwd: newPath('tree') })
  expect([status, out]).toEqual([0, `.${sep}b\\u{202E}: UTF-8\n`])
})

test.each(['check', 'detect'])('the help of %s ends with examples', (command) => {
  expect(fgetwln([command, '--help']).out).toMatch(new RegExp(`Examples:\n(  fgetwln ${command} .*\n)+$`))
})

test('detect --json gives one object a line, with null and status 1 for binary data', () => {
  const path = newFile(hex('89504e470d0a1a0a 0000000d 49484452 00000001 00000001 0806000000 1f15c489'))
  const { status, out } = fgetwln(['detect', '--json', '-', path], 'é')
  expect([status, ...out.trimEnd().split('\n').map(JSON.parse)]).toEqual([
    1,
    { path: '<stdin>', encoding: 'UTF-8', confidence: 1, damaged: false },
    { path, encoding: null, confidence: 0, damaged: false },
  ])
})

test('encodings lists every name with its labels', () => {
  const rows = fgetwln(['encodings'])
    .out.trimEnd()
    .split('\n')
    .map((row) => row.split(/ +/))
  expect(rows.map(([name]) => name)).toEqual(listEncodings())
  expect(rows.find(([name]) => name === 'Shift_JIS')).toContain('cp932')
  expect(JSON.parse(fgetwln(['encodings', '--json']).out.split('\n')[0])).toMatchObject({ name: 'UTF-8' })
})
