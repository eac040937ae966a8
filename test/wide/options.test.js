import { describe, expect, test } from 'vitest'
import { getEncoding, readLinesSync } from '../../src/index.js'
import { ascii, cut, drain, hex } from '../support/chunks.js'

const read = (bytes, options) => [...readLinesSync(bytes, options)]
const errorOf = (bytes, options) => drain(readLinesSync(bytes, options)).error

describe('bom', () => {
  test.each([
    ['UTF-8', 'efbbbf c3a9 0a'],
    ['UTF-16LE', 'fffe e900 0a00'],
    ['UTF-16BE', 'feff 00e9 000a'],
    ['UTF-32LE', 'fffe0000 e9000000 0a000000'],
    ['UTF-32BE', '0000feff 000000e9 0000000a'],
  ])('the mark of %s is dropped and overrules the label', (name, bytes) => {
    const reader = readLinesSync(cut(hex(bytes), [1]), { encoding: 'windows-1251' })
    expect([...reader]).toEqual(['é'])
    expect(reader.encoding).toBe(name)
  })

  test('false reads the mark as text in the named encoding', () => {
    expect(read(hex('efbbbf 61'), { bom: false })).toEqual(['\ufeffa'])
    expect(read(hex('efbbbf 61'), { bom: false, encoding: 'latin1' })).toEqual(['ï»¿a'])
  })

  test('utf-16 follows the mark, and is little-endian without one', () => {
    expect(read(hex('feff 0061'), { encoding: 'utf-16' })).toEqual(['a'])
    expect(read(hex('6100'), { encoding: 'utf-16' })).toEqual(['a'])
  })

  test('a mark alone is an input with no line', () => {
    expect(read(hex('efbbbf'))).toEqual([])
  })

  test('the start of a mark is not lost', () => {
    expect(read(hex('efbb'), { encoding: 'latin1' })).toEqual(['ï»'])
  })

  test('offsets count the mark, and columns do not', () => {
    expect(errorOf(hex('efbbbf 61 ff'))).toMatchObject({ offset: 4, line: 1, column: 2 })
  })
})

describe('newline', () => {
  test('any other string is the exact terminator', () => {
    expect(read(ascii('a\r\nb\nc\rd'), { newline: '\n' })).toEqual(['a\r', 'b', 'c\rd'])
    expect(read(ascii('a\r\nb\nc\r'), { newline: '\r\n' })).toEqual(['a', 'b\nc\r'])
    expect(read(ascii('a\0b\0'), { newline: '\0' })).toEqual(['a', 'b'])
    expect(read(Buffer.from('a\u2028b'), { newline: '\u2028' })).toEqual(['a', 'b'])
  })

  test('the terminator is found in the text, not in a trail byte', () => {
    expect(read(hex('837c 7c 41'), { encoding: 'shift_jis', newline: '|' })).toEqual(['ポ', 'A'])
  })

  test('NEL ends no line outside EBCDIC', () => {
    expect(read(hex('61 85 62'), { encoding: 'latin1' })).toEqual(['a\u0085b'])
  })

  test('keepEnds keeps each terminator as it was', () => {
    expect(read(ascii('a\r\nb\rc\nd'), { keepEnds: true })).toEqual(['a\r\n', 'b\r', 'c\n', 'd'])
  })

  test('a finished line is delivered before more input is asked for, and a final CR waits', () => {
    let asked = 0
    function* chunks() {
      for (const text of ['a\n', 'b\r', '\nc']) {
        asked++
        yield ascii(text)
      }
    }
    const reader = readLinesSync(chunks())
    expect([reader.next().value, asked]).toEqual(['a', 1])
    expect([reader.next().value, asked]).toEqual(['b', 3])
  })
})

describe('recordLength', () => {
  test('records keep the terminators that are in them', () => {
    expect(read(hex('c8c925 d6d240'), { encoding: 'ibm037', recordLength: 3 })).toEqual(['HI\n', 'OK '])
  })

  test('a short last record is an error that says how short', () => {
    const { lines, error } = drain(readLinesSync(ascii('abcde'), { recordLength: 3 }))
    expect(lines).toEqual(['abc'])
    expect(error).toMatchObject({ code: 'EILSEQ', offset: 3, line: 2, incomplete: true, bytes: ascii('de') })
    expect(error.message).toContain('2 of its 3 bytes')
  })

  test('a character cannot span two records', () => {
    expect(errorOf(hex('61c3 a962'), { recordLength: 2 }).message).toContain('the record ends inside a character')
  })
})

describe('onInvalid', () => {
  const damaged = hex('6f6b0a 61ff62fe0a 6e0a')

  test('the error names the place and the bytes, and its checkpoint is the start of the line', () => {
    const error = errorOf(damaged)
    expect(error.message).toContain('<input>:2:2: invalid UTF-8 sequence FF at byte 4')
    expect(error).toMatchObject({ encoding: 'UTF-8', bytes: hex('ff'), state: 0, checkpoint: { offset: 3, line: 1 } })
    expect(read(damaged, { from: error.checkpoint, onInvalid: 'replace' })).toEqual(['a\ufffdb\ufffd', 'n'])
  })

  test('columns count code points', () => {
    expect(errorOf(hex('f09f9880 c3a9 ff'))).toMatchObject({ offset: 6, column: 3, partial: '😀é' })
  })

  test('the error shows the shift state', () => {
    const error = errorOf(hex('1b2442 2422 ff'), { encoding: 'iso-2022-jp' })
    expect(error.message).toMatch(/shift state: .*JIS X 0208/)
  })

  test.each([
    ['replace', ['ok', 'a\ufffdb\ufffd', 'n']],
    ['skip-line', ['ok', 'n']],
    ['escape', ['ok', 'a\udcffb\udcfe', 'n']],
    [(error) => `[${error.column}]`, ['ok', 'a[2]b[4]', 'n']],
    [() => '\n', ['ok', 'a\nb\n', 'n']],
    [() => null, ['ok', 'n']],
  ])('%s reads on, and counts', (onInvalid, lines) => {
    const reader = readLinesSync(damaged, { onInvalid })
    expect([...reader]).toEqual(lines)
    expect([reader.lineNumber, reader.invalidCount]).toEqual([3, 2])
  })

  test('a function may throw, and must return text or null', () => {
    const own = new Error('enough')
    const refuse = () => {
      throw own
    }
    expect(errorOf(damaged, { onInvalid: refuse })).toBe(own)
    expect(errorOf(damaged, { onInvalid() {} }).message).toContain('must be a string or null, not undefined')
  })

  test.each(['utf-16le', 'iso-2022-jp'])('escape is refused for %s', (encoding) => {
    expect(() => readLinesSync(damaged, { encoding, onInvalid: 'escape' })).toThrow(/stateless, ASCII-compatible/)
  })
})

describe('fallback', () => {
  test('a single-byte fallback decodes just the bad bytes', () => {
    expect(read(hex('c3a9 20 e9 80 0a'), { fallback: 'windows-1252' })).toEqual(['é é€'])
  })

  test('a multi-byte fallback reads the whole line again, and only that line', () => {
    const bytes = hex('c3a9 0a c3a9 955c 0a c3a9 0a')
    expect(read(bytes, { fallback: 'shift_jis' })).toEqual(['é', 'ﾃｩ表', 'é'])
  })

  test('what the fallback cannot read goes to onInvalid', () => {
    expect(errorOf(hex('61 81'), { fallback: 'windows-1252' })).toMatchObject({ encoding: 'UTF-8', offset: 1 })
    expect(read(hex('c3a9 ff 0a'), { fallback: 'shift_jis', onInvalid: 'replace' })).toEqual(['é\ufffd'])
  })
})

describe('maxLineBytes', () => {
  test('a line may have exactly that many bytes, its terminator and a mark apart', () => {
    expect(read(hex('efbbbf c3a9c3a9 0d0a 61626364'), { maxLineBytes: 4 })).toEqual(['éé', 'abcd'])
  })

  test('one more is EOVERFLOW, after the good lines and whatever onInvalid is', () => {
    const { lines, error } = drain(
      readLinesSync(Buffer.from('ab\nééa\nc\n'), { maxLineBytes: 4, onInvalid: 'skip-line' }),
    )
    expect(lines).toEqual(['ab'])
    expect(error).toMatchObject({ code: 'EOVERFLOW', line: 2, offset: 3 })
  })

  test.each([
    ['text', 0x61],
    ['bad bytes', 0xff],
  ])('an endless line of %s is refused as soon as the limit is passed', (_, byte) => {
    let given = 0
    function* endless() {
      for (; ; given += 1000) yield new Uint8Array(1000).fill(byte)
    }
    expect(errorOf(endless(), { maxLineBytes: 100_000, onInvalid: 'replace' }).code).toBe('EOVERFLOW')
    expect(given).toBe(100_000)
  })
})

describe('with no encoding given', () => {
  test.each([
    ['UTF-16LE', Buffer.from('id,name\n1,a\n', 'utf16le')],
    ['UTF-16BE', Buffer.from('id,name\n1,a\n', 'utf16le').swap16()],
    ['UTF-16LE', Buffer.from('Привет\n', 'utf16le')],
    ['UTF-16LE', Buffer.from('café au lait\n', 'utf16le')],
    ['UTF-32LE', hex('61000000 62000000 0a000000')],
  ])('a first line in %s without a mark is refused', (name, bytes) => {
    for (const source of [bytes, cut(bytes, [1])]) {
      const { lines, error } = drain(readLinesSync(source))
      expect(lines).toEqual([])
      expect(error.code).toBe('EFTYPE')
      expect(error.message).toContain(`looks like ${name} without a byte order mark`)
    }
  })

  test('naming UTF-8 reads the same bytes as they are', () => {
    expect(read(Buffer.from('ab', 'utf16le'), { encoding: 'utf-8' })).toEqual(['a\0b\0'])
  })

  test('a stray NUL is text', () => {
    expect(read(ascii('started\0 ok\nnext\n'))).toEqual(['started\0 ok', 'next'])
  })
})

test('copy gives the same lines', () => {
  expect(read(Buffer.from('\nshort\na line that is long enough to be a slice é\n'), { copy: true })).toEqual([
    '',
    'short',
    'a line that is long enough to be a slice é',
  ])
})

test.each([
  [{ encoding: 'shiftjiss' }, /unknown encoding "shiftjiss"; did you mean "Shift_JIS"/],
  [{ encoding: 5 }, /encoding must be a label, or a codec/],
  [{ onInvalid: 'replce' }, /must be one of 'throw', 'replace', 'skip-line', 'escape', not 'replce'/],
  [{ encodng: 'utf-8' }, /no option 'encodng'; did you mean 'encoding'/],
  [{ charset: 'latin1' }, /no option 'charset'; did you mean 'encoding'/],
  [{ fallback: 'auto' }, /fallback must be one named encoding, not 'auto'/],
  [{ newline: '' }, /newline must be/],
  [{ bom: 'no' }, /bom must be true or false/],
  [{ recordLength: 0 }, /recordLength must be a whole number of at least 1/],
  [{ maxLineBytes: 1.5 }, /maxLineBytes must be a whole number/],
  [{ fallback: 'utf-16le' }, /fallback cannot mix UTF-16LE/],
  [{ to: -1 }, /to must be a whole number/],
  ['shift_jis', /options must be an object/],
])('%j is refused at once', (options, message) => {
  expect(() => readLinesSync('never-opened', options)).toThrow(message)
})

test('a codec that breaks its contract is named, and cannot hang the reader', () => {
  const encoding = { name: 'stuck', decode: () => ({ status: 'done', read: 0, text: '', state: 0 }) }
  expect(errorOf(ascii('a\n'), { encoding }).message).toContain('the codec stuck broke its contract')
})

describe('work grows in proportion to the input', () => {
  /** The bytes that the decoder is given, for each byte of input. */
  function workPerByte(label, bytes, options, perLine = () => {}) {
    const codec = getEncoding(label)
    let work = 0
    const decode = (input, state, atEnd) => {
      const result = codec.decode(input, state, atEnd)
      work += result.read + 1
      return result
    }
    const reader = readLinesSync(cut(bytes, [4096]), { ...options, encoding: { ...codec, decode } })
    for (const _ of reader) perLine(reader)
    return work / bytes.length
  }
  const policies = ['replace', 'skip-line', 'escape', () => '?']

  test.each(policies)('for one long line, empty lines and nothing but bad bytes, under %s', (onInvalid) => {
    for (const fill of ['é', '\n', '\r', Buffer.of(0xff), Buffer.of(0x61, 0xff, 0x0a)]) {
      expect(workPerByte('utf-8', Buffer.alloc(60_000, fill), { onInvalid })).toBeLessThan(4)
    }
  })

  test('with a checkpoint after every line', () => {
    const bytes = Buffer.alloc(200_000, 'naïve 日本語 text\n')
    expect(workPerByte('utf-8', bytes, { onInvalid: 'replace' }, (reader) => reader.checkpoint())).toBeLessThan(4)
  })
})
