// One file is shared between processes, through a real Redis and an S3 server, both on loopback.
import { GetObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3'
import { getSignedUrl } from '@aws-sdk/s3-request-presigner'
import { Queue, Worker } from 'bullmq'
import { httpSource, readLines, splitFile } from 'fgetwln'
import { addParts, partProcessor } from 'fgetwln/bullmq'
import { Redis } from 'ioredis'
import S3rver from 's3rver'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { s3Source } from '../../examples/s3-source.js'
import { serveObject } from '../lines/object-server.js'
import { drainAsync } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { glibcEncode } from '../support/oracles.js'
import { PATIENCE, startNode } from '../support/processes.js'
import { startRedis } from './redis-server.js'

const Bucket = 'exports'
const SLOWLY = { ...PATIENCE, interval: 50 }
const LINES = Array.from({ length: 20_000 }, (_, index) => `${index},上${'不一'.repeat(index % 7)},注文`)
const TEXT = `${LINES.join('\r\n')}\r\n`

const { newFile, newPath } = useFolder()
let connection
let redis
let s3

beforeAll(async () => {
  const server = await startRedis()
  connection = server.connection
  redis = new Redis(connection)
  return () => redis.quit().then(server.stop)
})

beforeAll(async () => {
  const options = { address: '127.0.0.1', port: 0, directory: newPath(), silent: true }
  const server = new S3rver({ ...options, configureBuckets: [{ name: Bucket }] })
  const { port } = await server.run()
  // With all of these given, the SDK looks nowhere else for them.
  s3 = new S3Client({
    endpoint: `http://127.0.0.1:${port}`,
    region: 'us-east-1',
    credentials: { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' },
    defaultsMode: 'standard',
    forcePathStyle: true,
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  })
  return () => server.close()
})

afterAll(() => s3?.destroy())

const presign = (Key) => getSignedUrl(s3, new GetObjectCommand({ Bucket, Key }))

async function upload(Key, Body) {
  await s3.send(new PutObjectCommand({ Bucket, Key, Body }))
  return presign(Key)
}

function openQueue(name) {
  const queue = new Queue(name, { connection })
  onTestFinished(() => queue.close())
  return queue
}

function start(args, options) {
  const run = startNode(args, options)
  onTestFinished(() => {
    run.child.kill('SIGKILL')
    return run.ended
  })
  return run
}

/** The jobs as Redis has them, once each has completed or failed. */
async function finished(queue, jobs) {
  const ended = () => queue.getJobCountByTypes('completed', 'failed')
  await vi.waitFor(async () => expect(await ended()).toBe(jobs.length), SLOWLY)
  return Promise.all(jobs.map(({ id }) => queue.getJob(id)))
}

/** Runs the jobs in this process, one at a time. */
async function work(queue, jobs, options) {
  const lines = []
  const worker = new Worker(
    queue.name,
    partProcessor((batch) => lines.push(...batch), options),
    { connection },
  )
  onTestFinished(() => worker.close())
  return { jobs: await finished(queue, jobs), lines }
}

test.each([
  ['iso-2022-jp', () => glibcEncode('ISO-2022-JP', TEXT)],
  ['utf-16', () => Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
])('%s: three workers, of which one is killed in mid-part, give each line once by its key', async (encoding, bytes) => {
  const queue = openQueue(encoding)
  const workers = [1, 2, 3].map(() => start(['test/integration/cluster-worker.js', connection.port, queue.name]))
  await vi.waitFor(() => expect(workers.map(({ out, err }) => out || err)).toEqual(Array(3).fill('ready\n')), SLOWLY)
  const added = await addParts(queue, await upload(encoding, bytes()), { parts: 6, encoding })

  const victim = Number(await vi.waitUntil(() => redis.get(`${encoding}:victim`), SLOWLY))
  workers.find(({ child }) => child.pid === victim).child.kill('SIGKILL')
  const jobs = await finished(queue, added)

  const stored = await redis.hgetall(`${encoding}:lines`)
  const keys = jobs.flatMap(({ returnvalue }, part) =>
    Array.from({ length: returnvalue.lines }, (_, i) => `${part}:${i + 1}`),
  )
  expect(keys.map((key) => stored[key])).toEqual(LINES)
  expect(Object.keys(stored)).toHaveLength(LINES.length)
  expect(jobs.map(({ progress }) => progress)).toEqual(Array(6).fill(100))
  // Another worker took the part up at the batch that was in hand, and not at its start.
  const batches = (await redis.lrange(`${encoding}:batches`, 0, -1)).map((text) => JSON.parse(text))
  const afterKill = batches.filter(({ part }) => part === 2).slice(5)
  expect(afterKill[0].firstLine).toBe(1001)
  expect(afterKill[0].pid).not.toBe(victim)
})

test('bad data fails its job for good, with the offset in the file, and the other jobs complete', async () => {
  const queue = openQueue('damaged')
  const url = await upload('damaged', Buffer.from('aaaa\nbbbb\ncccc\ndd\xffd\n', 'latin1'))
  const { jobs, lines } = await work(queue, await addParts(queue, url, { parts: 3 }))
  expect(lines).toEqual(['aaaa', 'bbbb', 'cccc'])
  const failed = jobs.filter(({ failedReason }) => failedReason)
  expect(failed).toMatchObject([{ attemptsMade: 1, failedReason: expect.stringMatching(/FF at byte 17/) }])
  expect(failed[0].failedReason).not.toContain('X-Amz')
})

test('a failure that outlasts the source is retried by BullMQ, from the checkpoint', async () => {
  const queue = openQueue('passing')
  const server = await serveObject(TEXT)
  const added = await addParts(queue, server.url, { parts: 1, jobOptions: { backoff: 0 } })
  const broken = await serveObject(TEXT, (answer) => Object.assign(answer, { cutAt: 200_000 - answer.start }))
  const urls = [broken.url, server.url]
  const { jobs, lines } = await work(queue, added, { open: () => httpSource(urls.shift(), { retries: 0 }) })
  expect(jobs).toMatchObject([{ attemptsMade: 2, returnvalue: { lines: LINES.length, invalidCount: 0 } }])
  expect([...new Set(lines)]).toEqual(LINES)
  expect(lines.length).toBeLessThan(LINES.length + 1000)
})

test('a presigned URL: an empty object, a missing one, and one that is replaced after the split', async () => {
  const read = (url, part) => drainAsync(readLines(httpSource(url), part))
  expect(await read(await upload('empty', ''))).toEqual({ lines: [] })
  expect((await read(await presign('missing'))).error.status).toBe(404)
  const url = await upload('replaced', TEXT)
  const parts = await splitFile(httpSource(url), { parts: 2 })
  await upload('replaced', TEXT.replace('5000,', '5ooo,'))
  for (const part of parts) expect((await read(url, part)).error.message).toMatch(/the object has changed/)
})

test('the example of a range source over the AWS SDK serves as open', async () => {
  const queue = openQueue('sdk')
  await upload('a/b c.csv', TEXT)
  const open = (name) => s3Source(s3, name)
  const { lines } = await work(queue, await addParts(queue, `s3://${Bucket}/a/b c.csv`, { parts: 3, open }), { open })
  expect(lines).toEqual(LINES)
})

test('the example of a cluster copies a shared file', async () => {
  const options = { env: { ...process.env, REDIS_URL: `redis://${connection.host}:${connection.port}` } }
  const path = newFile(glibcEncode('SHIFT_JIS', TEXT))
  const adder = start(['examples/cluster.js', 'add', path, 'shift_jis', '2'], options)
  const worker = start(['examples/cluster.js', 'work'], options)
  expect([await adder.ended, adder.err, adder.out]).toEqual([0, '', 'added 2 jobs\n'])
  await vi.waitFor(() => expect(worker.out).toMatch(/^part 0: \d+ lines\npart 1: \d+ lines\n$/), SLOWLY)
  const hashes = await Promise.all([0, 1].map((part) => redis.hgetall(`orders:${part}`)))
  expect(hashes.flatMap(Object.values)).toEqual(LINES)
})
