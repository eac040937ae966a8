// A worker of cluster.js: node cluster-worker.js PORT QUEUE OPTIONS. Its handler counts words, as examples/workers.js does.
import { Worker } from 'bullmq'
import { partProcessor } from 'fgetwln/bullmq'

const [port, name, options] = process.argv.slice(2)
const countWords = (lines) => lines.reduce((words, line) => words + (line.match(/\S+/g)?.length ?? 0), 0)
const connection = { host: '127.0.0.1', port }
await new Worker(name, partProcessor(countWords, JSON.parse(options)), { connection }).waitUntilReady()
process.send('ready')
process.on('disconnect', () => process.exit())
