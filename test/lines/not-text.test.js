// What is given to a reader by mistake: an archive, a URL in place of a path, or more than a string can hold.
import { mkdirSync, writeFileSync } from 'node:fs'
import { inspect } from 'node:util'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { decode, readLines, readLinesSync, splitFile, writeLines } from '../../src/index.js'
import { fopen } from '../../src/stdio/index.js'
import { ascii, drain, drainAsync, hex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { fgetwln, runScript } from '../support/processes.js'

const { folder } = useFolder()

/** The line `text`, as each program packs it. */
const ARCHIVES = [
  ['gzip', gzipSync('text\n'), 'decompress'],
  [
    'bzip2',
    hex('425a6839314159265359c06fe065000001c1800010020004402000218c8334d088f177245385090c06fe0650'),
    'bzip2 -dc',
  ],
  [
    'xz',
    hex(
      'fd377a585a000004e6d6b4460200210116000000742fe5a3010004746578740a000000001d2bd28aaf194ccd00011d05b82d80af1fb6f37d010000000004595a',
    ),
    'xz -dc',
  ],
  ['zstd', hex('28b52ffd0458290000746578740a2c51a1bf'), 'zstd -dc'],
  [
    'zip',
    hex(
      '504b03041400000008000000210027daec37070000000500000001000000612b49ad28e10200504b010214031400000008000000210027daec37070000000500000001000000000000000000000080010000000061504b050600000000010001002f000000260000000000',
    ),
    'unzip -p',
  ],
]

describe.each(ARCHIVES)('%s data', (format, bytes, remedy) => {
  const message = expect.stringMatching(new RegExp(`this is ${format} data, not text; .*${remedy}`))

  test.each([undefined, 'auto'])('fails by its name, with the encoding %s', (encoding) => {
    expect(drain(readLinesSync(bytes, { encoding, onWarning() {} })).error).toMatchObject({ message })
  })

  test.each([{ encoding: 'ibm437' }, { onInvalid: 'replace' }, { encoding: 'ibm437', last: 1 }])(
    'warns under %j',
    (options) => {
      const warnings = []
      drain(readLinesSync(bytes, { ...options, onWarning: (warning) => warnings.push(warning) }))
      expect(warnings[0]).toMatchObject({ code: 'WARN_COMPRESSED', message })
    },
  )

  test('is named by decode', () => {
    expect(() => decode(bytes, { encoding: 'ibm437', onWarning: (warning) => expect.fail(warning.message) })).toThrow(
      format,
    )
  })
})

test.each(['PKZIP\n', 'BZh9 is a word\n', '(\xb5)\n'])('%j is text', (text) => {
  expect(decode(ascii(text), { encoding: 'latin1', onWarning: (warning) => expect.fail(warning.message) })).toBe(text)
})

describe.each([
  'https://ann:secret@example.com/a.csv?token=secret',
  'https://ann:se/c#ret@secret@example.com/a.csv',
  's3://bucket/a.csv?from=a@secret&token=secret',
  `https://example.com/a.csv?token=${'secret'.repeat(100)}`,
])('URL %# in place of a path', (url) => {
  test.each([
    ['readLinesSync', () => [...readLinesSync(url)]],
    ['readLines', () => readLines(url).next()],
    ['follow', () => readLines(url, { follow: true }).next()],
    ['splitFile', () => splitFile(url, { parts: 2 })],
    ['writeLines', () => writeLines(url, ['a'])],
    ['fopen', () => fopen(url)],
  ])('fails in %s with a pointer to httpSource, and no secret', async (_, call) => {
    const error = await (async () => call())().catch((thrown) => thrown)
    expect(error).toMatchObject({ code: 'ENOENT', message: expect.stringContaining('httpSource') })
    expect(inspect(error)).not.toMatch(/secret|ann:/)
  })

  test('shows no secret in the command', () => {
    const { status, err } = fgetwln(['cat', url])
    expect([status, /is a URL/.test(err), /secret|ann:/.test(err)]).toEqual([2, true, false])
  })
})

test('a URL object that is no file URL fails with a pointer to httpSource', async () => {
  const url = new URL('https://ann:secret@example.com/a.csv')
  const { error } = await (async () => drainAsync(readLines(url)))().catch((error) => ({ error }))
  expect([/httpSource/.test(error.message), /secret/.test(inspect(error))]).toEqual([true, false])
})

test('a path that looks like a URL is read, if it exists', () => {
  mkdirSync(`${folder}/http:/host`, { recursive: true })
  writeFileSync(`${folder}/http:/host/a`, 'text\n')
  expect(fgetwln(['cat', 'http://host/a'], '', { cwd: folder }).out).toBe('text\n')
})

test.each(['abc\\n', 'abcd', 'ab\\u20ac\\n'])('decode refuses more of %s than the heap can hold', (unit) => {
  const script = `import { decode } from 'fgetwln'
    try { decode(Buffer.alloc(60 * 2 ** 20, '${unit}')) } catch (error) { console.log(error.code, error.message) }`
  const { out } = runScript(script, [], { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=48' } })
  expect(out).toMatch(/^EOVERFLOW the text of 62914560 bytes is too long for one string.*readLines/)
})
