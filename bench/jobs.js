// Contenders that take the details of a trial. Each prepares, and returns a function that gives its output to `take`.
import {
  closeSync,
  copyFileSync,
  createReadStream,
  openAsBlob,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
} from 'node:fs'
import { devNull } from 'node:os'

const CHUNK = 64 * 1024
/** JSON has no functions, so options name them. */
const HANDLERS = { function: () => '?', 'reads partial': (error) => error.partial.slice(-1) }

function optionsOf({ encoding, options = {} }) {
  const handler = HANDLERS[options.onInvalid]
  const signal = options.signal && { signal: new AbortController().signal }
  return { encoding, onWarning() {}, ...options, ...(handler && { onInvalid: handler }), ...signal }
}

function chunksOf(whole) {
  const cut = typeof whole === 'string' ? 'slice' : 'subarray'
  return Array.from({ length: Math.ceil(whole.length / CHUNK) }, (_, i) => whole[cut](i * CHUNK, (i + 1) * CHUNK))
}

async function* slowly(items) {
  yield* items
}

const webStreamOf = (path) => ReadableStream.from(chunksOf(readFileSync(path)))

const SOURCES = {
  path: (path) => path,
  descriptor: (path) => openSync(path),
  bytes: (path) => readFileSync(path),
  iterable: (path) => chunksOf(readFileSync(path)),
  'async iterable': (path) => slowly(chunksOf(readFileSync(path))),
  FileHandle: async (path) => (await import('node:fs/promises')).open(path),
  'Node stream': (path) => createReadStream(path),
  'web stream': webStreamOf,
  Response: (path) => new Response(webStreamOf(path)),
  Blob: (path) => new Blob([readFileSync(path)]),
  'Blob of a file': (path) => openAsBlob(path),
  'range source'(path) {
    const bytes = readFileSync(path)
    return { size: async () => bytes.length, read: async (start, end) => slowly(chunksOf(bytes.subarray(start, end))) }
  },
  stdin: () => process.stdin,
}

/** A job that is given the package, its input and its options. */
function job(inputOf, run, entry = 'fgetwln') {
  return async (details) => {
    const api = await import(entry)
    const input = await inputOf(details.path, details)
    return (_path, _encoding, take) => run(api, input, optionsOf(details), take)
  }
}

const sourceOf = (path, { source = 'path' }) => SOURCES[source](path)
/** Text to write is kept as UTF-16, which can hold escapes. */
const textOf = (path) => readFileSync(path).toString('utf16le')
const linesOf = (path) => textOf(path).split('\n')
const textChunksOf = (path) => chunksOf(textOf(path))

function takeAll(items, take) {
  for (const item of items) take(item)
}

function throughNode(name, inputOf) {
  return job(inputOf, async (api, chunks, options, take) => {
    const { Readable } = await import('node:stream')
    const stream = Readable.from(chunks).pipe(api[name](options))
    await new Promise((resolve, reject) => stream.on('data', take).on('end', resolve).on('error', reject))
  })
}

function throughWeb(name, inputOf) {
  const streamOf = (path) => ReadableStream.from(inputOf(path))
  return job(streamOf, async (api, stream, options, take) => {
    for await (const item of stream.pipeThrough(new api[name](options))) take(item)
  })
}

function writingLines(destinationOf, inputOf = linesOf) {
  return job(inputOf, async ({ writeLines }, lines, options, take) =>
    writeLines(await destinationOf(take), lines, options),
  )
}

async function nodeSink(take) {
  const { Writable } = await import('node:stream')
  return new Writable({
    write(bytes, _encoding, done) {
      take(bytes)
      done()
    },
  })
}

/** A job that changes a file gets a copy of its own. `every` says which lines it is to work on. */
function copyOf(path, { every }) {
  copyFileSync(path, `${path}.copy`)
  return { path: `${path}.copy`, every }
}

function eachFile(linesIn) {
  return (folder, _encoding, take) => {
    for (const name of readdirSync(folder)) takeAll(linesIn(`${folder}/${name}`), take)
  }
}

export const JOBS = {
  read: job(sourceOf, ({ readLinesSync }, source, options, take) => takeAll(readLinesSync(source, options), take)),
  batches: job(sourceOf, async ({ readLines }, source, options, take) => {
    for await (const lines of readLines(source, options).batches()) takeAll(lines, take)
  }),
  decode: job(SOURCES.bytes, ({ decode }, bytes, options, take) => {
    const text = decode(bytes, options)
    // V8 joins the pieces of a string at its first use, and that is part of the work.
    take(text[text.length >> 1])
  }),
  createLineStream: throughNode('createLineStream', SOURCES.iterable),
  createDecodeStream: throughNode('createDecodeStream', SOURCES.iterable),
  LineDecoderStream: throughWeb('LineDecoderStream', SOURCES.iterable),
  DecodeStream: throughWeb('DecodeStream', SOURCES.iterable),

  raw: job(
    (path, { every }) => ({ path, every }),
    ({ readLinesSync }, { path, every }, options, take) => {
      const reader = readLinesSync(path, options)
      for (const line of reader) take(reader.lineNumber % every === 0 ? reader.raw().bytes : line)
    },
  ),
  rewrite: job(copyOf, ({ readLines, writeLines }, { path }, options) =>
    writeLines(path, readLines(path, options), options),
  ),
  editLines: job(copyOf, ({ editLines }, { path, every }, options) =>
    editLines(path, (line, number) => (number % every === 0 ? `${line}!` : line), options),
  ),

  encode: job(textOf, ({ encode }, text, options, take) => take(encode(text, options))),
  createEncodeStream: throughNode('createEncodeStream', textChunksOf),
  EncodeStream: throughWeb('EncodeStream', textChunksOf),
  writeLines: writingLines(nodeSink),
  'writeLines to a web stream': writingLines((write) => new WritableStream({ write })),
  'writeLines to a device': writingLines(() => devNull),
  'writeLines of an iterator': writingLines(nodeSink, (path) => linesOf(path).values()),
  fputws: job(
    (path) => textOf(path).match(/[^\n]*\n/g),
    ({ fopen, fputws, fclose }, lines, options) => {
      const fp = fopen(devNull, 'w', options)
      for (const line of lines) if (fputws(line, fp) < 0) throw new Error(`fputws failed at ${line}`)
      fclose(fp)
    },
    'fgetwln/stdio',
  ),

  'readLinesSync of each file': async () => eachFile((await import('fgetwln')).readLinesSync),
  'readFileSync and split': async () => eachFile((path) => readFileSync(path, 'utf8').split('\n').slice(0, -1)),
  async "readline's events"() {
    const { createInterface } = await import('node:readline')
    return (_path, _encoding, take) =>
      new Promise((resolve) => {
        createInterface({ input: process.stdin, crlfDelay: Infinity }).on('line', take).on('close', resolve)
      })
  },
  /** `table` has the character of each byte, and all of those are in Latin-1. */
  async 'table loop'({ table, options: { recordLength } }) {
    const units = Buffer.from(table, 'latin1')
    const block = Buffer.allocUnsafe(recordLength * 512)
    const translate = (count) => {
      for (let at = 0; at < count; at++) block[at] = units[block[at]]
      return block.latin1Slice(0, count)
    }
    return (path, _encoding, take) => {
      const fd = openSync(path)
      for (let count = readSync(fd, block); count > 0; count = readSync(fd, block)) {
        const text = translate(count)
        for (let at = 0; at < count; at += recordLength) take(text.slice(at, at + recordLength))
      }
      closeSync(fd)
    }
  },
}
