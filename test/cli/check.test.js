import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { sep } from 'node:path'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { hex } from '../support/chunks.js'
import { canMakeLinks, useFolder } from '../support/files.js'
import { fgetwln, isWindows } from '../support/processes.js'
import { onTerminal } from '../support/terminal.js'

const { newFile, newPath } = useFolder()
const latin1 = (text) => Buffer.from(text, 'latin1')

test('a clean file gives no output and status 0', () => {
  expect(fgetwln(['check', newFile('é\n'), '-'], '')).toMatchObject({ status: 0, out: '', err: '' })
})

test('lists every bad sequence with its place, its bytes and a snippet whose controls are escaped', () => {
  const path = newFile(latin1('ok\nab\xffc\td\xfe\x1b[0m\r\nn\xe3\x81'))
  const { status, out, err } = fgetwln(['check', path])
  expect(out.replaceAll(path, 'f').split('\n')).toEqual([
    'f:2:3: invalid UTF-8 sequence FF at byte 5: ab<FF>c\\td<FE>\\x1B[0m',
    'f:2:7: invalid UTF-8 sequence FE at byte 9: ab<FF>c\\td<FE>\\x1B[0m',
    'f:3:2: incomplete UTF-8 sequence E3 81 at byte 17: the input ends inside a character: n<E3 81>',
    '',
  ])
  expect([status, err]).toEqual([1, expect.stringContaining('3 bad sequences')])
})

test('the snippet of a long line is short', () => {
  const { out } = fgetwln(['check'], latin1(`${'a'.repeat(100_000)}\xff${'b'.repeat(1000)}\n`))
  expect(out).toBe(
    `<stdin>:1:100001: invalid UTF-8 sequence FF at byte 100000: …${'a'.repeat(30)}<FF>${'b'.repeat(26)}…\n`,
  )
})

test('the snippet is read in the shift state of the error', () => {
  expect(fgetwln(['check', '-e', 'iso-2022-jp'], hex('1b2442 2422 ff 2424 0a')).out).toMatch(/: あ<FF>い\n$/)
})

test('--json gives one object a line', () => {
  const { out } = fgetwln(['check', '--json', '--max-line-bytes', '9'], latin1('a\xffb\n0123456789\n'))
  expect(out.trimEnd().split('\n').map(JSON.parse)).toEqual([
    {
      path: '<stdin>',
      code: 'EILSEQ',
      line: 1,
      column: 2,
      offset: 1,
      encoding: 'UTF-8',
      bytes: 'FF',
      incomplete: false,
      snippet: 'a<FF>b',
      message: '<stdin>:1:2: invalid UTF-8 sequence FF at byte 1',
    },
    { path: '<stdin>', code: 'EOVERFLOW', message: expect.stringContaining('<stdin>:2:') },
  ])
})

test('--max-errors counts over all files', () => {
  const path = newFile(hex('ff 0a ff 0a'))
  const { status, out, err } = fgetwln(['check', '--max-errors', '3', path, path, path])
  expect([status, out.split('\n').length - 1, err]).toEqual([
    1,
    3,
    expect.stringContaining('stopped at --max-errors 3'),
  ])
})

test('a file of nothing but bad bytes is listed to its end', () => {
  const { out } = fgetwln(['check'], Buffer.alloc(2000, 0xff))
  expect(out.split('\n').at(-2)).toContain('<stdin>:1:2000: ')
})

test('what a fallback reads is no error', () => {
  expect(fgetwln(['check', '--fallback', 'cp1252'], hex('e9 20 81')).out).toMatch(/^<stdin>:1:3: .* 81 .*é <81>\n$/)
})

test('a missing file gives status 2, and the other files are still checked', () => {
  expect(fgetwln(['check', newPath(), newFile(hex('ff'))])).toMatchObject({
    status: 2,
    out: expect.stringContaining(':1:1:'),
  })
})

test('one stray FF in ASCII is not put down to a code page', () => {
  expect(fgetwln(['check'], latin1('hello \xff world\n')).err).toMatch(/1 bad sequence; the input has a stray byte/)
})

describe('warnings', () => {
  const codesOf = (err) => err.match(/WARN_\w+/g)

  test('each sign in valid UTF-8 or UTF-16 is shown, and leaves the status at 0', () => {
    const inputs = [
      Buffer.concat([hex('fffe 7300 0d00 0a00'), latin1('step one\r\nstep two\r\n')]),
      Buffer.concat([latin1('build/\r\ndist/\r\n'), Buffer.from('a.log\r\nb.log\r\n', 'utf16le')]),
      ...['\ufeffa\n\ufeffb\n', 'a,b\r\n1,2\r\n\x1a', 'a\r\r\nb\r\r\n', 'a\n\0\0\0\0'],
    ]
    const { status, out, err } = fgetwln(['check', ...inputs.map((input) => newFile(input))])
    expect([status, out]).toEqual([0, ''])
    expect(codesOf(err)).toEqual([...Array(2).fill('WARN_MIXED_WIDTH'), ...Array(4).fill('WARN_UNTIDY')])
  })

  test.each([
    ['latin1', ['Zoë Müller\n', hex('49 74 92 73 20 80 35')], ['WARN_LOOKS_UTF8', 'WARN_C1']],
    ['ibm037', [hex('000d0000 c1d3d7c8c140f0f0f1 000d0000 c2c5e3c14040f0f0f2')], ['WARN_RECORDS']],
  ])('a wrong -e %s gives status 1 under --strict', (label, inputs, codes) => {
    const { status, err } = fgetwln(['check', '--strict', '-e', label, ...inputs.map((input) => newFile(input))])
    expect([status, codesOf(err), err.includes('twice')]).toEqual([1, codes, false])
  })

  test('UTF-8 that was encoded twice is named with its line, and the advice mends it', () => {
    const garbled = `${'plain\n'.repeat(20_000)}cafÃ© crÃ¨me\n`
    const { status, err } = fgetwln(['check', '--strict'], garbled)
    expect([status, err]).toEqual([1, expect.stringMatching(/^.*line 20001 .*twice: "cafÃ©" is "café".*\n$/)])
    const [, advice] = /`fgetwln (.*)`/.exec(err)
    expect(fgetwln(advice.split(' '), garbled).out.slice(-11)).toBe('café crème\n')
  })
})

describe('-r', () => {
  const tree = newPath('tree')
  mkdirSync(`${tree}/sub`, { recursive: true })
  const files = {
    b: hex('ff'),
    'sub/\x7f[2J\u009b': hex('fe'),
    '-': hex('fd'),
    zeros: Buffer.alloc(99),
    'c.gz': gzipSync(hex('fc')),
  }
  for (const [name, content] of Object.entries(files)) writeFileSync(`${tree}/${name}`, content)
  if (canMakeLinks) symlinkSync(tree, `${tree}/loop`)
  const native = (paths) => paths.map((path) => path.replaceAll('/', sep))

  test('takes the text files in order, follows no link, and prints names as plain text', () => {
    const { status, out, err } = fgetwln(['check', '-r'], '', { cwd: tree })
    expect([status, out.match(/^.*(?=:1:1)/gm)]).toEqual([1, native(['./-', './b', './sub/\\x7F[2J\\x9B'])])
    expect(err).toMatch(/^[ -~\n]*passed over 2 binary files\n$/)
  })

  test('takes gzip with -z, and --json keeps a name exact without a control in its output', () => {
    const { out } = fgetwln(['check', '-rz', '--json', tree + sep])
    const paths = out
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).path.slice(tree.length + 1))
    expect([paths, out]).toEqual([native(['-', 'b', 'c.gz', 'sub/\x7f[2J\u009b']), expect.stringMatching(/^[ -~\n]*$/)])
  })
})

// Windows writes to a console by other means, so a pipe cannot pass for one. test/integration/wine/ has a real one.
describe.skipIf(isWindows)('on a terminal', () => {
  const japanese = iconv.encode('本日は晴天なり。\n'.repeat(100), 'sjis')

  test('the hint comes first, and a summary after a screenful', () => {
    const { status, out, err } = onTerminal(['check'], japanese, { NO_COLOR: '1' })
    expect([status, out.match(/\n/g).length, out.includes('\x1b')]).toEqual([1, 18, false])
    // On a busy machine, progress is shown and erased in between.
    const kept = err.replace(/\r?.\[K<stdin>: [\d.]+ MiB\r?.\[K/g, '')
    expect(kept).toMatch(/try -e shift_jis\n.*: \d+ bad sequences in 100 lines; \d+ not shown.*\n$/)
  })

  test('the place and the bad bytes are coloured, and --max-errors lists as many as it says', () => {
    const { out } = onTerminal(['check', '--max-errors', '30'], latin1('<AB>\xff\n'.repeat(40)))
    const lines = out.trimEnd().split('\n')
    expect([lines.length, lines[0]]).toEqual([
      30,
      '\x1b[36m<stdin>:1:5:\x1b[39m invalid UTF-8 sequence FF at byte 4: <AB>\x1b[31m<FF>\x1b[39m',
    ])
  })
})
