import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { runNode } from '../support/processes.js'

const PROGRAM = `
  const { getEncoding, readLinesSync } = require('fgetwln')
  const [encoding, line, count] = process.argv.slice(1)
  const lines = [...readLinesSync(Buffer.from(line.repeat(count), 'hex'), { encoding })]
  const written = getEncoding('utf-8').encode(lines.join(''), 0, true).bytes
  const files = Object.keys(require.cache).join()
  const loaded = files.match(/iconv-lite|catalogue|[\\w-]+(?=\\.json)/g) ?? []
  console.log(JSON.stringify({ lines: [...new Set(lines)], count: lines.length, written: written.length, loaded }))
`

/** Reads `count` copies of a line in a new process, and returns what that loaded. */
function loadedToRead(encoding, line, count, { flags = [], simd = 'auto' } = {}) {
  const args = [
    ...flags,
    '--input-type=commonjs',
    '--eval',
    PROGRAM,
    encoding,
    iconv.encode(`${line}\n`, encoding).toString('hex'),
    count,
  ]
  const { status, out, err } = runNode(args, { env: { ...process.env, FGETWLN_SIMD: simd } })
  expect(status, err).toBe(0)
  const { loaded, ...result } = JSON.parse(out)
  expect(result).toEqual({ lines: [line], count, written: Buffer.byteLength(line) * count })
  return loaded
}

test('reading a little UTF-8 loads nothing more', () => {
  expect(loadedToRead('utf-8', 'Привет, мир', 500)).toEqual([])
})

test.each(['utf-8', 'utf-16le', 'utf-32le'])(
  'reading much %s loads the kernel, and not the other encodings',
  (encoding) => {
    expect(loadedToRead(encoding, 'déjà vu', 50_000)).toEqual(['kernel'])
  },
)

test('Shift_JIS loads its own table, and no iconv-lite', () => {
  expect(loadedToRead('shift_jis', '日本語', 1)).toEqual(['catalogue', 'shift-jis'])
})

test('FGETWLN_SIMD forces the kernel on or off', () => {
  expect(loadedToRead('utf-8', 'é', 1, { simd: 'always' })).toEqual(['kernel'])
  expect(loadedToRead('utf-8', 'é', 100_000, { simd: 'never' })).toEqual([])
})

test.each([
  ['utf-8', 'aяあ😀'],
  ['shift_jis', '日本語ｱa'],
])('without WebAssembly, %s is read by the plain decoder', (encoding, line) => {
  // The code is fetched, and then found to be of no use.
  expect(loadedToRead(encoding, line, 3000, { flags: ['--jitless'], simd: 'always' })).toContain('kernel')
})
