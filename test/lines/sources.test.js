import { execFileSync } from 'node:child_process'
import { closeSync, createReadStream, openAsBlob, openSync, readSync } from 'node:fs'
import { open, writeFile } from 'node:fs/promises'
import { Readable } from 'node:stream'
import { setTimeout } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { describe, expect, test, vi } from 'vitest'
import { readLines, readLinesSync } from '../../src/index.js'
import { ascii, cut, drain, drainAsync, failure } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { PATIENCE, startScript } from '../support/processes.js'

const { folder, newFile, newPath } = useFolder()
const LINES = Array.from({ length: 40_000 }, (_, i) => `${i} ${'é語'.repeat(i % 7)}`)
const BYTES = Buffer.from(LINES.join('\r\n'))
const path = newFile(BYTES, 'a file with spaces, ü and #.txt')

function* reusingOneChunk() {
  const chunk = new Uint8Array(1001)
  for (const piece of cut(BYTES, [chunk.length])) {
    chunk.set(piece)
    yield chunk.subarray(0, piece.length)
    chunk.fill(0xff)
  }
}

const SYNC_SOURCES = {
  'a path': () => path,
  'a file URL': () => pathToFileURL(path),
  'a Uint8Array': () => new Uint8Array(BYTES),
  'an ArrayBuffer': () => new Uint8Array(BYTES).buffer,
  'an array of chunks, some empty': () => cut(BYTES, [0, 999, 300_000]),
  "an iterable that reuses its chunk's memory": reusingOneChunk,
}

const ASYNC_SOURCES = {
  'a Node Readable': () => createReadStream(path),
  'a web ReadableStream': () => Readable.toWeb(createReadStream(path)),
  'a Blob': () => new Blob([BYTES]),
  'a Blob of a file': () => openAsBlob(path),
  'a Response': () => new Response(BYTES),
  "an async iterable that reuses its chunk's memory": async function* () {
    yield* reusingOneChunk()
  },
}

describe('readLinesSync', () => {
  test.each(Object.entries(SYNC_SOURCES))('reads %s', (_, make) => {
    expect([...readLinesSync(make())]).toEqual(LINES)
  })

  test('reads a descriptor from where it stands, and leaves it open', () => {
    const fd = openSync(newFile('skip\nread\n'))
    readSync(fd, new Uint8Array(5))
    expect([...readLinesSync(fd)]).toEqual(['read'])
    closeSync(fd)
  })

  test('refuses what it would have to wait for', () => {
    expect(() => readLinesSync(new Blob([]))).toThrow(/use readLines/)
    expect(() => readLinesSync(Readable.from([]))).toThrow(/use readLines/)
  })

  test('waits out EAGAIN on a pipe', async () => {
    // Touching process.stdin makes the pipe non-blocking.
    const run = startScript(`import { readLinesSync } from 'fgetwln'; import { writeSync } from 'node:fs'
      process.stdin.isTTY; writeSync(1, 'ready;'); for (const line of readLinesSync(0)) writeSync(1, line + ';')`)
    await vi.waitFor(() => expect(run.out).toBe('ready;'), PATIENCE)
    run.child.stdin.write('one\n')
    await vi.waitFor(() => expect(run.out).toBe('ready;one;'), PATIENCE)
    run.child.stdin.end('two')
    expect([await run.ended, run.out, run.err]).toEqual([0, 'ready;one;two;', ''])
  })
})

describe('readLines', () => {
  test.each(Object.entries({ ...SYNC_SOURCES, ...ASYNC_SOURCES }))('reads %s', async (_, make) => {
    expect(await drainAsync(readLines(await make()))).toEqual({ lines: LINES })
  })

  test('reads a FileHandle and a descriptor, and leaves them open', async () => {
    for (const pick of [(handle) => handle, (handle) => handle.fd]) {
      const handle = await open(path)
      expect(await drainAsync(readLines(pick(handle)))).toEqual({ lines: LINES })
      expect((await handle.stat()).size).toBe(BYTES.length)
      await handle.close()
    }
  })

  test('reads a Response with no body', async () => {
    expect(await drainAsync(readLines(new Response(null)))).toEqual({ lines: [] })
  })

  test.skipIf(process.platform === 'win32')(
    'waits for the writer of a named pipe without blocking the loop',
    async () => {
      const pipe = newPath()
      execFileSync('mkfifo', [pipe])
      const result = drainAsync(readLines(pipe))
      await setTimeout(50)
      await writeFile(pipe, 'a\nb')
      expect(await result).toEqual({ lines: ['a', 'b'] })
    },
  )

  test('reads nothing before the first next(), and not far ahead of a slow consumer', async () => {
    let given = 0
    async function* endless() {
      for (;;) {
        given++
        yield ascii('a\nb\n')
      }
    }
    const reader = readLines(endless())
    await setTimeout(10)
    expect(given).toBe(0)
    for (let i = 0; i < 3; i++) await reader.next()
    await setTimeout(10)
    expect(given).toBe(2)
    await reader.close()
  })

  test('answers calls that overlap in their order', async () => {
    const reader = readLines(cut(ascii('a\nb\nc\n'), [3]))
    const steps = await Promise.all([reader.next(), reader.next(), reader.next(), reader.next()])
    expect(steps.map((step) => step.value)).toEqual(['a', 'b', 'c', undefined])
  })

  test('refuses a stream of strings, with the cause', async () => {
    const { error } = await drainAsync(readLines(createReadStream(path, 'utf8')))
    expect(error.message).toMatch(/already a string.*setEncoding/)
  })

  test("names a file stream's path in an error", async () => {
    const bad = newFile(Buffer.of(0xff))
    expect((await drainAsync(readLines(createReadStream(bad)))).error.path).toBe(bad)
  })
})

describe.each([
  ['readLinesSync', readLinesSync, drain],
  ['readLines', readLines, drainAsync],
])('%s', (_, read, all) => {
  test('gives the same lines in batches, none empty, and the status follows them', async () => {
    const reader = read(path)
    expect((await reader.next()).value).toBe(LINES[0])
    const { lines: batches } = await all(reader.batches())
    expect(batches.flat()).toEqual(LINES.slice(1))
    expect(batches.filter((batch) => batch.length === 0)).toEqual([])
    expect([reader.lineNumber, reader.checkpoint().offset]).toEqual([LINES.length, BYTES.length])
  })

  test('names a missing file and a directory', async () => {
    expect((await all(read(newPath('missing')))).error.message).toMatch(/ENOENT.*missing/)
    expect((await all(read(folder))).error.message).toContain(`'${folder}' is a directory`)
  })

  test('puts the path in the message of a bad sequence', async () => {
    const bad = newFile(Buffer.from('ok\nab\xff', 'latin1'))
    expect((await all(read(bad))).error.message).toContain(`${bad}:2:3: invalid UTF-8 sequence FF at byte 5`)
  })

  test('refuses a chunk that is a string, and a source that is none', async () => {
    expect((await all(read(['text']))).error.message).toContain('a chunk is already a string')
    expect(() => read(undefined)).toThrow(/the source must be a path/)
    expect(() => read(Promise.resolve())).toThrow(/await it first/)
  })

  test('an error of the source is no line end, and is thrown again', async () => {
    const error = failure('EIO')
    function* failing() {
      yield ascii('whole\nhal')
      throw error
    }
    const reader = read(failing())
    expect(await all(reader)).toEqual({ lines: ['whole'], error })
    expect((await all(reader)).error).toBe(error)
    expect((await all(reader.batches())).error).toBe(error)
    expect(reader.checkpoint()).toMatchObject({ offset: 6, line: 1 })
  })

  test('two readers used in turns do not disturb each other', async () => {
    const other = Buffer.from(LINES.join('\n'), 'utf16le')
    const readers = [read(BYTES), read(other, { encoding: 'utf-16le' })]
    const seen = [[], []]
    for (const _line of LINES) for (const side of [0, 1]) seen[side].push((await readers[side].next()).value)
    expect(seen).toEqual([LINES, LINES])
  })
})
