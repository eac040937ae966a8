// Each case is a function of the API. It runs on fgetwln/web in a page and in a worker, and must give what it gives in Node.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as main from 'fgetwln'
import { beforeAll, describe, expect, test } from 'vitest'
import { useFolder } from '../support/files.js'
import { bundleForWeb } from '../support/web-bundle.js'
import { lacksChromium, useChromium } from './chromium.js'
import { useStaticServer } from './static-server.js'

const JAPANESE = '本日は晴天なり。明日の天気は雨でしょう。'
const RUSSIAN = 'Съешь же ещё этих мягких французских булок, да выпей чаю.'
const SCRIPTS = `plain text\r\ndéjà vu €\n${JAPANESE}\n${RUSSIAN}\r한국어 中文 體 ελλάδα שלום مرحبا ไทย 😀\n`

/** Bytes as base64, in which they reach the browser. */
const written = (text, encoding) =>
  Buffer.from(main.encode(text, { encoding, onInvalid: 'replace', onWarning() {} })).toString('base64')

/** Runs in either place, so it refers to nothing outside itself. */
async function readAll(api, { inputs, sync }) {
  const results = []
  for (const { base64, options } of inputs) {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))
    if (sync) await api.loadEncoding(options.encoding)
    const warnings = []
    const given = { ...options, onWarning: ({ message }) => warnings.push(message) }
    const reader = sync ? api.readLinesSync(bytes, given) : api.readLines(new Blob([bytes]).stream(), given)
    const lines = []
    let failure
    try {
      for await (const line of reader) lines.push(line)
    } catch (error) {
      failure = [error instanceof api.IllegalSequenceError, error.message, error.offset]
    }
    results.push({ lines, failure, warnings, encoding: reader.encoding, checkpoint: reader.checkpoint() })
  }
  return results
}

describe.skipIf(lacksChromium).each(['page', 'worker'])('in a %s', (place) => {
  const { folder } = useFolder()
  const urlOf = useStaticServer(folder)
  const open = useChromium()

  beforeAll(() => {
    bundleForWeb("export * from 'fgetwln/web'", folder)
    writeFileSync(join(folder, 'index.html'), '<!doctype html>')
    writeFileSync(join(folder, 'worker.js'), '')
  })

  /** A page or worker that has loaded nothing. JSON carries lone surrogates there and back. */
  async function start() {
    const page = await open(urlOf('index.html'))
    const startWorker = () => page.evaluate("void (globalThis.worker = new Worker('worker.js', { type: 'module' }))")
    const scope = place === 'page' ? page : (await Promise.all([page.waitForEvent('worker'), startWorker()]))[0]
    const call = (use, argument) => `(${use})(api, ${JSON.stringify(argument)})`
    const run = async (use, argument) =>
      JSON.parse(await scope.evaluate(`import('/entry.js').then((api) => ${call(use, argument)}).then(JSON.stringify)`))
    return { page, run }
  }

  async function expectAsInNode(use, argument) {
    const result = await (await start()).run(use, argument)
    expect(result).toEqual(JSON.parse(JSON.stringify(await use(main, argument))))
    return result
  }

  test.each([false, true])('every encoding gives the lines that it gives in Node (sync: %s)', async (sync) => {
    const inputs = main
      .listEncodings()
      .map((encoding) => ({ base64: written(SCRIPTS, encoding), options: { encoding } }))
    for (const { lines } of await expectAsInNode(readAll, { inputs, sync })) expect(lines[0]).toBe('plain text')
  })

  test.each([false, true])('detection takes over after lines of ASCII (sync: %s)', async (sync) => {
    const cases = { Shift_JIS: JAPANESE, 'KOI8-R': RUSSIAN, 'ISO-2022-JP': JAPANESE, 'UTF-16LE': RUSSIAN }
    const inputs = Object.entries(cases).map(([encoding, line]) => ({
      base64: written(`first\nsecond\n${line}\n${line}\n`, encoding),
      options: { encoding: 'auto' },
    }))
    const results = await expectAsInNode(readAll, { inputs, sync })
    expect(results.map(({ lines }) => lines)).toEqual(
      Object.values(cases).map((line) => ['first', 'second', line, line]),
    )
  })

  test('errors, policies, a fallback and a checkpoint need no loading by hand', async () => {
    const base64 = Buffer.from('410a955c0a42ff0a430a', 'hex').toString('base64')
    const from = { version: 1, offset: 0, line: 7, encoding: 'Shift_JIS', state: 0 }
    for (const options of [{ from }, { onInvalid: 'escape' }, { fallback: 'sjis', onInvalid: 'skip-line' }])
      await expectAsInNode(readAll, { inputs: [{ base64, options }] })
  })

  test('long texts go through the SIMD kernel', async () => {
    const encodings = ['utf-8', 'utf-16be', 'shift_jis', 'gb18030', 'iso-2022-jp', 'windows-1251']
    const inputs = encodings.map((encoding) => ({
      base64: written(SCRIPTS.repeat(1000), encoding),
      options: { encoding },
    }))
    const { run } = await start()
    await run(async () => {
      const { Instance } = WebAssembly
      globalThis.instances = []
      WebAssembly.Instance = class extends Instance {
        constructor(...args) {
          super(...args)
          globalThis.instances.push(this)
        }
      }
      return null
    })
    expect(await run(readAll, { inputs, sync: true })).toEqual(await readAll(main, { inputs }))
    expect(await run(async () => globalThis.instances.length)).toBe(1)
  })

  test.each([
    [
      'LineDecoderStream',
      (api) => {
        const bytes = new Blob([Uint8Array.of(0x95, 0x5c)]).stream()
        return bytes
          .pipeThrough(new api.LineDecoderStream({ encoding: 'sjis' }))
          .getReader()
          .read()
          .then(({ value }) => value)
      },
      '表',
    ],
    [
      'DecodeStream and EncodeStream',
      (api) => {
        const text = new Blob([Uint8Array.of(0x95, 0x5c)]).stream().pipeThrough(new api.DecodeStream('sjis'))
        const bytes = new Response(text.pipeThrough(new api.EncodeStream('big5'))).arrayBuffer()
        return bytes.then((buffer) => [...new Uint8Array(buffer)])
      },
      [0xaa, 0xed],
    ],
    [
      'writeLines',
      async (api) => {
        const bytes = []
        const sink = new WritableStream({ write: (chunk) => void bytes.push(...chunk) })
        await api.writeLines(sink, ['表Ã'], { encoding: 'sjis', fit: 'transliterate' })
        return bytes
      },
      [0x95, 0x5c, 0x41, 0x0a],
    ],
    [
      'splitFile',
      async (api) => {
        const blob = new Blob([Uint8Array.of(0x95, 0x5c, 0x41, 0x41, 0x41, 0x41, 0x41, 0x0a, 0x83, 0x5c, 0x0a)])
        const parts = await api.splitFile(blob, { encoding: 'sjis', parts: 2 })
        return Promise.all(parts.map(async (part) => (await api.readLines(blob, part).next()).value))
      },
      ['表AAAAA', 'ソ'],
    ],
  ])('%s: loads what it needs', async (_, use, expected) => {
    expect(await (await start()).run(use)).toEqual(expected)
  })

  test('after loadEncoding, a sync call never lacks anything', async () => {
    const result = await expectAsInNode(async (api, text) => {
      await api.loadEncoding('iso-2022-jp-2//TRANSLIT')
      const bytes = api.encode(text, { encoding: 'iso-2022-jp-2', fit: 'transliterate' })
      const decoded = api.decode(bytes, 'iso-2022-jp-2')
      await api.loadEncoding('auto')
      return [decoded, api.detectEncoding(api.encode(text.slice(-57), 'koi8-r')).encoding]
    }, `한국어 体 ά ẞ ${RUSSIAN}`)
    expect(result).toEqual([expect.stringContaining('한국어 体 ά'), 'KOI8-R'])
  })

  test('a table that cannot be fetched fails the reader', async () => {
    const { page, run } = await start()
    await run(async () => null)
    await page.context().setOffline(true)
    const read = (api) => api.readLines(Uint8Array.of(0x95, 0x5c), { encoding: 'sjis' }).next().catch(String)
    expect(await run(read)).toMatch(/Failed to fetch/)
  })
})
