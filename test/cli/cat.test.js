import { execFileSync, spawnSync } from 'node:child_process'
import { closeSync, constants, lstatSync, openSync, readFileSync, readSync, symlinkSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test, vi } from 'vitest'
import { hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { CLI, fgetwln, PATIENCE, startNode } from '../support/processes.js'

const { folder, newFile, newPath } = useFolder()
const JAPANESE = '本日は晴天なり。\n明日の天気は曇りのち雨でしょう。\nこれは文字コードを調べるための文章です。\n'
const SHIFT_JIS = iconv.encode(JAPANESE, 'sjis')

test('prints each line of each file, and of standard input, as UTF-8 with LF', () => {
  const result = fgetwln(['cat', '-e', 'shift_jis', newFile(hex('955c 0d0a 835c')), '-'], 'a\rb\n')
  expect(result).toMatchObject({ status: 0, out: '表\nソ\na\nb\n', err: '' })
})

test('says so if a byte order mark overrules the label, but not if the label leaves the order open', () => {
  const overruled = fgetwln(['cat', '-e', 'latin1'], hex('fffe 6100'))
  expect(overruled).toMatchObject({
    status: 0,
    out: 'a\n',
    err: expect.stringMatching(/UTF-16LE.*overrules ISO-8859-1/),
  })
  expect(fgetwln(['cat', '-e', 'utf-16'], hex('feff 0061'))).toMatchObject({ status: 0, out: 'a\n', err: '' })
})

test('tells of a guess that comes late in a read, even if an error follows in that read', () => {
  const bytes = Buffer.concat([Buffer.from('ascii\n'.repeat(5000)), ...Array(250).fill(SHIFT_JIS), hex('ff0a')])
  const result = fgetwln(['cat', '-e', 'auto', newFile(bytes)])
  expect(result).toMatchObject({ status: 1, err: expect.stringMatching(/guessed Shift_JIS.*invalid Shift_JIS/s) })
})

test('does not depend on the locale, or on an odd path', () => {
  const path = newFile(Buffer.from('\ufeffé\r\n', 'utf16le'), '-ü 日本 [1].txt')
  const options = { cwd: folder, env: { ...process.env, LC_ALL: 'C' } }
  expect(fgetwln(['cat', '--', path.slice(folder.length + 1)], '', options)).toMatchObject({ status: 0, out: 'é\n' })
})

test.each([
  [['--on-invalid', 'replace'], '61ff0a62', '61efbfbd0a620a'],
  [['--on-invalid', 'skip-line'], '61ff0a62', '620a'],
  [['--on-invalid', 'escape'], '61ff0a62', '61ff0a620a'],
  [['--fallback', 'cp1252'], 'c3a9 80', 'c3a9e282ac0a'],
  [['--no-bom'], 'efbbbf61', 'efbbbf610a'],
  [['--newline', 'lf,crlf', '--tidy'], '61 0d 62 0d0a 63 0a 1a', '610d620a630a'],
  [['--max-line-bytes', '2', '--on-overflow', 'truncate'], '616263 0a 64', '61620a640a'],
  [['-e', 'ibm037', '--record-format', 'V'], '00060000 c8c9', '48490a'],
  [['--newline', '\\x1e\\n'], '61 1e0a 62 1e', '610a621e0a'],
  [['-e', 'ibm037', '--record-length', '2'], 'c8c9 d6d2', '48490a4f4b0a'],
])('%j', (flags, input, output) => {
  const { status, bytes } = fgetwln(['cat', ...flags], hex(input))
  expect([status, bytes.toString('hex')]).toEqual([0, output])
})

test('says how much damage it went past, unless told to be quiet', () => {
  const args = ['cat', '--on-invalid', 'replace']
  expect(fgetwln(args, hex('ff 0a ff')).err).toBe('fgetwln: <stdin>: went on past 2 bad sequences\n')
  expect(fgetwln([...args, '-q'], hex('ff 0a ff')).err).toBe('')
})

test('bad data gives the good lines, the place, and status 1', () => {
  const path = newFile(hex('6f6b0a 6162ff63640a 6e0a'))
  const { status, out, err } = fgetwln(['cat', path])
  expect([status, out]).toEqual([1, 'ok\n'])
  expect(err).toContain(`${path}:2:3: invalid UTF-8 sequence FF at byte 5`)
})

test('a line that is too long names the flag', () => {
  const { status, err } = fgetwln(['cat', '--max-line-bytes', '1K'], 'a'.repeat(1025))
  expect([status, err]).toEqual([1, expect.stringMatching(/limit of 1024 bytes.*--max-line-bytes/)])
})

test.each([
  [['cat', newPath('missing')], /missing: no such file or directory/],
  [['cat', folder], /is a directory/],
  [['cat', '-e', 'shiftjs'], /unknown encoding "shiftjs"; did you mean "Shift_JIS"/],
  [['cat', '--on-invalid', 'replce'], /'replce' is invalid.*throw, replace, skip-line, escape/],
  [['cat', '--record-length', '0'], /count of bytes/],
  [['cat', '--follow', 'a', 'b'], /take one file/],
  [['cat', '--checkpoint', newPath()], /needs a regular file/],
  [['cta'], /Did you mean cat/],
  [[], /Usage: fgetwln/],
])('%j gives status 2 and the cause', (args, message) => {
  expect(fgetwln(args, '')).toMatchObject({ status: 2, out: '', err: expect.stringMatching(message) })
})

test('goes on to the next file after a failure', () => {
  expect(fgetwln(['cat', newPath(), newFile('a')])).toMatchObject({ status: 2, out: 'a\n' })
})

describe('no silent misreads', () => {
  test.each([
    ['UTF-16 without a mark', Buffer.from('id,name\n', 'utf16le'), 1, /looks like UTF-16LE.*try -e utf-16le/],
    ['ISO 2022', hex('41 0a 1b2442 2422 1b2842 0a'), 0, /byte 2 starts an ISO 2022 escape.*try -e iso-2022-jp\n/],
    ['gzip', gzipSync('text\n'), 1, /this is gzip data/],
    ['zip', hex('504b0304 1400 0000 0800'), 1, /this is zip data/],
    ['another encoding', SHIFT_JIS, 1, /looks like Shift_JIS; try -e shift_jis/],
    [
      'a mixed file',
      Buffer.concat([Buffer.from('café\nnaïve\n'), Buffer.from('déjà vu\n', 'latin1')]),
      1,
      /try --fallback windows-1252/,
    ],
    ['a cut file', Buffer.from(JAPANESE).subarray(0, -2), 1, /cut short/],
  ])('%s is named', (_, input, status, message) => {
    expect(fgetwln(['cat'], input)).toMatchObject({ status, err: expect.stringMatching(message) })
  })

  test('a wrong label is corrected', () => {
    expect(fgetwln(['cat', '-e', 'euc-jp'], SHIFT_JIS).err).toContain('try -e shift_jis')
  })

  test('damage under the right label is called that', () => {
    const input = Buffer.concat([SHIFT_JIS, hex('ff0a'), SHIFT_JIS])
    expect(fgetwln(['cat', '-e', 'sjis'], input).err).toContain('looks like damaged Shift_JIS')
  })

  test('a guess is told, and a certainty is not', () => {
    const guessed = fgetwln(['cat', '-e', 'auto'], SHIFT_JIS)
    expect(guessed).toMatchObject({ status: 0, out: JAPANESE, err: expect.stringContaining('guessed Shift_JIS') })
    expect(fgetwln(['cat', '-e', 'auto'], JAPANESE)).toMatchObject({ status: 0, out: JAPANESE, err: '' })
  })

  test('colour codes cause no warning', () => {
    expect(fgetwln(['cat'], '\x1b[1mbold\x1b(B\x1b[m\n').err).toBe('')
  })
})

describe('a warning', () => {
  const args = ['cat', '-e', 'latin1']
  const input = 'Zoë Müller, café\n'
  const warning = expect.stringMatching(/^fgetwln: warning: <stdin>:1: .*-e utf-8.* \(WARN_LOOKS_UTF8\)\n$/)

  test.each([
    [[], 0, warning],
    [['--strict'], 1, warning],
    [['--strict', '-q'], 1, ''],
  ])('with %j gives status %i, and changes no line', (flags, status, err) => {
    expect(fgetwln([...args, ...flags], input)).toMatchObject({
      status,
      err,
      out: Buffer.from(input).toString('latin1'),
    })
  })
})

test('a cut archive gives its good lines and status 1', () => {
  const result = fgetwln(['cat', '-z'], gzipSync('a\nhal').subarray(0, -1))
  expect(result).toMatchObject({ status: 1, out: 'a\n', err: expect.stringContaining('cut short') })
})

test('the help of a subcommand ends with examples', () => {
  expect(fgetwln(['cat', '--help']).out).toMatch(/--strict.*\nExamples:(\n {2}fgetwln cat .*)+\n$/s)
})

describe.skipIf(process.platform !== 'linux')('files', () => {
  const shell = (script, ...args) =>
    spawnSync('sh', ['-c', script, process.execPath, CLI, ...args], { cwd: folder, encoding: 'utf8' })

  test("a name and a checkpoint's fields stay text", () => {
    const checkpoint = newFile('{"version":1,"offset":0,"line":0,"state":0,"encoding":"\\u001b[2J"}', 'a\u202e\x1b[1m')
    expect(fgetwln(['cat', `${checkpoint}\n`]).err).toMatch(/a\\u\{202E\}\\x1B\[1m\\n: no such file/)
    expect(fgetwln(['cat', '--checkpoint', checkpoint, newFile('')]).err).toContain('encoding \\x1B[2J is')
  })

  test('a name that is not UTF-8 is not taken for the one with U+FFFD, which still works', () => {
    newFile('wrong\n', 'x\ufffd')
    newFile('right\n', 'y\ufffd')
    expect(shell(`"$0" "$1" cat "$(printf 'x\\377')" "$2"`, 'y\ufffd')).toMatchObject({
      status: 2,
      stdout: 'right\n',
      stderr: expect.stringContaining('not valid UTF-8'),
    })
  })

  test('--checkpoint writes through a link, even one to no file yet, and to a device', () => {
    const [link, target, path] = [newPath(), newPath(), newFile('a\n')]
    symlinkSync(target, link)
    expect(fgetwln(['cat', '--checkpoint', link, path]).out).toBe('a\n')
    expect([lstatSync(link).isSymbolicLink(), JSON.parse(readFileSync(target, 'utf8')).line]).toEqual([true, 1])
    const { stdout } = shell('"$0" "$1" cat --checkpoint /dev/fd/3 "$2" 3>&1 >/dev/null | cat', path)
    expect(JSON.parse(stdout).line).toBe(1)
  })

  test('a kill while the pipe is full leaves only whole lines in it', async () => {
    const fifo = newPath()
    execFileSync('mkfifo', [fifo])
    const reading = openSync(fifo, constants.O_RDONLY | constants.O_NONBLOCK)
    const writing = openSync(fifo, 'w')
    const line = `${'x'.repeat(998)}\n`
    const run = startNode([CLI, 'cat', newFile(line.repeat(2000))], { stdio: ['ignore', writing, 'ignore'] })
    closeSync(writing)
    // Past the pipe's 64 KiB, so that a writer of large blocks would be stuck in the middle of one.
    const taken = Buffer.alloc(100_000)
    for (let count = 0; count < taken.length; )
      count += await vi.waitFor(() => readSync(reading, taken, { offset: count }), PATIENCE)
    run.child.kill('SIGKILL')
    await run.ended
    expect((taken.length + readFileSync(reading).length) % line.length).toBe(0)
    closeSync(reading)
  })
})

describe('output', () => {
  test.each(['cat', 'convert'])('a closed pipe ends %s quietly', (command) => {
    const reader = `"${process.execPath}" -e "process.stdin.once('data', () => process.exit())"`
    const status = "process.on('exit',(status)=>console.error('status',status))"
    const writer = `"${process.execPath}" --import "data:text/javascript,${status}" "${CLI}" ${command}`
    const { stderr } = spawnSync(`${writer} "${newFile('line\n'.repeat(500_000))}" | ${reader}`, { shell: true })
    expect(String(stderr)).toBe('status 0\n')
  })

  test.runIf(process.platform === 'linux')('a full disk is an error', () => {
    const full = openSync('/dev/full', 'w')
    const { status, err } = fgetwln(['cat'], 'a\n', { stdio: ['pipe', full, 'pipe'] })
    closeSync(full)
    expect([status, err]).toEqual([2, 'fgetwln: cannot write to standard output: no space left on device (ENOSPC)\n'])
  })

  test('appending a file to itself is refused', () => {
    const path = newFile('a\n')
    const fd = openSync(path, 'a')
    const { status, err } = fgetwln(['cat', path], '', { stdio: ['pipe', fd, 'pipe'] })
    closeSync(fd)
    expect([status, err, readFileSync(path, 'utf8')]).toEqual([2, expect.stringContaining('also the output'), 'a\n'])
  })

  test('a line from a live pipe is printed at once', async () => {
    const run = startNode([CLI, 'cat', '-e', 'auto'])
    run.child.stdin.write('first\n')
    await vi.waitFor(() => expect(run.out).toBe('first\n'), PATIENCE)
    run.child.stdin.end()
    expect(await run.ended).toBe(0)
  })
})

describe('--reverse', () => {
  test('prints the lines of each file from the last to the first', () => {
    const paths = [newFile(Buffer.from('\ufeffa\r\n語\r\nc', 'utf16le')), newFile('d\ne\n')]
    expect(fgetwln(['cat', '--reverse', ...paths])).toMatchObject({ status: 0, out: 'c\n語\na\ne\nd\n', err: '' })
  })

  test('stops at damage with advice, and a checkpoint goes on from there', () => {
    const path = newFile(Buffer.from('é\n'.repeat(99_999).concat('ok\n'), 'latin1'))
    const args = ['cat', '--reverse', '--checkpoint', newPath(), path]
    const { status, out, err } = fgetwln(args)
    expect([status, out]).toEqual([1, 'ok\n'])
    expect(err).toMatch(/: invalid UTF-8 sequence E9 at byte 199996\n.*try -/)
    expect(fgetwln([...args, '--fallback', 'latin1'])).toMatchObject({ status: 0, out: 'é\n'.repeat(99_999) })
  })

  test('refuses a pipe and a followed file', () => {
    expect(fgetwln(['cat', '--reverse'], 'a\n')).toMatchObject({ status: 2, err: expect.stringContaining('a stream') })
    expect(fgetwln(['cat', '--reverse', '-F', newFile('a\n')]).err).toMatch(/--reverse .* with --follow, --once or/)
  })
})

test('a short last record is not blamed on the encoding', () => {
  const { status, err } = fgetwln(['cat', '--record-length', '4'], Buffer.from('aaaab'))
  expect([status, err]).toEqual([1, expect.stringContaining('seems to be cut short')])
})
