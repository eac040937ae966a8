// The adapter alone. test/integration/cluster.test.js runs it with a real queue.
import { rmSync, truncateSync, writeFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { UnrecoverableError } from 'bullmq'
import { expect, test } from 'vitest'
import { addParts, partProcessor } from '../../src/bullmq/index.js'
import { getEncoding } from '../../src/index.js'
import { httpSource } from '../../src/sources/http/http-source.js'
import { serveObject } from '../lines/object-server.js'
import { storedCases } from '../lines/stored-cases.js'
import { ascii, failure } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import storedJobs from './stored-jobs.json'

const { newFile } = useFolder()
const throughJson = (value) => JSON.parse(JSON.stringify(value))

/** Jobs that keep what they are told, as JSON. */
function queueOf(defaultJobOptions = {}) {
  const toJob = ({ data, opts }) => ({
    data: throughJson(data),
    opts,
    stores: 0,
    percents: [],
    async updateData(next) {
      this.data = throughJson(next)
      if (next.done) this.stores++
    },
    async updateProgress(percent) {
      this.progress = percent
      this.percents.push(percent)
    },
  })
  return { defaultJobOptions, addBulk: async (jobs) => jobs.map(toJob) }
}

const add = (source, options) => addParts(queueOf(), source, { parts: 1, ...options })

/** Runs one attempt. Each line that the handler gets is listed as `part:number:text`. */
async function attempt(job, options, { before = () => {}, signal } = {}) {
  const seen = []
  const handler = (lines, { part, firstLine }) => {
    before(lines)
    seen.push(...lines.map((line, index) => `${part}:${firstLine + index}:${line}`))
  }
  return partProcessor(handler, options)(job, 'token', signal).then(
    (result) => ({ seen, result }),
    (error) => ({ seen, error }),
  )
}

const failAt = (text, error) => ({
  before(lines) {
    if (lines.includes(text)) throw error
  },
})

test('each line has the key of its part and its number, and is read with the options of the split', async () => {
  const path = newFile(getEncoding('iso-2022-jp').encode('上;不;一;あ;', 0, true).bytes)
  const options = {
    parts: 2,
    encoding: getEncoding('iso-2022-jp'),
    newline: ';',
    keepEnds: true,
    maxLineBytes: Infinity,
  }
  const outcomes = await Promise.all((await add(pathToFileURL(path), options)).map((job) => attempt(job)))
  expect(outcomes).toEqual([
    { seen: ['0:1:上;', '0:2:不;'], result: { lines: 2, invalidCount: 0 } },
    { seen: ['1:1:一;', '1:2:あ;'], result: { lines: 2, invalidCount: 0 } },
  ])
})

test.each([1, 2, 3, 1000])(
  'in batches of %d, keys and counts hold over skipped lines and a retry',
  async (batchSize) => {
    const path = newFile(ascii('\xff\na\nb\n\xff\nc\n\xff\n\xff\nd\ne\nf\n\xff\n'))
    const keys = ['0:2:a', '0:3:b', '0:5:c', '0:8:d', '0:9:e', '0:10:f']
    for (const [index, text] of [...'abcdef'].entries()) {
      const [job] = await add(path, { onInvalid: 'skip-line' })
      const error = failure('EILSEQ')
      const first = await attempt(job, { batchSize }, failAt(text, error))
      // The handler's own error is left to BullMQ, whatever its code.
      expect(first.error).toBe(error)
      expect(await attempt(job, { batchSize })).toEqual({
        seen: keys.slice(index - (index % batchSize)),
        result: { lines: 6, invalidCount: 5 },
      })
    }
  },
)

test('a checkpoint is stored after the first batch, then by the clock, and progress rises to 100', async () => {
  const path = newFile('123456789\n'.repeat(4))
  const [[eager], [lazy]] = [await add(path), await add(path)]
  await attempt(eager, { batchSize: 1, checkpointInterval: 0 })
  await attempt(lazy, { batchSize: 1, checkpointInterval: 1e9 })
  expect([eager.stores, [...new Set(eager.percents)]]).toEqual([4, [25, 50, 75, 100]])
  expect([lazy.stores, lazy.percents]).toEqual([1, [25, 100]])
})

test.each([
  ['a bad sequence', 'a\nb\xff\n', {}, /^part 0: .*:2:2: invalid UTF-8 sequence FF at byte 3/],
  ['a long line', 'a\nbbbbbb\n', { maxLineBytes: 3 }, /the line at byte 2 is longer/],
  ['a broken descriptor', '\0\x05\0\0a\0\x01\0\0', { recordFormat: 'V', encoding: 'latin1' }, /at byte 5/],
])('%s fails the job for good, after the lines before it', async (_, text, options, message) => {
  const [job] = await add(newFile(ascii(text)), options)
  const { seen, error } = await attempt(job)
  expect(seen).toEqual(['0:1:a'])
  expect(error).toBeInstanceOf(UnrecoverableError)
  expect(error.message).toMatch(message)
})

test.each([
  [403, true],
  [404, true],
  [429, false],
  [503, false],
])('the status %d ends the retries: %s', async (status, lasting) => {
  let fault
  const server = await serveObject('a\n', (answer) => Object.assign(answer, fault))
  const [job] = await add(server.url)
  fault = { status }
  const { error } = await attempt(job, { open: (url) => httpSource(url, { retries: 0 }) })
  expect([error.message.includes(`status ${status}`), error instanceof UnrecoverableError]).toEqual([true, lasting])
})

test('a file that is missing is retried, and one that has been cut short fails for good', async () => {
  const text = 'a line of some length\n'.repeat(1000)
  const path = newFile(text)
  const [job] = await add(path)
  rmSync(path)
  expect((await attempt(job)).error).toMatchObject({ name: 'Error', code: 'ENOENT' })
  writeFileSync(path, text)
  const control = new AbortController()
  const stopped = await attempt(job, { batchSize: 5 }, { before: () => control.abort('stop'), signal: control.signal })
  expect([stopped.error, job.data.done.lines]).toEqual(['stop', 5])
  truncateSync(path, 10_000)
  expect(await attempt(job)).toMatchObject({ seen: [], error: { name: 'UnrecoverableError' } })
})

test('a file that shrinks under a job fails it', async () => {
  const path = newFile(`${'x'.repeat(99)}\n`.repeat(8000))
  const [job] = await add(path)
  expect((await attempt(job, { batchSize: 10 }, { before: () => truncateSync(path, 50) })).error.code).toBe('WARN_GAP')
})

test('what a job cannot store is given to the processor', async () => {
  const path = newFile(ascii('a\xff\n'))
  await expect(add(path, { onInvalid: () => '?' })).rejects.toThrow(/give onInvalid to partProcessor/)
  const encoding = { ...getEncoding('utf-8'), name: 'own' }
  const [job] = await add(path, { encoding })
  expect((await attempt(job)).error).toBeInstanceOf(UnrecoverableError)
  expect((await attempt(job, { encoding, onInvalid: () => '?' })).seen).toEqual(['0:1:a?'])
})

test('jobs are retried unless the queue or the caller says otherwise, and each has its own id', async () => {
  const path = newFile('a\nb\n')
  const optionsOf = async (queue, jobOptions) =>
    (await addParts(queue, path, { parts: 2, jobOptions })).map(({ opts }) => opts)
  expect(await optionsOf(queueOf())).toMatchObject([{ attempts: 5 }, { attempts: 5 }])
  expect(await optionsOf(queueOf({ attempts: 2 }))).toMatchObject([{ attempts: 2 }, { attempts: 2 }])
  expect(await optionsOf(queueOf({ attempts: 2 }), { attempts: 9, jobId: 'may' })).toMatchObject([
    { attempts: 9, jobId: 'may-0' },
    { attempts: 9, jobId: 'may-1' },
  ])
})

test('an option of the processor that is undefined leaves that of the job', async () => {
  const [job] = await add(newFile('aabb'), { recordLength: 2 })
  expect((await attempt(job, { recordLength: undefined })).seen).toEqual(['0:1:aa', '0:2:bb'])
})

test('a file that has been replaced is a warning, which fails the job for good if it is thrown', async () => {
  const path = newFile('a\n'.repeat(2000))
  const [job] = await add(path)
  writeFileSync(path, `${'a\n'.repeat(1000)}b\n${'a\n'.repeat(999)}`)
  const onWarning = (warning) => {
    throw warning
  }
  const { seen, error } = await attempt(job, { onWarning })
  expect([seen, error.name, error.code]).toEqual([[], 'UnrecoverableError', 'WARN_CHANGED'])
})

test.each(Object.keys(storedCases))('the jobs of an earlier release run, and resume: %s', async (name) => {
  const { bytes, lines } = storedCases[name]
  const { added, failed, completed } = storedJobs[name]
  const run = async (stored) => {
    const [job] = await queueOf().addBulk([stored])
    const { seen, result } = await attempt(Object.assign(job, { progress: stored.progress }), { open: () => bytes })
    return { texts: seen.map((entry) => entry.split(':')[2]), count: result.lines }
  }
  const [first, second] = await Promise.all(added.map(run))
  expect([...first.texts, ...second.texts]).toEqual(lines)
  expect(await run(failed)).toEqual({ texts: second.texts.slice(50), count: second.count })
  expect(await run(completed)).toEqual(second)
})

test('reverse is refused, as a retry would give other lines the same keys', async () => {
  const path = newFile('a\nb\n')
  await expect(add(path, { reverse: true })).rejects.toThrow(/a job cannot use reverse/)
  expect(() => partProcessor(() => {}, { reverse: true })).toThrow(/a job cannot use reverse/)
  const [job] = await add(path, { reverse: false })
  expect((await attempt(job, { reverse: false })).seen).toEqual(['0:1:a', '0:2:b'])
})

test('bad arguments name their cause', async () => {
  await expect(add('s3://bucket/key')).rejects.toThrow(/to read from s3:\/\/.*the option open/)
  await expect(add(ascii('a\n'))).rejects.toThrow(/must be a path or a URL/)
  await expect(addParts('orders', newFile(''), { parts: 1 })).rejects.toThrow(/must be a Queue/)
  expect(() => partProcessor()).toThrow(/the handler must be a function/)
  expect(() => partProcessor(() => {}, { batchSize: 0 })).toThrow(/batchSize must be/)
  expect((await attempt({ id: '7', data: {} })).error.message).toMatch(/the job 7 was not made by addParts/)
})
