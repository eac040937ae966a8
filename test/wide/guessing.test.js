import { appendFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { detectEncoding, readLines, readLinesSync, splitFile } from '../../src/index.js'
import { ENCODED } from '../detect/encoded.js'
import { TEXTS } from '../detect/texts.js'
import { ascii, cut, drain, hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { readWarned } from '../support/warned.js'

const { newFile } = useFolder()
const auto = { encoding: 'auto' }
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const filler = (bytes) => 'plain text\n'.repeat(bytes / 11)
const LATE_CZECH = iconv.encode(`Novák\n${filler(150_000)}Dvořák Čeněk\n`, 'cp1250')

function read(source, options = {}) {
  const warnings = []
  const reader = readLinesSync(source, { ...auto, ...options, onWarning: (warning) => warnings.push(warning) })
  return { ...drain(reader), reader, warnings }
}

describe('evidence that comes late', () => {
  const CASES = [
    ['Novák', 'Dvořák Čeněk', 'cp1250', 18_000],
    ['Kraków', 'Łódź, Wałęsa', 'cp1250', 100_000],
    ['Gül', 'Ayşe Yılmaz, Muğla', 'cp1254', 70_000],
    ['1 °', TEXTS.russian.trimEnd(), 'cp1251', 70_000],
  ]

  test.each(CASES)('%s and then %s is read right from a file and from bytes', async (first, last, label, gap) => {
    const text = `${first}\n${filler(gap)}${last}\n`
    const bytes = iconv.encode(text, label)
    const { lines, warnings, reader } = read(bytes, { keepEnds: true })
    expect([lines.join('') === text, warnings]).toEqual([true, []])
    expect(reader).toMatchObject(detectEncoding(bytes))
    let fromFile = ''
    for await (const line of readLines(newFile(bytes), { ...auto, keepEnds: true })) fromFile += line
    expect(fromFile === text).toBe(true)
  })

  test.each(CASES)('%s and then %s gives a warning on a stream, however it is cut', (first, last, label, gap) => {
    const head = `${first}\n${filler(gap)}`
    const bytes = iconv.encode(`${head}${last}\n`, label)
    for (const size of [1001, 65_536]) {
      const { warnings } = read(cut(bytes, [size]))
      expect(warnings).toMatchObject([{ code: 'WARN_UNSURE', offset: head.length }])
      expect(warnings[0].message).toContain(`name the encoding: '${label.replace('cp', 'windows-')}'`)
    }
  })

  test('a letter that the guess lacks is named before the error', () => {
    const { warnings, error } = read([iconv.encode(`Novák\n${filler(20_000)}pokračovať\n`, 'cp1250')])
    expect([warnings[0].message, error.code]).toEqual([expect.stringContaining('windows-1250'), 'EILSEQ'])
  })

  test('UTF-8 after a legacy start is named', () => {
    const { warnings } = read([join(iconv.encode(TEXTS.german, 'cp1252'), filler(20_000), 'Zoë Müller\n')])
    expect(warnings).toMatchObject([{ message: expect.stringContaining('UTF-8 reads "Zoë"') }])
  })

  test('more text in the same language gives no warning', () => {
    expect(read([iconv.encode(`café\n${filler(20_000)}${TEXTS.french}`, 'cp1252')]).warnings).toEqual([])
  })

  test('last and splitFile see it too', async () => {
    const path = newFile(LATE_CZECH)
    expect(read(path, { last: 1 }).lines).toEqual(['Dvořák Čeněk'])
    const parts = (await splitFile(path, { ...auto, parts: 3 })).map((part) => read(path, part))
    expect([parts[2].lines.at(-1), parts.flatMap(({ warnings }) => warnings)]).toEqual(['Dvořák Čeněk', []])
  })

  test('a follower that resumes keeps the guess and its confidence, and still doubts it', () => {
    const path = newFile(iconv.encode('Novák\n', 'cp1250'))
    const { reader } = read(path, { follow: 'once' })
    appendFileSync(path, iconv.encode('Dvořák Čeněk\n', 'cp1250'))
    const later = read(path, { follow: 'once', from: JSON.parse(JSON.stringify(reader.checkpoint())) })
    expect(reader.confidence).toBeLessThan(1)
    expect([later.reader.confidence, later.warnings[0].code]).toEqual([reader.confidence, 'WARN_UNSURE'])
  })
})

describe('short rows', () => {
  test.each([
    ['Ayşe,Muğla', 'cp1254'],
    ['Domański', 'cp1250'],
    ['1,ﾔﾏﾀﾞ ﾀﾛｳ', 'sjis'],
    ['NESCAFÉ® 200g', 'cp1252'],
    ['José Muñoz', 'cp1252'],
  ])('%s is read right', (line, label) => {
    expect(readWarned(iconv.encode(`${line}\n`, label), auto).lines).toEqual([line])
  })

  test('a close call names the rival', () => {
    // F8 is ø in windows-1252, and ř in windows-1250.
    const { warnings } = readWarned(hex('f8 65 6e 0a'), auto)
    expect(warnings).toMatchObject([{ code: 'WARN_UNSURE', line: 1, offset: 0 }])
    for (const word of ['windows-1252', 'windows-1250', 'øen', 'řen']) expect(warnings[0].message).toContain(word)
  })
})

describe('damaged and mixed input', () => {
  test('one bad byte in Shift_JIS is reported at its place', () => {
    const good = iconv.encode(TEXTS.japanese, 'sjis')
    const { error } = readWarned(join(good, [0xff], good), auto)
    expect(error).toMatchObject({ code: 'EILSEQ', encoding: 'Shift_JIS', offset: good.length })
  })

  test('one 0A leaves EBCDIC EBCDIC', () => {
    const good = hex(ENCODED['english IBM037'].replace(/\s/g, ''))
    expect(detectEncoding(join(good, [0x0a], good)).encoding).toBe('IBM037')
  })

  test.each([1, 2000])('ISO-2022-CN-EXT is read, with %i lines before its first wider set', (count) => {
    const bytes = hex(`${'1b242941 0e 5650 0f 0a'.repeat(count)} 1b242b49 1b4f 2122 0a`)
    expect(readWarned(bytes, auto)).toMatchObject({ lines: [...Array(count).fill('中'), '丶'], codes: [] })
    expect(detectEncoding(bytes).encoding).toBe('ISO-2022-CN-EXT')
  })

  test.each(['a\r\n', 'build/\r\ndist/\r\n'])('UTF-16 after %j is not taken for the whole', (start) => {
    const { warnings } = readWarned(join(start, Buffer.from('node_modules/\r\n'.repeat(9), 'utf16le')), auto)
    expect(warnings[0]).toMatchObject({ code: 'WARN_MIXED_WIDTH', offset: start.length })
  })
})

describe('candidates', () => {
  const candidates = ['iso-8859-2', 'koi8-r']

  test('are all that may be guessed', () => {
    const bytes = iconv.encode('café\n', 'cp1252')
    expect([read(bytes, { candidates }).reader.encoding, detectEncoding(bytes, { candidates }).encoding]).toEqual([
      'ISO-8859-2',
      'ISO-8859-2',
    ])
  })

  test('may name an encoding that is not guessed otherwise', () => {
    expect(read(iconv.encode('გამარჯობა\n', 'georgianps'), { candidates: ['georgian-ps'] }).lines).toEqual([
      'გამარჯობა',
    ])
  })

  test('leave a BOM and valid UTF-8 their say', () => {
    for (const bytes of [Buffer.from('é'), Buffer.from('\ufeffé', 'utf16le')])
      expect(read(bytes, { candidates }).lines).toEqual(['é'])
  })

  test('that all reject the input give an error which names a better one', () => {
    const { error } = read(iconv.encode(TEXTS.russian, 'cp1251'), { candidates: ['euc-jp'] })
    expect(error.message).toMatch(/none of the candidates, and looks like windows-1251/)
  })

  test.each([[[]], ['koi8-r'], [[1]], [['auto']], [['no such']]])('%j is refused at once', (wrong) => {
    expect(() => readLinesSync(ascii(''), { ...auto, candidates: wrong })).toThrow(/candidates|no such/)
    expect(() => detectEncoding(ascii(''), { candidates: wrong })).toThrow(/candidates|no such/)
  })
})

test('confidence is 1 for a named encoding and for certain evidence, and a checkpoint may not exceed that', () => {
  const readers = [read(LATE_CZECH, { encoding: 'cp1250' }), read(Buffer.from('é'))].map(({ reader }) => reader)
  expect(readers.map(({ confidence }) => confidence)).toEqual([1, 1])
  expect(() => read(LATE_CZECH, { from: { ...readers[0].checkpoint(), confidence: 2 } })).toThrow(/confidence must be/)
})
