import { closeSync, existsSync, openSync, readFileSync, truncateSync, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { createLineStream, getEncoding, logFiles, readLines, readLinesSync, splitFile } from '../../src/index.js'
import { ascii, drain, drainAsync, hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { anyInput, framing, policies, suited } from '../support/inputs.js'
import { fgetwln } from '../support/processes.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()
const onWarning = () => {}
const backwards = (source, options) => readLinesSync(source, { onWarning, ...options, reverse: true })
const viaJson = (value) => JSON.parse(JSON.stringify(value))
/** Vitest is slow to compare long arrays. */
const expectLines = (actual, expected) => {
  const at = expected.findIndex((line, index) => line !== actual[index])
  expect({ at, line: actual[at], count: actual.length }).toEqual({ at: -1, line: undefined, count: expected.length })
}

const LINES = Array.from({ length: 20_000 }, (_, i) => (i % 11 === 0 ? '' : `${i} ${'表ポ上不あ'.repeat(i % 9)}`))
const TEXT = `${LINES.join('\r\n')}\r\n`
const LATIN = LINES.map((line, i) => `${i} ${'é'.repeat(line.length * 2)}`)
const record = (data) => Buffer.concat([Buffer.of((data.length + 4) >> 8, (data.length + 4) & 0xff, 0, 0), data])
const RECORDS = LATIN.map((line) => record(Buffer.from(line, 'latin1')))
const BLOCKS = Array.from({ length: 400 }, (_, i) => record(Buffer.concat(RECORDS.slice(50 * i, 50 * i + 50))))
const FIXED = LATIN.map((line) => line.slice(0, 33).padEnd(33))
const PLAIN = Array.from({ length: 20_000 }, (_, i) => `a plain row ${i} ~`)
const inJis = (text) => getEncoding('iso-2022-jp').encode(text, 0, true).bytes
const PROSE = Array.from({ length: 5000 }, (_, i) => `${i} 明日の天気は曇りのち雨でしょう。`)
const AROUND = [...PLAIN, ...PROSE, ...Array(30_000).fill('end')]
const LONG = ['a', 'b'.repeat(1_100_000), '語'.repeat(400_000), ...LINES, 'c'.repeat(300_000)]

const CASES = [
  ['UTF-8', Buffer.from(TEXT), {}],
  ['UTF-16BE by its BOM', iconv.encode(`\ufeff${TEXT}`, 'utf-16be'), { encoding: 'latin1' }],
  ['Shift_JIS with | as the terminator', iconv.encode(LINES.join('|'), 'sjis'), { encoding: 'sjis', newline: '|' }],
  ['ISO-2022-JP', inJis(TEXT), { encoding: 'iso-2022-jp' }],
  ['UTF-7', iconv.encode(TEXT, 'utf-7'), { encoding: 'utf-7' }],
  ["Shift_JIS amid ASCII under 'auto'", iconv.encode(AROUND.join('\n'), 'sjis'), { encoding: 'auto' }, AROUND],
  ["ISO-2022-JP amid ASCII under 'auto'", inJis(AROUND.join('\n')), { encoding: 'auto' }, AROUND],
  ['litter', Buffer.from(`${LINES.map((line) => `\0\ufeff${line}\r\r\n`).join('')}\0\0\x1a`), { tidy: true }],
  ['long lines', Buffer.from(LONG.join('\n')), {}, LONG],
  ['fixed records', Buffer.from(`\ufeff${FIXED.join('')}`, 'utf16le'), { recordLength: 66 }, FIXED],
  ['V records', Buffer.concat(RECORDS), { encoding: 'latin1', recordFormat: 'V' }, LATIN],
  ['VB records', Buffer.concat(BLOCKS), { encoding: 'latin1', recordFormat: 'VB' }, LATIN],
].map(([name, bytes, options, lines = LINES]) => [name, bytes, options, lines])

describe.each(CASES)('%s', (_, bytes, options, lines) => {
  test('comes from the last line to the first', () => {
    const reader = backwards(bytes, options)
    expectLines([...reader.batches()].flat(), lines.toReversed())
    expect([reader.lineNumber, reader.checkpoint().offset]).toEqual([lines.length, 0])
  })

  test('comes in pages, each from the checkpoint of the one before, which also reads forwards', () => {
    const all = []
    for (let from, count = 0; all.length < lines.length; count = 4 * count + 1) {
      const reader = backwards(bytes, { ...options, from })
      for (let taken = 0; taken < count; taken++) all.push(reader.next().value)
      from = viaJson(reader.checkpoint())
      if (count === 341) expect(readLinesSync(bytes, { ...options, from }).next().value).toBe(all.at(-1))
    }
    expectLines(all.slice(0, lines.length), lines.toReversed())
  })

  test('comes in parts, and a part that is resumed stays within itself', async () => {
    const all = []
    for (const part of (await splitFile(bytes, { ...options, onWarning, parts: 3 })).toReversed()) {
      const reader = backwards(bytes, { ...options, ...part })
      const first = reader.next()
      if (!first.done) all.push([first.value])
      all.push([...backwards(bytes, { ...options, ...part, from: viaJson(reader.checkpoint()) })])
    }
    expectLines(all.flat(), lines.toReversed())
  })
})

describe('the law', () => {
  function rawOf(reader) {
    try {
      const { offset, bytes } = reader.raw()
      return `${offset} ${Buffer.from(bytes).toString('hex')}`
    } catch ({ message }) {
      return message
    }
  }

  function readForwards(bytes, options) {
    const reader = readLinesSync(bytes, { onWarning, ...options })
    const raws = []
    const noting = function* () {
      for (const line of reader) yield raws.push(rawOf(reader)) && line
    }
    return { ...drain(noting()), raws, invalidCount: reader.invalidCount, hasBom: reader.hasBom }
  }

  const options = fc.record(
    {
      keepEnds: fc.boolean(),
      tidy: fc.boolean(),
      fallback: fc.constantFrom('windows-1252', 'shift_jis'),
      maxLineBytes: fc.constantFrom(300, 400),
      onOverflow: fc.constantFrom('skip-line', 'truncate'),
      share: fc.double({ min: 0, max: 1, noNaN: true }),
      auto: fc.constant(true),
      bom: fc.constant(false),
    },
    { requiredKeys: ['onOverflow'] },
  )
  /** It stands in for `'throw'`, whose lines are read in the same way. */
  const handler = ({ offset, column }) => (offset % 3 === 0 ? null : `<${offset}:${column}>`)

  function holds({ encoding, bytes: unit }, frame, policy, { share, auto, fallback, ...rest }, size) {
    const bytes = size > 0 && unit.length > 0 ? Buffer.alloc(size, unit) : unit
    const settings = {
      ...frame,
      ...rest,
      encoding: auto ? 'auto' : encoding,
      onInvalid: policy === 'throw' ? handler : suited(policy, encoding),
      fallback: (getEncoding(encoding).unitBytes ?? 1) === 1 ? fallback : undefined,
      to: share === undefined ? undefined : Math.round(share * bytes.length),
    }
    const forwards = readForwards(bytes, settings)
    // 'auto' has refused the input, or has chosen an encoding in which no byte can be escaped.
    fc.pre(forwards.error === undefined)
    const reader = backwards(bytes, settings)
    const middle = forwards.lines.length >> 1
    const [lines, raws] = [[], []]
    for (const line of reader) {
      raws.push(rawOf(reader))
      if (lines.push(line) !== middle) continue
      const from = viaJson(reader.checkpoint())
      expect(readLinesSync(bytes, { ...settings, onWarning, from }).next().value).toBe(line)
      expect(backwards(bytes, { ...settings, from }).next().value).toBe(forwards.lines.at(-middle - 1))
    }
    expectLines(lines, forwards.lines.toReversed())
    expectLines(raws, forwards.raws.toReversed())
    if (lines.length > 0) expect(reader.hasBom).toBe(forwards.hasBom)
    expect([reader.lineNumber, reader.invalidCount]).toEqual([lines.length, forwards.invalidCount])
  }

  test('the lines, their bytes and the counts are those of a forward read', () => {
    fc.assert(fc.property(anyInput, framing, policies, options, fc.constant(0), holds), seeded(600))
  })

  test('also in an input of several stretches', () => {
    const size = fc.integer({ min: 100_000, max: 400_000 })
    const cheap = fc.constantFrom('replace', 'skip-line', 'escape')
    fc.assert(fc.property(anyInput, framing, cheap, options, size, holds), seeded(25))
  })
})

test('works on every kind of source that seeks', async () => {
  const bytes = Buffer.from(TEXT)
  const path = newFile(bytes)
  const fd = openSync(path)
  const handle = await open(path)
  for (const source of [path, fd, handle, bytes, new Blob([bytes])]) {
    expectLines((await drainAsync(readLines(source, { reverse: true, decompress: true }))).lines, LINES.toReversed())
  }
  for (const source of [path, fd]) expectLines([...backwards(source)], LINES.toReversed())
  closeSync(fd)
  await handle.close()
})

test.skipIf(!existsSync('/proc/filesystems'))('does not trust the size of a file in /proc', () => {
  const lines = readFileSync('/proc/filesystems', 'utf8').split('\n').slice(0, -1)
  expect([...backwards('/proc/filesystems')]).toEqual(lines.toReversed())
})

test('with last, gives just those lines, also after a resume', () => {
  const bytes = Buffer.from(TEXT)
  const reader = backwards(bytes, { last: 4 })
  const lines = [reader.next().value, ...backwards(bytes, { last: 4, from: reader.checkpoint() })]
  expect(lines).toEqual(LINES.slice(-4).toReversed())
})

test('goes back from the checkpoint of a forward read, and from one that was taken before any line', () => {
  const bytes = Buffer.from('\ufeffa\nb\nc\n', 'utf16le')
  const forwards = readLinesSync(bytes)
  forwards.next()
  forwards.next()
  expect([...backwards(bytes, { from: forwards.checkpoint() })]).toEqual(['b', 'a'])
  expect([...backwards(bytes, { from: viaJson(backwards(bytes).checkpoint()) })]).toEqual(['c', 'b', 'a'])
  expect(drain(backwards(ascii('another file\n'), { from: forwards.checkpoint() })).error.code).toBe(
    'ERR_INVALID_CHECKPOINT',
  )
})

test("under 'auto', the ASCII before HZ stays ASCII", () => {
  const bytes = Buffer.concat([
    ascii('cd ~/a ~\n'),
    getEncoding('hz-gb-2312').encode('中文的文字\n'.repeat(9), 0, true).bytes,
  ])
  const reader = backwards(bytes, { encoding: 'auto' })
  expect([...reader]).toEqual([...Array(9).fill('中文的文字'), 'cd ~/a ~'])
  expect(reader.encoding).toBe('HZ-GB-2312')
  expect([...backwards(ascii('~{;R;~}\n'), { encoding: 'auto' })]).toEqual(['~{;R;~}'])
})

describe('damage', () => {
  const bytes = Buffer.concat([Buffer.alloc(400_000, 'row\n'), ascii('a\xfe\nb\nc\xff\xff\nd\ne\n')])

  test('is thrown after the lines that follow it, again and again, and its checkpoint reads the line anew', () => {
    const reader = backwards(bytes)
    const { lines, error } = drain(reader)
    expect(lines).toEqual(['e', 'd'])
    expect(error).toMatchObject({ code: 'EILSEQ', offset: 400_006, line: 3, column: 2, bytes: hex('ff'), partial: 'c' })
    expect(error.message).toMatch(/^<input>: invalid UTF-8 sequence FF at byte 400006;/)
    expect(drain(reader).error).toBe(error)
    expect([reader.lineNumber, reader.invalidCount]).toEqual([2, 0])
    for (const from of [error.checkpoint, reader.checkpoint()]) {
      expect(backwards(bytes, { from: viaJson(from), onInvalid: 'replace' }).next().value).toBe('c\ufffd\ufffd')
    }
  })

  test('comes to a handler once, when its line is due, and counts from then on', () => {
    const offsets = []
    const reader = backwards(bytes, { onInvalid: ({ offset }) => offsets.push(offset - 400_000) && '?' })
    const steps = Array.from({ length: 5 }, () => [reader.next().value, reader.invalidCount, offsets.length])
    expect(steps).toEqual([
      ['e', 0, 0],
      ['d', 0, 0],
      ['c??', 2, 2],
      ['b', 2, 2],
      ['a?', 3, 3],
    ])
    expect(offsets).toEqual([6, 7, 1])
  })

  test.each([20, 1_900_000])('a line of %i bytes that is too long follows the policy', (length) => {
    const long = ascii(`a\n${'x'.repeat(length)}\nb\n`)
    const warnings = []
    const read = (onOverflow) =>
      drain(backwards(long, { maxLineBytes: 3, onOverflow, onWarning: ({ message }) => warnings.push(message) }))
    expect(read('throw')).toMatchObject({ lines: ['b'], error: { code: 'EOVERFLOW', offset: 2, line: 2 } })
    expect(read('truncate')).toEqual({ lines: ['b', 'xxx', 'a'] })
    expect(read('skip-line')).toEqual({ lines: ['b', 'a'] })
    expect(warnings.map((message) => message.split(',')[0])).toEqual([
      '<input>: cut the line at byte 2',
      '<input>: dropped the line at byte 2',
    ])
  })

  test('a broken descriptor hides the last records, and its checkpoint gives those before it', () => {
    const broken = Buffer.concat([record(ascii('a')), record(ascii('b')), hex('0001 0000 63')])
    const { lines, error } = drain(backwards(broken, { recordFormat: 'V' }))
    expect([lines, error.offset]).toEqual([[], 10])
    expect([...backwards(broken, { recordFormat: 'V', from: error.checkpoint })]).toEqual(['b', 'a'])
  })
})

test('gives each warning once', () => {
  const codes = []
  drain(backwards(Buffer.alloc(900_000, '\ufeffrow\nbig\n'), { onWarning: ({ code }) => codes.push(code) }))
  expect(codes).toEqual(['WARN_UNTIDY'])
})

test.each([
  ['truncated', (path) => truncateSync(path, 100_000)],
  ['rewritten', (path) => writeFileSync(path, Buffer.alloc(4_000_000, 'new text\n'))],
])('a file that is %s meanwhile ends the read with a warning', (_, change) => {
  for (const encoding of ['utf-8', 'iso-2022-jp']) {
    const path = newFile(Buffer.alloc(4_000_000, 'old\n'))
    const codes = []
    const reader = backwards(path, { encoding, onWarning: ({ code }) => codes.push(code) })
    reader.next()
    change(path)
    expect([[...new Set(reader)], codes]).toEqual([['old'], ['WARN_GAP']])
  }
})

describe('a range source', () => {
  /** Made of rows of ten bytes, however large it is. */
  function rows(size) {
    const asked = []
    const read = async (start, end) => {
      asked.push(end - start)
      return Buffer.alloc(end - start + 10, 'plain row\n').subarray(start % 10, (start % 10) + end - start)
    }
    return { asked, size: async () => size, read }
  }

  test.each([{}, { encoding: 'auto' }, { recordLength: 10 }])(
    'gives its first page at one cost whatever its size, with %j',
    async (options) => {
      const costs = []
      for (const source of [rows(1e6), rows(1e13)]) {
        const reader = readLines(source, { ...options, reverse: true })
        for (let count = 0; count < 100; count++) expect((await reader.next()).value).toContain('plain row')
        await reader.close()
        costs.push(source.asked.reduce((sum, size) => sum + size))
      }
      expect(costs[1]).toBe(costs[0])
      expect(costs[0]).toBeLessThan(200_000)
    },
  )

  test('is read about once in all, in few requests', async () => {
    const source = rows(1e7)
    let count = 0
    for await (const lines of readLines(source, { reverse: true }).batches()) count += lines.length
    expect(count).toBe(1e6)
    expect(source.asked.length).toBeLessThan(15)
    expect(source.asked.reduce((sum, size) => sum + size)).toBeLessThan(1.2e7)
  })
})

test('what cannot be read backwards is refused with the reason', async () => {
  const path = newFile('a\n')
  const refusal = async (source, options) => {
    try {
      await readLines(source, { reverse: true, ...options }).next()
    } catch ({ code, message }) {
      return `${code} ${message}`
    }
  }
  expect(await refusal(Readable.from([ascii('a\n')]))).toMatch(/^ERR_INVALID_ARG_VALUE reverse .* is a stream/)
  expect(await refusal(new Response('a\n'))).toContain('is a stream')
  expect(await refusal(path, { follow: 'once' })).toContain('cannot be used with follow')
  expect(await refusal(logFiles(path))).toContain('logFiles')
  for (const decompress of [true, false]) {
    expect(await refusal(newFile(gzipSync('a\n')), { decompress })).toContain('gzip can be read only from its start')
  }
  expect(() => createLineStream({ reverse: true })).toThrow('is a stream')
})

test('the command names a broken descriptor that the scan meets, and gives no advice about encodings', () => {
  const path = newFile(Buffer.concat([...RECORDS, hex('0001 0000')]))
  for (const args of [['cat', '--reverse'], ['tail']]) {
    const { status, err } = fgetwln([...args, '--record-format', 'V', path])
    expect([status, err]).toEqual([1, expect.stringMatching(/^.*:20001:1: broken record descriptor.*\n$/)])
  }
})
