import { closeSync, openSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { getEncoding, listEncodings, readLinesSync } from '../../src/index.js'
import {
  EOF,
  fclose,
  fdopen,
  ferror,
  fflush,
  fgetc,
  fgetpos,
  fgetwc,
  fgetwln,
  fileno,
  fmemopen,
  fopen,
  fputc,
  fputwc,
  fputws,
  fseek,
  fsetencoding,
  fsetpos,
  ftell,
  fwrite,
  rewind,
  SEEK_END,
  ungetc,
} from '../../src/stdio/index.js'
import { ascii, hex, toHex } from '../support/chunks.js'
import { sink } from '../support/devices.js'
import { useFolder } from '../support/files.js'

const { newFile, newPath } = useFolder()
const textOf = (path) => readFileSync(path, 'utf8')

describe('modes', () => {
  test.each([
    ['w', 'new'],
    ['wb', 'new'],
    ['wt', 'new'],
    ['we', 'new'],
    ['w+', 'new'],
    ['a', 'old textnew'],
    ['a+', 'old textnew'],
    ['r+', 'new text'],
    ['rb+', 'new text'],
  ])('%s', (mode, expected) => {
    const path = newFile('old text')
    const fp = fopen(path, mode)
    expect([fputws('n', fp), fputc(0x65, fp), fwrite(ascii('w'), fp), fclose(fp)]).toEqual([0, 0x65, 1, 0])
    expect(textOf(path)).toBe(expected)
  })

  test('x refuses a file that exists, and a bad option truncates nothing', () => {
    const path = newFile('kept')
    expect(() => fopen(path, 'wx')).toThrow(/EEXIST/)
    expect(() => fopen(path, 'w', { encoding: 'nope' })).toThrow(/unknown encoding/)
    expect(() => fopen(path, 'w', { encoding: 'auto' })).toThrow(/needs a named encoding/)
    expect(() => fopen(path, 'w', { encoding: 'latin1', writeBom: true })).toThrow(/has none/)
    expect(textOf(path)).toBe('kept')
  })

  test('ccs= names the encoding, and a letter that is no mode is refused', () => {
    const path = newPath()
    const fp = fopen(path, 'w,ccs=latin1')
    expect([fputws('é', fp), fclose(fp), toHex(readFileSync(path))]).toEqual([0, 0, 'e9'])
    expect(() => fopen(path, 'rw')).toThrow(/mode must be/)
  })

  test.runIf(process.platform === 'linux').each([
    ['r', 'w'],
    ['r', 'a'],
    ['r', 'r+'],
    ['a', 'r'],
  ])('a descriptor that was opened with %s cannot have the mode %s, and stays open', (flags, mode) => {
    const fd = openSync(newFile('kept'), flags)
    expect(() => fdopen(fd, mode)).toThrow(expect.objectContaining({ code: 'EINVAL' }))
    closeSync(fd)
  })

  test('the null device can seek', () => {
    const fp = fopen(process.platform === 'win32' ? 'NUL' : '/dev/null', 'r+')
    expect([fputws('a', fp), fseek(fp, 5), ftell(fp), fgetc(fp), fclose(fp)]).toEqual([0, 0, 0, null, 0])
  })

  test('a stream over memory has no descriptor', () => {
    const fp = fmemopen(ascii('a'))
    expect([fileno(fp), fp.errno, ferror(fp)]).toEqual([-1, 'EBADF', false])
  })

  test('a stream that only reads gives EBADF', () => {
    const fp = fmemopen(ascii('a'))
    expect([fputws('b', fp), fputc(1, fp), fwrite(ascii('b'), fp), fp.errno]).toEqual([EOF, EOF, 0, 'EBADF'])
  })
})

describe('turning between reading and writing', () => {
  test('a write lands after what was read, not after the read-ahead, and a read goes on after the write', () => {
    const path = newFile('één\ntwo\nthree\n')
    const fp = fopen(path, 'r+')
    expect([fgetwln(fp), fputws('TWO', fp), ftell(fp), fgetwln(fp), fgetwln(fp)]).toEqual([
      'één\n',
      0,
      9,
      '\n',
      'three\n',
    ])
    fputws('four\n', fp)
    fclose(fp)
    expect(textOf(path)).toBe('één\nTWO\nthree\nfour\n')
  })

  test('a write after ungetc lands on the byte that was pushed back', () => {
    const path = newFile('abc')
    const fp = fopen(path, 'r+')
    fgetc(fp)
    ungetc(fgetc(fp), fp)
    fputws('X', fp)
    fclose(fp)
    expect(textOf(path)).toBe('aXc')
  })

  test('a+ reads from the start and writes at the end, wherever it was sought', () => {
    const path = newFile('one\n')
    const fp = fopen(path, 'a+')
    expect([fgetwc(fp), fputws('two\n', fp), ftell(fp), fseek(fp, 1), fgetwln(fp)]).toEqual(['o', 0, 8, 0, 'ne\n'])
    expect([fgetwln(fp), fclose(fp)]).toEqual(['two\n', 0])
  })

  test('w+ reads back what it wrote, shifted text included', () => {
    const fp = fopen(newPath(), 'w+', { encoding: 'iso-2022-jp' })
    fputws('あ\nい', fp)
    rewind(fp)
    expect([fgetwln(fp), fgetwln(fp), fputws('う', fp), fseek(fp, 0)]).toEqual(['あ\n', 'い', 0, 0])
    expect([fgetwln(fp), fgetwln(fp), fclose(fp)]).toEqual(['あ\n', 'いう', 0])
  })

  test('a write in the middle of a shifted run goes on in its state', () => {
    const path = newFile(hex('1b2442 2422'))
    const fp = fopen(path, 'r+', { encoding: 'iso-2022-jp' })
    expect([fgetwc(fp), fputws('A', fp), fclose(fp)]).toEqual(['あ', 0, 0])
    expect(toHex(readFileSync(path))).toBe(toHex(hex('1b2442 2422 1b2842 41')))
  })
})

describe('fputws', () => {
  test('a character that the encoding lacks is EILSEQ with its place, and nothing of the call is written', () => {
    const { fp, written } = sink({ encoding: 'latin1' })
    expect([fputws('é', fp), fputws('a\nb€c', fp), fp.errno, ferror(fp)]).toEqual([0, EOF, 'EILSEQ', true])
    expect(fp.error).toMatchObject({ character: '€', offset: 4, line: 2, column: 2, partial: 'b' })
    expect(fp.error.message).toContain("ISO-8859-1 cannot encode '€' (U+20AC)")
    expect([fputws('z', fp), fclose(fp), written()]).toEqual([0, 0, 'e97a'])
  })

  test('a lone surrogate is EILSEQ in every encoding', () => {
    for (const encoding of listEncodings()) {
      const { fp, written } = sink({ encoding })
      expect([encoding, fputws('\ud800', fp), fp.errno, fclose(fp), written()]).toEqual([
        encoding,
        EOF,
        'EILSEQ',
        0,
        '',
      ])
    }
  })

  test('the shift state carries over between calls and past a refused one, and fclose returns from it', () => {
    const { fp, written } = sink({ encoding: 'iso-2022-jp' })
    expect([fputws('あ', fp), fputws('A😀', fp), fputws('い', fp), fflush(fp)]).toEqual([0, EOF, 0, 0])
    expect(written()).toBe('1b244224222424')
    expect([fclose(fp), written()]).toEqual([0, '1b2442242224241b2842'])
  })

  test('fsetencoding ends the shifted text first', () => {
    const { fp, written } = sink({ encoding: 'iso-2022-jp' })
    expect([fputws('あ', fp), fsetencoding(fp, 'utf-8'), fputws('é', fp), fclose(fp)]).toEqual([0, 0, 0, 0])
    expect(written()).toBe('1b244224221b2842c3a9')
  })

  test.each([
    ['latin1', 'replace', '613f62'],
    ['latin1', (error) => `&#${error.character.codePointAt(0)};`, toHex(ascii('a&#128512;b'))],
    ['ibm037', 'replace', '816f82'],
  ])('in %s the caller may choose %s', (encoding, onInvalid, expected) => {
    const { fp, written } = sink({ encoding, onInvalid })
    expect([fputws('a😀b', fp), fclose(fp), written()]).toEqual([0, 0, expected])
  })

  test('fit applies before the error, and onWarning hears of a character beyond the label', () => {
    const codes = []
    const { fp, written } = sink({
      encoding: 'shift_jis',
      fit: 'equivalent',
      onWarning: ({ code }) => codes.push(code),
    })
    expect([fputws('〜', fp), fputws('€', fp), fputws('①', fp), fclose(fp)]).toEqual([0, EOF, 0, 0])
    expect([written(), codes]).toEqual(['81608740', ['WARN_BEYOND_LABEL']])
  })

  test("a read and a write with 'escape' give back the bytes, in UTF-8 and every single-byte encoding", () => {
    const bytes = Uint8Array.of(...Array(256).keys(), ...hex('eda080 edb280 f09f98 c3a9 c080 e381'))
    for (const encoding of listEncodings().filter((name) => name === 'UTF-8' || getEncoding(name).singleByte)) {
      const options = { encoding, onInvalid: 'escape' }
      const { fp, written } = sink(options)
      for (const line of readLinesSync(bytes, { ...options, keepEnds: true })) fputws(line, fp)
      expect([encoding, fclose(fp), written()]).toEqual([encoding, 0, toHex(bytes)])
    }
  })
})

test('fputwc returns its code point, or null', () => {
  const { fp, written } = sink({ encoding: 'gb18030' })
  const put = (char) => [fputwc(char, fp), fp.errno]
  expect([put('😀'), put('ab'), put('\ud800')]).toEqual([
    ['😀', null],
    [null, 'EINVAL'],
    [null, 'EILSEQ'],
  ])
  expect([fclose(fp), written()]).toEqual([0, '9439fc36'])
})

describe('writeBom', () => {
  const write = (path, mode, text, options) => {
    const fp = fopen(path, mode, { encoding: 'utf-16be', writeBom: true, ...options })
    if (mode === 'r+') fseek(fp, 0, SEEK_END)
    expect([fputws(text, fp), fclose(fp)]).toEqual([0, 0])
    return toHex(readFileSync(path))
  }

  test.each(['a', 'a+', 'r+'])('writes one mark, and never a second when %s appends', (mode) => {
    const path = newFile('')
    expect([write(path, mode, 'a'), write(path, mode, 'b')]).toEqual(['feff0061', 'feff00610062'])
  })

  test('marks an empty text too', () => {
    expect(write(newPath(), 'w', '', { encoding: 'utf-8' })).toBe('efbbbf')
  })

  test("appended text follows the file's own mark", () => {
    expect(write(newFile(hex('feff 0061')), 'a', 'b', { encoding: 'utf-16' })).toBe('feff00610062')
  })
})

test.each(['utf-7', 'iso-2022-jp', 'ibm939'])('in %s, a position taken after a write can be written at', (encoding) => {
  const path = newFile('')
  const fp = fopen(path, 'w+', { encoding })
  fputws('あ', fp)
  const position = fgetpos(fp)
  rewind(fp)
  fgetwc(fp)
  expect([fsetpos(fp, position), fputws('x', fp), fclose(fp)]).toEqual([0, 0, 0])
  expect([...readLinesSync(path, { encoding })]).toEqual(['あx'])
})
