// A large file is read in another way than bytes are: each run waits for the end of its line, and async reads grow.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { decode, getEncoding, readLines, readLinesSync } from '../../src/index.js'
import { drain, drainAsync } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { encodePieces, pieces } from '../support/inputs.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()
const FIRST_READ = 64 * 1024

const files = fc.record({
  encoding: fc.constantFrom('UTF-8', 'UTF-16LE', 'UTF-16BE', 'Shift_JIS', 'ISO-2022-JP', 'UTF-7', 'IBM939'),
  pieces,
  filler: fc
    .constantFrom('a', 'あ', '上')
    .chain((char) => fc.constantFrom(80, 30_000).map((count) => char.repeat(count))),
  end: fc.constantFrom('\n', '\r\n', '\r'),
  damage: fc.option(fc.integer({ min: -3, max: 3 })),
})

function build({ encoding, pieces, filler, end, damage }) {
  const unit = encodePieces(getEncoding(encoding), [...pieces, filler, end])
  const count = Math.ceil((6 * FIRST_READ) / unit.bytes.length)
  const bytes = Buffer.alloc(count * unit.bytes.length, unit.bytes)
  if (damage !== null)
    bytes.fill(encoding.startsWith('UTF-16') ? 0xdc : 0xff, FIRST_READ + damage, FIRST_READ + damage + 2)
  return { bytes, text: unit.text.repeat(count), options: { encoding, bom: false, keepEnds: true, onWarning() {} } }
}

test('a large file gives the lines, the error and the last position that its bytes give', async () => {
  const property = fc.asyncProperty(files, async (file) => {
    const { bytes, text, options } = build(file)
    const path = newFile(bytes, 'large')
    const observe = async (reader, read) => {
      const { lines, error } = await read(reader)
      const place = error && [error.offset, error.line, error.column, error.checkpoint]
      return {
        text: lines.join(''),
        lineEnds: String(lines.map(({ length }) => length)),
        place,
        at: reader.checkpoint(),
      }
    }
    const expected = await observe(readLinesSync(bytes, options), drain)
    if (file.damage === null) expect(expected.text === text).toBe(true)
    expect(await observe(readLinesSync(path, options), drain)).toEqual(expected)
    expect(await observe(readLines(path, options), drainAsync)).toEqual(expected)
  })
  await fc.assert(property, { ...seeded(25), endOnFailure: true })
})

test('decode, which takes a long line in pieces, gives the text of the lines or fails at the same place', () => {
  const property = fc.property(files, (file) => {
    const { bytes, options } = build(file)
    const { lines, error } = drain(readLinesSync(bytes, options))
    if (error === undefined) expect(decode(bytes, options) === lines.join('')).toBe(true)
    else expect(() => decode(bytes, options)).toThrow(error.message)
  })
  fc.assert(property, { ...seeded(25), endOnFailure: true })
})
