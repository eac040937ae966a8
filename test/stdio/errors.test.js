import { describe, expect, test } from 'vitest'
import {
  clearerr,
  feof,
  ferror,
  fgetc,
  fgetln,
  fgetpos,
  fgetwc,
  fgetwln,
  fmemopen,
  fread,
  fseek,
  fsetencoding,
  fsetpos,
  fskipln,
  ftell,
  funopen,
  IllegalSequenceError,
  rewind,
} from '../../src/stdio/index.js'
import { ascii, chunkDevice, failure, hex } from '../support/chunks.js'

/** Lines 2 and 3 lie in one shifted run, and line 2 has a bad byte. */
const SHIFTED = hex('1b2442 2422 0a 2424 ff 2426 0a 2428 1b2842 0a')

describe.each(['withhold', 'return'])("after EILSEQ, with partialLine '%s'", (partialLine) => {
  test.each([true, false])('ten more reads fail the same way and nothing moves (clearerr between: %s)', (clears) => {
    const fp = fmemopen(SHIFTED, { encoding: 'iso-2022-jp', partialLine })
    expect(fgetwln(fp)).toBe('あ\n')
    const { state } = fgetpos(fp)
    expect(state).not.toBe(0)
    expect(fgetwln(fp)).toBe(partialLine === 'return' ? 'い' : null)
    const { error } = fp
    expect(error).toBeInstanceOf(IllegalSequenceError)
    expect(error).toMatchObject({ offset: 8, line: 2, column: 2, state, partial: 'い' })
    for (let retry = 0; retry < 10; retry++) {
      if (clears) clearerr(fp)
      expect([fgetwln(fp), fp.errno, ferror(fp), feof(fp)]).toEqual([null, 'EILSEQ', true, false])
      expect(fp.error).toBe(error)
      expect(fgetpos(fp)).toMatchObject({ offset: partialLine === 'return' ? 8 : 6, state })
    }
  })

  test('fskipln recovers in the middle of a shifted run', () => {
    const fp = fmemopen(SHIFTED, { encoding: 'iso-2022-jp', partialLine })
    while (fgetwln(fp) !== null);
    expect(fskipln(fp)).toEqual(hex(partialLine === 'return' ? 'ff 2426 0a' : '2424 ff 2426 0a'))
    expect([fgetwln(fp), fgetwln(fp), fskipln(fp), feof(fp)]).toEqual(['え\n', null, null, true])
  })

  test('fskipln follows the escapes in the line that it skips', () => {
    const fp = fmemopen(hex('41 ff 1b2442 2422 0a 2424 0a'), { encoding: 'iso-2022-jp', partialLine })
    while (fgetwln(fp) !== null);
    fskipln(fp)
    expect(fgetwln(fp)).toBe('い\n')
  })

  test('fsetencoding reads the same bytes another way', () => {
    const fp = fmemopen(hex('636166 e9 0a'), { partialLine })
    const first = fgetwln(fp) ?? ''
    expect(fsetencoding(fp, 'latin1')).toBe(0)
    expect(first + fgetwln(fp)).toBe('café\n')
  })
})

test('fgetwc stops at a bad sequence, and fgetc steps over it', () => {
  const fp = fmemopen(hex('61 ff 62 0a'))
  expect([fgetwc(fp), fgetwc(fp), fgetwc(fp), ftell(fp), fp.error.column]).toEqual(['a', null, null, 1, 2])
  expect([fgetc(fp), fgetwln(fp), ferror(fp)]).toEqual([0xff, 'b\n', true])
})

test('fskipln hands over a last shift sequence that no text follows', () => {
  const fp = fmemopen(hex('1b2442 2422 0a 1b2842'), { encoding: 'iso-2022-jp' })
  expect([fgetwln(fp), fskipln(fp), fskipln(fp), feof(fp)]).toEqual(['あ\n', hex('1b2842'), null, true])
})

test('fskipln finds the line end of UTF-16, and passes a line that is too long', () => {
  const fp = fmemopen(hex('00d8 0a4e 0a00 4100 4200 4300 0a00 4400'), { encoding: 'utf-16le', maxLineBytes: 4 })
  expect([fgetwln(fp), fp.errno, fskipln(fp)]).toEqual([null, 'EILSEQ', hex('00d8 0a4e 0a00')])
  expect([fgetwln(fp), fp.errno, fskipln(fp).length, fgetwln(fp)]).toEqual([null, 'EOVERFLOW', 8, 'D'])
})

describe.each([
  ['fgetwln', fgetwln],
  ['fgetln', (fp) => fgetln(fp)?.reduce((text, byte) => text + String.fromCharCode(byte), '') ?? null],
])('a device fails once with EIO in mid-line, under %s', (_, read) => {
  const open = (partialLine) =>
    funopen(chunkDevice([ascii('one\ntw'), failure('EIO'), ascii('o\nthree\n')]), { partialLine })

  test("'withhold' gives the error, then the whole line", () => {
    const fp = open('withhold')
    expect([read(fp), ferror(fp)]).toEqual(['one\n', false])
    expect([read(fp), fp.errno, ferror(fp), feof(fp), ftell(fp)]).toEqual([null, 'EIO', true, false, 4])
    expect([read(fp), read(fp), read(fp), feof(fp)]).toEqual(['two\n', 'three\n', null, true])
  })

  test.each([true, false])(
    "'return' gives the partial line, the error, then the rest (clearerr between: %s)",
    (clears) => {
      const fp = open('return')
      expect([read(fp), read(fp), ferror(fp), ftell(fp)]).toEqual(['one\n', 'tw', true, 6])
      if (clears) clearerr(fp)
      expect([read(fp), fp.errno, ferror(fp), feof(fp)]).toEqual([null, 'EIO', true, false])
      expect([read(fp), read(fp)]).toEqual(['o\n', 'three\n'])
    },
  )

  test.each(['withhold', 'return'])("the usual loop cannot take the error for a line end under '%s'", (partialLine) => {
    const fp = open(partialLine)
    const lines = []
    for (let line = read(fp); line !== null; line = read(fp)) lines.push(line)
    expect(lines).not.toContain('o\n')
    expect([ferror(fp), feof(fp)]).toEqual([true, false])
  })
})

test.each(['withhold', 'return'])("EIO inside a character loses none of it under '%s'", (partialLine) => {
  const fp = funopen(chunkDevice([hex('61 e381'), failure('EIO'), hex('82 0a')]), { partialLine })
  const results = [fgetwln(fp), fgetwln(fp), fgetwln(fp)]
  expect(results).toEqual(partialLine === 'return' ? ['a', null, 'あ\n'] : [null, 'aあ\n', null])
})

test('fread gives a short count on an error, and the rest on a retry', () => {
  const fp = funopen(chunkDevice([ascii('ab'), failure('EINTR'), ascii('cd')]))
  const target = new Uint8Array(4)
  expect([fread(target, fp), fp.errno, fread(target.subarray(2), fp), target]).toEqual([2, 'EINTR', 2, ascii('abcd')])
})

test('a device that returns no count is an error, not the end', () => {
  const fp = funopen({ read() {} })
  expect([fgetwln(fp), fp.errno, feof(fp)]).toEqual([null, 'EIO', false])
  expect(fp.error.message).toContain("the device's read returned undefined")
})

test('after a seek into the file, a message gives no line number until the stream is rewound', () => {
  const fp = fmemopen(ascii('a\nb\nc\xff\n'))
  const failure = () => {
    while (fgetwln(fp) !== null);
    return fp.error.message.slice('<input>'.length)
  }
  fseek(fp, 2)
  const afterSeek = fgetpos(fp)
  expect(failure()).toMatch(/^: invalid UTF-8 sequence FF at byte 5/)
  rewind(fp)
  expect(failure()).toMatch(/^:3:2: invalid/)
  fsetpos(fp, afterSeek)
  expect(failure()).toMatch(/^: invalid/)
})
