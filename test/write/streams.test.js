import { Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setImmediate as turn } from 'node:timers/promises'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { createDecodeStream, createEncodeStream, DecodeStream, decode, EncodeStream, encode } from '../../src/index.js'
import { cut, drainAsync, hex, toHex } from '../support/chunks.js'
import { seeded } from '../support/seeded.js'

const viaNode = (create) => (chunks, options) => Readable.from(chunks).pipe(create(options))
const viaWeb = (Stream) => (chunks, options) => ReadableStream.from(chunks).pipeThrough(new Stream(options))

async function outputOf(stream) {
  const { lines: chunks, error } = await drainAsync(stream)
  return { output: chunks.map((chunk) => (typeof chunk === 'string' ? chunk : toHex(chunk))).join(''), error }
}

function wholeOf(call) {
  try {
    return { output: call() }
  } catch (error) {
    return { error }
  }
}

describe.each([
  ['Node', viaNode(createDecodeStream), viaNode(createEncodeStream)],
  ['the web', viaWeb(DecodeStream), viaWeb(EncodeStream)],
])('the streams of %s', (_, decoding, encoding) => {
  test('decode a character, a BOM and a line end that are cut', async () => {
    const chunks = cut(hex('fffe 3dd8 00de 0d00 0a00 6100'), [1])
    expect(await outputOf(decoding(chunks, 'utf-16'))).toEqual({ output: '😀\r\na' })
  })

  test('hand on escaped bytes as they are', async () => {
    expect(await outputOf(decoding([hex('ff')], { onInvalid: 'escape' }))).toEqual({ output: '\udcff' })
  })

  test('deliver all the text before a bad sequence', async () => {
    const result = await outputOf(decoding([hex('61 0a 62'), hex('955c ff 63')], 'sjis'))
    expect(result).toMatchObject({ output: 'a\nb表', error: { line: 2, column: 3, offset: 5, partial: 'b表' } })
  })

  test.each([
    ['a surrogate pair', ['\ud83d', '\ude00'], 'utf-8', 'f09f9880'],
    ['a combining sequence', ['か', '', '\u3099'], { encoding: 'sjis', fit: 'equivalent' }, '82aa'],
    ['one code for two characters', ['か', '\u309a', 'か'], 'shift_jis-2004', '82f582a9'],
    ['a run in a shifting encoding', ['あ', 'い'], 'iso-2022-jp', '1b2442242224241b2842'],
    ['a text with one BOM', ['a', 'b'], 'utf-8-sig', 'efbbbf6162'],
  ])('encode %s that is cut', async (_, chunks, options, output) => {
    expect(await outputOf(encoding(chunks, options))).toEqual({ output })
  })

  test('deliver all the bytes before a character that is lacking', async () => {
    const result = await outputOf(encoding(['a\r', '\nb', 'c€d'], 'latin1'))
    expect(result).toMatchObject({ output: '610d0a6263', error: { line: 2, column: 3, offset: 5, partial: 'bc' } })
  })

  test('fail at half a pair at the end', async () => {
    expect(await outputOf(encoding(['a\ud83d']))).toMatchObject({ output: '61', error: { character: '\ud83d' } })
  })

  test('refuse chunks of the wrong kind, and bad options at once', async () => {
    expect((await outputOf(encoding([hex('61')]))).error.message).toMatch(/must be a string/)
    expect((await outputOf(decoding(['a']))).error.message).toMatch(/already a string/)
    expect(() => encoding([], 'nope')).toThrow(/unknown encoding/)
    expect(() => decoding([], 'nope')).toThrow(/unknown encoding/)
  })

  test('take no more than the receiver wants', async () => {
    for (const [through, chunk] of [
      [encoding, 'x'.repeat(20_000)],
      [decoding, new Uint8Array(20_000).fill(0x78)],
    ]) {
      let taken = 0
      const endless = (function* () {
        for (; ; taken++) yield chunk
      })()
      const iterator = through(endless)[Symbol.asyncIterator]()
      await iterator.next()
      for (let count = 0; count < 50; count++) await turn()
      expect(taken).toBeLessThan(40)
      await iterator.return()
    }
  })

  test('encode as encode does, however the text is cut', async () => {
    const pieces = [...'aeかか˥˩〜①€😀\r\n\n\u3099\u309a\u0301\u0302\u0323\u1112\u1161\u11ab\u{1d165}\udc80']
    const options = fc.record({
      encoding: fc.constantFrom('sjis', 'euc-jis-2004', 'iso-2022-jp-3', 'ibm1390', 'cp1258', 'euc-kr', 'utf-7'),
      fit: fc.constantFrom('exact', 'equivalent', 'transliterate'),
      onInvalid: fc.constantFrom(
        'throw',
        'replace',
        'skip-line',
        ({ line, column, offset }) => `${line}.${column}.${offset}`,
      ),
    })
    const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((some) => some.join(''))
    const check = async (text, size, given) => {
      const all = { ...given, onWarning() {} }
      const { output, error } = await outputOf(encoding(text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [], all))
      const whole = wholeOf(() => toHex(encode(text, all)))
      if (whole.error) expect({ ...error }).toEqual({ ...whole.error })
      else expect({ output, error }).toEqual(whole)
    }
    await fc.assert(fc.asyncProperty(texts, fc.integer({ min: 1, max: 3 }), options, check), seeded(400))
  })

  test('decode as decode does, however the bytes are cut', async () => {
    const pieces = '61 0a 0d 0d0a ff c3a9 955c 1b2442 1b2842 2422 efbbbf 1a'.split(' ')
    const options = fc.record({
      encoding: fc.constantFrom(undefined, 'sjis', 'iso-2022-jp', 'utf-16'),
      onInvalid: fc.constantFrom('throw', 'replace', 'skip-line', ({ offset }) => (offset % 2 ? null : '?')),
      tidy: fc.boolean(),
    })
    const inputs = fc.array(fc.constantFrom(...pieces), { maxLength: 10 }).map((some) => hex(some.join('')))
    const check = async (bytes, size, given) => {
      const [warnings, wholeWarnings] = [[], []]
      const noting = (list) => ({ ...given, onWarning: ({ message }) => list.push(message) })
      const { output, error } = await outputOf(decoding(cut(bytes, [size]), noting(warnings)))
      const whole = wholeOf(() => decode(bytes, noting(wholeWarnings)))
      if (whole.error) expect(error.message).toBe(whole.error.message)
      else expect({ output, error, warnings }).toEqual({ ...whole, warnings: wholeWarnings })
    }
    await fc.assert(fc.asyncProperty(inputs, fc.integer({ min: 1, max: 3 }), options, check), seeded(300))
  })
})

test.each([
  ['DecodeStream', () => new DecodeStream('sjis'), hex('61 955c 83'), 'a表'],
  ['EncodeStream', () => new EncodeStream({ encoding: 'sjis', fit: 'equivalent' }), 'a\n', Buffer.from('a\n')],
])('%s answers a chunk without waiting for the next', async (_, create, chunk, value) => {
  const { readable, writable } = create()
  const reader = readable.getReader()
  const reading = reader.read()
  await writable.getWriter().write(chunk)
  expect((await reading).value).toEqual(value)
  await reader.cancel()
})

test('a line that a handler drops is dropped whole, however long it is', async () => {
  const bytes = Buffer.concat([Buffer.alloc(200_000, 'x'), hex('ff 0a 61')])
  const options = { onInvalid: () => null }
  expect(decode(bytes, options)).toBe('a')
  expect(await outputOf(viaNode(createDecodeStream)(cut(bytes, [50_000]), options))).toEqual({ output: 'a' })
})

test('a slow destination gets all the good output before a pipeline fails', async () => {
  let written = ''
  const write = (chunk, _encoding, done) => {
    setTimeout(() => {
      written += toHex(chunk)
      done()
    }, 2)
  }
  const run = pipeline(
    [hex('955c'), hex('835c'), hex('f0a0')],
    createDecodeStream('cp932'),
    createEncodeStream('euc-jp'),
    new Writable({ write }),
  )
  await expect(run).rejects.toMatchObject({ code: 'EILSEQ', encoding: 'EUC-JP' })
  expect(written).toBe('c9bda5bd')
})
