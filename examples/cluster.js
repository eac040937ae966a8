// Shares one file between any number of machines, and copies its lines into a Redis hash for each part.
//   npm install bullmq ioredis
//   node examples/cluster.js add URL_OR_PATH [ENCODING] [PARTS]   once
//   node examples/cluster.js work                                 for each core of each machine
// REDIS_URL says where Redis is.
import { Queue, Worker } from 'bullmq'
import { addParts, partProcessor } from 'fgetwln/bullmq'
import { Redis } from 'ioredis'

const [command, source, encoding, parts = 64] = process.argv.slice(2)
const connection = new Redis(process.env.REDIS_URL ?? 'redis://127.0.0.1:6379', { maxRetriesPerRequest: null })

if (command === 'add') {
  const queue = new Queue('orders', { connection })
  const jobs = await addParts(queue, source, { parts: Number(parts), encoding })
  console.log(`added ${jobs.length} jobs`)
  await queue.close()
  await connection.quit()
} else {
  // A line that comes again has the same key, so it only overwrites itself.
  const store = (lines, { part, firstLine }) =>
    connection.hset(`orders:${part}`, new Map(lines.map((line, index) => [firstLine + index, line])))
  new Worker('orders', partProcessor(store), { connection, maxStalledCount: 5 })
    .on('completed', (job, { lines }) => console.log(`part ${job.data.part}: ${lines} lines`))
    .on('failed', (_job, error) => console.error(error.message))
}
