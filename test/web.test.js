// The build for the web, bundled and run in a Node that has neither Buffer nor process. test/integration/ has a browser.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import { beforeAll, describe, expect, test } from 'vitest'
import * as node from '../encodings/platform/node.js'
import * as web from '../encodings/platform/web.js'
import { hex } from './support/chunks.js'
import { useFolder } from './support/files.js'
import { runScript } from './support/processes.js'
import { bundleForWeb } from './support/web-bundle.js'

const { folder } = useFolder()

/** Runs the body of an async function on a fresh copy of the bundle. Returns its result, and the gzipped bytes loaded. */
function runOnWeb(body) {
  const { out, err } = runScript(`
    const { log } = console
    log.call(console, void [Blob, ReadableStream, performance])
    delete globalThis.Buffer
    delete globalThis.process
    globalThis.loaded = []
    const { loadEncoding, readLines, readLinesSync } = await import(${JSON.stringify(pathToFileURL(join(folder, 'entry.js')))})
    const result = await (async () => { ${body} })()
    setTimeout(() => log(JSON.stringify({ result, loaded })), 0)`)
  expect(err).toBe('')
  const { result, loaded } = JSON.parse(out.split('\n')[1])
  return { result, bytes: loaded.reduce((sum, url) => sum + gzipSync(readFileSync(new URL(url))).length, 0) }
}

describe('a bundle', () => {
  beforeAll(() => {
    const source = "export { loadEncoding, readLines, readLinesSync } from 'fgetwln/web'"
    const external = ['any-ascii']
    bundleForWeb(source, folder, { external, banner: { js: 'loaded.push(import.meta.url);' } })
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  })

  test('reads UTF-8 with under 30 KB gzipped, and Shift_JIS with under 60 KB more', () => {
    const utf8 = runOnWeb('return [...readLinesSync(Uint8Array.of(0xe8, 0xa1, 0xa8, 0x0a, 0x41))]')
    const shiftJis = runOnWeb(`
      await loadEncoding('sjis')
      return [...readLinesSync(Uint8Array.of(0x95, 0x5c, 0x0a, 0x41), { encoding: 'sjis' })]`)
    for (const { result } of [utf8, shiftJis]) expect(result).toEqual(['表', 'A'])
    expect(utf8.bytes).toBeLessThan(30_000)
    expect(shiftJis.bytes - utf8.bytes).toBeLessThan(60_000)
  })

  test('tells a sync call to load its encoding, which an async call does by itself', () => {
    const { result } = runOnWeb(`
      const read = (reader) => reader(Uint8Array.of(0xb0, 0xa1), { encoding: 'euc-kr' }).next()
      try {
        read(readLinesSync)
      } catch ({ code, message }) {
        return [code, message, (await read(readLines)).value]
      }`)
    expect(result).toEqual(['ERR_ENCODING_NOT_LOADED', expect.stringContaining("await loadEncoding('euc-kr')"), '가'])
  })

  test('finds the last lines before the search for them has loaded, and after', () => {
    const { result } = runOnWeb(`
      const bytes = Uint8Array.of(0xff, 0xfe, 0x00, 0xd8, 0x0a, 0, 0x62, 0, 0x0d, 0, 0x63, 0, 0x0a, 0, 0x64, 0)
      const read = () => [bytes, [bytes.subarray(0, 7), bytes.subarray(7)]].flatMap((source) =>
        [0, 2, 9].map((last) => [...readLinesSync(source, { last, onInvalid: last > 2 ? 'replace' : 'throw' })].join()))
      return [read(), (await readLines(bytes, { last: 2 }).next()).value, read()]`)
    const lines = ['', 'c,d', '\ufffd,b,c,d', '', 'c,d', '\ufffd,b,c,d']
    expect(result).toEqual([lines, 'c', lines])
  })

  test('reads backwards, which a sync call too can do once the part has come', () => {
    const { result } = runOnWeb(`
      const bytes = Uint8Array.of(0x61, 0x0a, 0xff, 0x0a, 0x62)
      const options = { reverse: true, onInvalid: () => '?' }
      const reader = readLines(new Blob([bytes]), options)
      const { value } = await reader.next()
      return [value, ...readLinesSync(bytes, { ...options, from: reader.checkpoint() })]`)
    expect(result).toEqual(['b', '?', 'a'])
  })

  test('cancels the stream of a reader that is closed while its encoding loads', () => {
    const { result } = runOnWeb(`
      let cancels = 0
      const reader = readLines(new ReadableStream({ cancel: () => void cancels++ }), { encoding: 'big5' })
      const next = reader.next()
      await reader.close()
      return [(await next).done, cancels]`)
    expect(result).toEqual([true, 1])
  })
})

describe("the web's operations give what Node's give", () => {
  const everyByte = Uint8Array.from({ length: 20_000 }, (_, index) => index)
  const shared = new Uint8Array(new SharedArrayBuffer(100)).fill(0x41)
  const inputs = [
    hex(''),
    hex('fffe 00d8'),
    hex(`fffe ${'4100'.repeat(40)}`),
    everyByte,
    everyByte.subarray(1, 128),
    shared,
  ]

  test('the same operations', () => {
    expect(Object.keys(web).sort()).toEqual(Object.keys(node).sort())
  })

  test.each(['isAscii', 'latin1Text', 'utf16Text'])('%s', (name) => {
    const [onWeb, inNode] = [web, node].map((platform) => platform[name])
    for (const bytes of inputs) {
      for (const range of [[], [1], [2, 67]]) expect(onWeb(bytes, ...range)).toBe(inNode(bytes, ...range))
    }
  })

  test('isAscii, wherever the high byte is', () => {
    for (let at = 0; at < 11; at++) expect(web.isAscii(new Uint8Array(11).fill(0x80, at, at + 1))).toBe(false)
  })

  test('writeUtf16, at an odd offset and with too little room', () => {
    const target = new Uint8Array(6)
    expect([web.writeUtf16('\ud800あx', target, 1), [...target]]).toEqual([4, [0, 0, 0xd8, 0x42, 0x30, 0]])
  })
})
