// A worker of cluster.test.js: node cluster-worker.js PORT QUEUE
// It keeps each line under its key, and lists each batch. The first one to be well into part 2 hangs there, to be killed.
import { Worker } from 'bullmq'
import { partProcessor } from 'fgetwln/bullmq'
import { Redis } from 'ioredis'

const [port, name] = process.argv.slice(2)
const redis = new Redis({ host: '127.0.0.1', port, maxRetriesPerRequest: null })

async function store(lines, { part, firstLine }) {
  await redis.hset(`${name}:lines`, new Map(lines.map((line, index) => [`${part}:${firstLine + index}`, line])))
  await redis.rpush(`${name}:batches`, JSON.stringify({ part, firstLine, pid: process.pid }))
  if (part === 2 && firstLine > 1000 && (await redis.setnx(`${name}:victim`, process.pid))) await new Promise(() => {})
}

const options = { connection: redis, lockDuration: 2000, stalledInterval: 500, maxStalledCount: 9 }
await new Worker(name, partProcessor(store, { batchSize: 250, checkpointInterval: 0 }), options).waitUntilReady()
console.log('ready')
