// Writing where the file already has shifts, a BOM or other writers.
import { appendFileSync, closeSync, openSync, readFileSync, truncateSync, writeSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import {
  EOF,
  fclose,
  fdopen,
  fflush,
  fgetc,
  fgetln,
  fgetpos,
  fgetwc,
  fgetwln,
  fileno,
  fmemopen,
  fopen,
  fpurge,
  fputc,
  fputwc,
  fputws,
  fread,
  fseek,
  fsetencoding,
  fsetpos,
  ftell,
  funopen,
  fwrite,
  SEEK_END,
  setvbuf,
} from '../../src/stdio/index.js'
import { ascii, hex, toHex } from '../support/chunks.js'
import { sink } from '../support/devices.js'
import { useFolder } from '../support/files.js'
import { runScript } from '../support/processes.js'

const { newFile, newPath } = useFolder()
const isLinux = process.platform === 'linux'
const bytesOf = (path) => toHex(readFileSync(path))
const spelled = (text) => toHex(hex(text))

describe('a write in the middle of shifted text', () => {
  const AIUEO = '1b2442 2422 2424 2426 2428 242a 1b2842 0a'

  function afterOneCharacter(act) {
    const path = newFile(hex(AIUEO))
    const fp = fopen(path, 'r+', { encoding: 'iso-2022-jp' })
    fgetwc(fp)
    const result = act(fp)
    expect(fclose(fp)).toBe(0)
    return { result, bytes: bytesOf(path), error: fp.error }
  }

  test.each([
    ['a character that the encoding lacks', (fp) => fputws('€', fp), EOF],
    ['an empty text', (fp) => fputws('', fp), 0],
    ['no bytes', (fp) => fwrite(hex(''), fp), 0],
    ['a purged text', (fp) => fputws('か', fp) || fpurge(fp), 0],
    ['a text that ends in another state', (fp) => fputws('A', fp), EOF],
    ['bytes, which need the initial state', (fp) => fputc(0x41, fp), EOF],
  ])('of %s leaves the file as it was', (_, act, result) => {
    expect(afterOneCharacter(act)).toMatchObject({ result, bytes: spelled(AIUEO) })
  })

  test('replaces a character, and the rest reads as before', () => {
    const { result, bytes } = afterOneCharacter((fp) => [fputws('か', fp), fflush(fp), fgetwln(fp)])
    expect([result, bytes]).toEqual([[0, 0, 'うえお\n'], spelled(AIUEO.replace('2424', '242b'))])
  })

  test('says where and why it is refused', () => {
    const { error } = afterOneCharacter((fp) => fputws('A', fp))
    expect(error).toMatchObject({
      code: 'EILSEQ',
      message: expect.stringMatching(/at byte 5 .* ISO-2022-JP has shift/),
    })
  })

  test('finds the shift state after a plain seek', () => {
    const { result, bytes } = afterOneCharacter((fp) => [
      fseek(fp, 8),
      fputws('か', fp),
      fseek(fp, 9),
      fputws('か', fp),
    ])
    expect([result, bytes]).toEqual([[0, EOF, 0, 0], spelled(AIUEO.replace('2428', '242b'))])
  })

  test('is refused in UTF-7 if its last bits share a byte with the next character', () => {
    const path = newFile('+VttOlFFt-')
    const fp = fopen(path, 'r+', { encoding: 'utf-7' })
    expect([fputws('一', fp), fclose(fp), readFileSync(path, 'latin1')]).toEqual([EOF, 0, '+VttOlFFt-'])
  })
})

test.each([
  ['iso-2022-jp', 'あ', '\x1b$B$"\x1b(Bok\n'],
  ['utf-7', '一', '+TgA-ok\n'],
  ['hz', '啊', '~{0!~}ok\n'],
  ['ibm930', '一', '\x0e\x45\x41\x0fok\n'],
])('in %s, bytes after text come after a return to the initial state', (encoding, text, expected) => {
  for (const write of [(fp) => fwrite(ascii('ok\n'), fp), (fp) => ascii('ok\n').map((byte) => fputc(byte, fp))]) {
    const { fp, written } = sink({ encoding })
    fputws(text, fp)
    write(fp)
    expect([fclose(fp), written()]).toEqual([0, toHex(ascii(expected))])
  }
})

test('fflush leaves no part of a UTF-7 character behind', () => {
  const { fp, text } = sink({ encoding: 'utf-7' })
  expect([fputws('あ', fp), fflush(fp), text(), fclose(fp), text()]).toEqual([0, 0, '+MEI-', 0, '+MEI-'])
})

test('a letter and its combining mark become one code, also from two calls', () => {
  const { fp, written } = sink({ encoding: 'shift_jis-2004' })
  expect([fputwc('か', fp), fputwc('\u309a', fp), fclose(fp), written()]).toEqual(['か', '\u309a', 0, '82f5'])
})

describe.each(['a', 'a+', 'r+'])('in mode %s', (mode) => {
  test.each([
    ['iso-2022-jp', '\x1b$B$"', '\x1b(Bok'],
    ['utf-7', '+MEI', '-ok'],
    ['hz', '~{0!', '~}ok'],
    ['ibm939', '\x0e\x45\x41', '\x0f\x96\x92'],
  ])('text that is added to a file that ends shifted in %s shifts back first', (encoding, before, added) => {
    const path = newFile(ascii(before))
    const fp = fopen(path, mode, { encoding })
    expect([fseek(fp, 0, SEEK_END), fputws('ok', fp), fclose(fp)]).toEqual([0, 0, 0])
    expect(readFileSync(path, 'latin1')).toBe(before + added)
  })
})

describe.each([undefined, 'utf-16', 'utf-16le'])('a BOM of UTF-16BE decides over the encoding %s', (encoding) => {
  const FILE = 'feff 0041 000a 3042 000a'

  test.each([
    ['fgetln', (fp) => fgetln(fp)],
    ['fread', (fp) => fread(new Uint8Array(6), fp)],
    ['fgetc', (fp) => Array.from({ length: 6 }, () => fgetc(fp))],
    ['fseek', (fp) => fseek(fp, 6)],
  ])('after %s', (_, pass) => {
    const fp = fmemopen(hex(FILE), { encoding })
    pass(fp)
    expect([fgetpos(fp).encoding, fgetwln(fp)]).toEqual(['UTF-16BE', 'あ\n'])
  })

  test.each([
    ['a position from before the first read', (fp) => [fgetpos(fp), fgetwln(fp)][0]],
    ['a position from after bytes were written', (fp) => [fwrite(hex('000a'), fp), fgetpos(fp), fgetwln(fp)][1]],
  ])('after %s', (_, mark) => {
    const path = newFile(hex(FILE))
    const fp = fopen(path, 'a+', { encoding })
    expect([fsetpos(fp, mark(fp)), fputws('é', fp), fclose(fp)]).toEqual([0, 0, 0])
    expect(bytesOf(path)).toMatch(/000a00e9$/)
  })

  test.runIf(isLinux)('through a descriptor that only appends', () => {
    const path = newFile(hex(FILE))
    const fp = fdopen(openSync(path, 'a'), 'a', { encoding })
    expect([fputws('é', fp), fclose(fp), bytesOf(path)]).toEqual([0, 0, spelled(`${FILE} 00e9`)])
  })

  test('and stays when the first character is written over', () => {
    const path = newFile(hex(FILE))
    const fp = fopen(path, 'r+', { encoding })
    expect([fputws('é', fp), fclose(fp), bytesOf(path)]).toEqual([0, 0, spelled(FILE.replace('0041', '00e9'))])
  })
})

test('a position keeps an encoding that fsetencoding chose over the BOM, also in another stream', () => {
  const bytes = hex('feff 0041 000a c3a9 0a')
  const [fp, other] = [fmemopen(bytes), fmemopen(bytes)]
  expect([fgetwln(fp), fsetencoding(fp, 'utf-8')]).toEqual(['A\n', 0])
  expect([fsetpos(other, JSON.parse(JSON.stringify(fgetpos(fp)))), fgetwln(other)]).toEqual([0, 'é\n'])
})

describe.each([
  ['fopen', (path, options) => fopen(path, 'a', options)],
  ['a descriptor with O_APPEND', (path, options) => fdopen(openSync(path, 'a'), 'a', options)],
  ['a descriptor without O_APPEND', (path, options) => fdopen(openSync(path, 'r+'), 'a', options)],
])('appending through %s', (_, open) => {
  test("keeps another appender's lines, and ftell counts them", () => {
    const path = newFile('old\n')
    const fp = open(path)
    fputws('one\n', fp)
    appendFileSync(path, 'other\n')
    expect([ftell(fp), fflush(fp), ftell(fp)]).toEqual([14, 0, 14])
    appendFileSync(path, 'again\n')
    expect([fputws('two\n', fp), ftell(fp), fclose(fp)]).toEqual([0, 24, 0])
    expect(readFileSync(path, 'utf8')).toBe('old\nother\none\nagain\ntwo\n')
  })

  test('writes one BOM between two streams, and another once the file has been emptied', () => {
    const path = newFile('')
    const [a, b] = [0, 1].map(() => open(path, { encoding: 'utf-16be', writeBom: true }))
    expect([fputws('a', a), fputws('b', b), fclose(b), fflush(a), bytesOf(path)]).toEqual([0, 0, 0, 0, 'feff00620061'])
    truncateSync(path)
    expect([fputws('c', a), fclose(a), bytesOf(path)]).toEqual([0, 0, 'feff0063'])
  })

  test('leaves the file in the initial state at each flush', () => {
    const path = newFile('')
    const fp = open(path, { encoding: 'iso-2022-jp' })
    expect([fputws('あ', fp), fflush(fp), appendFileSync(path, 'ok'), fputws('い', fp), fclose(fp)].join('')).toBe(
      '0000',
    )
    expect(bytesOf(path)).toBe(spelled('1b2442 2422 1b2842 6f6b 1b2442 2424 1b2842'))
  })
})

test.runIf(isLinux).each(['w', 'a'])('mode %s takes turns with plain writes to the same descriptor', (mode) => {
  const path = newPath()
  const fd = openSync(path, 'w')
  const fp = fdopen(fd, mode)
  for (const round of '12') {
    writeSync(fd, `theirs ${round}\n`)
    expect([fputws(`ours ${round}\n`, fp), fflush(fp)]).toEqual([0, 0])
  }
  expect([ftell(fp), fileno(fp), fclose(fp)]).toEqual([32, fd, 0])
  expect(readFileSync(path, 'utf8')).toBe('theirs 1\nours 1\ntheirs 2\nours 2\n')
})

test.each(['full', 'line', 'none'])("a user's device may keep its bytes under %s buffering", (buffering) => {
  const kept = []
  const fp = funopen({ write: (bytes) => kept.push(bytes.subarray(0, 3)) && Math.min(bytes.length, 3) })
  setvbuf(fp, buffering, 4)
  const reused = ascii('two\n')
  fputws('one\n', fp)
  fwrite(reused, fp)
  fwrite(reused.fill(0x2e), fp)
  expect([fclose(fp), String(Buffer.concat(kept))]).toEqual([0, 'one\ntwo\n....'])
})

describe('the standard streams', () => {
  const start = "import * as io from 'fgetwln/stdio';"

  test('read and write their descriptors, and only stderr is unbuffered', () => {
    const script = `${start}
      io.fsetencoding(io.stdin, 'shift_jis')
      for (let line; (line = io.fgetwln(io.stdin)) !== null; ) io.fputws(line, io.stdout)
      io.fflush(io.stdout)
      io.fputws('never flushed', io.stdout)
      io.fputws([io.stdin, io.stdout, io.stderr].map(io.fileno).join(), io.stderr)
      process.kill(process.pid, 'SIGKILL')`
    expect(runScript(script, [], { input: hex('82a0 0a 82a2') })).toMatchObject({ out: 'あ\nい', err: '0,1,2' })
  })

  test.runIf(isLinux)('take turns with console.log in a file', () => {
    const path = newPath()
    const script = `${start}
      for (const fp of [io.fdopen(1, 'a'), io.stdout]) {
        for (const round of '12') {
          console.log('log ' + round)
          io.fputws('ours ' + round + '\\n', fp)
          io.fflush(fp)
        }
      }`
    const fd = openSync(path, 'w')
    expect(runScript(script, [], { stdio: ['ignore', fd, 'pipe'] })).toMatchObject({ status: 0, err: '' })
    closeSync(fd)
    expect(readFileSync(path, 'utf8')).toBe('log 1\nours 1\nlog 2\nours 2\n'.repeat(2))
  })

  test('are flushed, as a file is, if an exit handler is the first to write', () => {
    const path = newPath()
    const script = `${start} process.on('exit', () => {
      io.fputws('あ', io.fopen(process.argv[1], 'w', { encoding: 'iso-2022-jp' }))
      io.fputws('bye', io.stdout)
    })`
    expect(runScript(script, [path])).toMatchObject({ status: 0, out: 'bye', err: '' })
    expect(bytesOf(path)).toBe('1b244224221b2842')
  })
})

test.each([
  ['line', 'Name? '],
  ['none', 'Name? '],
  ['full', ''],
])('before a read with %s buffering waits, the output that is buffered by line has %j', (buffering, shown) => {
  const { fp, text } = sink()
  let seen
  const input = funopen({
    read() {
      seen = text()
      return 0
    },
  })
  setvbuf(fp, 'line')
  setvbuf(input, buffering)
  fputws('Name? ', fp)
  expect([fgetwln(input), seen, fclose(fp)]).toEqual([null, shown, 0])
})
