// What is measured on fgetwln/bullmq, with redis-server on loopback: a second worker, a job, a checkpoint and a split.
import { fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { Queue } from 'bullmq'
import { splitFile } from 'fgetwln'
import { addParts } from 'fgetwln/bullmq'
import { Redis } from 'ioredis'
import { startRedis } from '../test/integration/redis-server.js'
import { medians, printTable, ROOT, ratio, speed } from './measure.js'
import { unitOf, WORKLOADS, writeRepeated } from './workloads.js'

const JOBS = 1000
const CHECKPOINTS = 5000
const NEVER = Number.MAX_SAFE_INTEGER

export async function benchCluster({ texts, size, rounds, scratch }) {
  if (spawnSync('redis-server', ['--version']).status !== 0) {
    return console.log('\ncluster: skipped, as there is no redis-server')
  }
  const fileOf = (name, encoding, bytes, least) => {
    const path = scratch(name)
    return { path, encoding, size: bytes.length * writeRepeated(path, bytes, least) }
  }
  const [stateless, shifting] = ['Shift_JIS', 'ISO-2022-JP'].map((name) => {
    const workload = WORKLOADS.find((it) => it.name === name)
    return fileOf(name, workload.encoding, unitOf(workload, texts).bytes, 8 * size)
  })
  const line = Buffer.from(`${'word '.repeat(15)}\n`)
  const small = fileOf('small', 'utf-8', line, CHECKPOINTS * line.length)

  const { connection, stop } = await startRedis()
  const redis = new Redis(connection)
  const share = (file, parts, workers, options) => () => timeJobs(redis, file, parts, workers, options)
  try {
    const [one, two, jobs, oneJob, eager, lazy, seek, scan] = await inAsyncTurns(rounds, [
      share(stateless, 16, 1),
      share(stateless, 16, 2),
      share(small, JOBS, 1),
      share(small, 1, 1),
      share(small, 1, 1, { batchSize: 1, checkpointInterval: 0 }),
      share(small, 1, 1, { batchSize: 1, checkpointInterval: NEVER }),
      () => timeSplit(stateless, JOBS),
      () => timeSplit(shifting, 16),
    ])
    printTable(
      `fgetwln/bullmq counting the words of ${Math.round(stateless.size / 1e6)} MB of Shift_JIS in 16 parts`,
      ['workers', 'MB/s', 'speed-up'],
      [one, two].map(({ ms }, index) => [index + 1, Math.round(speed(stateless.size, ms)), ratio(one.ms, ms)]),
    )
    const each = (more, less, count) => ['ms', 'redisMs'].map((key) => ((more[key] - less[key]) / count).toFixed(2))
    printTable(
      'What each costs, in ms',
      ['step', 'elapsed', "Redis's CPU"],
      [
        ['a job', ...each(jobs, oneJob, JOBS - 1)],
        ['a checkpoint', ...each(eager, lazy, CHECKPOINTS - 1)],
        ['a cut in Shift_JIS', (seek.ms / JOBS).toFixed(2), '–'],
        ['splitting 1 GB of ISO-2022-JP', Math.round((scan.ms * 1e9) / shifting.size), '–'],
      ],
    )
  } finally {
    await redis.quit()
    await stop()
  }
}

async function inAsyncTurns(rounds, measures) {
  const samples = measures.map(() => [])
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of measures.entries()) samples[index].push(await measure())
  }
  return samples.map(medians)
}

async function timeSplit({ path, encoding }, parts) {
  const start = performance.now()
  await splitFile(path, { encoding, parts })
  return { ms: performance.now() - start }
}

/** From the start of the first job to the end of the last, by BullMQ's own clock. The workers have started before. */
async function timeJobs(redis, { path, encoding }, parts, count, options = {}) {
  await redis.flushall()
  const queue = new Queue('bench', { connection: redis })
  const args = [redis.options.port, queue.name, JSON.stringify(options)]
  const workers = Array.from({ length: count }, () => fork(`${ROOT}bench/cluster-worker.js`, args))
  const ended = workers.map((worker) => once(worker, 'exit'))
  try {
    await Promise.all(workers.map((worker) => once(worker, 'message')))
    await queue.pause()
    await addParts(queue, path, { encoding, parts })
    const before = await redisCpu(redis)
    await queue.resume()
    while ((await queue.getJobCountByTypes('completed', 'failed')) < parts) await sleep(50)
    const redisMs = (await redisCpu(redis)) - before
    const jobs = await queue.getCompleted()
    if (jobs.length < parts) throw new Error((await queue.getFailed())[0].failedReason)
    const ms = Math.max(...jobs.map((job) => job.finishedOn)) - Math.min(...jobs.map((job) => job.processedOn))
    return { ms, redisMs }
  } finally {
    for (const worker of workers) worker.kill()
    await Promise.all([...ended, queue.close()])
  }
}

/** In ms. */
async function redisCpu(redis) {
  const fields = (await redis.info('cpu')).matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)
  return [...fields].reduce((sum, [, seconds]) => sum + 1000 * seconds, 0)
}
