import { spawnSync } from 'node:child_process'
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { devNull } from 'node:os'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test, vi } from 'vitest'
import { hex, toHex } from '../support/chunks.js'
import { canMakeLinks, useFolder } from '../support/files.js'
import { CLI, fgetwln, isWindows, PATIENCE, startNode } from '../support/processes.js'

const { newFile, newPath } = useFolder()
const convert = (args, input) => fgetwln(['convert', ...args], input)

test.each([
  ['keeps line ends', '-f cp1252 -t utf-8', '80 0d0a 61 0d 62 0a 63', 'e282ac 0d0a 61 0d 62 0a 63'],
  ['takes long flags', '--from-code=latin1 --to-code=utf-16be', 'e9', '00e9'],
  ['takes joined flags', '-csflatin1 -tascii', '61 e9 62', '61 62'],
  ['--eol lf', '--eol lf', '61 0d0a 62 0d 63', '61 0a 62 0a 63'],
  ['--eol crlf', '--eol crlf', '61 0d0a 62 0a', '61 0d0a 62 0d0a'],
  ['--eol changes NEL in EBCDIC', '-f ibm037 --eol lf', 'c8 15 c9 25', '48 0a 49 0a'],
  ['--eol nel', '-t ibm037 --eol nel', '48 0d0a 49 0a', 'c8 15 c9 15'],
  ['--eol ends each record', '-f ibm037 --record-length 2 --eol lf', 'c8c9 d6d2', '4849 0a 4f4b 0a'],
  ['--bom', '--bom -t utf-16be', '61', 'feff 0061'],
  ['--bom writes no second mark', '--bom', 'efbbbf 61', 'efbbbf 61'],
  ['utf-16 has a mark, as in iconv', '-t utf-16', '61', 'fffe 6100'],
  ['a mark is dropped', '-t latin1', 'fffe e900', 'e9'],
  ['--keep-bom', '--keep-bom -t utf-16le', 'efbbbf 61', 'fffe 6100'],
  ['ends in the initial shift state', '-t iso-2022-jp', 'e38182', '1b2442 2422 1b2842'],
  ['-c leaves out both kinds of fault', '-c -t latin1', '61 ff e282ac 62', '61 62'],
  ['//IGNORE', '-t ISO-8859-1//IGNORE', '61 ff e282ac 62', '61 62'],
  ['an empty suffix', '-f UTF-8// -t ASCII//', '61', '61'],
  ['replace', '--on-invalid replace -t latin1', '61 ff e282ac', '61 3f 3f'],
  ['skip-line', '--on-invalid skip-line -t latin1', '61 0a ff 0a e282ac 0a 62 0a c3a9', '61 0a 62 0a e9'],
  ['escape', '--on-invalid escape -t latin1', 'c3a9 ff', 'e9 ff'],
  ['--fallback', '--fallback cp1252', 'c3a9 e9', 'c3a9 c3a9'],
  ['writes equivalents', '-f ibm939 -t cp932', '0e 4260 0f b2', '817c 5c'],
  ['so -c loses no sign', '-c -t cp932', 'e28892 35 e3818b e38299', '817c 35 82aa'],
  ['//TRANSLIT', '-t ascii//TRANSLIT', 'e2809c c3a9 e282ac', '22 65 455552'],
  ['utf-8-sig has a BOM', '-t utf-8-sig', '61', 'efbbbf 61'],
  ['CR NEL is one line end', '-f ibm1047 --eol lf', 'c1 0d15 c2 0d15', '41 0a 42 0a'],
  ['--tidy', '--tidy --eol lf', '61 0d0d0a efbbbf 62 0d0d0a 1a', '61 0a 62 0a'],
  ['variable records become lines', '-f ibm037 --record-format V', '00050000 c1 00040000', '41 0a 0a'],
  ['--to-record-length', '-t ibm939 --to-record-length 5', '41 0d0a e697a5', 'c140404040 0e45620f40'],
  ['--to-record-format', '--record-length 1 --to-record-format VB', '41 42', '000e0000 00050000 41 00050000 42'],
])('%s', (_, args, input, output) => {
  const { status, bytes } = convert(args.split(' '), hex(input))
  expect([status, toHex(bytes)]).toEqual([0, toHex(hex(output))])
})

test('a large input, with one very long line, agrees with iconv-lite', () => {
  const text = `${'日本語 text\r\n'.repeat(60_000)}${'表ソ'.repeat(400_000)}\n`
  const { bytes } = convert(['-f', 'sjis', '-t', 'euc-jp'], iconv.encode(text, 'sjis'))
  expect(bytes.equals(iconv.encode(text, 'euc-jp'))).toBe(true)
})

test('a combining sequence is kept whole where a long line is cut', () => {
  const { bytes } = convert(['-t', 'cp932'], 'aか\u3099'.repeat(100_000))
  expect(bytes.equals(iconv.encode('aが'.repeat(100_000), 'cp932'))).toBe(true)
})

test('several files make one text, with one mark', () => {
  expect(toHex(convert(['-t', 'utf-16', newFile('a'), newFile('\ufeffb')]).bytes)).toBe('fffe61006200')
})

describe('an error names the file, line, column and character, and all before it is written', () => {
  test.each([
    ['in a later block', `${'line\r\n'.repeat(100_000)}ab€c`, '100001:3'],
    ['far into a long line', `one\n${'é'.repeat(400_000)}€`, '2:400001'],
  ])('%s', (_, text, place) => {
    const path = newFile(text)
    const { status, bytes, err } = convert(['-t', 'latin1', path])
    expect(err).toContain(`${path}:${place}: ISO-8859-1 cannot encode '€' (U+20AC)`)
    expect([status, bytes.toString('latin1') === text.split('€')[0]]).toEqual([1, true])
  })

  test('and the advice has the least lossy remedy first', () => {
    expect(convert(['-t', 'cp932', '--exact'], '−5').err).toMatch(/:1:1: .*; without --exact, convert writes it/)
    expect(convert(['-t', 'ascii'], '€').err).toMatch(/\/\/TRANSLIT .*--on-invalid replace .* -c /s)
  })

  test('for a line that is too long for its record', () => {
    const message = expect.stringMatching(/<stdin>:2: .* 3 bytes long/)
    expect(convert(['--to-record-length', '2'], 'a\nabc\n')).toMatchObject({ status: 1, out: 'a ', err: message })
  })

  test('after a NEL', () => {
    expect(convert(['-f', 'ibm1140', '-t', 'latin1'], hex('c1 15 c1 15 c1 9f')).err).toContain('<stdin>:3:2:')
  })

  test('for a bad sequence', () => {
    const result = convert([], hex('6f6b0a 6162ff63'))
    expect(result).toMatchObject({
      status: 1,
      out: 'ok\nab',
      err: expect.stringContaining('<stdin>:2:3: invalid UTF-8'),
    })
  })
})

test.each([
  ['-t ascii//IGNORE//translit --exact', /\/\/TRANSLIT cannot be used with --exact/],
  ['-t ascii//IGNOR', /\/\/IGNOR is unknown/],
  ['-t nope', /unknown encoding "nope"/],
  ['-t latin1 --bom', /ISO-8859-1 has none/],
  ['--eol cr', /lf, crlf/],
])('%s is refused', (args, message) => {
  expect(convert(args.split(' '), 'a')).toMatchObject({ status: 2, out: '', err: expect.stringMatching(message) })
})

test('-l lists one label a line', () => {
  expect(convert(['-l']).out.split('\n')).toEqual(expect.arrayContaining(['UTF-8', 'Shift_JIS', 'sjis', 'IBM037']))
})

describe('-o', () => {
  function folderWith(content) {
    const folder = newPath()
    mkdirSync(folder)
    writeFileSync(join(folder, 'file'), content)
    return { folder, path: join(folder, 'file') }
  }

  test('converts a file onto itself, and keeps its mode', () => {
    const { folder, path } = folderWith(Buffer.alloc(1_000_000, 0xe9))
    chmodSync(path, 0o640)
    const { mode } = statSync(path)
    expect(convert(['-f', 'latin1', '-o', path, path])).toMatchObject({ status: 0, out: '', err: '' })
    expect(readFileSync(path, 'utf8') === 'é'.repeat(1_000_000)).toBe(true)
    expect([statSync(path).mode, readdirSync(folder)]).toEqual([mode, ['file']])
  })

  test('a failure leaves the old file whole, and no other', () => {
    const { folder, path } = folderWith('old')
    expect(convert(['-o', path], Buffer.concat([Buffer.alloc(500_000, 'a\n'), hex('ff')])).status).toBe(1)
    expect(convert(['-o', path, newFile('fine'), newPath()]).status).toBe(2)
    expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['old', ['file']])
  })

  // On Windows, `kill` ends a process with no signal. test/integration/wine/ presses Ctrl-C.
  test.skipIf(isWindows)('so does a signal', async () => {
    const { folder, path } = folderWith('old')
    const run = startNode([CLI, 'convert', '-o', path])
    await vi.waitFor(() => expect(readdirSync(folder)).toHaveLength(2), PATIENCE)
    run.child.kill('SIGTERM')
    expect([await run.ended, readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['SIGTERM', 'old', ['file']])
  })

  test.skipIf(isWindows)('also one that comes with the end of the input, as Ctrl-C on a pipeline does', async () => {
    const { folder, path } = folderWith('old')
    const run = startNode([CLI, 'convert', '-o', path])
    run.child.stdin.write('new\n')
    const sizes = () => readdirSync(folder).map((name) => statSync(join(folder, name)).size)
    await vi.waitFor(() => expect(sizes()).toContain(4), PATIENCE)
    // While it is stopped, both get there.
    run.child.kill('SIGSTOP')
    await new Promise((resolve) => run.child.stdin.end(resolve))
    run.child.kill('SIGINT')
    run.child.kill('SIGCONT')
    expect([await run.ended, readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['SIGINT', 'old', ['file']])
  })

  test('so does a warning under --strict', () => {
    const { path } = folderWith('old')
    const err = expect.stringMatching(/warning: <stdin>:2: '镕' .*WARN_BEYOND_LABEL/)
    expect(convert(['-t', 'gb2312', '-o', path, '--strict'], 'a\n镕')).toMatchObject({ status: 1, err })
    expect(readFileSync(path, 'utf8')).toBe('old')
    expect(convert(['-t', 'gb2312', '-o', path], 'a\n镕')).toMatchObject({ status: 0, err })
    expect(readFileSync(path, 'hex')).toBe('610ae946')
  })

  test.skipIf(process.platform !== 'linux')('refuses a name that is not UTF-8', () => {
    const { folder } = folderWith('old')
    const script = String.raw`exec "$0" "$1" convert -o "$(printf 'caf\351')"`
    const { status, stderr } = spawnSync('/bin/sh', ['-c', script, process.execPath, CLI], { cwd: folder, input: 'a' })
    expect([status, String(stderr), readdirSync(folder)]).toEqual([
      2,
      expect.stringContaining('not valid UTF-8'),
      ['file'],
    ])
  })

  test.runIf(canMakeLinks)('writes through a symbolic link', () => {
    const { folder, path } = folderWith('old')
    symlinkSync('file', join(folder, 'link'))
    expect(convert(['-o', join(folder, 'link')], 'new').status).toBe(0)
    expect([readFileSync(path, 'utf8'), lstatSync(join(folder, 'link')).isSymbolicLink()]).toEqual(['new', true])
  })

  test('writes straight to a device', () => {
    expect([convert(['-o', devNull], 'a').status, statSync(devNull).isCharacterDevice()]).toEqual([0, true])
  })

  test('does not replace an archive with its bytes read as text', () => {
    const path = newFile(gzipSync('a\n'))
    expect(convert(['-f', 'latin1', '-o', path, path]).err).toContain('not converted in place')
    expect(convert(['-z', '-o', path, path]).status).toBe(0)
    expect(readFileSync(path, 'utf8')).toBe('a\n')
  })

  test('names an output that cannot be written', () => {
    const path = join(newPath(), 'out')
    expect(convert(['-o', path], 'a')).toMatchObject({
      status: 2,
      err: expect.stringContaining(`cannot write to ${path}: no such file`),
    })
  })
})

test('--verbose names each file on standard error, as iconv does', () => {
  const path = newFile('a\n')
  expect(fgetwln(['convert', '--verbose', path, '-'], 'b\n')).toMatchObject({ out: 'a\nb\n', err: `${path}:\n-:\n` })
  expect(fgetwln(['convert', '--verbose'], 'b\n').err).toBe('')
})
