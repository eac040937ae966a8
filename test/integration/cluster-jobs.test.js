// What BullMQ's own options and commands do to the jobs of a split, in both of its major versions, with a real Redis.
import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import storedJobs from '../bullmq/stored-jobs.json'
import { serveObject } from '../lines/object-server.js'
import { storedCases } from '../lines/stored-cases.js'
import { useFolder } from '../support/files.js'
import { PATIENCE, ROOT } from '../support/processes.js'
import { startRedis } from './redis-server.js'

const { newFile, newPath } = useFolder()
const numbered = (word) => Array.from({ length: 700 }, (_, index) => `${word} ${index}`)
const LINES = numbered('old')
const OTHERS = numbered('new')
let connection
let queues = 0

beforeAll(async () => {
  const server = await startRedis()
  connection = server.connection
  return server.stop
})

/** A project with BullMQ 5 from the registry, and a copy of the build. */
function installBullmq5() {
  const folder = newPath()
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--ignore-scripts', '--loglevel=error', 'bullmq@5'], {
    cwd: folder,
  })
  for (const name of ['package.json', 'dist'])
    cpSync(join(ROOT, name), join(folder, 'node_modules/fgetwln', name), { recursive: true })
  return folder
}

describe.each([
  [5, installBullmq5],
  [6, () => ROOT],
])('BullMQ %d', (major, install) => {
  let Queue, Worker, addParts, partProcessor

  beforeAll(() => {
    const load = createRequire(join(install(), 'package.json'))
    expect(Number.parseInt(load('bullmq/package.json').version, 10)).toBe(major)
    ;({ Queue, Worker } = load('bullmq'))
    ;({ addParts, partProcessor } = load('fgetwln/bullmq'))
  })

  function openQueue(defaultJobOptions) {
    const queue = new Queue(`queue-${queues++}`, { connection, defaultJobOptions })
    onTestFinished(() => queue.close())
    return queue
  }

  /** Runs the jobs that are due, one at a time, and gives the lines that the handler took. */
  async function work(queue, options, before = () => {}) {
    const lines = []
    const handler = (batch, place) => {
      before(place)
      lines.push(...batch)
    }
    const worker = new Worker(queue.name, partProcessor(handler, { batchSize: 50, ...options }), { connection })
    await worker.waitUntilReady()
    const due = () => queue.getJobCountByTypes('waiting', 'active', 'delayed')
    await vi.waitFor(async () => expect(await due()).toBe(0), PATIENCE).finally(() => worker.close())
    return lines
  }

  const deduplicated = { deduplication: { id: 'orders' } }
  test.each([
    ['jobOptions', undefined, deduplicated],
    ["the queue's defaults", deduplicated, undefined],
    ...(major === 5 ? [['its older name', undefined, { debounce: { id: 'orders' } }]] : []),
  ])('deduplication by %s drops only a split that is there already', async (_, defaults, jobOptions) => {
    const queue = openQueue(defaults)
    const path = newFile(LINES.join('\n'))
    for (const source of [path, path, newFile(OTHERS.join('\n'))])
      await addParts(queue, source, { parts: 5, jobOptions })
    expect(await work(queue)).toEqual([...LINES, ...OTHERS])
  })

  test('a jobId is refused for another split, file or content, and taken again for the same', async () => {
    const queue = openQueue()
    const path = newFile(LINES.join('\n'))
    const add = (source, options) => addParts(queue, source, { parts: 3, jobOptions: { jobId: 'may' }, ...options })
    const refusal = /already has a job 'may-0' for another file, split or set of options/
    await add(path)
    for (const options of [{ parts: 7 }, { parts: 2 }, { keepEnds: true }])
      await expect(add(path, options)).rejects.toThrow(refusal)
    await expect(add(newFile(OTHERS.join('\n')))).rejects.toThrow(refusal)
    await add(path)
    expect(await work(queue)).toEqual(LINES)
    await add(path)
    writeFileSync(path, LINES.join('\n').replace('old 400', 'new 400'))
    await expect(add(path)).rejects.toThrow(refusal)
    expect(await work(queue)).toEqual([])
  })

  test('of two splits that are added at once under one jobId, one is read whole and one is refused', async () => {
    const queue = openQueue()
    const paths = [LINES, OTHERS].map((lines) => newFile(lines.join('\n')))
    const outcomes = await Promise.allSettled(
      paths.map((path) => addParts(queue, path, { parts: 3, jobOptions: { jobId: 'may' } })),
    )
    expect(outcomes.map(({ status }) => status).toSorted()).toEqual(['fulfilled', 'rejected'])
    expect(await work(queue)).toEqual(outcomes[0].value ? LINES : OTHERS)
  })

  test('a jobId is taken again for the same object under a new signature', async () => {
    const queue = openQueue()
    const { url } = await serveObject(LINES.join('\n'))
    for (const source of [url, `${url}2`]) await addParts(queue, source, { parts: 3, jobOptions: { jobId: 'may' } })
    expect(await work(queue)).toEqual(LINES)
  })

  test('a failed job resumes, and a completed one that is retried reads its whole part again', async () => {
    const queue = openQueue({ attempts: 1 })
    const [{ id }] = await addParts(queue, newFile(LINES.join('\n')), { parts: 1 })
    const failLate = ({ firstLine }) => expect(firstLine).toBeLessThan(100)
    for (const _ of ['first', 'again']) {
      expect(await work(queue, {}, failLate)).toEqual(LINES.slice(0, 100))
      await queue.retryJobs()
      expect(await work(queue)).toEqual(LINES.slice(100))
      expect(await queue.getJob(id)).toMatchObject({ progress: 100, returnvalue: { lines: 700 } })
      await queue.retryJobs({ state: 'completed' })
    }
    expect(await work(queue)).toEqual(LINES)
  })

  test('the jobs of an earlier release run, and the same split may be added again under their ids', async () => {
    const queue = openQueue()
    const { bytes, lines, options } = storedCases.records
    const path = newFile(bytes)
    const open = () => path
    await queue.addBulk(
      storedJobs.records.added.map(({ data }) => ({ name: 'part', data, opts: { jobId: `may-${data.part}` } })),
    )
    await addParts(queue, 'orders.csv', { ...options, open, parts: 2, jobOptions: { jobId: 'may' } })
    expect(await work(queue, { open })).toEqual(lines)
  })
})
