// `last` and `from` may go through much input before the first line.
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { getEncoding, readLines } from '../../src/index.js'
import { drainAsync } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { startNode } from '../support/processes.js'

const { newFile } = useFolder()
const MIB = 2 ** 20
const line = (index) => `${index} `.padEnd(9999, 'x')
const LINES = Array.from({ length: 2000 }, (_, index) => line(index))
const TEXT = `${LINES.join('\n')}\n`
const ARCHIVE = gzipSync(TEXT, { level: 1 })

test.each([1, 1200, 1999, 2000, 1e12])('the last %d lines of gzip come whole, held or unpacked again', async (last) => {
  const reader = readLines(newFile(ARCHIVE), { decompress: true, last })
  const { lines, error } = await drainAsync(reader)
  expect([error, lines.join() === LINES.slice(-last).join()]).toEqual([undefined, true])
  expect(await drainAsync(readLines(Buffer.from(`${TEXT}z`), { from: reader.checkpoint() }))).toEqual({ lines: ['z'] })
})

test('a cut archive that is unpacked again gives its last whole lines, and then its error', async () => {
  const cut = Buffer.concat([ARCHIVE, gzipSync('half').subarray(0, -4)])
  const { lines, error } = await drainAsync(readLines(cut, { decompress: true, last: 1500 }))
  expect([error.code, lines.join() === LINES.slice(-1500).join()]).toEqual(['Z_BUF_ERROR', true])
})

test('a line of gzip that is too long to hold is treated as in any file', async () => {
  const member = gzipSync(Buffer.alloc(MIB, 'a'))
  const archive = Buffer.concat([...Array(140).fill(member), gzipSync('\nend\n')])
  const options = { decompress: true, last: 1, maxLineBytes: 10 }
  expect(await drainAsync(readLines(archive, options))).toEqual({ lines: ['end'] })
})

test.each([
  ['last', { last: 1 }],
  ['from', { from: { version: 1, offset: TEXT.length, line: 0, encoding: 'UTF-8', state: 0 } }],
])('an abort stops %s on its way through gzip', async (_, options) => {
  const control = new AbortController()
  const archive = gzipSync(TEXT, { level: 0 })
  let furthest = 0
  class Watched extends Uint8Array {
    subarray(start) {
      furthest = Math.max(furthest, start)
      if (start > MIB) control.abort('enough')
      return archive.subarray(start)
    }
  }
  const reader = readLines(new Watched(archive), { ...options, decompress: true, signal: control.signal })
  await expect(reader.next()).rejects.toBe('enough')
  expect(furthest).toBeLessThan(2 * MIB)
})

test('an abort stops last on its way through a shifting encoding', async () => {
  const control = new AbortController()
  const codec = getEncoding('iso-2022-jp')
  let decoded = 0
  const decode = (bytes, ...rest) => {
    decoded += bytes.length
    control.abort('enough')
    return codec.decode(bytes, ...rest)
  }
  const reader = readLines(newFile(TEXT), { last: 1, encoding: { ...codec, decode }, signal: control.signal })
  await expect(reader.next()).rejects.toBe('enough')
  expect(decoded).toBeLessThan(MIB)
})

test('the last lines of a stream are refused once they outgrow a share of the heap', async () => {
  const program = `
    function* endless() { for (const chunk = Buffer.from('${'x'.repeat(99)}\\n'.repeat(1000)); ; ) yield chunk }
    try { require('fgetwln').readLinesSync(endless(), { last: 1e12 }).next() } catch (error) { console.log(error.code, error.message) }`
  const run = startNode(['--max-old-space-size=32', '-e', program])
  await run.ended
  expect(run.err + run.out).toMatch(/^EOVERFLOW <input>: the text at byte 0 is over \d+ bytes.*ask for fewer lines/)
})
