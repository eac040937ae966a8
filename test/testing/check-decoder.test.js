import { StringDecoder } from 'node:string_decoder'
import { runInNewContext } from 'node:vm'
import { TextDecoder as WhatwgDecoder } from '@exodus/bytes/encoding.js'
import { describe, expect, test } from 'vitest'
import { getEncoding } from '../../encodings/registry.js'
import { assertDecoder, checkDecoder, formatReport } from '../../src/testing/index.js'
import { casesOf, isFuzzing } from './effort.js'
import { editedDecoder, shiftJisDecoder, toyCodec, utf8Decoder } from './faulty-decoders.js'
import { strictDecoder } from './strict-decoders.js'

const toy = toyCodec()
const failing = new SyntaxError('made to fail')
const koi8 = editedDecoder('koi8-r', (text) => text)
const wrongYo = { ...editedDecoder('koi8-r', (text) => text.replaceAll('ё', 'е')), name: 'mine' }

function lawsThat(status, report) {
  return report.results.filter((result) => result.status === status).map(({ law }) => law)
}

function failure(subject, law, options) {
  return checkDecoder(subject, { seed: 1, runs: 40, laws: [law], ...options }).results[0].counterexample
}

describe('a report', () => {
  test('shows the law, the input, what was expected, what happened, and how to replay it', () => {
    expect(formatReport(checkDecoder(wrongYo, { seed: 7, laws: ['valid-text', 'truncation', 'isolation'] }))).toBe(
      [
        'mine (KOI8-R): 1 failed, 1 passed, 1 skipped; seed 7',
        '',
        'FAILED  valid-text: Valid text decodes to itself, over the whole repertoire.',
        '  input     [a3]',
        '  expected  "ё" (U+0451)',
        '  actual    "е" (U+0435)',
        "  replay    { seed: 7, runs: 400, laws: ['valid-text'] }",
        '',
        'The tables differ on one sequence. If that is meant, add to your options:',
        "  allow: ['a3']",
        '',
        'passed  isolation',
        'skipped truncation: KOI8-R has no sequence that could be cut',
      ].join('\n'),
    )
  })

  test('shows the chunk boundaries, and gives chunks that reproduce the fault', () => {
    const subject = shiftJisDecoder({ emptyChunkResets: true })
    const { hex, chunks } = failure(subject, 'chunking')
    expect(hex).toMatch(/^\[[89ef][0-9a-f]\] \[\] \[.*\]$/)
    const outcomeOf = (pieces) => {
      const decoder = subject.create()
      try {
        return pieces.map((piece, i) => decoder.decode(piece, { stream: i < pieces.length - 1 })).join('')
      } catch {
        return null
      }
    }
    expect(outcomeOf(chunks)).not.toBe(outcomeOf([Buffer.concat(chunks)]))
  })

  test('names a fresh seed, with which each law alone gives the same result', () => {
    const subject = isFuzzing ? shiftJisDecoder({ fatal: false, forgetsBetweenChunks: true }) : wrongYo
    const report = checkDecoder(subject, { runs: 20 })
    expect(checkDecoder(koi8, { laws: ['isolation'], runs: 1 }).seed).not.toBe(report.seed)
    const alone = report.results.map(
      ({ law }) => checkDecoder(subject, { seed: report.seed, runs: 20, laws: [law] }).results[0],
    )
    expect(alone, `seed ${report.seed}`).toEqual(report.results)
  })

  test('is thrown by assertDecoder', () => {
    const report = checkDecoder(wrongYo, { seed: 1, runs: 5 })
    const thrown = expect.objectContaining({ code: 'ERR_ASSERTION', message: formatReport(report), report })
    expect(() => assertDecoder(wrongYo, { seed: 1, runs: 5 })).toThrow(thrown)
  })

  test.each([
    [
      'with an odd byteOffset into',
      (chunk) => new Uint8Array(chunk.buffer, 0, chunk.length).map((byte) => byte ^ Math.sign(chunk.byteOffset)),
    ],
    ['of only a part of', (chunk) => new Uint8Array(chunk.buffer, chunk.byteOffset).subarray(0, chunk.length + 1)],
  ])('says so if a fault needs a view %s its memory', (special, misread) => {
    const decode = (chunk) => new WhatwgDecoder('koi8-r').decode(misread(chunk))
    for (const shape of [{ decode }, { create: () => ({ write: decode, end: () => '' }) }]) {
      expect(failure({ encoding: 'koi8-r', ...shape }, 'valid-text').actual).toContain(
        `a view ${special} a larger ArrayBuffer`,
      )
    }
  })

  test.each([
    ['a multiple of 8', (chunk) => (chunk.byteOffset % 4 === 0 ? chunk.map((byte) => byte & 0x7f) : chunk)],
    ['8 or more', (chunk) => (chunk.byteOffset % 4 === 0 ? chunk.map((b) => b ^ Math.sign(chunk.byteOffset)) : chunk)],
  ])('says so if a fault needs a byteOffset of %s', (special, misread) => {
    const decode = (chunk) => new WhatwgDecoder('koi8-r').decode(misread(chunk))
    expect(failure({ encoding: 'koi8-r', decode }, 'agreement').actual).toContain(special)
  })

  test.each([
    [
      'reads the wrong memory',
      (chunk) => (chunk[0] > 0x7f && chunk.byteOffset > 0 ? '?' : koi8.create().decode(chunk)),
    ],
    ['reads nothing', () => JSON.parse('{')],
  ])('blames no table if the decoder %s', (_, decode) => {
    const report = checkDecoder({ encoding: 'koi8-r', decode }, { seed: 1, runs: 5, laws: ['valid-text'] })
    expect([report.ok, report.differences]).toEqual([false, []])
  })

  test('blames a shift that the decoder lacks, and not the shift back', () => {
    const decode = (bytes) => {
      const text = new WhatwgDecoder('iso-2022-jp', { fatal: true }).decode(bytes)
      return bytes.includes('\x1b(I') ? `?${text}?` : text
    }
    const { differences } = checkDecoder(
      { encoding: 'iso-2022-jp', decode },
      { seed: 1, runs: 10, laws: ['valid-text'] },
    )
    expect(differences).toEqual(['1b 28 49'])
  })

  test('counts the repeats in a long input', () => {
    const chunks = [Buffer.from([0xc2]), Buffer.alloc(200, 'ab')]
    const counterexample = { chunks, hex: `[c2] [${'61 62 '.repeat(100).trim()}]`, expected: '', actual: '' }
    const report = { results: [{ law: 'chunking', status: 'failed', counterexample }] }
    expect(formatReport(report)).toContain('[c2] [(61 62)×100] (201 bytes)')
  })

  test('shows where two long texts part', () => {
    const subject = editedDecoder('koi8-r', (text) => text.replace(/^(.{20}).(?=.{20})/s, '$1ё'))
    expect(failure(subject, 'valid-text').actual).toMatch(/41 characters in all; after 20 characters, "ё.* for "/)
  })

  test('advises fatal: false to a decoder that replaces', () => {
    const subject = { encoding: 'iso-8859-7', create: () => new WhatwgDecoder('iso-8859-7') }
    expect(failure(subject, 'bad-input').actual).toContain('say fatal: false')
  })

  test.each([
    ['throws', () => JSON.parse('{'), /^it threw SyntaxError/],
    ['returns no string', () => 5, /^it returned 5, not a string/],
  ])('says so if a replacing decoder %s', (_, decode, actual) => {
    const subject = { encoding: 'koi8-r', fatal: false, create: () => ({ decode }) }
    expect(failure(subject, 'valid-text').actual).toMatch(actual)
  })

  test.each([
    ['throws', () => JSON.parse('{'), /^it threw SyntaxError/],
    ['answers nothing', () => undefined, /^the answer has no text/],
    ['never reads', () => ({ status: 'done', read: 0, text: '', state: 0 }), /^'done' with bytes unread/],
    ['always wants more', () => ({ status: 'incomplete', read: 0, text: '', state: 0 }), /'incomplete'/],
    ['has a negative state', (b) => ({ status: 'done', read: b.length, text: '', state: -1 }), /^state is not/],
    [
      'writes to its input',
      (b) => ({ status: 'done', read: b.fill(7).length, text: '', state: 0 }),
      /changed the bytes/,
    ],
  ])('says so if a codec %s', (_, decode, actual) => {
    const report = checkDecoder({ name: 'broken', decode }, { seed: 1, runs: 20 })
    expect(report.results.find(({ law }) => law === 'progress').counterexample.actual).toMatch(actual)
  })

  test.each([
    ['encode', 'valid-text', /^the encoder threw SyntaxError/],
    ['findBoundary', 'boundary', /^it threw SyntaxError/],
  ])('says so if the %s of a codec throws', (method, law, actual) => {
    expect(
      failure(
        {
          ...toyCodec(),
          [method]: () => {
            throw failing
          },
        },
        law,
      ).actual,
    ).toMatch(actual)
  })

  test.each([
    [
      'ignores the state that it is given',
      (codec) => (text, _, atEnd) => codec.encode(text, 0, atEnd),
      /a call for each/,
    ],
    ['ends a text while shifted', (codec) => (text, state) => codec.encode(text, state, false), /as a whole text/],
  ])('says so if an encoder %s', (_, faulty, how) => {
    expect(failure({ ...toy, encode: faulty(toy) }, 'valid-text').expected).toMatch(how)
  })

  test('says so if an encoder writes a look-alike for a character that it lacks', () => {
    const encode = (text, state, atEnd) => toy.encode(text.replaceAll('\xb5', 'μ'), state, atEnd)
    expect(failure({ ...toy, encode }, 'valid-text')).toMatchObject({ hex: '[0e 6c 0f]', actual: '"μ" (U+03BC)' })
  })
})

describe('what a fatal decoder throws', () => {
  const overflow = () => overflow() + 1
  const throwing = (fail, fields) => ({
    encoding: 'us-ascii',
    decode: (bytes) => (bytes.some((byte) => byte > 0x7f) ? fail() : bytes.toString('latin1')),
    ...fields,
  })
  const raise = (error) => () => {
    throw error
  }

  test.each([
    ['a ReferenceError', raise(new ReferenceError('x is not defined'))],
    ['a ReferenceError of another realm', () => runInNewContext('x')],
    ['a stack overflow', overflow],
  ])('is a crash if it is %s, and allow does not hide that', (_, fail) => {
    const report = checkDecoder(throwing(fail), { seed: 1, runs: 5, laws: ['bad-input'], allow: () => true })
    expect(report.results[0].counterexample.actual).toMatch(/^it threw R\w+Error.*a crash and no rejection/)
    expect(report.differences).toEqual([])
  })

  test.each([new RangeError('bad byte'), 'bad byte', undefined])('is a rejection if it is %s', (error) => {
    expect(failure(throwing(raise(error)), 'bad-input')).toBeUndefined()
  })

  test('is for isRejection to judge, if there is one', () => {
    const isRejection = (error) => error instanceof ReferenceError
    expect(failure(throwing(raise(new ReferenceError()), { isRejection }), 'bad-input')).toBeUndefined()
    expect(
      failure(
        throwing(() => null.text, { isRejection }),
        'bad-input',
      ).actual,
    ).toMatch(/^it threw TypeError.*a crash/)
    expect(failure({ ...utf8Decoder(), isRejection }, 'truncation').actual).toMatch(/^it threw TypeError.*a crash/)
  })
})

describe('a law that does not apply is skipped, with the reason', () => {
  const OF_CODECS = ['position', 'retry', 'resume', 'progress', 'boundary']
  test.each([
    ['a fatal decoder', editedDecoder('iso-8859-7', (text) => text), ['truncation', 'no-swallow', ...OF_CODECS]],
    ['an encoding in which all is valid', koi8, ['bad-input', 'truncation', 'no-swallow', ...OF_CODECS]],
    ['a built-in codec', getEncoding('iso-8859-7'), ['truncation', 'agreement', 'reuse']],
    ['a new codec', toy, ['agreement', 'reuse', 'boundary']],
    [
      'a new codec with no encoder',
      { ...toyCodec(), encode: undefined },
      ['valid-text', 'agreement', 'reuse', 'boundary'],
    ],
  ])('%s', (_, subject, skipped) => {
    const report = checkDecoder(subject, { seed: 1, runs: 10 })
    expect(report.ok).toBe(true)
    expect(lawsThat('skipped', report)).toEqual(skipped)
    for (const { status, reason, cases } of report.results) {
      if (status === 'skipped') expect(reason).toMatch(/\w+ \w+/)
      else expect(cases).toBeGreaterThan(0)
    }
  })
})

describe('a run that meets no valid text fails', () => {
  const refusing = {
    name: 'refusing',
    decode: (bytes) => ({ status: bytes.length > 0 ? 'illegal' : 'done', read: 0, text: '', state: 0, length: 1 }),
  }
  const encode = (text) => ({ status: text ? 'illegal' : 'done', read: 0, bytes: new Uint8Array(), state: 0 })
  const swallowing = { name: 'mute', decode: (bytes) => ({ status: 'done', read: bytes.length, text: '', state: 0 }) }
  const throwing = { encoding: 'koi8-r', decode: (bytes) => (bytes.length > 0 ? JSON.parse('{') : '') }

  test.each([
    ['a new codec that refuses every input', refusing, {}],
    ['one whose encoder does so too', { ...refusing, encode }, {}],
    ['one that reads every input as no text', swallowing, {}],
    ['a decoder of such an encoding', { ...throwing, encoding: refusing }, {}],
    ['a run of other laws', throwing, { laws: ['well-formed'] }],
    ['a decoder that is allowed every difference', throwing, { allow: () => true }],
  ])('%s', (_, subject, options) => {
    const report = checkDecoder(subject, { seed: 1, runs: 5, ...options })
    expect([report.ok, lawsThat('failed', report)]).toEqual([false, ['valid-text']])
    expect(formatReport(report)).toContain('the run met none')
  })
})

describe('a function for whole inputs', () => {
  const decode = (bytes) => new WhatwgDecoder('iso-8859-7', { fatal: true }).decode(bytes)
  const whole = { encoding: 'iso-8859-7', decode }

  test.each([whole, { ...whole, name: 'named' }])('keeps every law but those about chunks (%#)', (subject) => {
    const report = assertDecoder(subject, { seed: 1, runs: 20 })
    expect(lawsThat('passed', report)).toEqual(['valid-text', 'bad-input', 'well-formed', 'agreement'])
    expect(formatReport(report)).toContain(
      'skipped chunking, isolation, reuse: the decoder takes a whole input at once',
    )
  })

  test('is found out, and can be a reference', () => {
    const latin1 = { ...whole, decode: (bytes) => bytes.toString('latin1') }
    expect(failure(latin1, 'bad-input').hex).toBe('[ae]')
    expect(failure(whole, 'agreement', { reference: latin1 }).chunks).toEqual([expect.objectContaining({ length: 1 })])
    expect(failure({ ...whole, decode() {} }, 'valid-text').actual).toBe('it returned undefined, not a string')
  })

  test('is told from a codec that has a field named encoding', () => {
    const report = checkDecoder({ ...toyCodec(), encoding: 'toy' }, { seed: 1, runs: 20, laws: ['resume'] })
    expect(lawsThat('passed', report)).toEqual(['resume'])
  })
})

describe('the reference', () => {
  test('of a codec is the built-in one of its name, unless the codec is given as its own', () => {
    const impostor = { ...getEncoding('koi8-u'), name: 'KOI8-R' }
    expect(lawsThat('failed', checkDecoder(impostor, { seed: 1, runs: 5 }))).toEqual(['valid-text', 'agreement'])
    expect(checkDecoder(impostor, { seed: 1, runs: 5, reference: impostor }).ok).toBe(true)
  })

  test('can be another decoder', () => {
    expect(failure(wrongYo, 'agreement', { reference: { ...wrongYo } })).toBeUndefined()
    expect(failure(koi8, 'agreement', { reference: wrongYo })).toMatchObject({ hex: '[a3]', expected: '"е" (U+0435)' })
  })

  test('that the caller names is matched in every U+FFFD, and ours is not', () => {
    const replacing = { encoding: 'iso-8859-7', fatal: false, create: () => new WhatwgDecoder('iso-8859-7') }
    const create = () => {
      const inner = replacing.create()
      return { decode: (bytes, options) => inner.decode(bytes, options).replaceAll('\ufffd', '\ufffd\ufffd') }
    }
    expect(failure({ ...replacing, create }, 'agreement')).toBeUndefined()
    expect(failure({ ...replacing, create }, 'agreement', { reference: replacing }).expected).toBe('"\ufffd" (U+FFFD)')
  })

  test.runIf(isFuzzing)('may be fatal where the subject replaces', () => {
    const reference = shiftJisDecoder()
    expect(failure(shiftJisDecoder({ fatal: false }), 'agreement', { reference })).toBeUndefined()
    const lenient = shiftJisDecoder({ fatal: false, table: [[0xa0, '\xa0']] })
    expect(failure(lenient, 'agreement', { reference }).hex).toBe('[a0]')
  })

  test("of a decoder for one's own encoding is the codec that it names", () => {
    const subject = { encoding: toy, create: () => new StringDecoder('latin1') }
    expect(lawsThat('failed', checkDecoder(subject, { seed: 1, runs: 5 }))).toEqual([
      'valid-text',
      'bad-input',
      'truncation',
      'agreement',
    ])
  })
})

describe('known differences', () => {
  const table = [
    [0x8160, '〜'],
    [0x86a7, '一'],
    [0x8740, '\ufffd'],
  ]
  const subject = shiftJisDecoder({ table })

  test('are all in the report of one run, but for those that are allowed already', () => {
    const options = { seed: 1, runs: 5, laws: ['agreement'] }
    expect(checkDecoder(subject, options)).toMatchObject({ differences: ['81 60', '86 a7', '87 40'], sampled: [] })
    expect(checkDecoder(subject, { ...options, allow: ['86a7'] }).differences).toEqual(['81 60', '87 40'])
  })

  test.runIf(isFuzzing)('of an encoding with shifts leave out what the decoder may refuse', () => {
    const wrong = strictDecoder('iso-2022-jp', (text) => text.replace(/[亜熙]/g, '〓'))
    const options = { seed: 1, runs: 5 }
    const { differences } = checkDecoder(wrong, options)
    expect(differences).toEqual(['30 21', '74 26'])
    expect(checkDecoder(wrong, { ...options, allow: differences }).ok).toBe(true)
  })

  test('are cut short in the text if they are very many', () => {
    const differences = Array.from({ length: 600 }, (_, i) => (0x1000 + i).toString(16))
    const text = formatReport({ subject: 'x', encoding: 'x', seed: 1, results: [], differences })
    expect(text).toMatch(/600 sequences.*'11f3'\]\n {2}Those are the first 500. report.differences has all/s)
  })

  test('can be listed in hex', () => {
    expect(
      assertDecoder(subject, {
        seed: 1,
        runs: 5,
        laws: isFuzzing ? undefined : ['agreement'],
        allow: ['81 60', '86A7', '87 40'],
      }).ok,
    ).toBe(true)
  })

  test.each(casesOf(['81 60'], ['86 a7', '87 40']))('do not hide %s when it is not among them', (hex) => {
    const allow = ['81 60', '86 a7', '87 40'].filter((other) => other !== hex)
    expect(failure(subject, 'agreement', { allow }).hex).toBe(`[${hex}]`)
  })

  test('can be picked by a function, which sees both readings', () => {
    const seen = new Map()
    const allow = ({ bytes, expected, actual }) => seen.set(Buffer.from(bytes).toString('hex'), [expected, actual])
    expect(failure(subject, 'agreement', { allow })).toBeUndefined()
    expect(Object.fromEntries(seen)).toEqual({ 8160: ['～', '〜'], '86a7': [null, '一'], 8740: ['①', null] })
  })
})

test.each([
  [undefined, {}, /subject must be a codec, or an object such as/],
  [new WhatwgDecoder(), {}, /subject must be a codec, or an object such as/],
  [{ create: koi8.create }, {}, /subject.encoding must be a label/],
  [{ ...koi8, encoding: 'koi8-q' }, {}, /unknown encoding "koi8-q"; did you mean/],
  [{ ...koi8, fatal: 'no' }, {}, /subject.fatal must be true or false/],
  [{ ...koi8, create: () => ({}) }, {}, /create\(\) must be an object with decode\(\)/],
  [{ ...koi8, isRejection: TypeError.name }, {}, /subject.isRejection must be a function/],
  [{ encoding: 'utf-8', command: 'iconv -f utf-8' }, {}, /subject.command must be an array of a program and its/],
  [{ encoding: 'utf-8', driver: [] }, {}, /subject.driver must be an array/],
  [{ encoding: 'utf-8', driver: ['a'], command: ['a'] }, {}, /has both command and driver/],
  [{ encoding: 'utf-8', driver: ['a'], timeout: 0 }, {}, /subject.timeout must be a whole number/],
  [koi8, null, /options must be an object/],
  [koi8, { numRuns: 5 }, /there is no option 'numRuns'/],
  [koi8, { seed: 0.5 }, /seed must be an integer/],
  [koi8, { runs: 0 }, /runs must be a whole number of at least 1/],
  [koi8, { laws: [] }, /laws must be a list/],
  [koi8, { laws: ['chunks'] }, /each law must be one of 'valid-text', 'chunking'/],
  [koi8, { allow: ['a6d'] }, /must be bytes in hex/],
  [koi8, { reference: 'koi8-r' }, /reference must be a codec/],
])('a wrong argument is refused (%#)', (subject, options, message) => {
  expect(() => checkDecoder(subject, options)).toThrow(message)
})

test.each([-1, 0, 2 ** 40 + 1])('the seed %d runs as many cases as any', (seed) => {
  const casesOf = (each) => checkDecoder(koi8, { seed: each, runs: 10, laws: ['chunking'] }).results[0].cases
  expect(casesOf(seed)).toBeGreaterThan(0.8 * casesOf(1))
})
