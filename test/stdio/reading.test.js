import { appendFileSync, closeSync, openSync, readSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test } from 'vitest'
import {
  clearerr,
  EOF,
  fclose,
  fdopen,
  feof,
  ferror,
  fgetc,
  fgetln,
  fgetpos,
  fgetwc,
  fgetwln,
  fmemopen,
  fopen,
  fread,
  fseek,
  fsetencoding,
  fsetpos,
  ftell,
  funopen,
  getdelim,
  rewind,
  SEEK_CUR,
  SEEK_END,
  setvbuf,
  ungetc,
  ungetwc,
} from '../../src/stdio/index.js'
import { ascii, chunkDevice, hex } from '../support/chunks.js'
import { canListDescriptors, descriptorsOn, useFolder } from '../support/files.js'

const { folder, newFile, newPath } = useFolder()

describe('opening', () => {
  test('throws as node:fs does, with the cause', () => {
    expect(() => fopen(newPath())).toThrow(expect.objectContaining({ code: 'ENOENT' }))
    expect(() => fopen(folder)).toThrow(/is a directory/)
    expect(() => fopen(newFile(''), 'rw')).toThrow(/mode must be/)
    expect(() => fopen(newFile(''), 'r', { partialLine: 'retrun' })).toThrow(/one of 'withhold', 'return'/)
    expect(() => funopen({})).toThrow(/a read or a write function/)
    expect(() => fgetln(null)).toThrow(/fp must be a stream/)
  })

  test.skipIf(!canListDescriptors)('fclose, and a failure to open, leave no descriptor', () => {
    const path = newFile('a\n')
    const fp = fopen(pathToFileURL(path))
    expect(descriptorsOn(path)).toBe(1)
    expect(fclose(fp)).toBe(0)
    expect(() => fopen(folder)).toThrow()
    expect(descriptorsOn(path) + descriptorsOn(folder)).toBe(0)
  })

  test('fdopen reads on from where the descriptor stands, and fclose closes it', () => {
    const fd = openSync(newFile('skip\nread\n'))
    readSync(fd, new Uint8Array(5))
    const fp = fdopen(fd, 'r')
    expect(fgetwln(fp)).toBe('read\n')
    fclose(fp)
    expect(() => closeSync(fd)).toThrow(/EBADF/)
  })

  test('a closed stream, or one that only writes, gives EBADF', () => {
    const closed = fmemopen(ascii('a\n'))
    fclose(closed)
    for (const fp of [closed, funopen({ write: (bytes) => bytes.length })]) {
      for (const read of [fgetln, fgetwln, fgetc, fgetwc]) {
        clearerr(fp)
        expect([read(fp), fp.errno, ferror(fp)]).toEqual([null, 'EBADF', true])
      }
    }
    expect([fclose(closed), ftell(closed)]).toEqual([EOF, -1])
  })
})

describe('lines', () => {
  test('fgetwln keeps the terminator, which is LF alone by default, and the last line may have none', () => {
    const fp = fmemopen(Buffer.from('\ufeffé\r\nb\rc\nd'))
    expect([fgetwln(fp), fgetwln(fp), feof(fp), fgetwln(fp), feof(fp)]).toEqual(['é\r\n', 'b\rc\n', false, 'd', true])
    expect([fgetwln(fp), ferror(fp), fp.errno]).toEqual([null, false, null])
  })

  test('fgetln returns a view, with no copy, that the caller may write to; a seek back reads the original bytes', () => {
    const original = ascii('one\ntwo\n')
    for (const fp of [fopen(newFile(original)), fmemopen(original)]) {
      const first = fgetln(fp).fill(0x21)
      const second = fgetln(fp)
      expect(second).toEqual(ascii('two\n'))
      expect(second.buffer).toBe(first.buffer)
      expect(second.byteOffset).toBe(first.byteOffset + 4)
      second.fill(0x21)
      expect(fseek(fp, 0)).toBe(0)
      expect([fgetwln(fp), fgetwln(fp)]).toEqual(['one\n', 'two\n'])
      fclose(fp)
    }
  })

  test('fgetln leaves a mark, bad bytes and the shift state alone', () => {
    expect(fgetln(fmemopen(hex('efbbbf ff 0a')))).toEqual(hex('efbbbf ff 0a'))
    const fp = fmemopen(hex('1b2442 2422 0a 1b2842 0a 2424 0a'), { encoding: 'iso-2022-jp' })
    expect([fgetwln(fp), fgetln(fp).length, fgetwln(fp)]).toEqual(['あ\n', 4, 'い\n'])
  })

  test('a line longer than the buffer comes whole', () => {
    const line = Buffer.from(`${'é'.repeat(200_000)}\n`)
    const fp = fmemopen(Buffer.concat([line, line]))
    expect(line.equals(fgetln(fp))).toBe(true)
    expect(fgetwln(fp)).toBe(String(line))
  })

  test.each([fgetln, fgetwln])('a line past maxLineBytes is EOVERFLOW for %o, and stays unread', (read) => {
    const fp = fmemopen(ascii('abcd\nabcde\n'), { maxLineBytes: 4 })
    expect(read(fp)).toHaveLength(5)
    expect([read(fp), read(fp), fp.errno, ftell(fp)]).toEqual([null, null, 'EOVERFLOW', 5])
  })

  test('byte and wide calls mix, and fsetencoding turns a header into a body', () => {
    const fp = fmemopen(Uint8Array.of(...ascii('charset=sjis\n'), 2, 0xff, 0xfe, ...hex('955c 835c 0a')))
    expect(fgetwln(fp)).toBe('charset=sjis\n')
    const payload = new Uint8Array(fgetc(fp))
    expect([fread(payload, fp), payload]).toEqual([2, hex('fffe')])
    expect([fsetencoding(fp, 'no-such'), fp.errno, fsetencoding(fp, 'sjis')]).toEqual([EOF, 'EINVAL', 0])
    expect([fgetwc(fp), fgetwln(fp), fread(payload, fp), feof(fp)]).toEqual(['表', 'ソ\n', 0, true])
  })

  test('with no buffering, nothing is read past the line', () => {
    const device = chunkDevice([ascii('ab\nrest')])
    const fp = funopen(device)
    setvbuf(fp, 'none')
    expect(fgetwln(fp)).toBe('ab\n')
    expect(device.read(new Uint8Array(10))).toBe(4)
  })
})

describe('end of file', () => {
  test.each([fgetln, fgetwln, fgetc, fgetwc])('stays set for %o while the file grows, until clearerr', (read) => {
    const path = newFile('\n')
    const fp = fopen(path)
    expect([read(fp) === null, read(fp), feof(fp)]).toEqual([false, null, true])
    appendFileSync(path, '\n')
    expect([read(fp), feof(fp)]).toEqual([null, true])
    clearerr(fp)
    expect([feof(fp), read(fp) === null, ftell(fp)]).toEqual([false, false, 2])
    fclose(fp)
  })

  test('a character cut by the end of the file reads whole once its remaining bytes arrive', () => {
    const path = newFile(hex('6162 e381'))
    const fp = fopen(path)
    expect([fgetwln(fp), fp.errno, fp.error.incomplete, feof(fp), ftell(fp)]).toEqual([null, 'EILSEQ', true, false, 0])
    appendFileSync(path, hex('82 0a'))
    expect(fgetwln(fp)).toBe('abあ\n')
    fclose(fp)
  })

  test('is cleared by a seek and by pushback', () => {
    for (const move of [(fp) => fseek(fp, 0), (fp) => ungetc(0x61, fp), (fp) => ungetwc('a', fp)]) {
      const fp = fmemopen(ascii('a'))
      expect([fgetwln(fp), feof(fp)]).toEqual(['a', true])
      move(fp)
      expect([feof(fp), fgetwln(fp)]).toEqual([false, 'a'])
    }
  })
})

describe('characters and pushback', () => {
  test('fgetwc gives one code point, also of a sequence that holds two', () => {
    expect(fgetwc(fmemopen(Buffer.from('😀')))).toBe('😀')
    const fp = fmemopen(hex('8862 41'), { encoding: 'big5' })
    expect(fgetwc(fp)).toBe('\u00ca')
    const between = fgetpos(fp)
    expect([fgetwc(fp), fgetwc(fp), fsetpos(fp, between), fgetwln(fp)]).toEqual(['\u0304', 'A', 0, '\u0304A'])
  })

  test('ungetc goes to any depth, moves the position back, and is seen by wide reads', () => {
    const fp = fmemopen(ascii('xyz\n'))
    expect([fgetc(fp), fgetc(fp), ungetc(0xa9, fp), ungetc(0xc3, fp), ftell(fp)]).toEqual([0x78, 0x79, 0xa9, 0xc3, 0])
    expect([ungetc(EOF, fp), fgetwln(fp), ftell(fp)]).toEqual([EOF, 'éz\n', 4])
  })

  test('ungetwc of the character just read restores the offset and the shift state', () => {
    const fp = fmemopen(hex('41 1b2442 2422 1b2842'), { encoding: 'iso-2022-jp' })
    fgetwc(fp)
    const before = fgetpos(fp)
    expect([ungetwc(fgetwc(fp), fp), fgetpos(fp), fgetwln(fp)]).toEqual(['あ', before, 'あ'])
  })

  test('ungetwc takes characters that the encoding lacks, and a line end', () => {
    const fp = fmemopen(ascii('z\n'), { encoding: 'ascii' })
    for (const char of ['😀', '\n', 'é']) ungetwc(char, fp)
    expect([fgetwln(fp), fgetwln(fp), ungetwc('ab', fp), fp.errno]).toEqual(['é\n', '😀z\n', null, 'EINVAL'])
  })

  test('a byte read sees wide pushback as its bytes', () => {
    const fp = fmemopen(ascii('z\n'))
    ungetwc('é', fp)
    expect(fgetln(fp)).toEqual(hex('c3a9 7a 0a'))
  })
})

describe('positions', () => {
  test('fseek counts from the start, the position or the end, and drops pushback', () => {
    const fp = fmemopen(ascii('0123456789'))
    expect([fseek(fp, 4), fgetwc(fp), fseek(fp, 2, SEEK_CUR), fgetwc(fp)]).toEqual([0, '4', 0, '7'])
    expect([ungetwc('x', fp), fseek(fp, -1, SEEK_END), fgetwln(fp)]).toEqual(['x', 0, '9'])
    expect([fseek(fp, -1), fp.errno, ftell(fp), ferror(fp)]).toEqual([EOF, 'EINVAL', 10, false])
  })

  test('a device with no seek gives ESPIPE and loses nothing', () => {
    const fp = funopen(chunkDevice([ascii('a\nb\n')]))
    expect([fgetwln(fp), fseek(fp, 0), fp.errno, ftell(fp), fgetwln(fp)]).toEqual(['a\n', EOF, 'ESPIPE', 2, 'b\n'])
  })

  test('fsetpos carries the shift state, through JSON and into another stream', () => {
    const bytes = hex('1b2442 2422 0a 2424 1b2842 0a')
    const fp = fmemopen(bytes, { encoding: 'iso-2022-jp' })
    fgetwln(fp)
    const other = fmemopen(bytes, { encoding: 'iso-2022-jp' })
    expect([fsetpos(other, JSON.parse(JSON.stringify(fgetpos(fp)))), fgetwln(other)]).toEqual([0, 'い\n'])
    expect([fsetpos(other, { offset: 0, state: 2 ** 30 }), other.errno]).toEqual([EOF, 'EINVAL'])
  })

  test('a position inside a base64 run of UTF-7 resumes', () => {
    // RFC 2152's example for the word "nihongo".
    const fp = fmemopen(ascii('+ZeVnLIqe-'), { encoding: 'utf-7' })
    const positions = [...'日本語'].map(() => [fgetpos(fp), fgetwc(fp)][0])
    expect(positions.map((position) => fsetpos(fp, position) || fgetwln(fp))).toEqual(['日本語', '本語', '語'])
  })

  test('rewind clears the error, and drops the mark again', () => {
    const fp = fmemopen(hex('fffe 6100 0a00 00dc'))
    expect([fgetwln(fp), fgetwln(fp), ferror(fp)]).toEqual(['a\n', null, true])
    rewind(fp)
    expect([ferror(fp), fgetwln(fp)]).toEqual([false, 'a\n'])
  })

  test('the mark decides the encoding even if the first call is a seek past it', () => {
    const fp = fopen(newFile(hex('feff 0061 000a 0062')))
    expect([fseek(fp, 6), fgetwln(fp), fclose(fp)]).toEqual([0, 'b', 0])
  })
})

describe('a position that version 0.1.0 gave', () => {
  const UTF16 = 'feff 0041 000a 3042 000a'
  test.each([
    ['1b2442 2422 2424 1b2842 0a', 'iso-2022-jp', '{"offset":5,"state":2,"line":0,"encoding":"ISO-2022-JP"}', 'い\n'],
    [
      '1b242943 0e 3021 3022 0f 0a',
      'iso-2022-kr',
      '{"offset":7,"state":65552,"line":0,"encoding":"ISO-2022-KR"}',
      '각\n',
    ],
    ['2b4d454977524442472d0a', 'utf-7', '{"offset":4,"state":2,"line":0,"encoding":"UTF-7"}', 'いう\n'],
    ['7e7b302130227e7d0a', 'hz', '{"offset":4,"state":1,"line":0,"encoding":"HZ-GB-2312"}', '阿\n'],
    ['0e 4541 4542 0f 25', 'ibm930', '{"offset":3,"state":1,"line":0,"encoding":"IBM930"}', '二\n'],
    ['8862 41 0a', 'big5', '{"offset":2,"state":0,"line":0,"encoding":"Big5","pending":"\\u0304"}', '\u0304A\n'],
    ['41 0a e38182 0a', 'auto', '{"offset":2,"state":0,"line":1}', 'あ\n'],
    [UTF16, undefined, '{"offset":6,"state":0,"line":1,"encoding":"UTF-16BE"}', 'あ\n'],
    // These were taken before a wide read had seen the BOM.
    [UTF16, undefined, '{"offset":0,"state":0,"line":0,"encoding":"UTF-8"}', 'A\n'],
    [UTF16, undefined, '{"offset":6,"state":0,"line":1,"encoding":"UTF-8"}', 'あ\n'],
    [UTF16, 'utf-16', '{"offset":6,"state":0,"line":1,"encoding":"UTF-16LE"}', 'あ\n'],
  ])('in %s as %s resumes, in a new stream and in a used one: %s', (bytes, encoding, json, line) => {
    const fp = fmemopen(hex(bytes), { encoding })
    const resume = () => [fsetpos(fp, JSON.parse(json)), fgetwln(fp)]
    expect([...resume(), ...resume()]).toEqual([0, line, 0, line])
  })
})

test('getdelim gives copies through its delimiter, and the last may lack it', () => {
  const fp = fmemopen(ascii('a\nb\0\0c'))
  setvbuf(fp, 'full', 2)
  const pieces = [0, 0, 0, 0].map((byte) => getdelim(byte, fp))
  expect([pieces, feof(fp)]).toEqual([[ascii('a\nb\0'), ascii('\0'), ascii('c'), null], true])
  expect(() => getdelim(',', fp)).toThrow(/delimiter must be a byte/)
})

describe.each([65536, 1])('the options of a reader, with reads of %d bytes', (size) => {
  function open(bytes, options) {
    const warnings = []
    const path = newFile(bytes)
    const fp = fopen(path, 'rt', { onWarning: (warning) => warnings.push(warning), ...options })
    onTestFinished(() => void fclose(fp))
    setvbuf(fp, 'full', size)
    return { fp, path, warnings }
  }

  function readAll(read, fp) {
    const all = []
    for (let each = read(fp); each !== null; each = read(fp)) all.push(each)
    return all
  }

  const V = '0006 0000 c1c2 0004 0000 0005 0000 c3'
  test.each([
    [{ tidy: true }, Buffer.from('a\n\ufeffb\n\0\0c\n'), ['a\n', 'b\n', 'c\n']],
    [{ newline: ['\r\n', ';', '\r'] }, ascii('a;b\r\nc\rd\ne'), ['a;', 'b\r\n', 'c\r', 'd\ne']],
    [{ encoding: 'ibm037', recordFormat: 'V' }, hex(V), ['AB', '', 'C']],
    [{ encoding: 'ibm037', recordFormat: 'VB' }, hex(`0013 0000 ${V} 0009 0000 0005 0000 c4`), ['AB', '', 'C', 'D']],
  ])('%j', (options, bytes, lines) => {
    const { fp, warnings } = open(bytes, options)
    const positions = []
    const note = (stream) => positions.push(JSON.stringify(fgetpos(stream))) && fgetwln(stream)
    expect([readAll(note, fp), feof(fp), fp.error, warnings]).toEqual([lines, true, null, []])
    for (const [index, position] of [...positions.entries()].reverse()) {
      expect([fsetpos(fp, JSON.parse(position)), readAll(fgetwln, fp)]).toEqual([0, lines.slice(index)])
    }
    rewind(fp)
    expect(readAll(fgetwc, fp).join('')).toBe(lines.join(''))
  })

  test('tidy drops a final Ctrl-Z from lines, and only what starts a line from characters', () => {
    const { fp } = open(ascii('\0a\nb\x1a'), { tidy: true })
    expect([readAll(fgetwln, fp), rewind(fp), readAll(fgetwc, fp).join('')]).toEqual([
      ['a\n', 'b'],
      undefined,
      'a\nb\x1a',
    ])
  })

  test.each([
    ['skip-line', ['a\n', 'z\n']],
    ['truncate', ['a\n', 'lon\n', 'z\n']],
  ])('onOverflow %s, for text and for bytes', (onOverflow, lines) => {
    for (const read of [fgetwln, fgetln, (fp) => getdelim(0x0a, fp)]) {
      const { fp, path, warnings } = open(ascii('a\nlong line\nz\n'), { maxLineBytes: 3, onOverflow })
      const asText = (stream) => ((line) => line && String(Buffer.from(line)))(read(stream))
      expect([readAll(asText, fp), fp.error]).toEqual([lines, null])
      expect(warnings).toMatchObject([{ code: 'WARN_LONG_LINE', path, line: 2, offset: 2 }])
    }
  })

  test('onWarning hears of a likely wrong encoding, and fails the read if it throws', () => {
    const bytes = Buffer.from('a\ndéjà vu, à Noël\n')
    const { fp, path, warnings } = open(bytes, { encoding: 'windows-1252' })
    expect([readAll(fgetwln, fp).length, warnings]).toMatchObject([2, [{ code: 'WARN_LOOKS_UTF8', path, line: 2 }]])
    const onWarning = (warning) => {
      throw warning
    }
    const strict = open(bytes, { encoding: 'windows-1252', onWarning }).fp
    expect([readAll(fgetwln, strict), fgetwln(strict), strict.errno]).toEqual([['a\n'], null, 'WARN_LOOKS_UTF8'])
  })

  test('a broken descriptor word is an error with its offset', () => {
    const { fp } = open(hex('0005 0000 c1 0002 0000'), { encoding: 'ibm037', recordFormat: 'V' })
    expect([readAll(fgetwln, fp), ferror(fp), fp.error.offset]).toEqual([['A'], true, 5])
  })
})

test.each([
  ['iso-2022-jp', ['\x1b$B$"\x1b(B\n', '\n', '\x1b$B$"\n', '$$\x1b(Bab\n']],
  ['iso-2022-kr', ['\x1b$)C\x0e0!\x0f\n', '\n', 'ab\n']],
  ['hz', ['~{0!~}\n', 'a~\nb\n', '\n']],
  ['utf-7', ['+MEI-\n', '+MEI\n', 'ab\n']],
])('ftell and fgetpos give the end of each line of %s', (encoding, shapes) => {
  const lines = Array(20).fill(shapes).flat()
  const fp = fmemopen(ascii(lines.join('')), { encoding })
  let offset = 0
  for (const [index, line] of lines.entries()) {
    offset += line.length
    fgetwln(fp)
    expect(index % 7 === 6 ? fgetpos(fp).offset : ftell(fp)).toBe(offset)
  }
})
