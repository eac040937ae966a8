import { expect, onTestFinished, test, vi } from 'vitest'
import { SNIPPETS, useSnippetRunner } from '../docs/snippets.js'
import { PATIENCE } from '../support/processes.js'
import { startRedis } from './redis-server.js'

const start = useSnippetRunner()

test('the snippet for BullMQ hands the first line of a file to the database', async () => {
  const { connection, stop } = await startRedis()
  onTestFinished(stop)
  const { code } = SNIPPETS.find((snippet) => snippet.code.includes('bullmq'))
  const run = start(code.replace('6379', connection.port).replace(/https:[^']+/, 'orders.csv'))
  const first = JSON.stringify({ part: 0, line: 1, text: '注文番号,品名,数量,備考' })
  await vi.waitFor(() => expect(run.out, run.err).toContain(first), PATIENCE)
})
