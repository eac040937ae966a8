// The law of writing: after any calls that reported success, the file decodes to the text that they wrote.
import { appendFileSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import * as stdio from '../../src/stdio/index.js'
import { memoryFile } from '../support/devices.js'
import { useFolder } from '../support/files.js'
import { sequencesOf } from '../support/reader-model.js'
import { seeded } from '../support/seeded.js'

const { newPath } = useFolder()

const RUNS = 200
const SHIFTING = 'iso-2022-jp iso-2022-jp-2 iso-2022-jp-2004 iso-2022-kr iso-2022-cn hz ibm930 ibm1390 utf-7 utf-7-imap'
/** `encoding` is what the stream is told, and `actual` what the file is in. */
const KINDS = [
  ...SHIFTING.split(' ').map((encoding) => ({ encoding, actual: encoding })),
  { encoding: undefined, actual: 'utf-16be', hasBom: true },
  { encoding: 'utf-16', actual: 'utf-16be', hasBom: true },
  { encoding: 'utf-32', actual: 'utf-32be', hasBom: true },
  { encoding: 'iso-2022-jp', actual: 'utf-8', hasBom: true },
]
const TEXTS = [
  '',
  'A',
  'OK\n',
  '一',
  '二三',
  '四五六',
  'あ\n',
  '\n',
  '一A二',
  '-',
  '😀',
  '€',
  '中 文',
  'ABCDEFGHI',
  '體',
]

const kinds = fc.constantFrom(...KINDS)
const contents = fc.array(fc.constantFrom(...TEXTS), { maxLength: 12, size: 'max' })
const bufferings = fc.constantFrom(['full', 0], ['full', 3], ['line', 0], ['none', 0])
const scripts = (calls) => fc.array(fc.tuple(fc.constantFrom(...calls), fc.nat(999)), { maxLength: 24, size: 'max' })

function encode(actual, texts, atEnd) {
  const codec = getEncoding(actual)
  const text = texts.filter((each) => codec.encode(each, 0, true).status === 'done').join('')
  // An open run of UTF-7 must hold whole characters.
  const open = codec.encode(text, 0, atEnd).bytes
  return codec.decode(open, 0, true).status === 'done' ? open : codec.encode(text, 0, true).bytes
}

const fileOf = ({ actual, hasBom }, texts, atEnd) => encode(actual, hasBom ? ['\ufeff', ...texts] : texts, atEnd)

function decode({ actual }, bytes) {
  const { status, text } = getEncoding(actual).decode(Uint8Array.from(bytes), 0, true)
  expect(status).toBe('done')
  return text
}

/** Each returns the text that it wrote. Bytes are those of ASCII text in the initial state. */
const WRITES = {
  fputws: (fp, _, n) => (stdio.fputws(TEXTS[n % TEXTS.length], fp) === 0 ? TEXTS[n % TEXTS.length] : ''),
  fputwc: (fp, _, n) => stdio.fputwc('一二A\n'[n % 4], fp) ?? '',
  fwrite(fp, { actual }, n) {
    const text = ['OK', 'A', 'BCD', 'EFGHIJKL'][n % 4]
    return stdio.fwrite(actual === 'iso-2022-kr' ? Buffer.from(text) : encode(actual, [text], true), fp) > 0 ? text : ''
  },
}

/** Each flushes, and may move the stream. */
const MOVES = {
  fgetwc: (fp) => stdio.fgetwc(fp),
  fgetwln: (fp) => stdio.fgetwln(fp),
  fgetc: (fp) => stdio.fgetc(fp),
  fgetln: (fp) => stdio.fgetln(fp),
  fseek: (fp, n) => stdio.fseek(fp, n % 40),
  fsetpos: (fp, n, marks) => stdio.fsetpos(fp, marks[n % marks.length]),
}

test('text that is written over a file reads back, and so does all the text around it', () => {
  const calls = scripts([...Object.keys(WRITES), 'fputws', ...Object.keys(MOVES), 'fflush', 'fpurge', 'fgetpos', 'end'])
  let patches = 0
  const property = fc.property(
    kinds,
    contents,
    fc.boolean(),
    bufferings,
    calls,
    (kind, texts, ends, buffering, script) => {
      const codec = getEncoding(kind.actual)
      const file = memoryFile(fileOf(kind, texts, ends))
      const fp = stdio.funopen(file, { encoding: kind.encoding, onWarning() {} })
      stdio.setvbuf(fp, ...buffering)
      const marks = [stdio.fgetpos(fp)]
      /** The writes since the file was last checked. */
      let run
      const check = () => {
        expect(stdio.fseek(fp, 0, stdio.SEEK_CUR)).toBe(0)
        if (run === undefined) return
        const { start, before, text } = run
        const items = [...sequencesOf(codec, Uint8Array.from(before), 0, 0)]
        const textOf = (isWanted) => items.flatMap(({ offset, char }) => (isWanted(offset) ? char : [])).join('')
        const head = textOf((end) => end <= start) || (kind.hasBom ? '\ufeff' : '')
        const tail = textOf((end) => end > stdio.ftell(fp))
        if (text === '') expect(file.bytes).toEqual(before)
        // Without shifts a write may cut a character, as in C.
        else if (codec.stateless && !items.some(({ offset }) => offset === stdio.ftell(fp)) && tail !== '')
          file.bytes = before
        else expect(decode(kind, file.bytes)).toBe(head + text + tail)
        if (text !== '' && tail !== '' && !codec.stateless) patches++
        run = undefined
      }
      const startsOnCharacter = (start) =>
        start === 0 || [...sequencesOf(codec, Uint8Array.from(file.bytes), 0, 0)].some(({ offset }) => offset === start)

      for (const [name, n] of script) {
        if (name in WRITES) {
          const start = run?.start ?? stdio.ftell(fp)
          // Bytes may go over a BOM, a write may leave a gap, and without shifts it may start inside a character.
          if (run === undefined && (start > file.bytes.length || (codec.stateless && !startsOnCharacter(start))))
            continue
          if (kind.hasBom && name === 'fwrite' && stdio.ftell(fp) === 0) continue
          run ??= { start, before: [...file.bytes], text: '', flushed: '' }
          run.text += WRITES[name](fp, kind, n)
        } else if (name === 'fflush') {
          expect(stdio.fflush(fp)).toBe(0)
          if (run !== undefined) run.flushed = run.text
          if (!codec.stateless) decode(kind, file.bytes)
        } else if (name === 'fpurge') {
          if (run === undefined || buffering[0] !== 'full' || buffering[1] !== 0) continue
          stdio.fpurge(fp)
          run.text = run.flushed
        } else if (name === 'fgetpos') marks.push(stdio.fgetpos(fp))
        else {
          check()
          if (name === 'end') stdio.fseek(fp, 0, stdio.SEEK_END)
          else MOVES[name](fp, n, marks)
        }
      }
      check()
      const before = [...file.bytes]
      expect([stdio.fclose(fp), file.bytes]).toEqual([0, before])
    },
  )
  fc.assert(property, seeded(RUNS))
  // Refusing every write would keep the law too.
  expect(patches).toBeGreaterThan(seeded(RUNS).numRuns / 30)
})

const OPENERS = {
  a: (path, options) => stdio.fopen(path, 'a', options),
  'a+': (path, options) => stdio.fopen(path, 'a+', options),
  'a on O_APPEND': (path, options) => stdio.fdopen(openSync(path, 'a'), 'a', options),
  'w on O_APPEND': (path, options) => stdio.fdopen(openSync(path, 'a'), 'w', options),
  'a+ without O_APPEND': (path, options) => stdio.fdopen(openSync(path, 'r+'), 'a+', options),
}

test('text that two streams and a third writer append reads back in the order of the flushes, with one BOM', () => {
  const path = newPath()
  const openers = fc.constantFrom(
    ...Object.keys(OPENERS).filter((name) => process.platform === 'linux' || name.length < 3),
  )
  const calls = scripts([...Object.keys(WRITES), 'fputws', ...Object.keys(MOVES), 'fflush', 'fpurge', 'other'])
  const property = fc.property(
    kinds,
    contents,
    fc.boolean(),
    openers,
    openers,
    calls,
    (kind, texts, ends, a, b, script) => {
      // An empty file has no BOM to name its encoding, so the streams are told it, and must write one.
      const isNew = kind.hasBom && texts.length === 0
      const options = isNew ? { encoding: kind.actual, writeBom: true } : { encoding: kind.encoding }
      writeFileSync(path, isNew ? '' : fileOf(kind, texts, ends))
      let expected = decode(kind, fileOf(kind, texts, ends))
      const writers = [a, b].map((name) => {
        const fp = OPENERS[name](path, { ...options, onWarning() {} })
        return { fp, reads: name.includes('+'), marks: [stdio.fgetpos(fp)], buffered: '' }
      })
      const flushed = (writer) => {
        expected += writer.buffered
        writer.buffered = ''
      }
      for (const [name, n] of script) {
        const writer = writers[(n >> 5) & 1]
        if (name in WRITES) writer.buffered += WRITES[name](writer.fp, kind, n)
        else if (name === 'fpurge') {
          stdio.fpurge(writer.fp)
          writer.buffered = ''
        } else if (name === 'other') {
          // It knows nothing of shifts, so it is right only if it finds the file in the initial state.
          const bytes = readFileSync(path)
          const { state } = getEncoding(kind.actual).decode(bytes, 0, true)
          const isShifted = getEncoding(kind.actual).encode('', state, true).bytes.length > 0
          if (isShifted) expect(writer.mayBeShifted ?? !ends).toBe(true)
          if (isShifted || bytes.length === 0) continue
          const added = encode(kind.actual, ['X\n', TEXTS[n % TEXTS.length]], n % 2 === 0)
          appendFileSync(path, added)
          expected += decode(kind, added)
          for (const each of writers) each.mayBeShifted = n % 2 === 1
        } else if (name === 'fflush' || writer.reads || !name.startsWith('fget')) {
          if (name === 'fflush') expect(stdio.fflush(writer.fp)).toBe(0)
          else MOVES[name](writer.fp, n, writer.marks)
          if (writer.buffered !== '') for (const each of writers) each.mayBeShifted = false
          flushed(writer)
        }
      }
      for (const writer of writers) {
        expect(stdio.fclose(writer.fp)).toBe(0)
        flushed(writer)
      }
      const text = decode(kind, readFileSync(path))
      expect(text === '' && isNew ? '\ufeff' : text).toBe(expected)
    },
  )
  fc.assert(property, seeded(RUNS / 2))
})
