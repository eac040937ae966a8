import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  appendFileSync,
  closeSync,
  existsSync,
  openAsBlob,
  openSync,
  readSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { createServer } from 'node:http'
import { PassThrough, Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setImmediate } from 'node:timers/promises'
import { runInNewContext } from 'node:vm'
import { describe, expect, onTestFinished, test } from 'vitest'
import { createLineStream, readLines, readLinesSync } from '../../src/index.js'
import { ascii, drainAsync, failure } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { isWine } from '../support/processes.js'

const { newFile } = useFolder()

describe('a Node stream', () => {
  const startChild = () => spawn(process.execPath, ['-p', '"one\\ntwo"'])

  test("keeps a child's output until the first read, though the child exits", async () => {
    const child = startChild()
    const reader = readLines(child.stdout)
    await once(child, 'exit')
    for (let turn = 0; turn < 5; turn++) await setImmediate()
    expect(await drainAsync(reader)).toEqual({ lines: ['one', 'two'] })
  })

  test('is refused if it has been drained already', async () => {
    const child = startChild()
    await once(child, 'close')
    expect((await drainAsync(readLines(child.stdout))).error.message).toContain('already been read')
  })

  test.each(['before', 'after'])('shares its bytes with a listener that is added %s', async (when) => {
    const stream = new PassThrough()
    let seen = ''
    const listen = () => stream.on('data', (chunk) => (seen += chunk))
    if (when === 'before') listen()
    const reader = readLines(stream)
    if (when === 'after') listen()
    stream.end('a\nb\n')
    await setImmediate()
    expect([await drainAsync(reader), seen]).toEqual([{ lines: ['a', 'b'] }, 'a\nb\n'])
  })

  test('gives the lines that it held when it failed', async () => {
    const stream = new PassThrough()
    const reader = readLines(stream)
    const error = failure('ECONNRESET')
    stream.write('a\nhal')
    stream.destroy(error)
    expect(await drainAsync(reader)).toEqual({ lines: ['a'], error })
  })

  // `fetch` cannot connect under Wine.
  test.skipIf(isWine)("that is a request leaves its connection open for the handler's answer", async () => {
    const server = createServer(async (request, response) => {
      const { error } = await drainAsync(readLines(request))
      response.writeHead(400).end(error.code)
    })
    onTestFinished(() => server.close().closeAllConnections())
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const body = Buffer.concat([ascii('ok\n\xff'), Buffer.alloc(2_000_000, 'row\n')])
    const response = await fetch(`http://127.0.0.1:${server.address().port}`, { method: 'POST', body })
    expect([response.status, await response.text()]).toEqual([400, 'EILSEQ'])
  })
})

test('a Response or a web stream that has been read is an error, and an empty one is not', async () => {
  const response = new Response('a\n')
  await response.text()
  const stream = new Response('a\n').body
  await drainAsync(stream)
  for (const used of [response, stream]) {
    expect((await drainAsync(readLines(used))).error.message).toContain('already been read')
  }
  expect(await drainAsync(readLines(new Response('').body))).toEqual({ lines: [] })
})

test('an error names a File', async () => {
  const { error } = await drainAsync(readLines(new File([Uint8Array.of(0xff)], 'upload.csv')))
  expect(error).toMatchObject({ path: 'upload.csv', message: expect.stringMatching(/^upload.csv:1:1/) })
})

// NTFS would fill the 4 GiB with zeros.
test.skipIf(process.platform === 'win32')(
  'the Blob of a file over 4 GiB goes on past its size modulo that',
  async () => {
    const path = newFile('first\nsecond\nthird\n')
    truncateSync(path, 2 ** 32 + 9)
    const reader = readLines(await openAsBlob(path), { to: 13 })
    expect(await drainAsync(reader)).toEqual({ lines: ['first', 'second'] })
    const rest = readLines(await openAsBlob(path), { from: reader.checkpoint(), to: 14 })
    expect(await drainAsync(rest)).toEqual({ lines: ['third'] })
  },
)

test('takes bytes from another realm', async () => {
  const [bytes, buffer] = runInNewContext('[Uint8Array.of(97, 10), Uint8Array.of(98).buffer]')
  expect([bytes, buffer, [bytes, buffer]].map((source) => [...readLinesSync(source)])).toEqual([
    ['a'],
    ['b'],
    ['a', 'b'],
  ])
})

describe('createLineStream with to', () => {
  test('ends without waiting for its source, and stops that', async () => {
    const source = new PassThrough()
    source.write('a\nb\nc\n')
    const stream = source.pipe(createLineStream({ to: 3 }))
    const closed = once(stream, 'close')
    expect(await drainAsync(stream)).toEqual({ lines: ['a', 'b'] })
    await closed
    expect(source.destroyed).toBe(true)
  })

  test.each([
    ['a function', (lines) => async (stream) => void lines.push(...(await drainAsync(stream)).lines)],
    [
      'a Writable',
      (lines) => new Writable({ objectMode: true, write: (line, _, done) => done(void lines.push(line)) }),
    ],
  ])('is no failure of a pipeline into %s', async (_, consumerFor) => {
    const lines = []
    await pipeline(Readable.from(Array(50).fill(ascii('a\n'))), createLineStream({ to: 3 }), consumerFor(lines))
    expect(lines).toEqual(['a', 'a'])
  })
})

describe.each([
  ['readLinesSync of a path', readLinesSync, (path) => path],
  ['readLines of a path', readLines, (path) => path],
  ['readLines of a descriptor', readLines, (path) => openSync(path)],
])('%s', (_, read, open) => {
  const rows = (word, count = 30_000) => Array.from({ length: count }, (_, i) => `${word} ${i} amount=1000000`)
  const textOf = (lines) => `${lines.join('\n')}\n`
  const LINES = rows('pay')

  async function readDuring(change, text = textOf(LINES)) {
    const path = newFile(text)
    const source = open(path)
    const warnings = []
    const reader = read(source, { onWarning: (warning) => warnings.push(warning) })
    const { value } = await reader.next()
    change(path, reader)
    const { lines, error } = await drainAsync(reader.batches())
    if (typeof source === 'number') closeSync(source)
    expect(error).toBeUndefined()
    return { lines: [value, ...lines.flat()], warnings, offset: reader.checkpoint().offset }
  }

  test.each([
    ['emptied', (path) => truncateSync(path)],
    ['cut ahead of the reader', (path) => truncateSync(path, 500_003)],
    ['emptied and filled again', (path) => writeFileSync(path, textOf(rows('refund')))],
    ['rewritten at the same size', (path) => writeFileSync(path, textOf(rows('owe')).replaceAll('0', '7'))],
  ])('withholds the cut line of a file that is %s, and warns', async (_, change) => {
    const { lines, warnings, offset } = await readDuring(change)
    expect(lines.join()).toBe(LINES.slice(0, lines.length).join())
    expect(offset).toBe(textOf(lines).length)
    expect(warnings).toMatchObject([{ code: 'WARN_GAP', offset, line: lines.length + 1 }])
  })

  test('gives every line that is left of a file that is cut ahead of it', async () => {
    const { lines } = await readDuring((path) => truncateSync(path, textOf(LINES.slice(0, 20_000)).length + 3))
    expect(lines).toHaveLength(20_000)
  })

  test('has no warning for a file that grows, or that changes after it has all been read', async () => {
    const grown = await readDuring((path) => appendFileSync(path, 'more'))
    expect([grown.lines.at(-1), grown.warnings]).toEqual(['more', []])
    expect(await readDuring((path) => truncateSync(path), 'a\nb')).toMatchObject({ lines: ['a', 'b'], warnings: [] })
  })
})

test('a program may edit in place the records that it has read', () => {
  const path = newFile(Buffer.alloc(100_000, `${'todo'.padEnd(99)}\n`))
  const fd = openSync(path, 'r+')
  const reader = readLinesSync(path, { onWarning: (warning) => expect.unreachable(warning.message) })
  for (const _ of reader) writeSync(fd, 'done', 100 * (reader.lineNumber - 1))
  closeSync(fd)
  expect(reader.lineNumber).toBe(1000)
})

test('a descriptor that stands in text which repeats is not taken for a file that changed', () => {
  const fd = openSync(newFile(`${'same\n'.repeat(13_200)}${'other\n'.repeat(50_000)}`))
  readSync(fd, new Uint8Array(100))
  expect([...readLinesSync(fd, { onWarning: (warning) => expect.unreachable(warning.message) })]).toHaveLength(63_180)
  closeSync(fd)
})

test.skipIf(!existsSync('/proc/uptime'))('nor is one in /proc, whose text changes with every read', () => {
  expect([
    ...readLinesSync('/proc/uptime', { onWarning: (warning) => expect.unreachable(warning.message) }),
  ]).toHaveLength(1)
})
