import { Readable } from 'node:stream'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { reversible } from '../../encodings/single-byte/reversible.js'
import {
  createLineStream,
  detectEncoding,
  getEncoding,
  LineDecoderStream,
  readLines,
  readLinesSync,
  splitFile,
} from '../../src/index.js'
import { fgetln, fgetwc, fgetwln, fskipln, funopen } from '../../src/stdio/index.js'
import { chunkDevice, cut, drain, drainAsync, hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { anyInput, chunkSizes, framing, policies, suited, validInput } from '../support/inputs.js'
import { modelRead } from '../support/reader-model.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()

const cases = fc
  .tuple(anyInput, framing, policies, fc.boolean())
  .map(([{ encoding, bytes }, frames, policy, keepEnds]) => ({
    bytes,
    options: { encoding, bom: false, ...frames, onInvalid: suited(policy, encoding), keepEnds, onWarning() {} },
  }))

/** Cases with the options that the model leaves out, for the properties that compare the reader with itself. */
const widerCases = fc
  .tuple(
    cases,
    fc.constantFrom('', '', 'efbbbf', 'fffe', 'feff', 'fffe0000'),
    fc.record(
      {
        bom: fc.constant(true),
        encoding: fc.constantFrom(undefined, 'auto', 'utf-16'),
        fallback: fc.constantFrom('windows-1252', 'shift_jis', 'iso-2022-jp'),
        maxLineBytes: fc.constantFrom(300, 310, 1000),
        onOverflow: fc.constantFrom('skip-line', 'truncate'),
        tidy: fc.constant(true),
      },
      { requiredKeys: [] },
    ),
  )
  .map(([{ bytes, options }, mark, more]) => ({
    bytes: Uint8Array.of(...hex(mark), ...bytes),
    options: { ...options, ...more },
  }))
  .filter(({ bytes, options }) => isAccepted(options) && !needsLookAhead(bytes, options))

/** A first line of ASCII is not held back, so `'auto'` can tell it from UTF-16 or EBCDIC only if later bytes came with it. */
function needsLookAhead(bytes, options) {
  if (options.encoding !== 'auto') return false
  // HZ is judged at the first shift that a reader meets, which depends on where it starts too.
  if (Buffer.from(bytes).includes('~{')) return true
  if (!(bytes[0] < 0x80)) return false
  const reader = readLinesSync(bytes, options)
  drain(reader)
  const names = [reader.encoding, detectEncoding(bytes.subarray(0, 16384)).encoding ?? 'UTF-8']
  return names.some((name) => /^UTF-(16|32)/.test(name) || getEncoding(name).nelEndsLine)
}

function isAccepted(options) {
  try {
    return Boolean(readLinesSync([], options))
  } catch {
    return false
  }
}

function describeError(error) {
  if (error === undefined) return undefined
  if (!['EILSEQ', 'EOVERFLOW', 'EFTYPE'].includes(error.code)) throw error
  if (error.code !== 'EILSEQ') return { message: error.message }
  const { offset, state, incomplete, bytes, line, column, partial } = error
  return { offset, state, incomplete, bytes, line, column, partial }
}

/** All that a caller can see of a read. */
function observe(source, options) {
  const reader = readLinesSync(source, options)
  const lines = []
  try {
    for (const text of reader) {
      const { offset, state } = reader.checkpoint()
      lines.push({ text, line: reader.lineNumber, offset, state })
    }
    return { lines, invalidCount: reader.invalidCount }
  } catch (error) {
    // How far the reader got into a line that is too long depends on its runs.
    return { lines, invalidCount: error.code === 'EOVERFLOW' ? 0 : reader.invalidCount, error: describeError(error) }
  }
}

test('lines, errors and positions are those of the plain model, however the bytes are cut', () => {
  const property = fc.property(cases, chunkSizes, ({ bytes, options }, sizes) => {
    const codec = getEncoding(options.encoding)
    const expected = modelRead(options.onInvalid === 'escape' ? reversible(codec) : codec, bytes, options)
    expect(observe(bytes, options)).toEqual(expected)
    expect(observe(cut(bytes, sizes), options)).toEqual(expected)
  })
  fc.assert(property, seeded(300))
})

test('chunking is invisible with BOMs, detection, fallbacks, limits and warnings too', () => {
  const property = fc.property(widerCases, chunkSizes, ({ bytes, options }, sizes) => {
    const withWarnings = (source) => {
      const warnings = []
      return { ...observe(source, { ...options, onWarning: ({ message }) => warnings.push(message) }), warnings }
    }
    expect(withWarnings(cut(bytes, sizes))).toEqual(withWarnings(bytes))
  })
  fc.assert(property, seeded(240))
})

test('lines rejoin to the text', () => {
  const property = fc.property(validInput, chunkSizes, ({ encoding, bytes, text }, sizes) => {
    expect([...readLinesSync(cut(bytes, sizes), { encoding, bom: false, keepEnds: true })].join('')).toBe(text)
  })
  fc.assert(property, seeded(60))
})

test('the lines of fgetln and of fskipln rejoin to the bytes', () => {
  const property = fc.property(anyInput, chunkSizes, fc.constantFrom(fgetln, fskipln), (input, sizes, read) => {
    const fp = funopen(chunkDevice(cut(input.bytes, sizes)), { encoding: input.encoding, bom: false })
    let joined = ''
    for (let line = read(fp); line !== null; line = read(fp)) joined += toHex(line)
    expect(joined).toBe(toHex(input.bytes))
  })
  fc.assert(property, seeded(90))
})

test('the faces agree', async () => {
  const property = fc.asyncProperty(widerCases, chunkSizes, async ({ bytes, options: given }, sizes) => {
    const options = { newline: 'any', ...given, keepEnds: true }
    const chunks = cut(bytes, sizes)
    const summary = ({ lines, error }) => ({ lines: lines.flat(), error: describeError(error) })
    const expected = summary(drain(readLinesSync(bytes, options)))

    expect(summary(drain(readLinesSync(chunks, options).batches()))).toEqual(expected)
    expect(summary(await drainAsync(readLines(chunks, options)))).toEqual(expected)
    expect(summary(await drainAsync(readLines(new Blob(chunks), options).batches()))).toEqual(expected)
    expect(summary(await drainAsync(Readable.from(chunks).pipe(createLineStream(options))))).toEqual(expected)
    const web = ReadableStream.from(chunks).pipeThrough(new LineDecoderStream(options))
    expect(summary(await drainAsync(web))).toEqual(expected)

    const fp = funopen(chunkDevice(chunks), options)
    const lines = []
    for (let line = fgetwln(fp); line !== null; line = fgetwln(fp)) lines.push(line)
    expect(summary({ lines, error: fp.error ?? undefined })).toEqual(expected)
  })
  await fc.assert(property, seeded(60))
})

test('fgetwc gives the text of the lines, and their error', () => {
  const property = fc.property(cases, chunkSizes, ({ bytes, options: given }, sizes) => {
    // A line that is read by characters cannot be taken back, and its longer terminators are not counted.
    fc.pre(given.onInvalid !== 'skip-line')
    const options = { ...given, newline: '\n', keepEnds: true }
    const { lines, error } = drain(readLinesSync(bytes, options))
    const fp = funopen(chunkDevice(cut(bytes, sizes)), options)
    let text = ''
    for (let char = fgetwc(fp); char !== null; char = fgetwc(fp)) text += char
    expect(text).toBe(lines.join('') + (error?.partial ?? ''))
    expect(fp.error?.message).toBe(error?.message)
  })
  fc.assert(property, seeded(90))
})

test('a checkpoint after any line gives exactly the remaining lines', () => {
  const property = fc.property(widerCases, fc.nat(), fc.boolean(), ({ bytes, options }, pick, seeks) => {
    const whole = observe(bytes, options)
    const count = pick % (whole.lines.length + 1)
    const reader = readLinesSync(bytes, options)
    for (let i = 0; i < count; i++) reader.next()
    const from = JSON.parse(JSON.stringify(reader.checkpoint()))
    const { lines, error } = observe(seeks ? bytes : [bytes.subarray(from.offset)], { ...options, from })
    // The signs of UTF-16 without a mark are looked for only at the start.
    fc.pre(!whole.error?.message?.includes('without a byte order mark'))
    expect({ lines, error }).toEqual({ lines: whole.lines.slice(count), error: whole.error })
  })
  fc.assert(property, seeded(180))
})

test('each line belongs to exactly one part of a split', async () => {
  const property = fc.asyncProperty(widerCases, fc.integer({ min: 1, max: 12 }), async (input, parts) => {
    const options = { ...input.options, onInvalid: 'replace' }
    // Detection does not see the part of a line that was cut off, and splitFile cuts none this short.
    fc.pre(!(options.encoding === 'auto' && options.maxLineBytes))
    const path = newFile(input.bytes, 'split')
    const whole = drain(readLinesSync(path, options))
    fc.pre(whole.error === undefined)
    const shares = JSON.parse(JSON.stringify(await splitFile(path, { ...options, parts })))
    expect(shares).toHaveLength(parts)
    expect(shares.flatMap((share) => [...readLinesSync(path, { ...options, ...share })])).toEqual(whole.lines)
  })
  await fc.assert(property, seeded(72))
})
