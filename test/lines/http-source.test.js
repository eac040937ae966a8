import { getEventListeners, once } from 'node:events'
import { createServer, get } from 'node:http'
import { Readable } from 'node:stream'
import { inspect } from 'node:util'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { readLines, splitFile } from '../../src/index.js'
import { httpSource } from '../../src/sources/http/http-source.js'
import { drainAsync } from '../support/chunks.js'
import { PATIENCE } from '../support/processes.js'
import { serveObject } from './object-server.js'

const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index} 日本語`)
const LINES = numbered(300)
const TEXT = `${LINES.join('\r\n')}\r\n`
const SIZE = Buffer.byteLength(TEXT)
const DATE = 'Tue, 01 Sep 2026 10:00:00 GMT'
const LATER = 'Tue, 01 Sep 2026 10:00:01 GMT'

const read = (server, options, init) => drainAsync(readLines(httpSource(server.url, init), options))
async function readWarned(source, options) {
  const warnings = []
  const reader = readLines(source, {
    ...options,
    onWarning: ({ code, message }) => warnings.push(`${code} ${message}`),
  })
  return { ...(await drainAsync(reader)), warnings, from: JSON.parse(JSON.stringify(reader.checkpoint())) }
}
const refuseRange = (answer) =>
  answer.request.headers.range && Object.assign(answer, { status: 416, headers: {}, body: '<Error/>' })
const ignoreRange = (answer, server) =>
  Object.assign(answer, { status: 200, headers: server.headers, body: server.body })
const shown = (value) => inspect(value, { depth: 9, showHidden: true })

test('a whole read is a GET for the size, one for the bytes and one for the version, with no content coding', async () => {
  const server = await serveObject(TEXT)
  expect(await read(server, {}, { headers: { 'x-own': 'yes' } })).toEqual({ lines: LINES })
  expect(server.requests.map(({ headers }) => headers.range)).toEqual([
    'bytes=0-0',
    `bytes=0-${SIZE - 1}`,
    'bytes=0-1023',
  ])
  for (const request of server.requests) {
    expect(request).toMatchObject({ method: 'GET', headers: { 'accept-encoding': 'identity', 'x-own': 'yes' } })
  }
})

test('a split and its parts fetch the object once, and little more, in a few requests', async () => {
  const lines = numbered(60_000).map((line) => line.padEnd(50))
  const server = await serveObject(lines.join('\n'))
  const parts = JSON.parse(JSON.stringify(await splitFile(httpSource(server.url), { parts: 8 })))
  expect(server.requests.length).toBeLessThanOrEqual(8 + 3)
  const all = []
  for (const part of parts) {
    server.requests = []
    for await (const batch of readLines(httpSource(server.url), part).batches()) all.push(batch.join())
    expect(server.requests.length).toBeLessThanOrEqual(5)
  }
  expect(all.join() === lines.join()).toBe(true)
  expect(server.sent - server.body.length).toBeLessThan(8 * 40 * 1024)
})

test('from, to and last fetch only near their lines, and a checkpoint of other bytes is refused', async () => {
  const lines = numbered(50_000)
  const server = await serveObject(lines.join('\n'))
  const reader = readLines(httpSource(server.url), { to: 20 })
  expect(await drainAsync(reader)).toEqual({ lines: lines.slice(0, 2) })
  const from = reader.checkpoint()
  expect(await read(server, { from, to: 60 })).toEqual({ lines: lines.slice(2, 4) })
  expect(await read(server, { last: 3 })).toEqual({ lines: lines.slice(-3) })
  expect(server.sent).toBeLessThan(256 * 1024)
  server.body[0] ^= 1
  expect((await read(server, { from })).error.code).toBe('ERR_INVALID_CHECKPOINT')
})

describe('a failure that passes', () => {
  test.each([
    ['a cut connection', (answer) => Object.assign(answer, { cutAt: 499 })],
    [
      'a body that just ends',
      (answer) => {
        answer.headers['content-length'] = undefined
        answer.body = answer.body.subarray(0, 499)
      },
    ],
    [
      'a shorter range than was asked for',
      (answer) => {
        answer.body = answer.body.subarray(0, 499)
        answer.headers['content-range'] = `bytes ${answer.start}-${answer.start + answer.body.length - 1}/${SIZE}`
      },
    ],
  ])('after %s it goes on a little before the next byte, and progress resets the count', async (_, meddle) => {
    const server = await serveObject(TEXT, meddle)
    expect(await read(server, {}, { retries: 3 })).toEqual({ lines: LINES })
    expect(server.sent).toBeLessThan(3 * SIZE)
  })

  test.each([
    ['a 429', { status: 429 }],
    ['a 503', { status: 503 }],
    ['a reset before the head', { cutAt: -1 }],
    ['a stall before the head', { stallAt: -1 }],
    ['a stall in the body', { stallAt: 100 }],
  ])('%s is tried again', async (_, fault) => {
    const server = await serveObject(TEXT, (answer) => answer.index === 1 && Object.assign(answer, fault))
    expect(await read(server, {}, { stallTimeout: 100, retries: 30 })).toEqual({ lines: LINES })
  })

  test('a cut that lasts is an error after the whole lines, and never a line end', async () => {
    const server = await serveObject('one\ntwo\nthree\n', (answer) => {
      answer.cutAt = 10 - answer.start
    })
    const { lines, error } = await read(server, {}, { retries: 1 })
    expect([lines, error.code]).toEqual([['one', 'two'], 'ERR_HTTP_CONNECTION'])
    expect(error.message).toMatch(/orders\.csv: the connection failed at byte 10 .*gave up after 2 attempts/)
  })

  test('a server that asks for a long wait gets no further request', async () => {
    const server = await serveObject(TEXT, (answer) =>
      Object.assign(answer, { status: 503, headers: { 'retry-after': 3600 } }),
    )
    expect((await read(server)).error).toMatchObject({ status: 503, message: expect.stringMatching(/wait of 3600 s/) })
    expect(server.requests).toHaveLength(1)
  })
})

describe('two versions are never joined', () => {
  const other = Buffer.from(TEXT.replace('line 150', 'LINE 150'))
  const changes = [
    ['the ETag', { etag: '"one"' }, { etag: '"two"' }, other],
    ['a weak ETag', { etag: 'W/"one"' }, { etag: 'W/"two"' }, other],
    [
      'the date beside a weak ETag',
      { etag: 'W/"one"', 'last-modified': DATE },
      { etag: 'W/"one"', 'last-modified': LATER },
      other,
    ],
    ['the date', { 'last-modified': DATE }, { 'last-modified': LATER }, other],
    ['the size', {}, {}, Buffer.from(`${TEXT}more\n`)],
    ['the size, to less than has been read', {}, {}, Buffer.from('a\n')],
  ]

  test.each(changes)('in a read, by %s', async (_, before, headers, body) => {
    const server = await serveObject(TEXT, (answer) => {
      answer.cutAt = 40
      if (answer.index === 1) Object.assign(server, { headers, body })
    })
    server.headers = before
    const { lines, error } = await read(server)
    expect(lines).toEqual(LINES.slice(0, lines.length))
    expect(error).toMatchObject({ code: 'ERR_SOURCE_CHANGED', message: expect.stringMatching(/has changed/) })
  })

  test.each(changes)('between parts, and in a resumed part, by %s', async (_, before, headers, body) => {
    const server = await serveObject(TEXT)
    server.headers = before
    const parts = JSON.parse(JSON.stringify(await splitFile(httpSource(server.url), { parts: 2 })))
    const reader = readLines(httpSource(server.url), parts[0])
    await reader.next()
    await reader.close()
    Object.assign(server, { headers, body })
    for (const part of [...parts, { ...parts[0], from: reader.checkpoint() }]) {
      const { lines, error } = await read(server, part)
      expect([lines, error.code]).toEqual([[], 'ERR_INVALID_CHECKPOINT'])
      expect(error.message).toMatch(/the object has changed since it was split/)
    }
  })

  test('a strong ETag alone decides, as mirrors may differ in their dates', async () => {
    const server = await serveObject(TEXT, (answer) => {
      answer.headers['last-modified'] = answer.index ? LATER : DATE
    })
    expect(await read(server)).toEqual({ lines: LINES })
  })

  const shouted = Buffer.from(TEXT.replaceAll('line', 'LINE'))
  test.each([
    ['a weak ETag', { etag: 'W/"one"' }],
    ['no ETag', {}],
    ['a redirect to another file with the same ETag', { etag: '"one"' }, true],
  ])('in a retry that meets other bytes under %s', async (_, headers, redirects) => {
    for (const cutAt of [3, 40, 3001]) {
      const server = await serveObject(TEXT, (answer) => {
        if (answer.index === 1) answer.cutAt = cutAt
        if (answer.index === 1) server.body = shouted
        if (answer.index === 2 && redirects)
          Object.assign(answer, { status: 302, headers: { location: '/b' }, body: '' })
      })
      server.headers = headers
      const { lines, error } = await read(server)
      expect([lines, error.code]).toEqual([LINES.slice(0, lines.length), 'ERR_SOURCE_CHANGED'])
    }
  })

  test('where a server sends short ranges, or one request follows another', async () => {
    const server = await serveObject(TEXT, (answer) => {
      answer.body = answer.body.subarray(0, 499)
      answer.headers['content-range'] = `bytes ${answer.start}-${answer.start + answer.body.length - 1}/${SIZE}`
      if (answer.index === 4) server.body = shouted
    })
    const { lines, error } = await read(server)
    expect([lines, error.code]).toEqual([LINES.slice(0, lines.length), 'ERR_SOURCE_CHANGED'])

    const whole = await serveObject(TEXT)
    const source = httpSource(whole.url)
    for await (const _ of await source.read(0, 100));
    whole.body = shouted
    expect((await drainAsync(await source.read(100, 200))).error.code).toBe('ERR_SOURCE_CHANGED')
  })
})

describe('a change that no response shows', () => {
  const other = Buffer.from(TEXT.replace('line 150', 'LINE 150'))

  test.each([
    ['the version', { headers: { etag: '"two"' } }, /of version "one" to .* of version "two"/],
    ['the size', { body: Buffer.from('a\n') }, /to 2 bytes/],
    ['the first bytes', { body: Buffer.from(TEXT.replace('line 9', 'LINE 9')) }, /in its first bytes/],
  ])('is told after the last line, by %s', async (_, change, message) => {
    const server = await serveObject(TEXT, ({ index }) => index === 1 && Object.assign(server, change))
    const { lines, error, warnings } = await readWarned(httpSource(server.url))
    expect([lines, error, warnings]).toEqual([LINES, undefined, [expect.stringMatching(message)]])
    expect(warnings[0]).toContain(`WARN_CHANGED ${server.name}: the object has changed while it was being read`)
  })

  test.each([{ to: 100 }, { last: 2 }, { decompress: true }])('is told with %j', async (options) => {
    const server = await serveObject(options.decompress ? gzipSync(TEXT) : TEXT)
    const codes = []
    for await (const _ of readLines(httpSource(server.url), {
      ...options,
      onWarning: ({ code }) => codes.push(code),
    })) {
      server.headers = { etag: '"two"' }
    }
    expect(codes).toEqual(['WARN_CHANGED'])
  })

  test.each([{ status: 403 }, { status: 404 }, { cutAt: -1 }])(
    'is not assumed if the last look meets %j',
    async (fault) => {
      const server = await serveObject(TEXT, (answer) => answer.index > 1 && Object.assign(answer, fault))
      const { lines, error, warnings } = await readWarned(httpSource(server.url))
      expect([lines, error, warnings]).toEqual([LINES, undefined, []])
    },
  )

  test.each([
    ['is the same', '"one"', TEXT, []],
    ['has only grown', '"two"', `${TEXT}more\n`, []],
    ['has other bytes', '"two"', other, [expect.stringMatching(/^WARN_CHANGED .*since the checkpoint/)]],
    ['is shorter', '"two"', TEXT.slice(0, -2), [expect.stringMatching(/^WARN_CHANGED/)]],
  ])('a plain checkpoint resumes in an object that %s', async (_, etag, body, warnings) => {
    const server = await serveObject(TEXT)
    const { from } = await readWarned(httpSource(server.url), { to: 5000 })
    Object.assign(server, { headers: { etag }, body: Buffer.from(body) })
    // A reader that has not started keeps what its checkpoint knew.
    const resumed = await readWarned(httpSource(server.url), {
      from: readLines(httpSource(server.url), { from }).checkpoint(),
    })
    expect(resumed).toMatchObject({ lines: String(body).trim().split(/\r?\n/).slice(from.line), warnings })
    expect((await readWarned(httpSource(server.url), { from: resumed.from })).warnings).toEqual([])
  })
})

describe('a Response', () => {
  test.each([
    [502, '<html>\n', ['<html>']],
    [304, null, []],
  ])('with the status %d is read with a warning, and its body with none', async (status, body, lines) => {
    const warning = expect.stringMatching(`^WARN_STATUS .*status ${status}`)
    expect(await readWarned(new Response(body, { status }))).toMatchObject({ lines, warnings: [warning] })
    expect(await readWarned(new Response(body, { status }).body ?? [])).toMatchObject({ lines, warnings: [] })
  })

  test.each([
    [502, [expect.stringMatching(/^WARN_STATUS .*status 502/)]],
    [302, [expect.stringMatching(/^WARN_STATUS .*status 302/)]],
    [206, []],
  ])("of Node's own client is treated alike, with the status %d", async (status, warnings) => {
    const server = createServer((_, response) => response.writeHead(status).end('a\n')).listen(0, '127.0.0.1')
    onTestFinished(() => server.close())
    await once(server, 'listening')
    const request = async () => (await once(get(`http://127.0.0.1:${server.address().port}`), 'response'))[0]
    expect(await readWarned(await request())).toMatchObject({ lines: ['a'], warnings })
    expect(await readWarned(Readable.from(await request()))).toMatchObject({ lines: ['a'], warnings: [] })
  })

  test('that is a success gives no warning, and one that stands for a network error fails', async () => {
    expect(await readWarned(new Response('a', { status: 206 }))).toMatchObject({ lines: ['a'], warnings: [] })
    expect(await readWarned(Response.error())).toMatchObject({ error: { code: 'ERR_HTTP_STATUS' }, warnings: [] })
  })
})

describe('unusual servers', () => {
  test.each([
    ['ignores Range', ignoreRange],
    ['answers any Range with a bare 416', refuseRange],
    ...['aws-chunked', 'identity', 'UTF-8', 'gzip, aws-chunked'].map((coding) => [
      `says Content-Encoding: ${coding}`,
      (answer) => Object.assign(answer.headers, { 'content-encoding': coding }),
    ]),
    [
      'ignores Range, and cuts a response',
      (answer, server) => Object.assign(ignoreRange(answer, server), answer.index % 2 && { cutAt: 50 }),
    ],
    ['honours Range under the status 200', (answer) => Object.assign(answer, { status: 200 })],
    [
      'sends a wider range',
      (answer, { body }) => {
        answer.headers['content-range'] = `bytes 0-${SIZE - 1}/${SIZE}`
        answer.body = body
      },
    ],
    [
      'redirects',
      (answer) => {
        if (answer.request.url !== '/moved')
          Object.assign(answer, { status: 307, headers: { location: '/moved' }, body: '' })
      },
    ],
  ])('one that %s gives the right lines', async (_, meddle) => {
    const server = await serveObject(TEXT, meddle)
    const [, second] = await splitFile(httpSource(server.url), { parts: 2 })
    const rest = server.body.subarray(second.from.offset).toString()
    expect(await read(server, second)).toEqual({ lines: rest.split('\r\n').slice(0, -1) })
  })

  test.each([
    ['416', () => {}],
    ['416 with no Content-Range, as S3 does', refuseRange],
    [
      '416, and then with no length',
      (answer) => refuseRange(answer) || Object.assign(answer.headers, { 'content-length': undefined }),
    ],
    ['200', ignoreRange],
    ['206', (answer) => Object.assign(answer, { status: 206, headers: { 'content-range': 'bytes 0--1/0' } })],
  ])('an empty object that is answered with %s has no lines', async (_, meddle) => {
    const server = await serveObject('', meddle)
    const parts = await splitFile(httpSource(server.url), { parts: 2 })
    for (const part of [{}, { last: 1 }, ...parts]) expect(await read(server, part)).toEqual({ lines: [] })
  })

  const headers = (changed) => (answer) => Object.assign(answer.headers, changed)
  test.each([
    ['a 403', (answer) => Object.assign(answer, { status: 403, body: answer.request.url }), /status 403.*expired/],
    ['a 404', (answer) => Object.assign(answer, { status: 404 }), /status 404.*no such object/],
    ['a 204', (answer) => Object.assign(answer, { status: 204 }), /status 204/],
    ['a 416 for a byte that it has', (answer) => Object.assign(answer, { status: 416 }), /status 416/],
    [
      'a range that starts late',
      headers({ 'content-range': `bytes 5-5/${SIZE}` }),
      /wrong range \(Content-Range: bytes 5-5/,
    ],
    ['a range past the size', headers({ 'content-range': 'bytes 0-9/5', 'content-length': undefined }), /wrong range/],
    ['a range of another length than the body', headers({ 'content-range': `bytes 0-9/${SIZE}` }), /wrong range/],
    ['a range in another unit', headers({ 'content-range': 'items 0-0/9' }), /wrong range/],
    ['no Content-Range', headers({ 'content-range': undefined }), /no Content-Range/],
    ['no size', headers({ 'content-range': 'bytes 0-0/*' }), /does not tell the size.*pass the response of fetch/],
    [
      'neither ranges nor a size',
      (answer, server) => {
        ignoreRange(answer, server).headers = { 'content-length': undefined }
      },
      /ignores Range, and does not tell the size/,
    ],
    [
      'more bytes than it announced',
      (answer, { body }) => {
        answer.headers['content-length'] = undefined
        answer.body = body
      },
      /more than the 1 bytes/,
    ],
    [
      'a content coding',
      (answer) => {
        Object.assign(answer, { status: 200, headers: { 'content-encoding': 'gzip' }, body: gzipSync(TEXT) })
      },
      /Content-Encoding: gzip/,
    ],
  ])('%s is a clear error at once, which shows no secret', async (_, meddle, message) => {
    const server = await serveObject(TEXT, meddle)
    const { lines, error } = await drainAsync(readLines(httpSource(server.url.replace('//', '//me:secret@'))))
    expect([lines, server.requests.length]).toEqual([[], 1])
    expect(error.message).toMatch(message)
    expect(error.message).toContain(`${server.name}: `)
    expect(shown(error)).not.toContain('secret')
  })
})

test('credentials in the URL are sent as Basic, and nothing shows them', async () => {
  const server = await serveObject(Buffer.from([0xff]))
  const source = httpSource(new URL(server.url.replace('//', '//test:123%C2%A3@')))
  const { error } = await drainAsync(readLines(source))
  // The example of RFC 7617, section 2.1.
  expect(server.requests[0].headers.authorization).toBe('Basic dGVzdDoxMjPCow==')
  expect([error.code, error.path]).toEqual(['EILSEQ', server.name])
  expect(shown([source, error])).not.toMatch(/secret|123%/)
})

test('bad arguments are refused at once, and not repeated', () => {
  const url = 'http://127.0.0.1/x'
  for (const [args, message] of [
    [['http://[?secret'], /valid URL/],
    [['s3://bucket/key?secret'], /starts with http/],
    [[undefined], /valid URL/],
    [[url, { headers: { authorization: 'secret\nx' } }], /a header whose name or value/],
    [[url, { retries: -1 }], /retries must be/],
    [[url, { stallTimeout: 0 }], /stallTimeout must be/],
  ]) {
    expect(() => httpSource(...args)).toThrow(message)
    expect(() => httpSource(...args)).not.toThrow(/secret/)
  }
})

describe('stopping', () => {
  const waits = [
    ['for the size', 1, () => ({ stallAt: -1 })],
    ['for the body', 2, ({ index }) => index === 1 && { stallAt: 3 }],
    ['to try again', 1, () => ({ status: 429, headers: { 'retry-after': 100 } })],
  ]
  const users = {
    readLines: (url, signal) => readLines(httpSource(url), { signal }).next(),
    splitFile: (url, signal) => splitFile(httpSource(url), { parts: 2, signal }),
    init: (url, signal) => readLines(httpSource(url, { signal })).next(),
  }

  test.each(waits)('a signal ends a wait %s', async (_, requests, fault) => {
    for (const use of Object.values(users)) {
      const server = await serveObject(TEXT, (answer) =>
        Object.assign(answer, fault(answer), use === users.splitFile && answer.index === 1 && { stallAt: 0 }),
      )
      const control = new AbortController()
      const outcome = use(server.url, control.signal).catch((error) => error)
      await vi.waitFor(() => expect(server.requests).toHaveLength(requests), PATIENCE)
      control.abort('enough')
      expect(await outcome).toBe('enough')
      await vi.waitFor(() => expect(server.open).toBe(0), PATIENCE)
      expect(getEventListeners(control.signal, 'abort')).toEqual([])
    }
  })

  test.each([{}, { decompress: true }])(
    'a line comes before the response ends, and break drops the connection: %j',
    async (options) => {
      const server = await serveObject(TEXT.repeat(30), (answer) => Object.assign(answer, { stallAt: 2000 }))
      for await (const line of readLines(httpSource(server.url), options)) {
        expect(line).toBe(LINES[0])
        break
      }
      await vi.waitFor(() => expect(server.open).toBe(0), PATIENCE)
    },
  )
})
