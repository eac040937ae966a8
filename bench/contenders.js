// Each contender loads its modules, and returns a function that gives every line of a file to `take`.
import { closeSync, createReadStream, openSync, readSync } from 'node:fs'

/** The block size at which the hand loops are fastest. */
const BLOCK_BYTES = 32 * 1024

/** The tightest loop that one would write by hand. It knows only LF, and checks nothing. */
function handLoop(makeDecoder) {
  return (path, encoding, take) => {
    const decode = makeDecoder(encoding)
    const block = Buffer.allocUnsafe(BLOCK_BYTES)
    const fd = openSync(path)
    let rest = ''
    for (let count = readSync(fd, block); count > 0; count = readSync(fd, block)) {
      rest = cutLines(rest, decode(block.subarray(0, count)), take)
    }
    closeSync(fd)
  }
}

function cutLines(rest, text, take) {
  let end = text.indexOf('\n')
  if (end < 0) return rest + text
  take(rest + text.slice(0, end))
  let start = end + 1
  for (end = text.indexOf('\n', start); end >= 0; end = text.indexOf('\n', start)) {
    take(text.slice(start, end))
    start = end + 1
  }
  return text.slice(start)
}

const textDecoderLoop = (Decoder) =>
  handLoop((encoding) => {
    const decoder = new Decoder(encoding)
    return (bytes) => decoder.decode(bytes, { stream: true })
  })

const loadIconv = async () => (await import('iconv-lite')).default

async function syncReader(options) {
  const { readLinesSync } = await import('fgetwln')
  return (path, encoding, take) => {
    for (const line of readLinesSync(path, { encoding, ...options })) take(line)
  }
}

export const CONTENDERS = {
  readLinesSync: () => syncReader({}),
  copy: () => syncReader({ copy: true }),
  async checkpoint() {
    const { readLinesSync } = await import('fgetwln')
    return (path, encoding, take) => {
      const reader = readLinesSync(path, { encoding })
      for (const line of reader) if (reader.checkpoint().offset > 0) take(line)
    }
  },
  async ftell() {
    const { fclose, fgetwln, fopen, ftell } = await import('fgetwln/stdio')
    return (path, encoding, take) => {
      const fp = fopen(path, 'r', { encoding })
      for (let line = fgetwln(fp); line !== null; line = fgetwln(fp)) if (ftell(fp) > 0) take(line)
      fclose(fp)
    }
  },
  async 'for await'() {
    const { readLines } = await import('fgetwln')
    return async (path, encoding, take) => {
      for await (const line of readLines(path, { encoding })) take(line)
    }
  },
  async 'batches()'() {
    const { readLines } = await import('fgetwln')
    const takeAll = (lines, take) => {
      for (const line of lines) take(line)
    }
    return async (path, encoding, take) => {
      for await (const lines of readLines(path, { encoding }).batches()) takeAll(lines, take)
    }
  },
  async fgetwln() {
    const { fclose, fgetwln, fopen } = await import('fgetwln/stdio')
    return (path, encoding, take) => {
      const fp = fopen(path, 'r', { encoding })
      for (let line = fgetwln(fp); line !== null; line = fgetwln(fp)) take(line)
      fclose(fp)
    }
  },
  async fgetln() {
    const { fclose, fgetln, fopen } = await import('fgetwln/stdio')
    return (path, _encoding, take) => {
      const fp = fopen(path, 'r')
      for (let line = fgetln(fp); line !== null; line = fgetln(fp)) take(line)
      fclose(fp)
    }
  },
  async 'readline + iconv-lite'() {
    const [{ createInterface }, iconv] = await Promise.all([import('node:readline'), loadIconv()])
    return async (path, encoding, take) => {
      const decoder = iconv.decodeStream(encoding)
      for await (const line of createInterface({ input: createReadStream(path).pipe(decoder), crlfDelay: Infinity }))
        take(line)
    }
  },
  async split2() {
    const [{ default: split2 }, iconv] = await Promise.all([import('split2'), loadIconv()])
    return (path, encoding, take) => {
      const decoder = encoding === 'utf-8' ? undefined : iconv.decodeStream(encoding)
      const text = decoder ? createReadStream(path).pipe(decoder) : createReadStream(path)
      return new Promise((resolve) => text.pipe(split2()).on('data', take).on('end', resolve))
    }
  },
  async 'n-readlines'() {
    const [{ default: Liner }, iconv] = await Promise.all([import('n-readlines'), loadIconv()])
    return (path, encoding, take) => {
      const liner = new Liner(path)
      for (let line = liner.next(); line; line = liner.next()) {
        take(encoding === 'utf-8' ? line.toString() : iconv.decode(line, encoding))
      }
    }
  },
  async 'n-readlines, bytes'() {
    const { default: Liner } = await import('n-readlines')
    return (path, _encoding, take) => {
      const liner = new Liner(path)
      for (let line = liner.next(); line; line = liner.next()) take(line)
    }
  },
  'loop: TextDecoder': async () => textDecoderLoop(TextDecoder),
  async 'loop: iconv-lite'() {
    const iconv = await loadIconv()
    return handLoop((encoding) => {
      const decoder = iconv.getDecoder(encoding)
      return (bytes) => decoder.write(bytes)
    })
  },
  'loop: @exodus/bytes': async () => textDecoderLoop((await import('@exodus/bytes/encoding.js')).TextDecoder),
  ceiling: async () => handLoop(() => (bytes) => bytes.latin1Slice()),
}

export const LOOPS = Object.keys(CONTENDERS).filter((name) => name.startsWith('loop'))
export const READLINE = 'readline + iconv-lite'

/** These give bytes, or bytes as characters, so their lines are not compared with the text. */
export const UNDECODED = ['fgetln', 'n-readlines, bytes', 'ceiling']
