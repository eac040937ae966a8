import { PassThrough } from 'node:stream'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { createLineStream, LineDecoderStream, readLines, readLinesSync } from '../../src/index.js'
import { ENCODED } from '../detect/encoded.js'
import { TEXTS } from '../detect/texts.js'
import { cut, drain, hex } from '../support/chunks.js'

const auto = { encoding: 'auto' }
const [russian] = TEXTS.russian.split('\n')

describe('a line that is certainly UTF-8', () => {
  test.each([
    ['café\n', {}],
    ['5 Ω, 2 µF\r\n', {}],
    ['日本\0', { newline: '\0' }],
  ])('%j is delivered with no further read', (text, options) => {
    function* once() {
      yield Buffer.from(text)
      throw new Error('it read on')
    }
    const reader = readLinesSync(once(), { ...auto, ...options, keepEnds: true })
    expect([reader.next().value, reader.encoding, reader.confidence]).toEqual([text, 'UTF-8', 1])
  })

  test('decides whatever has come with it', () => {
    const bytes = Buffer.concat([Buffer.from('café\n'), iconv.encode(TEXTS.russian, 'cp1251')])
    for (const source of [bytes, [bytes], cut(bytes, [1])])
      expect(drain(readLinesSync(source, auto))).toMatchObject({
        lines: ['café'],
        error: { code: 'EILSEQ', offset: 6 },
      })
  })
})

describe('an async reader of a source that has gone quiet', () => {
  test.each([
    ['windows-1251', iconv.encode(`${russian}\n`, 'cp1251'), russian],
    ['UTF-16LE', Buffer.from(`${russian}\n`, 'utf16le'), russian],
    ['ISO-2022-JP', hex(ENCODED['japanese ISO-2022-JP'].replace(/\s/g, '')), TEXTS.japanese.split('\n')[0]],
  ])('judges the %s that it has, and reads on later', async (encoding, bytes, line) => {
    const pipe = new PassThrough()
    const reader = readLines(pipe, auto)
    pipe.write(bytes)
    expect([(await reader.next()).value, reader.encoding]).toEqual([line, encoding])
    pipe.end(Buffer.concat(Array(3000).fill(bytes)))
    let count = 0
    for await (const later of reader) count += later === line
    expect(count).toBe(3000)
  })

  test('warns if later text disagrees', async () => {
    const pipe = new PassThrough()
    const warnings = []
    const reader = readLines(pipe, { ...auto, onWarning: (warning) => warnings.push(warning) })
    pipe.write(iconv.encode('Novák\n', 'cp1250'))
    expect([(await reader.next()).value, warnings]).toEqual(['Novák', []])
    pipe.end(iconv.encode('Dvořák Čeněk\n', 'cp1250'))
    await reader.next()
    expect(warnings).toMatchObject([{ code: 'WARN_UNSURE', line: 2 }])
  })

  test('closes the source while it still waits for it, and reports its failure', async () => {
    const [left, failed] = [new PassThrough(), new PassThrough()]
    for (const pipe of [left, failed]) pipe.write(iconv.encode(`${russian}\n`, 'cp1251'))
    for await (const _ of readLines(left, auto)) break
    expect(left.destroyed).toBe(true)
    const reader = readLines(failed, auto)
    await reader.next()
    failed.destroy(new Error('cut off'))
    await expect(reader.next()).rejects.toThrow('cut off')
  })

  test('does so in the transform streams too', async () => {
    const bytes = iconv.encode(`${russian}\n`, 'cp1251')
    const node = createLineStream(auto)
    node.write(bytes)
    const web = new LineDecoderStream(auto)
    void web.writable.getWriter().write(bytes)
    const lines = await Promise.all([node[Symbol.asyncIterator]().next(), web.readable.getReader().read()])
    expect(lines.map(({ value }) => value)).toEqual([russian, russian])
  })
})
