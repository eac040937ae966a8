// Each case runs on a built-in stream too, which shows that it asks for what the platform does.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { PassThrough, Readable, Transform, Writable } from 'node:stream'
import { finished, pipeline } from 'node:stream/promises'
import { setImmediate as turn } from 'node:timers/promises'
import { createGzip } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import {
  createDecodeStream,
  createEncodeStream,
  createLineStream,
  DecodeStream,
  EncodeStream,
  LineDecoderStream,
  writeLines,
} from '../../src/index.js'
import { drainAsync, hex } from '../support/chunks.js'
import { PATIENCE } from '../support/processes.js'

const bytesOf = (text) => Buffer.from(text)
const joined = (chunks) => chunks.map((chunk) => (typeof chunk === 'string' ? chunk : Buffer.from(chunk))).join('')
const joinedLines = (lines) => lines.map((line) => `${line}\n`).join('')
const linesOf = (count) => 'a line\n'.repeat(count)
const problem = new Error('a problem')

async function turns(count) {
  for (let done = 0; done < count; done++) await turn()
}

/** A web source that gives some chunks, and then waits for ever. */
function openSource(chunks) {
  const source = { pulls: 0, isCancelled: false }
  const iterator = chunks[Symbol.iterator]()
  source.stream = new ReadableStream({
    pull(controller) {
      const { done, value } = iterator.next()
      source.pulls++
      if (!done) controller.enqueue(value)
    },
    cancel() {
      source.isCancelled = true
    },
  })
  return source
}

function* endless(chunk) {
  for (;;) yield chunk
}

describe.each([
  ['TextDecoderStream', () => new TextDecoderStream(), bytesOf, joined],
  ['DecodeStream', () => new DecodeStream(), bytesOf, joined],
  ['LineDecoderStream', () => new LineDecoderStream(), bytesOf, joinedLines],
  ['TextEncoderStream', () => new TextEncoderStream(), String, joined],
  ['EncodeStream', () => new EncodeStream(), String, joined],
])('%s', (_, create, chunkOf, textOf) => {
  test.each([1, 10_000, 200_000])('with one read pending, takes %i lines and the end', async (count) => {
    const { readable, writable } = create()
    const [reader, writer] = [readable.getReader(), writable.getWriter()]
    const first = reader.read()
    const chunk = chunkOf(linesOf(count))
    await writer.write(chunk)
    chunk.fill?.(0)
    await writer.close()
    const { value } = await first
    reader.releaseLock()
    expect(textOf([value, ...(await drainAsync(readable)).lines]) === linesOf(count)).toBe(true)
  })

  test('answers each write with a read', async () => {
    const { readable, writable } = create()
    const [reader, writer] = [readable.getReader(), writable.getWriter()]
    for (const text of ['a\n', `${'b'.repeat(200_000)}\n`, 'c\n']) {
      const reading = reader.read()
      await writer.write(chunkOf(''))
      await writer.write(chunkOf(text))
      expect(textOf([(await reading).value]) === text).toBe(true)
    }
  })

  test('holds a source back, and cancels it when it is cancelled', async () => {
    const source = openSource(endless(chunkOf(linesOf(10_000))))
    const reader = source.stream.pipeThrough(create()).getReader()
    await reader.read()
    await turns(20)
    expect(source.pulls).toBeLessThan(8)
    await reader.cancel()
    await vi.waitFor(() => expect(source.isCancelled).toBe(true), PATIENCE)
  })

  test('hands the reason of a cancel to an idle writer, and that of an abort to a waiting reader', async () => {
    const [cancelled, aborted] = [create(), create()]
    await cancelled.readable.cancel(problem)
    await expect(cancelled.writable.getWriter().closed).rejects.toBe(problem)
    const reading = expect(aborted.readable.getReader().read()).rejects.toBe(problem)
    await aborted.writable.abort(problem)
    await reading
  })
})

describe.each([
  ['TextDecoderStream', () => new TextDecoderStream('utf-8', { fatal: true })],
  ['DecodeStream', () => new DecodeStream()],
  ['LineDecoderStream', () => new LineDecoderStream()],
])('%s', (_, create) => {
  test.each([
    ['a cut last character', '61 0a e381'],
    ['a bad sequence', '61 0a ff 0a'],
  ])('fails on both sides at %s', async (_, bytes) => {
    const { readable, writable } = create()
    const reading = drainAsync(readable)
    const piped = ReadableStream.from([hex(bytes)]).pipeTo(writable)
    const error = await piped.catch((error) => error)
    expect(error).toBeInstanceOf(Error)
    expect((await reading).error).toBe(error)
  })
})

test('EncodeStream fails on both sides at half a pair at the end', async () => {
  const { readable, writable } = new EncodeStream()
  await expect(ReadableStream.from(['a\ud83d']).pipeTo(writable)).rejects.toMatchObject({ code: 'EILSEQ' })
  expect(await drainAsync(readable)).toMatchObject({ lines: [bytesOf('a')], error: { code: 'EILSEQ' } })
})

function terminating() {
  return new TransformStream({
    transform(_chunk, controller) {
      controller.enqueue('a')
      controller.terminate()
    },
  })
}

describe.each([
  ['a TransformStream that terminates', terminating],
  ['LineDecoderStream with to', () => new LineDecoderStream({ to: 1 })],
])('%s', (_, create) => {
  test.each([
    ['an endless source', endless(bytesOf('a\nb\n'))],
    ['an idle one', [bytesOf('a\nb\n')]],
  ])('cancels %s', async (_, chunks) => {
    const source = openSource(chunks)
    expect(await drainAsync(source.stream.pipeThrough(create()))).toEqual({ lines: ['a'] })
    await vi.waitFor(() => expect(source.isCancelled).toBe(true), PATIENCE)
  })
})

test('past to, a short source may still end by itself', async () => {
  const { readable, writable } = new LineDecoderStream({ to: 1 })
  await ReadableStream.from(['a\n', 'b\n', 'c\n'].map(bytesOf)).pipeTo(writable)
  expect(await drainAsync(readable)).toEqual({ lines: ['a'] })
})

test('an abort stops LineDecoderStream before the lines that it holds', async () => {
  const controller = new AbortController()
  const lines = new LineDecoderStream({ signal: controller.signal })
  const reader = ReadableStream.from([bytesOf('a\nb\n')])
    .pipeThrough(lines)
    .getReader()
  await reader.read()
  controller.abort(problem)
  await expect(reader.read()).rejects.toBe(problem)
})

describe.each([
  ['PassThrough', () => new PassThrough(), bytesOf, joined],
  ['createDecodeStream', createDecodeStream, bytesOf, joined],
  ['createLineStream', createLineStream, bytesOf, joinedLines],
  ['createEncodeStream', createEncodeStream, String, joined],
])('%s', (_, create, chunkOf, textOf) => {
  test.each([0, 1, 2000])('ends a pipeline of %i short chunks before it is read', async (count) => {
    const stream = create()
    await pipeline(Readable.from(Array(count).fill(chunkOf('a line\n'))), stream)
    expect(textOf((await drainAsync(stream)).lines)).toBe(linesOf(count))
    await finished(stream)
  })

  test('answers a write before it is read', async () => {
    const stream = create()
    await new Promise((resolve) => stream.write(chunkOf('a\n'), resolve))
    const [chunk] = await once(stream, 'data')
    expect(textOf([chunk])).toBe('a\n')
  })

  test('passes one huge chunk', async () => {
    const text = `${'x'.repeat(999)}\n`.repeat(20_000)
    expect(textOf((await drainAsync(create().end(chunkOf(text)))).lines) === text).toBe(true)
  })

  test('holds a source back, and destroys it when it is destroyed', async () => {
    const source = Readable.from(endless(chunkOf(linesOf(10_000))), { highWaterMark: 1 })
    const stream = create()
    const run = pipeline(source, stream)
    await turns(20)
    expect(source.isPaused()).toBe(true)
    stream.destroy(problem)
    await expect(run).rejects.toBe(problem)
    expect(source.destroyed).toBe(true)
  })

  test('closes when a loop leaves it', async () => {
    const stream = create()
    stream.write(chunkOf('a\n'))
    for await (const _ of stream) break
    await vi.waitFor(() => expect(stream.closed).toBe(true), PATIENCE)
  })
})

test.each([
  [
    'a Transform',
    () => new Transform({ flush: (done) => done(problem), transform: (chunk, _, done) => done(null, chunk) }),
  ],
  ['createDecodeStream', createDecodeStream],
  ['createLineStream', createLineStream],
])('%s that nobody reads fails its pipeline', async (_, create) => {
  await expect(pipeline([hex('61 0a e381')], create())).rejects.toThrow(/a problem|incomplete UTF-8/)
})

test('a loop that starts after that still gets the lines before the error', async () => {
  const stream = createLineStream()
  const error = await pipeline([hex('61 0a ff')], stream).catch((error) => error)
  expect(await drainAsync(stream)).toEqual({ lines: ['a'], error })
})

/** What Express's `compression()` does to a response: callbacks are dropped, and `'drain'` is the compressor's. */
function compress(response) {
  const gzip = createGzip()
  const [write, end, on] = [response.write, response.end, response.on].map((method) => method.bind(response))
  response.setHeader('content-encoding', 'gzip')
  gzip.on('data', (chunk) => write(chunk) || gzip.pause()).on('end', end)
  on('drain', () => gzip.resume())
  return Object.assign(response, {
    write: (chunk) => gzip.write(chunk),
    end: () => gzip.end(),
    on: (event, listener) => (event === 'drain' ? gzip.on(event, listener) : on(event, listener)),
  })
}

/** Fetches from a server that answers once. `outcome` is what the handler resolves or rejects with. */
async function fetchFrom(handle, init) {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => server.close().closeAllConnections())
  await once(server, 'listening')
  const outcome = once(server, 'request').then(([, response]) => handle(response).catch((error) => error))
  return { response: await fetch(`http://127.0.0.1:${server.address().port}`, init), outcome }
}

async function* terminated(lines) {
  for await (const line of lines) yield `${line}\n`
}

function idleLines() {
  const lines = new Readable({ objectMode: true, read() {} })
  lines.push('a')
  return lines
}

describe.each([
  ['pipeline', (destination, lines) => pipeline(Readable.from(terminated(lines)), destination)],
  ['writeLines', writeLines],
])('%s', (_, write) => {
  const MANY = Array.from({ length: 3000 }, (_, index) => `${index} ${'x'.repeat(100)}`)

  test.each([
    ['one line', ['a']],
    ['many', MANY],
  ])('sends %s through middleware that drops callbacks', async (_, lines) => {
    const { response, outcome } = await fetchFrom((response) => write(compress(response), lines))
    expect([(await response.text()) === joinedLines(lines), await outcome]).toEqual([true, undefined])
  })

  test('cuts such a response when the lines fail', async () => {
    function* failing() {
      yield* MANY
      throw problem
    }
    const { response, outcome } = await fetchFrom((response) => {
      compress(response).flushHeaders()
      return write(response, failing())
    })
    await expect(response.text()).rejects.toThrow()
    expect(await outcome).toBe(problem)
  })

  test('fails when a client leaves while the lines are idle', async () => {
    const controller = new AbortController()
    const { outcome } = await fetchFrom((response) => write(response, idleLines()), { signal: controller.signal })
    controller.abort()
    expect(await outcome).toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' })
  })

  test('writes to a corked stream', async () => {
    const stream = new PassThrough()
    stream.cork()
    await write(stream, ['a'])
    expect(String(stream.read())).toBe('a\n')
  })

  test.each([
    ['a write', { write: (_chunk, _encoding, done) => setImmediate(done, problem) }],
    ['the end', { write: (_chunk, _encoding, done) => done(), final: (done) => done(problem) }],
  ])('reports a failure of %s', async (_, methods) => {
    await expect(write(new Writable(methods), ['a'])).rejects.toBe(problem)
  })
})

test('writeLines uncorks a stream that it would otherwise wait for', async () => {
  const stream = new PassThrough()
  stream.cork()
  stream.cork()
  const [{ lines }] = await Promise.all([drainAsync(stream), writeLines(stream, Array(20_000).fill('a line'))])
  expect(joined(lines) === linesOf(20_000)).toBe(true)
})

test.each([
  ['is destroyed', (stream) => stream.destroy(), 'ERR_STREAM_PREMATURE_CLOSE'],
  ['is ended by another', (stream) => stream.end(), 'ERR_STREAM_WRITE_AFTER_END'],
])('writeLines destroys idle lines when the destination %s', async (_, close, code) => {
  const [stream, lines] = [new PassThrough(), idleLines()]
  const run = writeLines(stream, lines)
  await once(stream, 'data')
  close(stream)
  await expect(run).rejects.toMatchObject({ code })
  expect(lines.destroyed).toBe(true)
})

test.each([
  ['pipeTo', (destination, lines) => lines.pipeTo(destination)],
  ['writeLines', writeLines],
])('%s cancels idle lines when a web destination fails', async (_, write) => {
  const source = openSource(['a'])
  const destination = new WritableStream({
    write: (_chunk, controller) => void setImmediate(() => controller.error(problem)),
  })
  await expect(write(destination, source.stream)).rejects.toBe(problem)
  expect(source.isCancelled).toBe(true)
})
