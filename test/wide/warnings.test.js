import iconv from 'iconv-lite'
import { describe, expect, test, vi } from 'vitest'
import { readLines, readLinesSync } from '../../src/index.js'
import { fgetwln, funopen } from '../../src/stdio/index.js'
import { chunkDevice, drainAsync, hex } from '../support/chunks.js'
import { readWarned } from '../support/warned.js'

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const le = (text) => Buffer.from(text, 'utf16le')
const be = (text) => le(text).swap16()
/** Enough lines for what follows to be met among the plain ones, and by the kernel. */
const FILLER = 'an ordinary line\n'.repeat(4000)

describe('the channel', () => {
  const bytes = join('a\n\ufeffb\n\ufeffc\n')

  test('a warning is an Error with its place, given once, and changes no line', () => {
    const onWarning = vi.fn()
    expect([...readLinesSync(bytes, { onWarning })]).toEqual(['a', '\ufeffb', '\ufeffc'])
    expect(onWarning.mock.calls).toEqual([[expect.any(Error)]])
    expect(onWarning.mock.calls[0][0]).toMatchObject({ code: 'WARN_UNTIDY', line: 2, offset: 2 })
  })

  test('with no handler it goes to process.emitWarning', () => {
    const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {})
    Array.from(readLinesSync(bytes))
    const { calls } = emit.mock
    emit.mockRestore()
    expect(calls).toEqual([[expect.objectContaining({ code: 'WARN_UNTIDY' })]])
  })

  test('a handler that throws fails the reader before the line', async () => {
    const onWarning = (warning) => {
      throw warning
    }
    const reader = readLines(bytes, { onWarning })
    expect(await drainAsync(reader)).toMatchObject({ lines: ['a'], error: { code: 'WARN_UNTIDY' } })
    expect(reader.checkpoint().offset).toBe(2)
  })

  test('fgetwln warns too', () => {
    const onWarning = vi.fn()
    const fp = funopen(chunkDevice([bytes]), { onWarning })
    while (fgetwln(fp) !== null);
    expect(onWarning).toHaveBeenCalledOnce()
  })
})

describe('WARN_LOOKS_UTF8', () => {
  test.each([
    ['latin1', 'Zoë Müller'],
    ['cp1252', 'café'],
    ['cp1252', '5 £'],
    ['latin1', 'It’s'],
    ['latin1', '日'],
    ['cp1250', 'Dvořák'],
    ['cp1251', 'мама мыла'],
    ['koi8-r', 'привет'],
    ['cp437', 'naïve'],
    ['macintosh', 'ok 😀'],
    ['gbk', '中文测试'],
    ['shift_jis', 'café'],
  ])('%s over the UTF-8 of %s', (encoding, text) => {
    for (const before of ['', FILLER]) {
      const { warnings } = readWarned(join(before, text, '\nend\n'), { encoding })
      const offset = before.length + text.search(/[^ -~]/)
      expect(warnings).toMatchObject([{ code: 'WARN_LOOKS_UTF8', offset, line: before ? 4001 : 1 }])
    }
  })

  test.each([
    ['cp1252', 'Zoë Müller'],
    ['cp1252', 'NESCAFÉ® 200g'],
    ['gbk', '1,女\n2,男'],
    ['euc-kr', '책\n한국어'],
    ['cp866', 'так\nнет, спасибо'],
  ])('real %s does not warn, even where %j starts as valid UTF-8', (encoding, text) => {
    expect(readWarned(iconv.encode(text, encoding), { encoding }).codes).toEqual([])
  })
})

describe('WARN_C1', () => {
  test.each([
    ['latin1', 'windows-1252'],
    ['iso-8859-15', 'windows-1252'],
    ['iso-8859-2', 'windows-1250'],
    ['iso-8859-7', 'windows-1253'],
    ['iso-8859-9', 'windows-1254'],
  ])('%s names %s', (encoding, page) => {
    for (const before of [join(''), join(hex('e9 0a'), FILLER)]) {
      const { warnings } = readWarned(join(before, hex('49 74 92 73 20 80 35 0a 92 0a')), { encoding })
      const message = expect.stringContaining(page)
      expect(warnings).toMatchObject([{ code: 'WARN_C1', offset: before.length + 2, message }])
    }
  })

  test('NEL is no sign where it is the terminator', () => {
    expect(readWarned(hex('61 85 62 85'), { encoding: 'latin1', newline: '\u0085' }).codes).toEqual([])
  })
})

describe('WARN_MIXED_WIDTH', () => {
  test.each([
    ['CRLF', 'step one\r\nstep two\r\n'],
    ['CRLF on an odd byte', 'step 1a\r\nstep 2b\r\n'],
    ['LF', 'step one\nstep two\n'],
    ['UTF-8', 'шаг один\n'],
    ['no line end', 'finished all steps'],
  ])('bytes with %s, appended to UTF-16', (_, appended) => {
    for (const wide of [le, be]) {
      for (const before of ['\ufeffs\r\n', `\ufeff${FILLER}`]) {
        const { warnings } = readWarned(join(wide(before), appended))
        expect(warnings).toMatchObject([{ code: 'WARN_MIXED_WIDTH', offset: 2 * before.length }])
      }
    }
  })

  test('bytes in the middle of UTF-16', () => {
    const { warnings } = readWarned(join(le(`\ufeff${FILLER}`), 'step one\r\n', le(FILLER)))
    expect(warnings).toMatchObject([{ code: 'WARN_MIXED_WIDTH', offset: 2 + 2 * FILLER.length }])
  })

  test('UTF-16 of the other byte order', () => {
    expect(readWarned(join(le('\ufeffone\n'), be('\ufefftwo\n'))).codes).toEqual(['WARN_MIXED_WIDTH'])
  })

  test.each([
    ['UTF-16LE', le('tmp/\r\n.env\r\n'), undefined],
    ['UTF-16BE', be('tmp/\n.env\n'), undefined],
    ['Cyrillic', le('привет\n'), undefined],
    ['UTF-16LE with its BOM', le('\ufefftmp/\r\n'), 'latin1'],
  ])('%s appended to bytes', (_, appended, encoding) => {
    for (const before of ['build/\r\ndist/\r\n', FILLER]) {
      const { warnings } = readWarned(join(before, appended), { encoding })
      expect(warnings).toMatchObject([{ code: 'WARN_MIXED_WIDTH', offset: before.length }])
    }
  })

  test.each([
    '是时上不\n手上',
    'あいうえおかきくけこさしすせそ\nあ',
    'ਪੰਜਾਬੀ ਭਾਸ਼ਾ\n……ਸਤ ਸ੍ਰੀ',
    'മലയാളം\nഊണ്',
    '…………………………\n',
  ])('real UTF-16 does not warn: %j', (text) => {
    for (const wide of [le, be]) expect(readWarned(wide(`\ufeff${text}`)).codes).toEqual([])
  })

  test('fields with control codes between them do not warn', () => {
    expect(readWarned(join('id,a\n1\x012\x013\x014\n')).codes).toEqual([])
  })
})

describe('tidy', () => {
  const CASES = [
    ['joined files', '\ufeffa,b\n\ufeff1,2\n'],
    ['a final Ctrl-Z', 'a,b\r\n1,2\r\n\x1a'],
    ['Ctrl-Z padding after the last text', 'a,b\r\n1,2\x1a\x1a\x1a'],
    ['CR CR LF', 'a,b\r\r\n1,2\r\r\n'],
    ['NUL padding', 'a,b\n1,2\n\0\0\0\0\0'],
    ['NUL padding after the last text', 'a,b\n1,2\0\0'],
    ['NULs before a line', 'a,b\n\0\0\0\0\0\0\x001,2\n'],
  ]
  const ENCODERS = { 'utf-8': join, 'utf-16le': le, 'utf-16be': be, 'utf-7': (text) => iconv.encode(text, 'utf-7') }

  test.each(CASES)('%s: a warning without it, and clean lines with it', (_, text) => {
    for (const [encoding, encode] of Object.entries(ENCODERS)) {
      for (const before of ['first\n', FILLER]) {
        const bytes = encode(before + text)
        expect(readWarned(bytes, { encoding }).codes).toEqual(['WARN_UNTIDY'])
        const { lines, codes } = readWarned(bytes, { encoding, tidy: true })
        expect({ lines: lines.slice(before.split('\n').length - 1), codes }).toEqual({
          lines: ['a,b', '1,2'],
          codes: [],
        })
      }
    }
  })

  test('keeps what is not litter', () => {
    const text = 'a\x1ab\0c\ufeff\n\x1a\nd\r\re'
    expect(readWarned(join(text), { tidy: true }).lines).toEqual(['a\x1ab\0c\ufeff', '\x1a', 'd', '', 'e'])
    expect(readWarned(join('a\0\0b\0'), { tidy: true, newline: '\0' }).lines).toEqual(['a', '', 'b'])
    expect(readWarned(join('\0a\0b'), { tidy: true, recordLength: 2 }).lines).toEqual(['\0a', '\0b'])
  })

  test('drops a single Ctrl-Z byte after UTF-16 or after records', () => {
    expect(readWarned(join(le('\ufeffa\r\n'), '\x1a'), { tidy: true })).toMatchObject({ lines: ['a'], codes: [] })
    expect(readWarned(join('abcdef\x1a'), { tidy: true, recordLength: 3 }).lines).toEqual(['abc', 'def'])
  })

  test('NULs do not count towards the limit of a line', () => {
    const bytes = join('first one\n', Buffer.alloc(300_000), 'b\n', Buffer.alloc(300_000))
    expect(readWarned(bytes, { tidy: true, maxLineBytes: 10 }).lines).toEqual(['first one', 'b'])
  })

  test('a BOM that was asked for as text is no sign', () => {
    expect(readWarned(join('\ufeffa\n'), { bom: false }).codes).toEqual([])
  })
})

test.each(['windows-1252', 'windows-1251'])("UTF-8's BOM after lines of %s is WARN_LOOKS_UTF8", (encoding) => {
  const before = join(hex('e9 e8 0a'), FILLER)
  const { warnings } = readWarned(join(before, '\ufeffZoë\n', FILLER), { encoding })
  expect(warnings).toMatchObject([{ code: 'WARN_LOOKS_UTF8', offset: before.length }])
})

test('blocks that are read as V are WARN_RECORDS, and records are not', () => {
  const read = (bytes) => readWarned(hex(bytes), { encoding: 'ibm037', recordFormat: 'V' })
  expect(read('00100000 00060000c1c2 00060000c3c4').warnings).toMatchObject([
    { code: 'WARN_RECORDS', message: expect.stringContaining("'VB'") },
  ])
  expect(read('00060000c1c2 00040000 00060000c3c4')).toMatchObject({ lines: ['AB', '', 'CD'], codes: [] })
})
