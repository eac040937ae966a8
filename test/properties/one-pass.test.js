// The writer remembers what it wrote for each character, and takes lines in batches. The models here do neither.
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { setSimd } from '../../encodings/simd/switch.js'
import { encode, getEncoding, writeLines } from '../../src/index.js'
import { findFit } from '../../src/write/fit.js'

const ENCODINGS = `ascii windows-1258 ibm037 cp932 gb18030 big5-hkscs shift_jis-2004 iso-2022-jp-2 iso-2022-kr ibm939
  utf-7 utf-8 utf-16be`.split(/\s+/)
const CHARACTERS = [
  ...'ae 1=éÊőかｶﾞ˥˩〜①日½€≠я😀ệ\0\x1b',
  ...['\u0301', '\u0304', '\u0323', '\u0338', '\u3099', '\u309a', '\ud800', '\udce9', '\udc0a'],
]
const SETTINGS = { seed: 18, numRuns: 25 }

const line = fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 12 })
const lines = fc.array(line, { minLength: 1, maxLength: 12 })
const fit = fc.constantFrom('exact', 'equivalent', 'transliterate')
const hex = (bytes) => Buffer.from(bytes).toString('hex')

/** Starts the codec over at each character that it lacks. */
function model(codec, text, fit, onInvalid) {
  const parts = []
  let state = 0
  const put = (piece, atEnd = false) => {
    const result = codec.encode(piece, state, atEnd)
    parts.push(result.bytes)
    state = result.state
  }
  for (let index = 0; index < text.length; ) {
    const stop = index + codec.encode(text.slice(index), state, false).read
    const fitted = stop < text.length ? findFit(codec, fit, text, stop, index) : undefined
    put(text.slice(index, fitted?.start ?? stop))
    if (stop === text.length) break
    const codePoint = text.codePointAt(stop)
    if (fitted) put(fitted.text)
    else if (onInvalid !== 'escape') put(codec.encode('\ufffd', state, false).status === 'done' ? '\ufffd' : '?')
    else if (codePoint >> 8 === 0xdc) parts.push(Uint8Array.of(codePoint))
    else return 'EILSEQ'
    index = fitted?.end ?? stop + (codePoint > 0xffff ? 2 : 1)
  }
  put('', true)
  return hex(Buffer.concat(parts))
}

function encoded(text, options) {
  try {
    return hex(encode(text, options))
  } catch (error) {
    return error.code
  }
}

async function written(lines, options) {
  const chunks = []
  await writeLines(new WritableStream({ write: (bytes) => void chunks.push(bytes) }), lines, options)
  return hex(Buffer.concat(chunks))
}

describe.each(ENCODINGS)('%s', (encoding) => {
  const codec = getEncoding(encoding)
  const policies = codec.stateless && !codec.unitBytes ? ['replace', 'escape'] : ['replace']

  test.each(['always', 'never'])('a text is written as if the codec started over at each lack (SIMD %s)', (mode) => {
    const property = fc.property(lines, fit, fc.constantFrom(...policies), (some, fit, onInvalid) => {
      const text = `${some.join('\n')}\n`
      const options = { encoding, fit, onInvalid }
      const once = model(codec, text, fit, onInvalid)
      expect(encoded(text, options)).toBe(once)
      // Copies of it fill several windows.
      const copies = Math.ceil(17_000 / text.length)
      if (codec.stateless && once !== 'EILSEQ') expect(encoded(text.repeat(copies), options)).toBe(once.repeat(copies))
    })
    setSimd(mode)
    try {
      fc.assert(property, SETTINGS)
    } finally {
      setSimd('auto')
    }
  })

  test('skip-line writes just the lines that can be written alone', async () => {
    const layout = fc.constantFrom({}, { recordLength: 256 }, { recordFormat: 'V' }, { recordFormat: 'VB' })
    const property = fc.asyncProperty(lines, fit, layout, async (some, fit, layout) => {
      const options = { encoding, fit, onInvalid: 'skip-line' }
      const kept = some.filter((text) => encoded(text, { encoding, fit }) !== 'EILSEQ')
      expect(await written(some, { ...options, ...layout })).toBe(await written(kept, { encoding, fit, ...layout }))
      const textOf = (all) => all.map((text) => `${text}\n`).join('')
      expect(encoded(textOf(some), options)).toBe(encoded(textOf(kept), { encoding, fit }))
    })
    await fc.assert(property, SETTINGS)
  })

  test('a variable record is its length and the bytes of its line alone', async () => {
    const records = fc.array(fc.oneof(line, fc.constant('a\nb')), { maxLength: 6 })
    const property = fc.asyncProperty(records, fit, async (some, fit) => {
      const record = (data) => `${(4 + data.length / 2).toString(16).padStart(4, '0')}0000${data}`
      const expected = some.map((text) => record(model(codec, text, fit, 'replace'))).join('')
      expect(await written(some, { encoding, fit, onInvalid: 'replace', recordFormat: 'V' })).toBe(expected)
    })
    await fc.assert(property, SETTINGS)
  })
})
