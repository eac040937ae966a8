import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { readLines, readLinesSync, splitFile } from '../../src/index.js'
import { cut, drainAsync, failure } from '../support/chunks.js'

const LINES = Array.from({ length: 2000 }, (_, index) => `${index} 日本語`)
const BYTES = Buffer.from(LINES.join('\n'))

/** A range source over `bytes`, which lists its calls. `wrap` makes the answer of the bytes that were asked for. */
function ranges(bytes, wrap = (piece) => [piece]) {
  const calls = []
  return {
    name: 'store:orders',
    calls,
    size: async () => bytes.length,
    async read(start, end, signal) {
      calls.push({ start, end, signal })
      return wrap(bytes.subarray(start, end), start, end)
    },
  }
}

test.each([
  ['bytes', (piece) => piece],
  ['an iterable', (piece) => cut(piece, [700, 0, 1])],
  ['a Node stream', (piece) => Readable.from(cut(piece, [999]))],
  ['a web stream', (piece) => new Blob([piece]).stream()],
  ['a Blob', (piece) => new Blob([piece])],
  ['a Response', (piece) => new Response(piece, { status: 206 })],
])('a range may come as %s, and none is empty or past the end', async (_, wrap) => {
  const source = ranges(BYTES, wrap)
  const parts = await splitFile(source, { parts: 3 })
  const outcomes = await Promise.all(parts.map((part) => drainAsync(readLines(source, part))))
  expect(outcomes.flatMap(({ lines, error }) => error ?? lines)).toEqual(LINES)
  expect(source.calls.filter(({ start, end }) => start >= end || end > BYTES.length)).toEqual([])
})

test('its checkpoints are those of the same bytes in memory, and nothing is asked before the first line', async () => {
  const source = ranges(BYTES)
  const readers = [readLines(source, { to: 9000 }), readLines(BYTES, { to: 9000 })]
  expect(source.calls).toEqual([])
  await Promise.all(readers.map(drainAsync))
  const from = readers[1].checkpoint()
  expect(readers[0].checkpoint()).toEqual(from)
  expect(await drainAsync(readLines(source, { from }))).toEqual({ lines: LINES.slice(from.line) })
})

test('a line that runs far past `to` is read whole', async () => {
  const long = 'x'.repeat(500_000)
  const source = ranges(Buffer.from(`a\n${long}\nb\n`))
  expect(await drainAsync(readLines(source, { to: 3 }))).toEqual({ lines: ['a', long] })
  expect(source.calls.length).toBeLessThanOrEqual(4)
})

test('a shifting encoding is fetched once to be split, however many parts there are', async () => {
  const source = ranges(Buffer.from('\x1b$B$"$$$&\x1b(B and some ASCII\n'.repeat(80_000), 'latin1'))
  await splitFile(source, { parts: 10, encoding: 'iso-2022-jp' })
  const fetched = source.calls.reduce((sum, { start, end }) => sum + end - start, 0)
  expect(fetched).toBeLessThan((await source.size()) + 128 * 1024)
  expect(source.calls.length).toBeLessThan(10)
})

test('gzip is unpacked', async () => {
  expect(await drainAsync(readLines(ranges(gzipSync(BYTES)), { decompress: true }))).toEqual({ lines: LINES })
})

test.each([
  ['too few bytes', (piece) => [piece.subarray(0, 6)], ['one'], /store:orders: .*read\(0, 14\) ended early, at byte 6/],
  ['too many bytes', (piece) => [piece, piece], [], /gave more than 14 bytes/],
  ['an error page', () => new Response('no\nsuch\nkey\n!!', { status: 404 }), [], /error page, with the status 404/],
  ['text', () => ['one\n'], [], /already a string/],
  ['nothing', () => undefined, [], /must be bytes or a stream/],
  [
    'a failure',
    function* (piece) {
      yield piece.subarray(0, 10)
      throw failure('ECONNRESET')
    },
    ['one', 'two'],
    /ECONNRESET/,
  ],
])('a read that gives %s is an error, and no line end', async (_, wrap, lines, message) => {
  const outcome = await drainAsync(readLines(ranges(Buffer.from('one\ntwo\nthree\n'), wrap)))
  expect(outcome).toMatchObject({ lines, error: { message: expect.stringMatching(message) } })
})

test('a size that is no count is refused, and so is a range source in readLinesSync', async () => {
  const { error } = await drainAsync(readLines({ ...ranges(BYTES), size: async () => '12' }))
  expect(error.message).toMatch(/the size of a range source must be a whole number/)
  expect(() => readLinesSync(ranges(BYTES))).toThrow(/use readLines/)
})

test('stopping early destroys the stream, and aborts even a read that never answers', async () => {
  const stream = Readable.from(cut(BYTES, [100]))
  const source = ranges(BYTES, () => stream)
  for await (const _ of readLines(source)) break
  expect([stream.destroyed, source.calls[0].signal.aborted]).toEqual([true, true])

  const control = new AbortController()
  const stuck = ranges(BYTES, () => new Promise(() => setImmediate(() => control.abort('enough'))))
  await expect(readLines(stuck, { signal: control.signal }).next()).rejects.toBe('enough')
  expect(stuck.calls[0].signal.aborted).toBe(true)
})

test('a part is refused by another version of the object, and taken by a source that knows no version', async () => {
  const withVersion = (version) => ({ ...ranges(BYTES), version: async () => version })
  const [part] = await splitFile(withVersion('a'), { parts: 1 })
  expect((await drainAsync(readLines(withVersion('b'), part))).error.message).toMatch(/of version a to .* of version b/)
  for (const source of [withVersion('a'), ranges(BYTES), BYTES])
    expect(await drainAsync(readLines(source, part))).toEqual({ lines: LINES })
})

test('a version that has changed by the end of the read is a warning', async () => {
  let version = 'a'
  const messages = []
  const source = { ...ranges(BYTES), version: async () => version }
  for await (const _ of readLines(source, { onWarning: ({ code, message }) => messages.push(code, message) }))
    version = 'b'
  expect(messages).toEqual(['WARN_CHANGED', expect.stringMatching(/^store:orders: .* of version a to .* of version b/)])
})
