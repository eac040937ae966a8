import {
  appendFileSync,
  closeSync,
  copyFileSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  truncateSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { getEncoding, listEncodings, readLines, readLinesSync, splitFile } from '../../src/index.js'
import { ascii, drain, drainAsync, hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { encodePieces } from '../support/inputs.js'
import { storedCases } from './stored-cases.js'
import storedParts from './stored-parts.json'

const { folder, newFile, newPath } = useFolder()

async function readInParts(source, options) {
  const parts = JSON.parse(JSON.stringify(await splitFile(source, options)))
  return parts.map((part) => [...readLinesSync(source, { ...options, ...part })])
}

test('in every encoding, a cut at every byte leaves each line in exactly one part', async () => {
  for (const encoding of listEncodings()) {
    const { bytes, text } = encodePieces(getEncoding(encoding), [...'1あ上가é\r\nい不각Ж2\r\r\n\n3一'])
    const parts = await readInParts(bytes, { encoding, parts: bytes.length + 2 })
    expect([encoding, parts.flat()]).toEqual([encoding, text.split(/\r\n|\r|\n/)])
  }
})

const utf16 = (text) => Buffer.from(text, 'utf16le')
const UNTIDY = '\ufeffa\r\r\n\0\0b\n\ufeffc\r\r\n\r\r\nd\n\0\0\x1a'
const LONG = 'ab\nabcdefgh\n\nabcdefghijkl\nc\nabcdefgh'

test.each([
  ['tidy', Buffer.from(UNTIDY), { tidy: true }, ['a', 'b', 'c', '', 'd']],
  ['tidy in UTF-16', utf16(UNTIDY), { tidy: true }, ['a', 'b', 'c', '', 'd']],
  ['a list of terminators', ascii('1%\r9%\nb\r\n\r\n\nc'), { newline: ['\n', '\r\n'] }, ['1%\r9%', 'b', '', '', 'c']],
  [
    'terminators that overlap',
    ascii('a\n\n\n\n\nb\n\nc\nd'),
    { newline: ['\n', '\n\n'] },
    ['a', '', '', 'b', 'c', 'd'],
  ],
  ['long lines skipped', ascii(LONG), { maxLineBytes: 4, onOverflow: 'skip-line' }, ['ab', '', 'c']],
  ['long lines cut', ascii(LONG), { maxLineBytes: 2, onOverflow: 'truncate' }, ['ab', 'ab', '', 'ab', 'c', 'ab']],
  [
    'a shift in a skipped line',
    ascii('a\nlong\x1b(Jline\n\\\n\\\n'),
    { encoding: 'iso-2022-jp', maxLineBytes: 4, onOverflow: 'skip-line' },
    ['a', '¥', '¥'],
  ],
  [
    'V records',
    hex('00060000 c1c2 00040000 00090000 00050000c3 00050000 c4'),
    { encoding: 'cp037', recordFormat: 'V' },
    ['AB', '', '\0\t\0\0C', 'D'],
  ],
  [
    'VB records',
    hex('000e0000 00050000 c1 00050000 c2 000d0000 00040000 00050000 c3'),
    { encoding: 'cp037', recordFormat: 'VB' },
    ['A', 'B', '', 'C'],
  ],
  ['decompress, on plain text', ascii('a\nb\n'), { decompress: true }, ['a', 'b']],
])('with %s, any number of parts gives each line once', async (_, bytes, options, lines) => {
  for (const parts of [1, 2, 3, 5, bytes.length]) {
    const shares = await splitFile(bytes, { ...options, parts })
    const read = (share) => drainAsync(readLines(bytes, { ...options, ...share, onWarning() {} }))
    const outcomes = await Promise.all(JSON.parse(JSON.stringify(shares)).map(read))
    expect([parts, outcomes.flatMap((outcome) => outcome.error ?? outcome.lines)]).toEqual([parts, lines])
  }
})

test.each(['utf-8', 'iso-2022-jp'])('in %s, a line that is too long fails its own part alone', async (encoding) => {
  const bytes = ascii(`a\n${'x'.repeat(40)}\nb\n`)
  const options = { encoding, maxLineBytes: 8 }
  const parts = await splitFile(bytes, { ...options, parts: 2 })
  expect(parts.map((part) => drain(readLinesSync(bytes, { ...options, ...part })))).toMatchObject([
    { lines: ['a'], error: { code: 'EOVERFLOW' } },
    { lines: ['b'] },
  ])
})

test('a path, a Blob and bytes have the same parts', async () => {
  const bytes = ascii('one\ntwo\nthree\nfour\n')
  const parts = await splitFile(newFile(bytes), { parts: 3 })
  for (const { from } of parts) delete from.file
  for (const source of [bytes, bytes.buffer, new Blob([bytes])])
    expect(await splitFile(source, { parts: 3 })).toEqual(parts)
})

test.each(Object.keys(storedCases))('the parts and checkpoints of version 0.1.0 still open: %s', (name) => {
  const { bytes, options, lines } = storedCases[name]
  const { parts, inSecondPart } = storedParts[name]
  const read = (part) => [...readLinesSync(bytes, { ...options, ...part })]
  expect(parts.flatMap(read)).toEqual(lines)
  expect(read({ ...parts[1], from: inSecondPart })).toEqual(read(parts[1]).slice(2))
})

test.each([{}, { recordLength: 10 }, { encoding: 'iso-2022-jp' }])(
  'a part is read from a file that has grown, but not from another, nor past the end of a shortened one: %j',
  async (options) => {
    const text = '123456789\n'.repeat(400)
    const path = newFile(text)
    const parts = await splitFile(path, { ...options, parts: 2 })
    const codes = () => parts.map((part) => drain(readLinesSync(path, { ...options, ...part })).error?.code)
    writeFileSync(path, `${text}more`)
    expect(codes()).toEqual([undefined, undefined])
    truncateSync(path, text.length - 5)
    expect(codes()).toEqual([undefined, 'ERR_INVALID_CHECKPOINT'])
    writeFileSync(path, text.replace('1', '0'))
    expect(codes()).toEqual(['ERR_INVALID_CHECKPOINT', 'ERR_INVALID_CHECKPOINT'])
  },
)

describe.each([400, 100_000])('a file of %d lines is split', (count) => {
  const text = '123456789\n'.repeat(count)
  // Neither a fingerprint nor a sample of the large file has this byte.
  const at = count === 400 ? 1500 : 40_000
  const other = `${text.slice(0, at)}x${text.slice(at + 1)}`
  const replace = (path, content) => renameSync(newFile(content), path)

  async function codesAfter(change) {
    const path = newFile(text)
    utimesSync(path, 1e9, 1e9)
    const parts = JSON.parse(JSON.stringify(await splitFile(path, { parts: 2 })))
    const started = readLinesSync(path, parts[1])
    started.next()
    started.close()
    const changed = change(path) ?? path
    return [...parts, { ...parts[1], from: started.checkpoint() }].map((part) => {
      const codes = []
      const lines = [...readLinesSync(changed, { ...part, onWarning: ({ code }) => codes.push(code) })]
      expect(lines).toHaveLength((part.to - part.from.offset) / 10)
      return codes.join()
    })
  }

  test.each([
    ['replaced', (path) => replace(path, other)],
    ['replaced by a longer one', (path) => replace(path, `${other}more\n`)],
    ['rewritten in place', (path) => writeFileSync(path, other)],
    ['rewritten in place, and longer', (path) => writeFileSync(path, `${text.slice(0, 1500)}x${text.slice(1501)}more`)],
    ['read from a copy that differs', () => newFile(`${text.slice(0, 1500)}x${text.slice(1501)}`)],
  ])('and %s: each part warns', async (_, change) => {
    expect(await codesAfter(change)).toEqual(Array(3).fill('WARN_CHANGED'))
  })

  test.each([
    ['left alone', () => {}],
    ['added to', (path) => appendFileSync(path, 'more\n')],
    ['moved', (path, to = newPath()) => renameSync(path, to) ?? to],
    ['read from a copy', (path, to = newPath()) => copyFileSync(path, to) ?? to],
  ])('and %s: no part warns', async (_, change) => {
    expect(await codesAfter(change)).toEqual(['', '', ''])
  })
})

test('more parts than memory can hold are refused', async () => {
  await expect(splitFile(newFile('a\n'), { parts: 1e9 })).rejects.toThrow(/parts must be at most \d+.*, not 1000000000/)
})

// The first has the size 0, and the second the size of a page.
test.for(['/proc/filesystems', '/sys/devices/system/cpu/online'])(
  '%s, whose size is false, loses no line',
  async (path, { skip }) => {
    skip(!existsSync(path))
    expect(await readInParts(path, { parts: 3 })).toEqual([[], [], readFileSync(path, 'utf8').split('\n').slice(0, -1)])
  },
)

test('a signal stops a scan', async () => {
  const control = new AbortController()
  const codec = getEncoding('iso-2022-jp')
  const decode = (...args) => {
    control.abort('enough')
    return codec.decode(...args)
  }
  const options = { parts: 2, encoding: { ...codec, decode }, signal: control.signal }
  await expect(splitFile(newFile('a\n'.repeat(100_000)), options)).rejects.toBe('enough')
})

test.each(['utf-8', 'iso-2022-jp'])('in %s, parts are of about equal size, each numbered from 1', async (encoding) => {
  const path = newFile('0123456789\n'.repeat(1000))
  const parts = await splitFile(path, { parts: 4, encoding })
  for (const part of parts) {
    const reader = readLinesSync(path, part)
    const count = [...reader].length
    expect(Math.abs(count - 250)).toBeLessThanOrEqual(1)
    expect(reader.lineNumber).toBe(count)
  }
})

test('an empty file and a file of one line give empty parts', async () => {
  expect(await readInParts(newFile(''), { parts: 2 })).toEqual([[], []])
  expect(await readInParts(newFile('only one line'), { parts: 3 })).toEqual([['only one line'], [], []])
})

test('a part carries the encoding that a mark gave', async () => {
  const path = newFile(Buffer.from('\ufeff上\n不\n一\n', 'utf16le').swap16())
  const parts = await splitFile(path, { parts: 3 })
  expect(parts.flatMap((part) => [...readLinesSync(path, part)])).toEqual(['上', '不', '一'])
})

test('damage is reported by the part that holds it, at its offset in the file', async () => {
  const path = newFile(Buffer.from('aaaa\nbbbb\ncc\xffc\ndddd\n', 'latin1'))
  const outcomes = (await splitFile(path, { parts: 20 })).map((part) => drain(readLinesSync(path, part)))
  expect(outcomes.flatMap(({ lines, error }) => [...lines, ...(error ? [error.offset] : [])])).toEqual([
    'aaaa',
    'bbbb',
    12,
    'dddd',
  ])
})

test.each([
  ['shift_jis', 0, 0.05],
  ['iso-2022-jp', 0.5, 1.5],
])('%s: the share of the file that is decoded is from %d to %d', async (label, least, most) => {
  const codec = getEncoding(label)
  const { bytes } = codec.encode('日本語 text\n'.repeat(100_000), 0, true)
  let decoded = 0
  const decode = (input, state, atEnd) => {
    decoded += input.length
    return codec.decode(input, state, atEnd)
  }
  await splitFile(newFile(bytes), { parts: 8, encoding: { ...codec, decode } })
  expect(decoded / bytes.length).toBeGreaterThan(least)
  expect(decoded / bytes.length).toBeLessThan(most)
})

test('offsets past 4 GiB work', async () => {
  // A sparse file: only its start and the bytes around the cut are real.
  const middle = 2 ** 32 + 100
  const path = newPath()
  const fd = openSync(path, 'w')
  writeSync(fd, 'the first line\n')
  writeSync(fd, Buffer.from('rest of a line\nnext\nb\xffd\n', 'latin1'), 0, undefined, middle)
  writeSync(fd, '\n', 2 * middle - 1)
  closeSync(fd)
  const [first, second] = await splitFile(path, { parts: 2 })
  expect([first.to, second.from.offset, second.to]).toEqual([middle + 15, middle + 15, 2 * middle])
  const { lines, error } = drain(readLinesSync(path, second))
  expect([lines, error.offset]).toEqual([['next'], middle + 21])
})

test('bad arguments name their cause', async () => {
  await expect(splitFile(newFile(''), { parts: 0 })).rejects.toThrow(/parts must be a whole number of at least 1/)
  await expect(splitFile(newPath(), { parts: 2 })).rejects.toThrow(/ENOENT/)
  await expect(splitFile(folder, { parts: 2 })).rejects.toThrow(/is a directory/)
  await expect(splitFile(newFile(''), { parts: 2, last: 1 })).rejects.toThrow(/takes none of from, to, last and follow/)
  await expect(splitFile(gzipSync('a\n'), { parts: 2 })).rejects.toThrow(/gzip .* unpack it first/)
  await expect(splitFile(gzipSync('a\n'), { parts: 2, decompress: true })).rejects.toThrow(/gzip .* unpack it first/)
  const stream = Readable.from([ascii('a\n')])
  await expect(splitFile(stream, { parts: 2 })).rejects.toThrow(/must be a path, a range source .* a Blob or bytes/)
  expect(await drainAsync(readLines(stream))).toEqual({ lines: ['a'] })
})
