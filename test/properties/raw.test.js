import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { getEncoding, readLines, readLinesSync } from '../../src/index.js'
import { cut, drain, hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { anyInput, chunkSizes, framing, policies } from '../support/inputs.js'
import { modelRead } from '../support/reader-model.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()
const onWarning = () => {}

/** Each line's raw bytes as `[offset, hex]`, up to any bad data. */
function raws(source, options) {
  const reader = readLinesSync(source, { onWarning, ...options })
  const all = []
  try {
    for (const _ of reader) all.push(shown(reader.raw()))
  } catch (error) {
    if (error.code !== 'EILSEQ' && error.code !== 'EFTYPE') throw error
  }
  return all
}

const shown = ({ offset, bytes }) => [offset, toHex(bytes)]

test('a line has the bytes between its place and the one before, as the plain model finds them', () => {
  const property = fc.property(
    anyInput,
    framing,
    policies,
    chunkSizes,
    ({ encoding, bytes }, frames, policy, sizes) => {
      const onInvalid = policy === 'escape' ? 'replace' : policy
      const options = { encoding, bom: false, ...frames, onInvalid }
      const ends = modelRead(getEncoding(encoding), bytes, { ...options, onInvalid: 'replace' }).lines
      const expected = modelRead(getEncoding(encoding), bytes, options).lines.map(({ line, offset }) => {
        const start = ends[line - 2]?.offset ?? 0
        return [start, toHex(bytes.subarray(start, offset))]
      })
      expect(raws(bytes, options)).toEqual(expected)
      expect(raws(cut(bytes, sizes), options)).toEqual(expected)
    },
  )
  fc.assert(property, seeded(300))
})

test('with BOMs, detection, fallbacks and tidy, the raws join up to the input, but for an end that is no line', () => {
  const more = fc.record(
    {
      encoding: fc.constantFrom(undefined, 'auto'),
      fallback: fc.constantFrom('windows-1252', 'shift_jis', 'iso-2022-jp'),
      tidy: fc.constant(true),
      keepEnds: fc.constant(true),
    },
    { requiredKeys: [] },
  )
  const marks = fc.constantFrom('', '', 'efbbbf', 'fffe', '0000')
  const property = fc.property(anyInput, marks, framing, more, chunkSizes, (input, mark, frames, others, sizes) => {
    const bytes = Uint8Array.of(...hex(mark), ...input.bytes)
    const options = { encoding: input.encoding, ...frames, ...others, onInvalid: 'replace', onWarning }
    fc.pre(!(options.fallback && getEncoding(input.encoding).unitBytes > 1))
    const reader = readLinesSync(cut(bytes, sizes), options)
    fc.pre(drain(reader).error === undefined)
    const joined = raws(cut(bytes, sizes), options).reduce((all, [offset, text]) => {
      expect(2 * offset).toBe(all.length)
      return all + text
    }, '')
    expect(joined).toBe(toHex(bytes.subarray(0, reader.checkpoint().offset)))
  })
  fc.assert(property, seeded(300))
})

test('records come with their descriptor words, and the first of a block with that of the block', () => {
  const bytes = hex('000f0000 00060000c1c2 00050000c3 00080000 00040000')
  expect(raws(cut(bytes, [1]), { encoding: 'ibm037', recordFormat: 'VB' })).toEqual([
    [0, '000f000000060000c1c2'],
    [10, '00050000c3'],
    [15, '0008000000040000'],
  ])
})

test('a large file with long lines is given back whole, by every way in', async () => {
  const lines = Array.from({ length: 3000 }, (_, at) => `${at} ${'あa'.repeat(at % 500 === 7 ? 90_000 : at % 40)}\r\n`)
  const bytes = Buffer.from(`\ufeff${lines.join('')}`)
  const path = newFile(bytes)
  const first = readLinesSync(path)
  first.next()
  first.close()
  const from = first.checkpoint()
  const after = (count) => Buffer.byteLength(`\ufeff${lines.slice(0, count).join('')}`)
  const cases = [
    [path, {}, 0, bytes.length],
    [path, { follow: 'once' }, 0, bytes.length],
    [newFile(gzipSync(bytes)), { decompress: true }, 0, bytes.length],
    [path, { from, to: after(1000) }, after(1), after(1000)],
    [path, { last: 600 }, after(2400), bytes.length],
  ]
  for (const [source, options, start, end] of cases) {
    const reader = readLines(source, options)
    const parts = []
    for await (const _ of reader) parts.push(reader.raw())
    expect([parts[0].offset, reader.hasBom]).toEqual([start, true])
    expect(Buffer.concat(parts.map((part) => part.bytes)).equals(bytes.subarray(start, end))).toBe(true)
    expect(reader.raw()).toEqual(parts.at(-1))
  }
})

test('going backwards, each line has the bytes that it has going forwards', () => {
  const property = fc.property(anyInput, framing, fc.boolean(), ({ encoding, bytes }, frames, skips) => {
    const options = { encoding, ...frames, onInvalid: skips ? 'skip-line' : 'replace' }
    expect(raws(bytes, { ...options, reverse: true })).toEqual(raws(bytes, options).reverse())
  })
  fc.assert(property, seeded(100))
})

test('hasBom tells of a BOM that was dropped', () => {
  const hasBom = (text, options) => {
    const reader = readLinesSync(cut(hex(text), [1]), { onWarning, ...options })
    drain(reader)
    return reader.hasBom
  }
  expect([hasBom('efbbbf'), hasBom('feff0041'), hasBom('efbbbf41', { encoding: 'latin1' })]).toEqual([true, true, true])
  expect([hasBom(''), hasBom('410aefbbbf'), hasBom('efbbbf41', { bom: false })]).toEqual([false, false, false])
})

test('raw() says why it has no line to give, and never gives another', () => {
  const refusal = (text, options, read) => {
    const reader = readLinesSync(hex(text), { onWarning, ...options })
    read(reader)
    try {
      return reader.raw()
    } catch ({ code, message }) {
      return `${code} ${message}`
    }
  }
  const next = (reader) => reader.next()
  expect(refusal('610a', {}, () => {})).toMatch(/^ERR_INVALID_STATE .*follow a line/)
  expect(refusal('610a', {}, (reader) => reader.batches().next())).toMatch(/^ERR_INVALID_STATE .*batches/)
  expect(refusal('6162630a', { maxLineBytes: 2, onOverflow: 'truncate' }, next)).toMatch(/truncated/)
  expect(refusal('610aff0a', {}, drain)).toMatch(/onInvalid: 'replace'/)
  expect(refusal('610aff0a', { onInvalid: 'skip-line' }, drain)).toMatch(/^ERR_INVALID_STATE/)
  expect(raws(hex('6162630a640a'), { maxLineBytes: 2, onOverflow: 'skip-line' })).toEqual([[4, '640a']])
})
