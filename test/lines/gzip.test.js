import { Readable } from 'node:stream'
import { constants, deflateRawSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { createLineStream, LineDecoderStream, readLines, readLinesSync } from '../../src/index.js'
import { ascii, cut, drainAsync, hex } from '../support/chunks.js'
import { canListDescriptors, descriptorsOn, useFolder } from '../support/files.js'

const { newFile } = useFolder()
const read = (source, options) => drainAsync(readLines(source, { decompress: true, ...options }))
const LINES = Array.from({ length: 20_000 }, (_, i) => `${i} 語 ${(i * 2654435761) % 1000003}`)
const PLAIN = Buffer.from(`\ufeff${LINES.join('\n')}\n`, 'utf16le')
/** The second member starts inside a code unit. */
const PACKED = Buffer.concat([gzipSync(PLAIN.subarray(0, 1001)), gzipSync(''), gzipSync(PLAIN.subarray(1001))])

describe.each([
  ['a packed file', () => newFile(PACKED)],
  ['a packed stream', () => Readable.from(cut(PACKED, [1, 1, 9, 30_000]))],
  ['a plain file', () => newFile(PLAIN)],
  ['a plain stream', () => cut(PLAIN, [1, 30_000])],
])('%s', (_, make) => {
  test('gives its lines, and offsets in the unpacked bytes', async () => {
    const reader = readLines(make(), { decompress: true })
    expect((await drainAsync(reader.batches())).lines.flat().join()).toBe(LINES.join())
    expect(reader.checkpoint().offset).toBe(PLAIN.length)
  })

  test('resumes at a checkpoint, and refuses that of other text', async () => {
    const plain = readLinesSync(PLAIN)
    while (plain.lineNumber < LINES.length - 2) plain.next()
    const from = plain.checkpoint()
    const reader = readLines(make(), { decompress: true, from })
    expect(await drainAsync(reader)).toEqual({ lines: LINES.slice(-2) })
    expect([...plain]).toHaveLength(2)
    expect(reader.checkpoint()).toEqual(plain.checkpoint())
    const other = { ...from, fingerprint: { ...from.fingerprint, hash: 1 } }
    expect((await read(make(), { from: other })).error.message).toContain('another file')
    const late = { ...from, offset: PLAIN.length + 2 }
    expect((await read(make(), { from: late })).error.message).toContain(`which has ${PLAIN.length} bytes`)
  })

  test('gives its last lines', async () => {
    expect(await read(make(), { last: 2 })).toEqual({ lines: LINES.slice(-2) })
  })
})

test('passes every optional field of a header, and zeros at the end', async () => {
  const member = gzipSync('a\n')
  const header = Buffer.concat([hex('1f8b081e 00000000 0003 0300 010203'), ascii('name\0comment\0'), hex('0000')])
  const bytes = Buffer.concat([header, member.subarray(10), gzipSync('b'), Buffer.alloc(3)])
  expect(await read(cut(bytes, [1]))).toEqual({ lines: ['a', 'b'] })
})

test.each([1, 512, 200_000])(
  '%i zeros between members are an error, since text may be missing there',
  async (count) => {
    const bytes = Buffer.concat([gzipSync('x\ny1'), Buffer.alloc(count), gzipSync('9\nz\n')])
    const error = { code: 'Z_DATA_ERROR', message: expect.stringContaining('zeros from byte 24 on') }
    for (const source of [newFile(bytes), cut(bytes, [24, 1, 70])]) {
      expect(await read(source)).toMatchObject({ lines: ['x'], error })
    }
  },
)

test('a cut anywhere is an error, and never a line end', async () => {
  const bytes = gzipSync('one\ntwo\nthree', { level: 0 })
  for (let length = 2; length < bytes.length; length++) {
    // Ten bytes of header, and five of a stored block.
    const lines = ['one', 'two'].slice(0, Math.max(0, Math.floor((length - 15) / 4)))
    expect(await read(bytes.subarray(0, length))).toMatchObject({ lines, error: { code: 'Z_BUF_ERROR' } })
  }
})

const GOOD = gzipSync('one\ntwo\nhal')
const flipped = (index) => GOOD.map((byte, at) => (at === GOOD.length + index ? byte ^ 1 : byte))
const FLUSHED = deflateRawSync('one\ntwo\nhal', { finishFlush: constants.Z_SYNC_FLUSH })

test.each([
  ['a wrong checksum', flipped(-8), /wrong checksum/],
  ['a wrong length', flipped(-1), /wrong length/],
  ['text after the archive', Buffer.concat([GOOD, ascii('appended\n')]), /no gzip header/],
  ['a damaged second member', Buffer.concat([GOOD, GOOD.subarray(0, 10), hex('ffff')]), /invalid block type/],
  ['a damaged block', Buffer.concat([GOOD.subarray(0, 10), FLUSHED, hex('ffff')]), /invalid block type/],
])('%s is an error after the good lines', async (_, bytes, message) => {
  const path = newFile(bytes)
  const { lines, error } = await read(path)
  expect([lines, error.code]).toEqual([['one', 'two'], 'Z_DATA_ERROR'])
  expect(error.message).toMatch(message)
  expect(error.message).toContain(path)
})

test('damage far into a member keeps back no line before it, and repeats none', async () => {
  const flushed = deflateRawSync(PLAIN, { finishFlush: constants.Z_SYNC_FLUSH })
  const { lines, error } = await read(Buffer.concat([GOOD.subarray(0, 10), flushed, hex('ffff')]))
  expect([lines.join(), error.code]).toEqual([LINES.join(), 'Z_DATA_ERROR'])
})

test("lines that 'auto' was holding for its sample come before the error", async () => {
  const bytes = gzipSync('café crème\nnaïve\nhal').subarray(0, -3)
  expect(await read(bytes, { encoding: 'auto' })).toMatchObject({
    lines: ['café crème', 'naïve'],
    error: { code: 'Z_BUF_ERROR' },
  })
})

test('a short input is no archive', async () => {
  expect([await read([]), await read(hex('1f'))]).toEqual([{ lines: [] }, { lines: ['\x1f'] }])
})

test.skipIf(!canListDescriptors)('leaving early closes the file', async () => {
  const path = newFile(PACKED)
  for await (const _ of readLines(path, { decompress: true })) break
  expect(descriptorsOn(path)).toBe(0)
})

test('createLineStream unpacks, and the readers that cannot say so', async () => {
  const stream = Readable.from([GOOD]).pipe(createLineStream({ decompress: true }))
  expect(await drainAsync(stream)).toEqual({ lines: ['one', 'two', 'hal'] })
  expect(() => readLinesSync(GOOD, { decompress: true })).toThrow(/only in Node's readLines.*gunzipSync/)
  expect(() => new LineDecoderStream({ decompress: true })).toThrow(/DecompressionStream/)
})
