import fc from 'fast-check'
import { expect, test } from 'vitest'
import { getEncoding } from '../../src/index.js'
import * as stdio from '../../src/stdio/index.js'
import { failure } from '../support/chunks.js'
import { memoryFile, sink } from '../support/devices.js'
import { anyInput, codecs, encodePieces, pieces } from '../support/inputs.js'
import { sequencesOf } from '../support/reader-model.js'
import { seeded } from '../support/seeded.js'

const { EOF } = stdio

/** A stream as a file, an offset and a shift state, with no buffer for input. */
class Model {
  offset = 0
  state = 0
  failed = false
  /** The file as reads see it, with the bytes that were pushed back. */
  seen
  /** Output that has not been flushed. It ends at `offset`. */
  unwritten = []

  constructor(codec, bytes, partialLine) {
    Object.assign(this, { codec, partialLine, file: [...bytes], seen: [...bytes] })
  }

  #ahead() {
    this.fflushOutput()
    return [...sequencesOf(this.codec, Uint8Array.from(this.seen), this.offset, this.state)]
  }

  #pass(items) {
    const { offset, state } = items.at(-1) ?? this
    Object.assign(this, { offset, state })
  }

  #through(items, isLast) {
    return items.slice(0, items.findIndex(isLast) + 1 || items.length)
  }

  fgetwln() {
    const items = this.#through(this.#ahead(), (item) => item.bad || item.char === '\n')
    const good = items.filter((item) => !item.bad)
    const text = good.map((item) => item.char).join('')
    this.failed ||= good.length < items.length
    if (good.length < items.length && this.partialLine === 'withhold') return null
    this.#pass(good)
    return text || null
  }

  fgetwc() {
    const items = this.#through(this.#ahead(), (item) => item.char !== '')
    const last = items.at(-1)
    if (last?.bad) this.failed = true
    else this.#pass(items)
    return last?.char || null
  }

  fskipln() {
    const start = this.offset
    const items = this.#through(this.#ahead(), (item) => item.char === '\n')
    this.#pass(items)
    return items.length === 0 ? null : this.seen.slice(start, this.offset)
  }

  fread(count) {
    this.fflushOutput()
    const bytes = this.seen.slice(this.offset, this.offset + count)
    this.offset += bytes.length
    return bytes
  }

  fgetc = () => this.fread(1)[0] ?? null

  fgetln = () => this.getdelim(0x0a)

  getdelim(byte) {
    this.fflushOutput()
    const bytes = this.fread((this.seen.indexOf(byte, this.offset) + 1 || Infinity) - this.offset)
    return bytes.length === 0 ? null : bytes
  }

  ungetc(byte) {
    this.fflushOutput()
    this.seen[--this.offset] = byte
    return byte
  }

  fsetpos({ offset, state }) {
    this.fflushOutput()
    Object.assign(this, { offset, state, seen: [...this.file] })
    return 0
  }

  fseek(offset) {
    return this.fsetpos({ offset, state: offset === this.offset && offset > 0 ? this.state : 0 })
  }

  fwrite(bytes) {
    this.seen = [...this.file]
    this.unwritten.push(...bytes)
    this.offset += bytes.length
    return bytes.length
  }

  fflushOutput() {
    if (this.unwritten.length === 0) return
    const start = this.offset - this.unwritten.length
    // POSIX: a write past the end leaves a gap that reads as zeros.
    while (this.file.length < start) this.file.push(0)
    this.file.splice(start, this.unwritten.length, ...this.unwritten)
    this.unwritten = []
    this.seen = [...this.file]
  }
}

const bytesOrNull = (bytes) => bytes && [...bytes]

/** Each call, made on the stream and on the model. `undefined` means that it does not apply at this point. */
const READS = {
  fgetwln: (fp, model) => [stdio.fgetwln(fp), model.fgetwln()],
  fgetwc: (fp, model) => [stdio.fgetwc(fp), model.fgetwc()],
  fgetln: (fp, model) => [bytesOrNull(stdio.fgetln(fp)), model.fgetln()],
  fskipln: (fp, model) => [bytesOrNull(stdio.fskipln(fp)), model.fskipln()],
  getdelim(fp, model, n) {
    const byte = model.seen[n % 9] ?? 0
    return [bytesOrNull(stdio.getdelim(byte, fp)), model.getdelim(byte)]
  },
  fgetc: (fp, model) => [stdio.fgetc(fp), model.fgetc()],
  fread(fp, model, n) {
    const target = new Uint8Array(n % 9)
    return [[...target.subarray(0, stdio.fread(target, fp))], model.fread(target.length)]
  },
  ungetc: (fp, model, n) => (model.offset === 0 ? undefined : [stdio.ungetc(n % 256, fp), model.ungetc(n % 256)]),
  peek(fp, model) {
    const { offset, state } = model
    const results = [stdio.ungetwc(stdio.fgetwc(fp), fp), model.fgetwc()]
    if (results[1] !== null) Object.assign(model, { offset, state })
    return results
  },
  fseek: (fp, model, n) => [stdio.fseek(fp, n % (model.file.length + 1)), model.fseek(n % (model.file.length + 1))],
  fgetpos: (fp, model) => void model.marks.push(stdio.fgetpos(fp)),
  fsetpos(fp, model, n) {
    const mark = model.marks[n % model.marks.length]
    return [stdio.fsetpos(fp, mark), model.fsetpos(mark)]
  },
  clearerr(fp, model) {
    stdio.clearerr(fp)
    model.failed = false
  },
  fflush: (fp, model) => [stdio.fflush(fp), model.fsetpos(model)],
}

const TEXTS = ['a', '\n', 'é\n', 'あい', '😀']
const WRITES = {
  fputc: (fp, model, n) => [stdio.fputc(n % 256, fp), model.fwrite([n % 256]) && n % 256],
  fwrite(fp, model, n) {
    const bytes = Buffer.from(TEXTS[n % TEXTS.length])
    return [stdio.fwrite(bytes, fp), model.fwrite(bytes)]
  },
  fputws(fp, model, n) {
    const text = TEXTS[n % TEXTS.length]
    const { status, bytes } = model.codec.encode(text, 0, true)
    model.fwrite(status === 'done' ? bytes : [])
    model.failed ||= status !== 'done'
    return [stdio.fputws(text, fp), status === 'done' ? 0 : EOF]
  },
  fpurge(fp, model) {
    // What is left of the input after a purge depends on the read-ahead, so here only output is purged.
    if (model.unwritten.length === 0) return undefined
    model.offset -= model.unwritten.splice(0).length
    return [stdio.fpurge(fp), 0]
  },
}

const scripts = (calls) =>
  fc.array(fc.tuple(fc.constantFrom(...Object.keys(calls)), fc.nat(999)), { maxLength: 40, size: 'max' })
const hasPairs = (encoding) => encoding === 'Big5' || getEncoding(encoding).joinsNext !== undefined
/** The model's position has no room for the second half of a sequence of two code points. */
const inputs = anyInput.filter(({ encoding, bytes }) => !hasPairs(encoding) && bytes.length < 400)

function runScript(calls, { encoding, bytes }, script, partialLine, readSize) {
  const codec = getEncoding(encoding)
  const file = memoryFile(bytes, () => readSize)
  const fp = stdio.funopen(file, { encoding, bom: false, partialLine })
  const model = Object.assign(new Model(codec, bytes, partialLine), { marks: [stdio.fgetpos(fp)] })
  for (const [step, [name, n]] of script.entries()) {
    const [actual, expected] = calls[name](fp, model, n) ?? []
    const { offset, state } = stdio.fgetpos(fp)
    expect({ step, name, result: actual, offset, state, failed: stdio.ferror(fp) }).toEqual({
      step,
      name,
      result: expected,
      offset: model.offset,
      state: model.state,
      failed: model.failed,
    })
  }
  model.fflushOutput()
  expect([stdio.fclose(fp), file.bytes]).toEqual([0, model.file])
}

const partialLines = fc.constantFrom('withhold', 'return')
const readSizes = fc.constantFrom(1, 3, 1000)

test('random reads, pushback and seeks match the model', () => {
  const property = fc.property(inputs, scripts(READS), partialLines, readSizes, (...args) => runScript(READS, ...args))
  fc.assert(property, seeded(150))
})

test('random calls on an update stream, with writes, flushes and purges, match the model', () => {
  const calls = { ...READS, ...WRITES }
  const stateless = inputs.filter(({ encoding }) => getEncoding(encoding).stateless)
  const property = fc.property(stateless, scripts(calls), partialLines, readSizes, (...args) =>
    runScript(calls, ...args),
  )
  fc.assert(property, seeded(150))
})

const faults = fc.array(
  fc.oneof(fc.integer({ min: 1, max: 9 }), fc.constantFrom('ENOSPC', 'EINTR', 'EAGAIN', 'EPIPE')),
  {
    maxLength: 60,
    size: 'max',
  },
)

test('through short and failed writes, what was accepted is written exactly once', () => {
  const buffering = fc.tuple(fc.constantFrom('full', 'line', 'none'), fc.constantFrom(1, 5, 64, 4096))
  const property = fc.property(
    codecs,
    pieces,
    faults,
    buffering,
    fc.nat(),
    (encoding, texts, script, [mode, size], bits) => {
      const codec = getEncoding(encoding)
      // In UTF-16, NUL beside U+FEFF is the BOM of UTF-32, which the stream would go by.
      fc.pre(!(codec.unitBytes === 2 && /^(\0\ufeff|\ufeff\0)/.test(encodePieces(codec, texts).text)))
      const { fp, written } = sink({ encoding }, [...script])
      stdio.setvbuf(fp, mode, size)
      const accepted = texts.filter((text, index) => {
        if (bits & (1 << (index % 30))) stdio.fflush(fp)
        return stdio.fputws(text, fp) === 0
      })
      while (stdio.fflush(fp) === EOF);
      expect(codec.decode(Buffer.from(written(), 'hex'), 0, true)).toMatchObject({
        status: 'done',
        text: encodePieces(codec, accepted).text,
      })
      stdio.fclose(fp)
    },
  )
  fc.assert(property, seeded(100))
})

test('through failed reads, a retry gives every line whole, or in pieces that the errors mark', () => {
  const property = fc.property(codecs, pieces, faults, partialLines, (encoding, texts, script, partialLine) => {
    const { text, bytes } = encodePieces(getEncoding(encoding), texts)
    const steps = [...script]
    const { read } = memoryFile(bytes, () => {
      const step = steps.shift() ?? 50
      if (typeof step === 'string') throw failure(step)
      return step
    })
    const fp = stdio.funopen({ read }, { encoding, bom: false, partialLine })
    const lines = []
    for (let rest = ''; ; ) {
      stdio.clearerr(fp)
      const line = stdio.fgetwln(fp)
      if (partialLine === 'withhold') expect(line !== null && stdio.ferror(fp)).toBe(false)
      rest += line ?? ''
      if (stdio.ferror(fp)) continue
      if (rest !== '') lines.push(rest)
      if (line === null) break
      rest = ''
    }
    expect(lines).toEqual(text.match(/[^\n]*\n|[^\n]+/g) ?? [])
  })
  fc.assert(property, seeded(100))
})
