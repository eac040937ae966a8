import { readFileSync, statSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { editLines, getEncoding, listEncodings, readLinesSync } from '../../src/index.js'
import { hex, toHex } from '../support/chunks.js'
import { useFolder } from '../support/files.js'
import { anyInput, encodePieces, pieces, validInput } from '../support/inputs.js'
import { seeded } from '../support/seeded.js'

const { newFile } = useFolder()
const onWarning = () => {}

const TEXTS = ['', 'x', 'new line', '\\~+&', 'é', 'Ж', 'あ', 'ｱ', '中', '가', 'aあ', '中a', '😀', '\ufeff', '¥']
const text = fc.constantFrom(...TEXTS)
/** In a list, `true` is the line itself. */
const answer = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom(undefined, true) },
  { weight: 2, arbitrary: text },
  { weight: 1, arbitrary: fc.constant(null) },
  { weight: 1, arbitrary: fc.array(fc.oneof(text, fc.constant(true)), { maxLength: 3 }) },
)
const answers = fc.array(answer, { minLength: 1, maxLength: 7 })

/** Bytes in which a shift lasts over line ends, as no encoder of ours leaves them. */
const CROSSING = [
  ['iso-2022-jp', '1b2442 2422 0a 2424 0d0a 0a 2426 1b284a 5c 0a 61 0a 7e 0a 1b2842'],
  ['iso-2022-jp-2', '1b2e41 1b4e69 0d 1b4e69 1b2441 5650 0a 5650 1b2842 0a'],
  ['iso-2022-kr', '1b242943 61 0a 0e 3021 0a 0f 61 0a 0e 3021 0f 0a'],
  ['iso-2022-cn', '1b242941 0e 5650 0f 0d 0e 5650 0f 0d 61 0a'],
  ['hz-gb-2312', '7e7b 5650 0a 7e7d 61 0a 7e7b 5650 7e7d 7e0a 61 0a'],
  ['ibm930', '0e 4481 15 0f c1 15 0e 4481 15 0e 4481 0f 25'],
  ['utf-7', toHex(Buffer.from('+MEIACjBEAAowRgAK-a\n+AAoACgAK'))],
].map(([encoding, bytes]) => ({ encoding, bytes: hex(bytes) }))

const shifting = fc.constantFrom(...listEncodings().filter((name) => !getEncoding(name).stateless))
const inputs = fc.oneof(anyInput, validInput, fc.constantFrom(...CROSSING))

function linesOf(bytes, options) {
  const reader = readLinesSync(bytes, options)
  return Array.from(reader, (line) => ({ line, raw: Buffer.from(reader.raw().bytes) }))
}

/** Edits a copy of the bytes by a plan. Returns the lines before, what each was to become, and the outcome. */
async function run(bytes, options, plan) {
  const path = newFile(bytes)
  const before = linesOf(bytes, options)
  const reader = readLinesSync(bytes, options)
  Array.from(reader)
  const codec = getEncoding(reader.encoding)
  const terminators = [options.newline ?? []].flat()
  const isFit = (one) =>
    codec.encode(one, 0, true).status === 'done' &&
    !terminators.some((end) => one.includes(end)) &&
    !(options.tidy && one === '\ufeff')
  const resolve = (item, line) => (item === true ? line : isFit(item) ? item : '0')
  const results = before.map(({ line }, at) => {
    const item = plan[at % plan.length]
    if (item === undefined || item === null) return item
    // A second copy of a damaged line would be a new one.
    const once = (one, index) => one !== true || item.indexOf(true) === index
    return Array.isArray(item) ? item.filter(once).map((one) => resolve(one, line)) : resolve(item, line)
  })
  const edited = before.map(({ line }, at) => (results[at] === null ? [] : [results[at] ?? line].flat()))
  const seen = []
  const edit = (line, number) => {
    seen.push(line)
    return results[number - 1]
  }
  const outcome = await editLines(path, edit, options).catch((error) => ({ error }))
  expect(seen).toEqual(before.slice(0, outcome.error ? seen.length : undefined).map(({ line }) => line))
  return { before, edited, codec, ...outcome, after: readFileSync(path) }
}

/** The laws. `mayRefuse` matches the messages of the edits that cannot be written. */
async function checkLaws(bytes, options, plan, mayRefuse) {
  const { before, edited, codec, error, changed, after } = await run(bytes, options, plan)
  if (error) {
    expect(error.message).toMatch(mayRefuse ?? /^$/)
    expect(toHex(after)).toBe(toHex(bytes))
    return
  }
  const isSame = (at) => edited[at].length === 1 && edited[at][0] === before[at].line
  expect(changed).toBe(before.filter((_, at) => !isSame(at)).length)
  const unpadded = (line) => (options.recordLength ? line.replace(/ +$/, '') : line)
  expect(linesOf(after, options).map(({ line }) => unpadded(line))).toEqual(edited.flat().map(unpadded))

  // Base64 digits lie across lines, and a record in a shifting encoding may have no room for a shift.
  if (codec.name.startsWith('UTF-7') || (!codec.stateless && (options.recordLength || options.recordFormat))) return
  let offset = 0
  for (const [at, { raw }] of before.entries()) {
    if (!isSame(at)) continue
    // The descriptor word of a block tells its new length.
    const own = options.recordFormat === 'VB' ? raw.subarray(raw.readUint16BE(0) === raw.length ? 0 : 4) : raw
    offset = after.indexOf(own, offset) + own.length
    expect(offset).toBeGreaterThanOrEqual(own.length)
  }
}

const isDamaged = (bytes, options) => {
  const reader = readLinesSync(bytes, options)
  Array.from(reader)
  return reader.invalidCount > 0
}

test('an edit that changes nothing leaves the file untouched', async () => {
  const property = fc.asyncProperty(anyInput, fc.nat(2), async ({ encoding, bytes }, way) => {
    const path = newFile(bytes)
    const { ino, mtimeMs } = statSync(path)
    const edit = (line) => [undefined, line, [line]][way]
    expect(await editLines(path, edit, { encoding, onInvalid: 'replace', onWarning })).toEqual({ changed: 0 })
    expect(statSync(path)).toMatchObject({ ino, mtimeMs })
  })
  await fc.assert(property, seeded(20))
})

test('unchanged lines keep their bytes, and the file reads back as the edited lines', async () => {
  const more = fc.record(
    { tidy: fc.constant(true), fallback: fc.constantFrom('windows-1252', 'shift_jis') },
    { requiredKeys: [] },
  )
  const property = fc.asyncProperty(inputs, more, answers, ({ encoding, bytes }, others, plan) => {
    const { unitBytes, nelEndsLine } = getEncoding(encoding)
    // Shift_JIS finds no line end in EBCDIC, so how one damaged line reads would depend on all the rest.
    fc.pre(!(others.fallback && unitBytes > 1) && !(others.fallback === 'shift_jis' && nelEndsLine))
    const options = { encoding, ...others, onInvalid: 'replace', onWarning }
    return checkLaws(bytes, options, plan, isDamaged(bytes, options) ? /this line is damaged/ : undefined)
  })
  await fc.assert(property, seeded(150))
})

test('the laws hold for terminators of the caller, unless one would join its neighbour', async () => {
  const newlines = fc.constantFrom('\n', '\r\n', '\n\n', '\0', 'aba', ['\n', '\r\n'], ['\n', '\n\n'])
  const property = fc.asyncProperty(inputs, newlines, answers, ({ encoding, bytes }, newline, plan) => {
    fc.pre(getEncoding(encoding).encode([newline].flat().join(''), 0, true).status === 'done')
    const options = { encoding, newline, onInvalid: 'replace', onWarning }
    return checkLaws(bytes, options, plan, /this line is damaged|would be read as part of/)
  })
  await fc.assert(property, seeded(60))
})

test('the laws hold for records, also where a shift lasts from one to the next', async () => {
  const word = (length) => [length >> 8, length & 0xff, 0, 0]
  const described = (data) => [...word(data.length + 4), ...data]
  const inBlocks = (records) =>
    records.flatMap((_, at) => (at % 3 === 0 ? described(records.slice(at, at + 3).flat()) : []))
  const encodings = fc.oneof(shifting, fc.constantFrom('ibm037', 'shift_jis', 'utf-16be', 'utf-8'))
  const formats = fc.constantFrom({ recordLength: 24 }, { recordFormat: 'V' }, { recordFormat: 'VB' })
  const property = fc.asyncProperty(encodings, pieces, formats, answers, (encoding, some, format, plan) => {
    const { bytes } = encodePieces(getEncoding(encoding), some.join('').slice(0, 200).toWellFormed())
    const records = Array.from({ length: Math.ceil(bytes.length / 6) }, (_, at) => bytes.subarray(6 * at, 6 * at + 6))
    const [V, VB] = [records.flatMap(described), inBlocks(records.map(described))]
    const file = format.recordLength ? bytes : Uint8Array.from({ V, VB }[format.recordFormat])
    const options = { encoding, ...format, bom: false, onInvalid: 'replace', onWarning }
    const isTight = format.recordLength && !getEncoding(encoding).stateless
    return checkLaws(file, options, plan, isTight ? /is damaged|cut short|record holds/ : /is damaged|cut short/)
  })
  await fc.assert(property, seeded(80))
})

test('no shift is put after a record that ends inside a sequence', async () => {
  const records = '1b244249541b 28420d0a1b24 4226411b2842 61611b242844 2b312a271b28 42611b242843 30221b2842'.split(' ')
  const bytes = hex(records.map((data) => `000${(4 + data.length / 2).toString(16)}0000${data}`).join(''))
  const options = { encoding: 'iso-2022-jp-2', recordFormat: 'V', onInvalid: 'replace', onWarning }
  await checkLaws(bytes, options, [undefined, null])
})

test.each(CROSSING)('in $encoding, any one line of a lasting shift can be changed or deleted', async (input) => {
  const options = { encoding: input.encoding, onWarning }
  const { length } = linesOf(input.bytes, options)
  for (let at = 0; at < length; at++) {
    for (const item of [null, 'あ']) await checkLaws(input.bytes, options, Array(length).fill(undefined).with(at, item))
  }
})

test('in every encoding, a changed line leaves the bytes around it as they were', async () => {
  const check = async (encoding) => {
    const codec = getEncoding(encoding)
    const bytesOf = (middle) => codec.encode(`1\r\n${middle}\r3\n4`, 0, true)
    // A page for a script of its own may lack the digits.
    if (bytesOf('2').status !== 'done' || encoding === 'UTF-7-IMAP') return
    const path = newFile(bytesOf('2').bytes)
    await editLines(path, (line) => line.replace('2', '22'), { encoding, onWarning })
    expect(toHex(readFileSync(path)), encoding).toBe(toHex(bytesOf('22').bytes))
  }
  await Promise.all(listEncodings().map(check))
})
