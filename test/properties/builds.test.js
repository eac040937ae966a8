// The builds rename members and load modules late. Most tests run the source, so they would miss a slip in that.
import fc from 'fast-check'
import { beforeAll, describe, expect, test } from 'vitest'
import * as node from '../../dist/index.mjs'
import * as web from '../../dist/web/index.js'
import * as source from '../../src/index.js'
import { cut } from '../support/chunks.js'
import { anyInput, chunkSizes, framing, pieces, policies } from '../support/inputs.js'
import { seeded } from '../support/seeded.js'

const some = (fields) => fc.record(fields, { requiredKeys: [] })
const reading = some({
  encoding: fc.constantFrom(undefined, 'auto'),
  onInvalid: fc.oneof(
    policies,
    fc.constant((error) => `<${error.column} ${error.partial.length}>`),
  ),
  fallback: fc.constantFrom('windows-1252', 'shift_jis'),
  tidy: fc.constant(true),
  keepEnds: fc.constant(true),
  maxLineBytes: fc.constantFrom(5, 200),
  onOverflow: fc.constantFrom('truncate', 'skip-line'),
  last: fc.nat(9),
  reverse: fc.boolean(),
})
const writing = some({
  fit: fc.constantFrom('equivalent', 'transliterate'),
  onInvalid: policies,
  recordFormat: fc.constantFrom('V', 'VB'),
})

/** All that some work notes, warns of and throws, as plain data. */
async function logOf(work) {
  const log = []
  const note = (value) => log.push(JSON.stringify(value, (_, it) => (it?.buffer ? [...it] : (it?.data ?? it))))
  const noteError = ({ message, code, offset, checkpoint }) => note([message, code, offset, checkpoint])
  await work(note, noteError).catch(noteError)
  return log
}

describe.each([
  ['Node', node],
  ['the web', web],
])('the build for %s does as the source does', (_, build) => {
  beforeAll(() => Promise.all(['auto', 'ascii//TRANSLIT'].map(build.loadEncoding)))

  const isAlike = async (work) => {
    const logFor = (library) => logOf((note, onWarning) => work(library, note, onWarning))
    expect(await logFor(build)).toEqual(await logFor(source))
  }

  test('in reading lines', async () => {
    const property = fc.asyncProperty(anyInput, framing, reading, chunkSizes, (input, frames, others, sizes) =>
      isAlike(async ({ readLines }, note, onWarning) => {
        const bytes = others.reverse ? new Blob([input.bytes]) : cut(input.bytes, sizes)
        const reader = readLines(bytes, { encoding: input.encoding, ...frames, ...others, onWarning })
        for await (const line of reader) note([line, reader.checkpoint(), others.maxLineBytes ?? reader.raw()])
        note([reader.encoding, reader.confidence, reader.invalidCount, reader.hasBom])
      }),
    )
    await fc.assert(property, seeded(150))
  })

  test('in detecting, splitting and decoding', async () => {
    const property = fc.asyncProperty(anyInput, fc.boolean(), ({ bytes, encoding }, isAuto) =>
      isAlike(async ({ decode, detectEncoding, splitFile }, note, onWarning) => {
        const options = { encoding: isAuto ? 'auto' : encoding, onInvalid: 'replace', onWarning }
        note(detectEncoding(bytes))
        note(await splitFile(bytes, { ...options, parts: 3 }))
        note(decode(bytes, options))
      }),
    )
    await fc.assert(property, seeded(50))
  })

  test('in writing lines', async () => {
    const property = fc.asyncProperty(anyInput, pieces, writing, ({ encoding }, lines, options) =>
      isAlike(({ writeLines }, note, onWarning) =>
        writeLines(new WritableStream({ write: note }), lines, { encoding, ...options, onWarning }),
      ),
    )
    await fc.assert(property, seeded(50))
  })
})
