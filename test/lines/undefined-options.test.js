import { readFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { expect, test } from 'vitest'
import * as fgetwln from '../../src/index.js'
import { fmemopen, fgetwln as getLine } from '../../src/stdio/index.js'
import { drainAsync } from '../support/chunks.js'
import { useFolder } from '../support/files.js'

const { newFile, newPath } = useFolder()

const NAMES = `encoding bom newline recordLength recordFormat tidy onInvalid fallback maxLineBytes onOverflow copy onWarning
  candidates keepEnds from to follow rotateWait last reverse signal decompress fit writeBom append partialLine inputFlush commit`
const UNSET = Object.freeze(Object.fromEntries(NAMES.split(/\s+/).map((name) => [name, undefined])))
const BYTES = Buffer.from('é\nb\n')

const USES = {
  readLines: (options) => drainAsync(fgetwln.readLines(newFile(BYTES), options)),
  readLinesSync: (options) => [...fgetwln.readLinesSync(BYTES, options)],
  createLineStream: (options) => Readable.from([BYTES]).pipe(fgetwln.createLineStream(options)).toArray(),
  LineDecoderStream: (options) =>
    drainAsync(new Blob([BYTES]).stream().pipeThrough(new fgetwln.LineDecoderStream(options))),
  createDecodeStream: (options) => Readable.from([BYTES]).pipe(fgetwln.createDecodeStream(options)).toArray(),
  createEncodeStream: (options) => Readable.from(['é']).pipe(fgetwln.createEncodeStream(options)).toArray(),
  splitFile: (options) => fgetwln.splitFile(BYTES, { ...options, parts: 2 }),
  decode: (options) => fgetwln.decode(BYTES, options),
  encode: (options) => fgetwln.encode('é', options),
  detectEncoding: (options) => fgetwln.detectEncoding(BYTES, options),
  fmemopen: (options) => getLine(fmemopen(BYTES, options)),
  async writeLines(options) {
    const path = newPath()
    await fgetwln.writeLines(path, ['é'], options)
    return readFileSync(path)
  },
}

test.each(Object.entries(USES))('%s takes an option that is undefined for one that is absent', async (_, use) => {
  expect(await use(UNSET)).toEqual(await use({}))
})
