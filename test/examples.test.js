import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { expect, test, vi } from 'vitest'
import { hex } from './support/chunks.js'
import { useFolder } from './support/files.js'
import { PATIENCE, runNode, startNode } from './support/processes.js'

const { newFile, newPath } = useFolder()
const example = (name, ...args) => runNode([`examples/${name}.js`, ...args])

test('read-lines prints the shipped file', () => {
  expect(example('read-lines').out).toMatch(/^1 注文番号,品名,数量,備考\n2 1001,緑茶,12,\n.*5 1003,ｶﾚｰ粉,5,至急\n$/s)
})

test('gzip reads a compressed file, and fails on one that is cut short', () => {
  const bytes = gzipSync(hex('955c 0a 835c'))
  expect(example('gzip', newFile(bytes), 'sjis')).toMatchObject({ status: 0, out: '表\nソ\n' })
  expect(example('gzip', newFile(bytes.subarray(0, -6)), 'sjis')).toMatchObject({
    status: 1,
    out: expect.not.stringContaining('ソ'),
  })
})

test('fetch prints each line of a response as it arrives', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const run = startNode(['examples/fetch.js', `http://127.0.0.1:${server.address().port}/`])
  const [, response] = await once(server, 'request')
  response.writeHead(200, { 'content-type': 'text/plain; charset=EUC-KR' }).write(hex('b0a1 0a b0'))
  await vi.waitFor(() => expect(run.out).toBe('가\n'), PATIENCE)
  response.end(hex('a2 0a'))
  expect([await run.ended, run.out]).toEqual([0, '가\n각\n'])
  server.close()
})

test('json-lines names each bad line by its number', () => {
  const path = newFile(Buffer.concat([Buffer.from('{"a":"\u2028"}\n"'), hex('ff'), Buffer.from('"\n{oops\n[]\n')]))
  const { out, err } = example('json-lines', path)
  expect(out).toBe('2 records in 4 lines\n')
  expect(err).toBe(`${path}:2:2: invalid UTF-8 sequence FF at byte 13\n${path}:3: not JSON\n`)
})

test('csv parses Shift_JIS, with a field that spans lines', () => {
  const records = example('csv').out.trimEnd().split('\n').map(JSON.parse)
  expect(records).toHaveLength(3)
  expect(records[1]).toEqual({ 注文番号: '1002', 品名: 'ソース', 数量: '3', 備考: '表示は\r\n二行' })
})

test('workers counts each line once', () => {
  const path = newFile(Buffer.from(`\ufeff${'上 不 一\r\n'.repeat(10_001)}`, 'utf16le'))
  expect(example('workers', path, 'utf-16', '3').out).toBe('10001 lines, 30003 words\n')
})

test('recover keeps every byte, in one output or the other', () => {
  const rejects = newPath()
  const { status, out } = example('recover', newFile(hex('955c 0a 41ff 0a 835c 0a 42 83')), 'sjis', rejects)
  expect([status, out, readFileSync(rejects, 'hex')]).toEqual([0, '表\nソ\n', '41ff0a4283'])
})

test('csv-download streams Shift_JIS', async () => {
  const run = startNode(['examples/csv-download.js', '0'])
  try {
    await vi.waitFor(() => expect(run.out).toContain('\n'), PATIENCE)
    const response = await fetch(run.out.trim())
    const rows = iconv.decode(Buffer.from(await response.arrayBuffer()), 'cp932').split('\r\n')
    expect(response.headers.get('content-type')).toBe('text/csv; charset=Shift_JIS')
    expect([rows.length, rows[1]]).toEqual([10_002, '"1","緑茶 ""特上""","10時～12時"'])
  } finally {
    run.child.kill()
  }
})
