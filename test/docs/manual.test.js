import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { freePort } from '../support/free-port.js'
import { PATIENCE, ROOT } from '../support/processes.js'
import { PAGES, SNIPPETS, textOf, useSnippetRunner } from './snippets.js'

const start = useSnippetRunner()
const upload = SNIPPETS.find(({ code }) => code.includes('server.listen(port'))

// The one for BullMQ needs Redis, and is run by test/integration/manual.test.js.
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

const anchorsOf = (page) =>
  Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

test('every link leads to a file, and to a heading of it', () => {
  const broken = PAGES.flatMap((page) =>
    Array.from(textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g))
      .filter(([, file, anchor]) => {
        const target = file === '' ? page : join(dirname(page), file)
        return !existsSync(join(ROOT, target)) || (anchor !== '' && !anchorsOf(target).includes(anchor))
      })
      .map(([link]) => `${page} ${link}`),
  )
  expect(broken).toEqual([])
})
