import { appendFileSync, closeSync, existsSync, openSync, readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { createLineStream, getEncoding, readLines, readLinesSync } from '../../src/index.js'
import { ascii, cut, drain, drainAsync, failure, hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()
const onWarning = () => {}
const lastOf = (lines, count) => lines.slice(Math.max(0, lines.length - count))

/** Trail bytes that look like `\` and `|`, code units that hold 0A, and enough of them to need a search. */
const LINES = Array.from({ length: 5000 }, (_, i) => (i % 11 === 0 ? '' : `${i} ${'表ポ上不あ'.repeat(i % 9)}`))
const TEXT = `${LINES.join('\r\n')}\r\n`
const LATIN = LINES.map((line, i) => `${i} ${'é'.repeat(line.length * 2)}`)

const record = (data) => Buffer.concat([Buffer.of((data.length + 4) >> 8, (data.length + 4) & 0xff, 0, 0), data])
const RECORDS = LATIN.map((line) => record(Buffer.from(line, 'latin1')))
const BLOCKS = Array.from({ length: 1000 }, (_, i) => record(Buffer.concat(RECORDS.slice(5 * i, 5 * i + 5))))
const FIXED = LATIN.map((line) => line.slice(0, 33).padEnd(33))

const CASES = [
  ['UTF-8', Buffer.from(TEXT), {}],
  ['UTF-8 with no last terminator', Buffer.from(TEXT.trimEnd()), {}],
  ['UTF-16BE by its BOM', iconv.encode(`\ufeff${TEXT}`, 'utf-16be'), { encoding: 'latin1' }],
  ['UTF-32LE', iconv.encode(TEXT, 'utf-32le'), { encoding: 'utf-32le' }],
  ['Shift_JIS with | as the terminator', iconv.encode(LINES.join('|'), 'sjis'), { encoding: 'sjis', newline: '|' }],
  ['GB18030', iconv.encode(TEXT, 'gb18030'), { encoding: 'gb18030' }],
  ['ISO-2022-JP', getEncoding('iso-2022-jp').encode(TEXT, 0, true).bytes, { encoding: 'iso-2022-jp' }],
  ['UTF-7', iconv.encode(TEXT, 'utf-7'), { encoding: 'utf-7' }],
  ['UTF-8 by detection', Buffer.from(TEXT), { encoding: 'auto' }],
  ['litter', Buffer.from(`${LINES.map((line) => `\0\ufeff${line}\r\r\n`).join('')}\0\0\x1a`), { tidy: true }],
  ['fixed records', Buffer.from(`\ufeff${FIXED.join('')}`, 'utf16le'), { recordLength: 66 }, FIXED],
  ['V records', Buffer.concat(RECORDS), { encoding: 'latin1', recordFormat: 'V' }, LATIN],
  ['VB records', Buffer.concat(BLOCKS), { encoding: 'latin1', recordFormat: 'VB' }, LATIN],
].map(([name, bytes, options, lines = LINES]) => [name, bytes, options, lines])

test.each(CASES)(
  'gives the last lines of %s, numbered from 1, with checkpoints that resume',
  (_, bytes, options, all) => {
    for (const last of [0, 1, 7, 3001, 9999]) {
      const lines = lastOf(all, last)
      for (const source of [bytes, cut(bytes, [7001])]) {
        const reader = readLinesSync(source, { ...options, last })
        const first = last === 0 ? [] : [reader.next().value]
        const from = last === 0 ? undefined : reader.checkpoint()
        expect([...first, ...reader].join('\n')).toBe(lines.join('\n'))
        expect(reader.lineNumber).toBe(lines.length)
        if (last === 7) expect([...readLinesSync(bytes, { ...options, last: 1, from })]).toEqual(lines.slice(1))
      }
    }
  },
)

test('agrees with a reading of the whole, whatever the terminators and the damage', () => {
  const piece = fc.constantFrom(
    '\n',
    '\r',
    '\r\n',
    '|',
    '\0',
    '\x1a',
    'a',
    '\xff',
    '\xe8\xa1\xa8',
    '\xef\xbb\xbf',
    'b'.repeat(90),
  )
  const options = fc.record({
    newline: fc.constantFrom('any', '\n\n', '||', ['\n', '\r\n'], ['\r', '\r\n\r', '|']),
    tidy: fc.boolean(),
    last: fc.oneof(fc.nat(3), fc.nat(3000)),
    to: fc.option(fc.oneof(fc.nat(50), fc.integer({ min: 95_000, max: 115_000 })), { nil: undefined, freq: 2 }),
  })
  const property = fc.property(
    fc.array(piece, { minLength: 4, maxLength: 9 }),
    options,
    (pieces, { last, ...rest }) => {
      const bytes = Buffer.alloc(110_000, `${pieces.join('')}${'c'.repeat(last % 2 ? 40 : 0)}`, 'latin1')
      const settings = { ...rest, encoding: 'utf-8', onInvalid: 'replace', keepEnds: true, onWarning }
      const expected = lastOf([...readLinesSync(bytes, settings)], last)
      expect(JSON.stringify([...readLinesSync(bytes, { ...settings, last })])).toBe(JSON.stringify(expected))
    },
  )
  fc.assert(property, seeded(15))
})

test('with to, gives the last lines that start before it', () => {
  const bytes = Buffer.from(TEXT)
  const start = bytes.indexOf('\n4000 ') + 1
  for (const source of [() => bytes, () => cut(bytes, [7001])]) {
    expect([...readLinesSync(source(), { last: 2, to: start })]).toEqual(LINES.slice(3998, 4000))
    expect([...readLinesSync(source(), { last: 2, to: start + 1 })]).toEqual(LINES.slice(3999, 4001))
  }
})

test('works on every kind of source', async () => {
  const bytes = Buffer.from(TEXT)
  const path = newFile(bytes)
  const fd = openSync(path)
  for (const source of [path, fd, new Blob([bytes]), new Response(bytes), Readable.from(cut(bytes, [50_000]))]) {
    expect(await drainAsync(readLines(source, { last: 3 }))).toEqual({ lines: lastOf(LINES, 3) })
  }
  closeSync(fd)
  const stream = Readable.from([bytes]).pipe(createLineStream({ last: 2 }))
  expect(await drainAsync(stream)).toEqual({ lines: lastOf(LINES, 2) })
})

test.each(['', '\ufeff'])('an input of just %j has no last line', (text) => {
  expect([...readLinesSync(Buffer.from(text), { last: 1 })]).toEqual([])
})

test.skipIf(!existsSync('/proc/filesystems'))('does not trust the size of a file in /proc', () => {
  const lines = readFileSync('/proc/filesystems', 'utf8').split('\n').slice(-3, -1)
  expect([...readLinesSync('/proc/filesystems', { last: 2 })]).toEqual(lines)
})

describe('on a remote source', () => {
  async function fetched(bytes, options) {
    const sizes = []
    const source = {
      size: async () => bytes.length,
      read: async (start, end) => sizes.push(end - start) && bytes.subarray(start, end),
    }
    const { lines, error } = await drainAsync(readLines(source, options))
    return { lines, error, requests: sizes.length, total: sizes.reduce((sum, size) => sum + size) }
  }
  const PLAIN = Buffer.alloc(2_000_000, 'plain row\n')

  test.each([
    ['UTF-16', Buffer.from(`\ufeff${TEXT.repeat(8)}`, 'utf16le'), {}, lastOf(LINES, 10)],
    ["ASCII under 'auto'", PLAIN, { encoding: 'auto' }, Array(10).fill('plain row')],
    ["late UTF-8 under 'auto'", Buffer.concat([PLAIN, Buffer.from(TEXT)]), { encoding: 'auto' }, lastOf(LINES, 10)],
  ])('asks only for the start and the end of %s', async (_, bytes, options, lines) => {
    const result = await fetched(bytes, { ...options, last: 10 })
    expect(result).toMatchObject({ lines, error: undefined })
    expect(result.requests).toBeLessThanOrEqual(3)
    expect(result.total).toBeLessThan(200_000)
  })

  test("'auto' goes by the text in the middle where the end says too little", async () => {
    const czech = 'Příliš žluťoučký kůň úpěl ďábelské ódy, řekl pan Dvořák a šel domů přes řeku.\n'.repeat(50)
    const plain = PLAIN.subarray(0, 100_000)
    const bytes = Buffer.concat([plain, iconv.encode(czech, 'cp1250'), plain, iconv.encode('Kč\n', 'cp1250')])
    expect((await fetched(bytes, { encoding: 'auto', last: 1, onWarning })).lines).toEqual(['Kč'])
  })
})

describe.each([
  ['bytes', (bytes) => bytes],
  ['a stream', (bytes) => cut(bytes, [4096])],
])('in %s', (_, sourceOf) => {
  const BEFORE = Buffer.alloc(200_000, 'row\n')
  const read = (tail, options) => drain(readLinesSync(sourceOf(Buffer.concat([BEFORE, ascii(tail)])), options))

  test('what is wrong before the last lines is no error and no warning', () => {
    const options = { last: 1, maxLineBytes: 9, onWarning: (warning) => expect.unreachable(warning.message) }
    expect(read(`\xff\n\xef\xbb\xbfa\n${'x'.repeat(99)}\nend\n`, options)).toEqual({ lines: ['end'] })
  })

  test("what is wrong within them is, at the file's offset", () => {
    expect(read('a\nb\xff\nc\n', { last: 3 })).toMatchObject({ lines: ['a'], error: { line: 2, offset: 200_003 } })
  })

  test('a dropped line is one of them', () => {
    const options = { last: 3, onInvalid: 'skip-line', onOverflow: 'skip-line', maxLineBytes: 9, onWarning }
    expect(read(`\xff\n${'x'.repeat(99)}\nend`, options)).toEqual({ lines: ['end'] })
  })

  test('a line longer than any look comes whole', () => {
    const long = 'y'.repeat(1_500_000)
    const { lines } = read(`${long}\nend\n`, { last: 3 })
    expect(lines.map((line) => line.length)).toEqual([3, long.length, 3])
  })

  test('UTF-16 with no BOM and no label is refused as ever', () => {
    expect(drain(readLinesSync(sourceOf(Buffer.from('a row\n'.repeat(20_000), 'utf16le')), { last: 1 }))).toMatchObject(
      {
        lines: [],
        error: { code: 'EFTYPE' },
      },
    )
  })
})

test('a stream that fails gives its last whole lines, and then its error', () => {
  const error = failure('ECONNRESET')
  function* failing() {
    yield ascii('a\nb\nc\nhal')
    throw error
  }
  expect(drain(readLinesSync(failing(), { last: 2 }))).toEqual({ lines: ['b', 'c'], error })
})

test('an endless line on a stream is refused', () => {
  function* endless() {
    for (const chunk = Buffer.alloc(2 ** 20, 'a'); ; ) yield chunk
  }
  expect(drain(readLinesSync(endless(), { last: 1 })).error).toMatchObject({ code: 'EOVERFLOW', offset: 0 })
})

test('what the start of a file shows of all of it is still told', () => {
  const warnings = []
  const bytes = Buffer.concat(LATIN.map((line) => record(getEncoding('ibm037').encode(line, 0, true).bytes)))
  drain(readLinesSync(bytes, { encoding: 'ibm037', last: 1, onWarning: ({ code }) => warnings.push(code) }))
  expect(warnings).toContain('WARN_RECORDS')
})

test('a shift made long before the last lines still holds', () => {
  const bytes = Buffer.concat([ascii('\x1b$B'), Buffer.alloc(210_000, hex('2422 0a')), hex('2424 0a')])
  for (const encoding of ['iso-2022-jp', 'auto'])
    expect([...readLinesSync(bytes, { encoding, last: 2 })]).toEqual(['あ', 'い'])
})

test.each([0, 50_000])('with follow, a half-written line after %i lines is not one of them', async (count) => {
  for (const last of [0, 1]) {
    const path = newFile(Buffer.from(`\ufeff${'old\n'.repeat(count)}whole\nha😀`, 'utf16le').subarray(0, -2))
    const before = readLines(path, { follow: 'once', last })
    expect(await drainAsync(before)).toEqual({ lines: lastOf(['whole'], last) })
    appendFileSync(path, Buffer.from('\ude00lf\n', 'utf16le'))
    expect(await drainAsync(readLines(path, { follow: 'once', from: before.checkpoint() }))).toEqual({
      lines: ['ha😀lf'],
    })
  }
})
