import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { SNIPPETS, useSnippetRunner } from '../docs/snippets.js'
import { freePort } from '../support/free-port.js'
import { PATIENCE, ROOT } from '../support/processes.js'
import { startRedis } from './redis-server.js'

const start = useSnippetRunner()

const upload = SNIPPETS.find(({ code }) => code.includes('server.listen(port'))

test.each(SNIPPETS.filter((snippet) => snippet !== upload && !snippet.code.includes('bullmq')))(
  'the snippet at $place runs, and prints what its comments say',
  async ({ code }) => {
    const run = start(code)
    expect({ status: await run.ended, err: run.err }).toEqual({ status: 0, err: '' })
    for (const [, printed] of code.matchAll(/console\.log\(.* \/\/ (.*)/g))
      expect(run.out.split('\n')).toContain(printed)
  },
)

test('the upload recipe answers with the rows, or with the place of the damage', async () => {
  const port = await freePort()
  start(upload.code, { PORT: port })
  const post = (body) => fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body })

  const good = await vi.waitFor(() => post(readFileSync(join(ROOT, 'examples/orders.csv'))), PATIENCE)
  expect(await good.json()).toMatchObject({ encoding: 'Shift_JIS', rows: [{ 品名: '緑茶' }, {}, {}], warnings: [] })
  const bad = await post(Buffer.from('efbbbf610aff0a', 'hex'))
  expect([bad.status, await bad.text()]).toEqual([400, expect.stringContaining('FF at byte 5')])
})

test('the snippet for BullMQ hands the first line of a file to the database', async () => {
  const { connection, stop } = await startRedis()
  onTestFinished(stop)
  const { code } = SNIPPETS.find((snippet) => snippet.code.includes('bullmq'))
  const run = start(code.replace('6379', connection.port).replace(/https:[^']+/, 'orders.csv'))
  const first = JSON.stringify({ part: 0, line: 1, text: '注文番号,品名,数量,備考' })
  await vi.waitFor(() => expect(run.out, run.err).toContain(first), PATIENCE)
})
