import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import {
  createLineStream,
  DecodeStream,
  decode,
  LineDecoderStream,
  readLines,
  readLinesSync,
  splitFile,
} from '../../src/index.js'
import { fclose, fgetwln, fmemopen, fopen } from '../../src/stdio/index.js'
import * as web from '../../src/web.js'
import { drainAsync } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { startNode } from '../support/processes.js'

const { newFile } = useFolder()
const BYTES = Buffer.from('a line\n'.repeat(30_000))

function readStream(fp) {
  fgetwln(fp)
  fclose(fp)
}

const READERS = {
  readLinesSync: (options) => [...readLinesSync(newFile(BYTES), options)],
  readLines: (options) => drainAsync(readLines(newFile(BYTES), options)),
  last: (options) => drainAsync(readLines(newFile(BYTES), { ...options, last: 2 })),
  follow: (options) => drainAsync(readLines(newFile(BYTES), { ...options, follow: 'once', last: 2 })),
  'followed gzip': (options) =>
    drainAsync(readLines(newFile(gzipSync(BYTES)), { ...options, follow: 'once', decompress: true })),
  web: (options) => drainAsync(web.readLines(new Blob([BYTES]), options)),
  createLineStream: (options) => Readable.from(['a\n'].map(Buffer.from)).pipe(createLineStream(options)).toArray(),
  LineDecoderStream: (options) => drainAsync(new Blob(['a\n']).stream().pipeThrough(new LineDecoderStream(options))),
  decode: (options) => decode(BYTES, options),
  'a short decode': (options) => decode(BYTES.subarray(0, 3), options),
  DecodeStream: (options) => drainAsync(new Blob(['a\n']).stream().pipeThrough(new DecodeStream(options))),
  splitFile: (options) => splitFile(newFile(BYTES), { ...options, parts: 3 }),
  fopen: (options) => readStream(fopen(newFile(BYTES), 'r', options)),
  fmemopen: (options) => readStream(fmemopen(BYTES, options)),
}

test.each(Object.keys(READERS))('%s warns once of the options that have no effect', async (name) => {
  for (const [options, message] of [
    [{ start: 0 }, /start has no effect/],
    [{ start: 3, end: 9 }, /start has no effect.*end has no effect/],
    [{ encoding: 'latin1', candidates: ['koi8-r'] }, /candidates only with encoding: 'auto'/],
    [{ candidates: ['koi8-r'] }, /candidates/],
    [{ encoding: 'auto', candidates: ['koi8-r'], start: undefined }],
  ]) {
    const warnings = []
    await READERS[name]({ ...options, onWarning: (warning) => warnings.push(warning) })
    expect(warnings).toMatchObject(message ? [{ code: 'WARN_OPTION', message: expect.stringMatching(message) }] : [])
  }
})

test('a checkpoint that is still detecting has a use for candidates', async () => {
  const options = { candidates: ['koi8-r'], onWarning: expect.unreachable }
  const [part] = await splitFile(BYTES, { ...options, encoding: 'auto', parts: 1 })
  expect([...readLinesSync(BYTES, { ...options, ...part })]).toHaveLength(30_000)
})

test('a handler that throws fails the read, and comes before a file is emptied', async () => {
  const path = newFile('kept')
  const onWarning = (warning) => {
    throw warning
  }
  const outcome = await drainAsync(readLines(path, { end: 1, onWarning }))
  expect(outcome).toMatchObject({ lines: [], error: { code: 'WARN_OPTION', path } })
  expect(() => fopen(path, 'w', { start: 1, onWarning })).toThrow(/start has no effect/)
  expect(readFileSync(path, 'utf8')).toBe('kept')
})

test("an encoding that is undefined leaves that of a stream's mode", () => {
  const fp = fopen(newFile(Buffer.of(0xe9)), 'r,ccs=latin1', { encoding: undefined })
  expect(fgetwln(fp)).toBe('é')
  fclose(fp)
})

test('the command warns once for all its files, in its own words', async () => {
  const run = startNode([
    'dist/cli.js',
    'cat',
    '-e',
    'latin1',
    '--candidates',
    'koi8-r',
    newFile('a\n'),
    newFile('b\n'),
  ])
  expect([await run.ended, run.out]).toEqual([0, 'a\nb\n'])
  expect(run.err).toMatch(/^fgetwln: warning: .*use --candidates only with -e auto \(WARN_OPTION\)\n$/)
})
