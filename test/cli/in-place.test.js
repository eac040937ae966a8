import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test, vi } from 'vitest'
import { hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { CLI, fgetwln, PATIENCE, startNode } from '../support/processes.js'

const { newPath } = useFolder()
const isWindows = process.platform === 'win32'

const JAPANESE = '// 注文の一覧を読み込んで、合計の金額を計算します。\r\nint 合計 = 0;\r\n'
const RUSSIAN = '# Эта программа читает список заказов и считает общую сумму.\n'
const FRENCH = 'Le café était très animé, et les élèves déjeunaient à côté.\n'
const MIXED = Buffer.concat([iconv.encode(FRENCH.repeat(2000), 'cp1252'), Buffer.from('Müller\n')])

function tree(files) {
  const root = newPath()
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true })
    fs.writeFileSync(join(root, name), content)
  }
  const paths = () =>
    fs.readdirSync(root, { recursive: true }).filter((name) => fs.lstatSync(join(root, name)).isFile())
  return {
    root,
    run: (...args) => fgetwln(['convert', '--in-place', ...args], undefined, { cwd: root }),
    read: (name) => fs.readFileSync(join(root, name)),
    /** What shows that no file has been touched, and that none has been added. */
    stamps: (names = paths()) =>
      names.map((name) => {
        const { ino, mtimeMs } = fs.statSync(join(root, name))
        return [name, ino, mtimeMs]
      }),
  }
}

test('converts a folder, each file by its own guess, and goes on after a failure', () => {
  const left = {
    'bad.txt': hex('efbbbf 61 ff 0a'),
    'done.txt': FRENCH,
    'empty.txt': '',
    'plain.c': 'int main;\r\n',
    'logo.png': hex('89504e470d0a1a0a 0000'),
    'old.txt.gz': gzipSync(FRENCH),
    'setup.sh': Buffer.concat([Buffer.from('echo\n'.repeat(5000)), hex('e9 00 01')]),
    '.git/COMMIT_EDITMSG': iconv.encode(FRENCH, 'latin1'),
  }
  const { run, read, stamps } = tree({
    ...left,
    'src/a.c': iconv.encode(JAPANESE, 'cp932'),
    'src/deep/b.py': iconv.encode(RUSSIAN, 'koi8-r'),
    'wide.txt': iconv.encode(FRENCH, 'utf-16'),
  })
  const before = stamps(Object.keys(left))
  const { status, out, err } = run('-f', 'auto', '-r', '.')
  expect([status, out]).toEqual([1, ''])
  expect(err).toMatch(/bad\.txt:1:2: invalid UTF-8/)
  expect(err).toMatch(/: 10 files: 3 converted, 3 unchanged, 3 binary, 0 in doubt, 1 failed\n$/)
  expect(['src/a.c', 'src/deep/b.py', 'wide.txt'].map(read).map(String)).toEqual([JAPANESE, RUSSIAN, FRENCH])
  expect(stamps(Object.keys(left))).toEqual(before)

  const after = stamps()
  expect(run('-f', 'auto', '-r', '.').err).toMatch(/0 converted, 6 unchanged/)
  expect(stamps()).toEqual(after)
})

test.each([
  ['latin1', 'utf-8', FRENCH, 0],
  ['latin1', 'utf-8', 'é', 0],
  ['cp932', 'utf-8', JAPANESE, 0],
  ['latin1', 'utf-16', FRENCH, 0],
  ['latin1', 'utf-16le', FRENCH],
  ['utf-16le', 'utf-8', 'plain text\nof two lines\n', 0],
  ['cp932', 'euc-jp', JAPANESE],
  ['cp1251', 'koi8-r', RUSSIAN],
  ['utf-8', 'latin1//IGNORE', FRENCH],
])('a second run from %s to %s does not convert again', (from, to, text, status) => {
  const { run, read, stamps } = tree({ a: iconv.encode(text, from) })
  expect(run('-f', from, '-t', to, 'a').status).toBe(0)
  expect(read('a')).toEqual(iconv.encode(text, to.split('//')[0]))
  const after = stamps()
  const again = run('-f', from, '-t', to, 'a')
  expect([again.status, again.err]).toEqual([status ?? again.status, expect.stringMatching(/0 converted.* 0 failed/)])
  expect(stamps()).toEqual(after)
})

test.each([
  ['whose guess drew a warning', hex('e4 f6 0a'), ['-f', 'auto'], /WARN_UNSURE.*not replaced/s],
  ['that drew one under a label', hex('93 61 94 e9 0a'), ['-f', 'iso-8859-1'], /WARN_C1.*not replaced/s],
  ['that is UTF-8 under another label', FRENCH, ['-f', 'latin1', '-t', 'utf-16'], /looks like UTF-8/],
  ['of Japanese among Western ones', iconv.encode(JAPANESE, 'euc-jp'), ['-f', 'cp1252'], /looks like EUC-JP/],
  ['in another Cyrillic code page', iconv.encode(RUSSIAN, 'koi8-r'), ['-f', 'cp1251'], /looks like KOI8-R/],
  ['in EBCDIC', hex('c885939396 40 a696999384 15'), ['-f', 'cp1252'], /looks like IBM/],
  ['with a late line in UTF-8', MIXED, ['-f', 'cp1252'], /lines in UTF-8.*--fallback windows-1252/],
  ['with any warning under --strict', hex('e9 0a 1a'), ['-f', 'cp1252', '--strict'], /1 in doubt/],
  ['with a character that the output lacks', 'a\n€\n', ['-t', 'latin1'], /a:2:1: .*cannot encode.*1 failed/s],
])('a file %s stays', (_, content, flags, message) => {
  const { run, stamps } = tree({ a: content })
  const before = stamps()
  expect(run(...flags, 'a')).toMatchObject({ status: 1, err: expect.stringMatching(message) })
  expect(stamps()).toEqual(before)
})

test('a file that is in the wanted encoding keeps its duplicate codes, and a named binary one is passed over', () => {
  const { run, stamps } = tree({ a: hex('8790 ed40 0a'), b: gzipSync('a') })
  const before = stamps()
  const { status, err } = run('-f', 'cp932', '-t', 'cp932', 'a', 'b')
  expect([status, err]).toEqual([0, expect.stringMatching(/b: passed over.*\n.*1 unchanged, 1 binary/)])
  expect(stamps()).toEqual(before)
})

test('a BOM and line ends go as they do without --in-place, and -s says nothing', () => {
  const { run, read } = tree({ a: '\ufeffa\r\n', b: 'b\n' })
  expect(run('--eol', 'lf', '-s', 'a', 'b')).toMatchObject({ status: 0, err: '' })
  expect(run('--bom', '--verbose', 'b').err).toMatch(/^b:\n/)
  expect(['a', 'b'].map(read).map(String)).toEqual(['a\n', '\ufeffb\n'])
})

test('the remedy for a mixed file converts it', () => {
  const { run, read } = tree({ a: MIXED })
  expect(run('-f', 'utf-8', '--fallback', 'windows-1252', 'a').status).toBe(0)
  expect(String(read('a'))).toBe(`${FRENCH.repeat(2000)}Müller\n`)
})

test('a file that is in the wanted encoding still gets the line ends and the BOM, once', () => {
  const { run, read } = tree({ old: hex('e9 0d0a'), new: 'é\r\n' })
  for (const count of [2, 0])
    expect(run('-f', 'cp1252', '--eol', 'lf', '--bom', '-r', '.').err).toContain(`${count} converted`)
  expect(['old', 'new'].map(read).map(String)).toEqual(['\ufeffé\n', '\ufeffé\n'])
})

test('a declaration that the conversion has made false is pointed out', () => {
  const { run } = tree({ a: iconv.encode(`<?xml version="1.0" encoding="ISO-8859-1"?>\n${FRENCH}`, 'latin1') })
  expect(run('-f', 'latin1', 'a')).toMatchObject({
    status: 0,
    err: expect.stringContaining('still declares ISO-8859-1'),
  })
})

test('--rejects ends the last line of an earlier run before it adds to it', () => {
  const { run, read } = tree({ a: hex('610a e3'), b: hex('610a 8182') })
  for (const name of 'ab') run('--rejects', 'bad', name)
  expect(read('bad').toString('hex')).toBe('e30a8182')
})

test.each([
  [[], /needs files/],
  [['-r'], /needs files/],
  [['-'], /standard input/],
  [['-o', 'b', 'a'], /cannot be used with/],
  [['-z', 'a'], /cannot be used with/],
  [['.'], /is a directory; -r/],
  [['missing'], /ENOENT.*1 failed/s],
])('%j is refused', (args, message) => {
  const { run, stamps } = tree({ a: hex('e9') })
  const before = stamps()
  expect(run('-f', 'latin1', ...args)).toMatchObject({ status: 2, err: expect.stringMatching(message) })
  expect(stamps()).toEqual(before)
})

test('--rejects gathers the damaged lines of all files, is no input, and loses none in a later run', () => {
  const { run, read } = tree({ a: hex('82a0 0a ff 0a'), b: hex('fe 0d0a 61') })
  for (let time = 0; time < 2; time++) expect(run('-f', 'cp932', '--rejects', 'bad', '-r', '.').status).toBe(0)
  expect([String(read('a')), String(read('b')), read('bad').toString('hex')]).toEqual(['あ\n', 'a', 'ff0afe0d0a'])
})

describe.skipIf(isWindows)('on a system with links and signals', () => {
  // A second conversion would move each byte again, and nothing in the text would show that.
  const flags = ['-f', 'cp437', '-t', 'cp1252']

  test('a file is converted once, however it is named, and a link stays one', () => {
    const { root, run, read } = tree({ 'd/a': hex('82'), outside: hex('82') })
    fs.chmodSync(join(root, 'd/a'), 0o751)
    fs.symlinkSync('d/a', join(root, 'link'))
    fs.symlinkSync('../outside', join(root, 'd/out'))
    expect(run(...flags, '-r', 'link', 'd/a', './d/../d/a', 'd').err).toMatch(/: 1 file: 1 converted/)
    expect(['d/a', 'outside'].map(read)).toEqual([Buffer.of(0xe9), Buffer.of(0x82)])
    expect([fs.readlinkSync(join(root, 'link')), fs.statSync(join(root, 'd/a')).mode & 0o777]).toEqual(['d/a', 0o751])
  })

  test('each hard link is converted once, and the user is told that they have parted', () => {
    const { root, run, read } = tree({ a: hex('82') })
    fs.linkSync(join(root, 'a'), join(root, 'b'))
    expect(run(...flags, '-r', '.').err).toMatch(/a: its other hard links keep the old text\n.*2 converted/)
    expect(['a', 'b'].map(read)).toEqual([Buffer.of(0xe9), Buffer.of(0xe9)])
  })

  test.skipIf(process.getuid?.() === 0)('a read-only file fails, unless it needs no change', () => {
    const { root, run, read } = tree({ a: hex('82'), b: 'b', c: hex('82') })
    for (const name of 'ab') fs.chmodSync(join(root, name), 0o444)
    expect(run(...flags, '-r', '.')).toMatchObject({
      status: 2,
      err: expect.stringMatching(/1 converted, 1 unchanged.*1 failed/),
    })
    expect(read('a')).toEqual(Buffer.of(0x82))
  })

  test.each([
    ['an interrupt', ({ child }) => child.kill('SIGINT'), 'SIGINT', ''],
    ['another writer', (_, path) => fs.appendFileSync(path, 'more\n'), 2, 'more\n'],
  ])('%s leaves the old file, and no other', async (_, disturb, ending, added) => {
    const old = Buffer.alloc(60_000_000, iconv.encode(FRENCH, 'cp1252'))
    const { root, read } = tree({ a: old })
    const run = startNode([CLI, 'convert', '--in-place', '-f', 'cp1252', 'a'], { cwd: root })
    await vi.waitFor(() => expect(fs.readdirSync(root)).toHaveLength(2), { ...PATIENCE, interval: 1 })
    disturb(run, join(root, 'a'))
    expect([await run.ended, fs.readdirSync(root)]).toEqual([ending, ['a']])
    expect(read('a').equals(Buffer.concat([old, Buffer.from(added)]))).toBe(true)
  })
})
