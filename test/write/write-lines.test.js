import { once } from 'node:events'
import { chmodSync, createWriteStream, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { PassThrough, Writable } from 'node:stream'
import { setImmediate as turn } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { describe, expect, test, vi } from 'vitest'
import { readLines, readLinesSync, writeLines } from '../../src/index.js'
import { toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { PATIENCE } from '../support/processes.js'

const { newFile, newPath } = useFolder()

/** A destination that notes what it is told. `wait` gives what each write waits for. */
function nodeSink(wait = () => {}) {
  const sink = { hex: '' }
  sink.stream = new Writable({
    async write(chunk, _encoding, done) {
      await wait()
      sink.hex += toHex(chunk)
      done()
    },
    final(done) {
      sink.end = 'closed'
      done()
    },
    destroy(error, done) {
      sink.end ??= 'aborted'
      done(error)
    },
  })
  return sink
}

function webSink(wait = () => {}) {
  const sink = { hex: '' }
  sink.stream = new WritableStream({
    async write(chunk) {
      await wait()
      sink.hex += toHex(chunk)
    },
    close: () => Object.assign(sink, { end: 'closed' }),
    abort: () => Object.assign(sink, { end: 'aborted' }),
  })
  return sink
}

async function written(lines, options) {
  const sink = webSink()
  await writeLines(sink.stream, lines, options)
  return sink.hex
}

test.each([
  ['LF by default', ['a', '', '表'], 'sjis', '61 0a 0a 955c 0a'],
  ['newline', ['a'], { encoding: 'utf-16', newline: '\r\n' }, 'fffe 6100 0d00 0a00'],
  ['no newline', ['あ', 'い'], { encoding: 'iso-2022-jp', newline: '' }, '1b2442 2422 2424 1b2842'],
  ['no lines', [], 'utf-8', ''],
  ['fit', ['〜'], { encoding: 'sjis', fit: 'equivalent' }, '8160 0a'],
  ['skip-line', ['a', 'b\n€', 'c'], { encoding: 'ascii', onInvalid: 'skip-line' }, '61 0a 63 0a'],
  ['fixed records', ['A', 'ABC', ''], { encoding: 'ibm037', recordLength: 3 }, 'c14040 c1c2c3 404040'],
  ['in UTF-16', ['A'], { encoding: 'utf-16be', recordLength: 4 }, '0041 0020'],
  ['each ends unshifted', ['日', '日'], { encoding: 'ibm939', recordLength: 5 }, '0e45620f40 0e45620f40'],
  ['V', ['AB', ''], { encoding: 'ibm037', recordFormat: 'V' }, '00060000 c1c2 00040000'],
  ['VB', ['AB', '日'], { encoding: 'ibm939', recordFormat: 'VB' }, '00120000 00060000 c1c2 00080000 0e45620f'],
])('%s', async (_, lines, options, bytes) => {
  expect(await written(lines, options)).toBe(bytes.replaceAll(' ', ''))
})

test.each([
  { encoding: 'ibm930', recordFormat: 'VB' },
  { encoding: 'utf-16', recordFormat: 'V' },
  { encoding: 'iso-2022-kr', recordLength: 40 },
  { encoding: 'utf-7', recordLength: 40 },
  { encoding: 'utf-8-sig', recordLength: 40 },
  { encoding: 'iso-2022-jp' },
])('many lines are read back with %j', async (options) => {
  const lines = Array.from({ length: 5000 }, (_, index) => `${index}${'日本'.repeat(index % 3)}`)
  const path = newPath()
  await writeLines(path, lines, options)
  expect([...readLinesSync(path, options)].map((line) => line.trimEnd()).join()).toBe(lines.join())
})

test('long records are made one at a time', async () => {
  let taken = 0
  function* lines() {
    while (taken++ < 20) yield 'x'
  }
  const seen = []
  const write = (chunk) => void seen.push([chunk.length, taken])
  await writeLines(new WritableStream({ write }), lines(), { recordLength: 1e6 })
  expect(seen).toEqual(Array.from({ length: 20 }, (_, index) => [1e6, index + 1]))
})

test('no block is longer than z/OS takes', async () => {
  const bytes = await written(['x'.repeat(32_752), 'y'], { recordFormat: 'VB' })
  expect([bytes.slice(0, 16), bytes.slice(2 * 32_760)]).toEqual(['7ff800007ff40000', '000900000005000079'])
})

test.each([
  [{ recordLength: 3 }, 'ABCD'],
  [{ encoding: 'ibm939', recordLength: 3 }, '日'],
  [{ recordFormat: 'V' }, 'x'.repeat(65_532)],
  [{ recordFormat: 'VB' }, 'x'.repeat(32_753)],
])('a line that is too long for %j is an error, after the records before it', async (options, line) => {
  const sink = webSink()
  await expect(writeLines(sink.stream, ['A', line], options)).rejects.toMatchObject({ code: 'EOVERFLOW', line: 2 })
  expect(sink.hex).toBe(await written(['A'], options))
})

test.each([
  ['text', {}, /an iterable or an async iterable/],
  [['a', 1], {}, /line 2 must be a string/],
  [[], { append: 'yes' }, /append must be true or false/],
  [[], { apend: true }, /did you mean 'append'/],
  [[], { newline: 'any' }, /one terminator/],
  [[], { encoding: 'ascii', newline: '\x85', onInvalid: 'replace' }, /cannot encode the newline/],
  [[], { encoding: 'utf-16', recordLength: 3 }, /no whole number/],
  [[], { recordLength: 3, recordFormat: 'V' }, /cannot be used with/],
])('%j with %j is refused', async (lines, options, message) => {
  await expect(written(lines, options)).rejects.toThrow(message)
})

describe.each([
  ['Node', nodeSink],
  ['web', webSink],
])('a %s stream', (_, createSink) => {
  test('is ended', async () => {
    const sink = createSink(turn)
    await writeLines(sink.stream, ['a'])
    expect(sink).toMatchObject({ hex: '610a', end: 'closed' })
  })

  test('gets the whole lines before an error, and then fails', async () => {
    const sink = createSink(turn)
    const error = { code: 'EILSEQ', line: 2, column: 2, offset: 3 }
    await expect(writeLines(sink.stream, ['a', 'b€', 'c'], 'latin1')).rejects.toMatchObject(error)
    expect(sink).toMatchObject({ hex: '610a', end: 'aborted' })
  })

  test('gets a line while the source waits, and the lines before the source fails', async () => {
    const sink = createSink()
    async function* source() {
      yield 'a'
      await vi.waitFor(() => expect(sink.hex).toBe('610a'), PATIENCE)
      yield 'b'
      throw new Error('gone')
    }
    await expect(writeLines(sink.stream, source())).rejects.toThrow('gone')
    expect(sink).toMatchObject({ hex: '610a620a', end: 'aborted' })
  })

  test('is not appended to, and a warning says so', async () => {
    const [sink, codes] = [createSink(), []]
    await writeLines(sink.stream, ['a'], { append: true, flags: 'a', onWarning: ({ code }) => codes.push(code) })
    expect([sink.hex, codes]).toEqual(['610a', ['WARN_OPTION']])
  })

  test('holds the source back', async () => {
    let taken = 0
    const endless = (function* () {
      for (; ; taken++) yield 'x'.repeat(100)
    })()
    writeLines(createSink(() => new Promise(() => {})).stream, endless)
    for (let count = 0; count < 50; count++) await turn()
    expect(taken).toBeGreaterThan(0)
    expect(taken).toBeLessThan(2000)
  })
})

test('a destination that is closed fails the call, and closes the source', async () => {
  let isClosed = false
  function* source() {
    try {
      for (;;) yield 'x'
    } finally {
      isClosed = true
    }
  }
  const stream = new PassThrough()
  const run = writeLines(stream, source())
  await once(stream, 'readable')
  stream.destroy()
  await expect(run).rejects.toMatchObject({ code: expect.stringMatching(/^ERR_STREAM_(DESTROYED|PREMATURE_CLOSE)$/) })
  expect(isClosed).toBe(true)
})

test('a stream that cannot open its file, or has ended, fails the call', async () => {
  await expect(writeLines(createWriteStream(join(newPath(), 'x')), ['a'])).rejects.toMatchObject({ code: 'ENOENT' })
  await expect(writeLines(new PassThrough().end(), ['a'])).rejects.toMatchObject({ code: 'ERR_STREAM_WRITE_AFTER_END' })
})

describe('a path', () => {
  test('may be the source too, and keeps its mode', async () => {
    const path = newFile('é\r\n'.repeat(50_000))
    chmodSync(path, 0o640)
    const { mode } = statSync(path)
    await writeLines(pathToFileURL(path), readLines(path), 'latin1')
    expect([readFileSync(path, 'latin1') === 'é\n'.repeat(50_000), statSync(path).mode]).toEqual([true, mode])
  })

  test.each([{ flag: 'a' }, { flags: 'a' }, { flags: 'wx' }, { flag: 1025 }, { mode: 'a' }])(
    'is left alone under %j',
    async (options) => {
      const path = newFile('old')
      await expect(writeLines(path, ['new'], options)).rejects.toThrow(/does not take (flags?|mode): .*append: true/)
      expect(readFileSync(path, 'utf8')).toBe('old')
      await writeLines(path, ['new'], { flag: 'w', flags: undefined, mode: 0o600 })
      expect(readFileSync(path, 'utf8')).toBe('new\n')
    },
  )

  test('stays as it was after a failure, which names it', async () => {
    const folder = newPath()
    const path = join(folder, 'file')
    await expect(writeLines(path, [])).rejects.toMatchObject({ code: 'ENOENT', path })
    mkdirSync(folder)
    writeFileSync(path, 'old')
    await expect(writeLines(path, [...Array(5000).fill('a'), '€'], 'ascii')).rejects.toMatchObject({ path, line: 5001 })
    expect([readFileSync(path, 'utf8'), readdirSync(folder)]).toEqual(['old', ['file']])
  })
})
