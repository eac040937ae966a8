import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import { brotliCompressSync, deflateRawSync, gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { getEncoding, listEncodings } from '../../encodings/registry.js'
import { asciiCompatibleCandidates, ebcdicCandidates } from '../../src/detect/candidates.js'
import { detectEncoding } from '../../src/detect/detect-encoding.js'
import { readLinesSync } from '../../src/index.js'
import { ENCODED } from './encoded.js'
import { TEXTS } from './texts.js'

const NOTHING = { encoding: null, confidence: 0, hasBom: false }
const WIDE = ['UTF-16LE', 'UTF-16BE', 'UTF-32LE', 'UTF-32BE']

const raw = (text) => Buffer.from(text, 'latin1')
const hex = (digits) => Buffer.from(digits.replace(/\s/g, ''), 'hex')
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
const noise = (seed, length) => createHash('shake256', { outputLength: length }).update(String(seed)).digest()

function encode(text, encoding) {
  const bytes = iconv.encode(text, encoding)
  expect(iconv.decode(bytes, encoding, { stripBOM: false })).toBe(text)
  return bytes
}

function expectCertain(bytes, encoding, hasBom = false) {
  expect(detectEncoding(bytes)).toEqual({ encoding, confidence: 1, hasBom })
}

function expectGuess(bytes, encoding) {
  const detection = detectEncoding(bytes)
  expect(detection.encoding).toBe(encoding)
  expect(detection.confidence).toBeGreaterThan(0)
  expect(detection.confidence).toBeLessThan(1)
}

describe('certain evidence', () => {
  test.each(['UTF-8', ...WIDE])('a BOM names %s, whatever follows', (encoding) => {
    expectCertain(encode('\ufeff', encoding), encoding, true)
    expectCertain(join(encode('\ufeffa', encoding), noise(1, 100)), encoding, true)
  })

  test.each(['', 'a', '\n', TEXTS.english, 'Bush hid the facts', '1 +AGE- 2', 'BM is not a bitmap', '%PDF-1.4 is old'])(
    '%j is ASCII',
    (text) => expectCertain(raw(text), 'US-ASCII'),
  )

  test('valid UTF-8 is UTF-8, also against a declaration', () => {
    expectCertain(Buffer.from('é'), 'UTF-8')
    expectCertain(Buffer.from('ok 🙂\n'), 'UTF-8')
    expectCertain(Buffer.from(`<meta charset="koi8-r">${TEXTS.russian}`), 'UTF-8')
  })

  describe.each(WIDE)('%s without a BOM', (encoding) => {
    test.each(Object.keys(TEXTS))('in %s', (language) => expectCertain(encode(TEXTS[language], encoding), encoding))

    test.each(['id\n', '1,2\r\n', 'done 🙂🙂\n', '山田\u3000\u3000\u3000\u3000\u3000\u3000太郎\n'])('%j', (text) => {
      expect(detectEncoding(encode(text, encoding)).encoding).toBe(encoding)
    })

    test('cut at any byte', () => {
      const bytes = encode(`${TEXTS.japanese}🙂🙂`, encoding)
      for (let cut = 1; cut <= 8; cut++) expectCertain(bytes.subarray(0, -cut), encoding)
    })
  })

  test.each(['japanese ISO-2022-JP', 'korean ISO-2022-KR', 'simplified ISO-2022-CN', 'korean ISO-2022-JP-2'])(
    'escapes show %s, also when cut',
    (key) => {
      const bytes = hex(ENCODED[key])
      for (let cut = 0; cut < 8; cut++) expectCertain(bytes.subarray(0, bytes.length - cut), key.split(' ')[1])
    },
  )

  test('terminal escapes are not ISO 2022', () => {
    expectCertain(raw('\x1b[31mfailed\x1b(B\x1b[m\n\x1b]0;title\x07'), 'US-ASCII')
  })

  test('one escape does not outweigh valid UTF-8', () => {
    expectCertain(Buffer.from(`\x1b$B ${TEXTS.french}`), 'UTF-8')
  })
})

describe('guesses', () => {
  const CASES = Object.entries({
    french: 'windows-1252 macintosh IBM850',
    german: 'windows-1252 macintosh IBM850',
    polish: 'windows-1250 ISO-8859-2 IBM852',
    czech: 'windows-1250 ISO-8859-2 IBM852',
    turkish: 'windows-1254 IBM857',
    lithuanian: 'windows-1257',
    vietnamese: 'VISCII',
    russian: 'windows-1251 KOI8-R IBM866 ISO-8859-5 x-mac-cyrillic IBM855',
    ukrainian: 'windows-1251 KOI8-U',
    greek: 'windows-1253 ISO-8859-7 IBM737',
    hebrew: 'windows-1255 IBM862',
    arabic: 'windows-1256 ISO-8859-6',
    thai: 'windows-874',
    japanese: 'Shift_JIS EUC-JP',
    korean: 'EUC-KR',
    simplified: 'GB18030',
    traditional: 'Big5',
  }).flatMap(([language, names]) => names.split(' ').map((name) => [language, name]))

  test.each(CASES)('%s in %s', (language, name) => {
    expectGuess(encode(TEXTS[language], name.replace('x-mac-', 'mac')), name)
  })

  test('Mac Cyrillic with the letters that Apple added for Ukrainian', () => {
    expectGuess(encode(`${TEXTS.ukrainian} Ґанок і ґрунт.`, 'macukraine'), 'x-mac-ukrainian')
  })

  test.each(Object.keys(ENCODED).filter((key) => !key.includes('2022')))('%s', (key) => {
    expectGuess(hex(ENCODED[key]), getEncoding(key.split(' ')[1]).name)
  })

  test.each([
    'id,price\n1,5 €\n',
    'id,name\n1,José\n2,Müller\n3,Zoë\n',
    'name;city\r\nFrançois;Besançon\r\nSøren;Århus\r\nIñaki;A Coruña\r\n',
    'NAME\nMÜLLER\nGARCÍA\n',
    'café',
    't=25°C\n',
    'It’s “fine” – mostly…\n',
    'total £3.50\n',
    '© 2020 Acme™\n',
    'il valore è 0\n',
  ])('the short Western file %j', (text) => expectGuess(encode(text, 'windows-1252'), 'windows-1252'))

  test.each([
    ['id,name\n1,Иван\n', 'windows-1251'],
    ['id,name\n1,山田\n', 'Shift_JIS'],
    ['id,name\n1,ﾔﾏﾀﾞ ﾀﾛｳ\n2,ｽｽﾞｷ ｲﾁﾛｳ\n', 'Shift_JIS'],
    ['id,city\n1,北京\n2,上海\n', 'GB18030'],
    ['id,name\n1,김민수\n', 'EUC-KR'],
    ['id,name\n1,Łukasz Wałęsa\n', 'windows-1250'],
  ])('the short file %j is not taken for Western', (text, name) => expectGuess(encode(text, name), name))

  test('a euro sign tells ISO-8859-15 from windows-1252', () => {
    expectGuess(encode(`${TEXTS.french}Prix : 12 €\n`, 'iso-8859-15'), 'ISO-8859-15')
  })

  test('a declaration settles a close call, but does not outweigh the text', () => {
    expectGuess(encode('<meta charset="windows-1257"><p>Rīga</p>\n', 'windows-1257'), 'windows-1257')
    expectGuess(encode(`<meta charset="iso-8859-1">\n${TEXTS.russian}`, 'windows-1251'), 'windows-1251')
  })

  test('more text gives more confidence', () => {
    const confidenceOf = (text) => detectEncoding(encode(text, 'windows-1251')).confidence
    expect(confidenceOf('да\n')).toBeLessThan(confidenceOf(TEXTS.russian))
  })

  test.each(['UTF-16LE', 'UTF-16BE'])('CJK text in %s without a single NUL', (encoding) => {
    for (const text of [TEXTS.japanese, TEXTS.simplified, TEXTS.traditional]) {
      const bytes = encode(text.replaceAll('\n', ''), encoding)
      expect(bytes).not.toContain(0)
      expectGuess(bytes, encoding)
    }
  })

  test('padding with spaces is not UTF-16', () => {
    expectGuess(encode(`${' '.repeat(60)}итого\n`, 'windows-1251'), 'windows-1251')
    expectGuess(encode(`${' '.repeat(61)}сумма\n\0x\n`, 'windows-1251'), 'windows-1251')
  })

  test('EBCDIC records need no line ends', () => {
    // "SMITH     JOHN      00042" and "JONES     MARY      00107"
    const records =
      'e2d4c9e3c84040404040d1d6c8d5404040404040f0f0f0f4f2 d1d6d5c5e24040404040d4c1d9e8404040404040f0f0f1f0f7'
    expectGuess(hex(records), 'IBM037')
  })

  test('the brackets tell IBM1047 from IBM037', () => {
    // "x = a[i] + b[j];" and NEL
    expectGuess(hex('a7407e4081ad89bd404e4082ad91bd5e15'), 'IBM1047')
    expectGuess(hex('a7407e4081ba89bb404e4082ba91bb5e15'), 'IBM037')
  })

  test.each(['(format t "~{~a~^, ~}" items)\n', 'echo ~{name} ~{path}\n', 'a ~{item~} b\n'])('%j is not HZ', (text) => {
    expectCertain(raw(text), 'US-ASCII')
  })

  test('every candidate has its canonical name', () => {
    const names = [...asciiCompatibleCandidates(), ...ebcdicCandidates()].map(({ name }) => name)
    expect(listEncodings()).toEqual(expect.arrayContaining(names))
  })
})

describe('cut and damaged samples', () => {
  test.each([
    ['japanese', 'UTF-8'],
    ['japanese', 'Shift_JIS'],
    ['japanese', 'EUC-JP'],
    ['simplified', 'GB18030'],
    ['traditional', 'Big5'],
    ['korean', 'EUC-KR'],
  ])('%s in %s may be cut inside a character', (language, name) => {
    const bytes = encode(TEXTS[language], name)
    for (let end = 24; end < 36; end++) expect(detectEncoding(bytes.subarray(0, end)).encoding).toBe(name)
  })

  test('a sample may be cut inside its only UTF-8 character', () => {
    expectGuess(raw('caf\xc3'), 'UTF-8')
    expectGuess(raw('price: \xe2\x82'), 'UTF-8')
  })

  test.each(['french', 'polish', 'russian', 'thai', 'japanese'])('%s UTF-8 with a stray byte is UTF-8', (language) => {
    for (const stray of [0x80, 0x92, 0xa0, 0xe9, 0xff]) {
      expectGuess(join(TEXTS[language], [stray], 'x\n'), 'UTF-8')
      expectGuess(join([stray], 'x\n', TEXTS[language]), 'UTF-8')
    }
  })

  test.each(['café', 'Müller', '5 €', 'it’s', 'да', '日本', '🙂'])('%j is enough to outweigh a stray byte', (word) => {
    for (const stray of [0x80, 0x92, 0xa0, 0xe9, 0xff]) expectGuess(join(`${word}\nab`, [stray], 'cd\n'), 'UTF-8')
  })

  test('a file that mixes UTF-8 and windows-1252 is UTF-8, so that the reader reports it', () => {
    expectGuess(join(TEXTS.german, encode(TEXTS.french, 'windows-1252')), 'UTF-8')
  })

  test('one chance UTF-8 sequence does not make a code page UTF-8', () => {
    expectGuess(encode(`${TEXTS.german}Er sagte: „Viel Spaß“.\n`, 'windows-1252'), 'windows-1252')
  })

  test('UTF-16 with a lone surrogate is still UTF-16', () => {
    const bytes = encode(TEXTS.english, 'utf-16le')
    expectGuess(join(bytes, [0x00, 0xd8], bytes), 'UTF-16LE')
  })

  test('ISO-2022-JP with a stray byte is still ISO-2022-JP', () => {
    expectGuess(join(hex(ENCODED['japanese ISO-2022-JP']), [0xe9, 0x0a]), 'ISO-2022-JP')
  })

  test('damaged Shift_JIS is not passed off as a code page that accepts every byte', () => {
    expectGuess(join(encode(TEXTS.japanese, 'shift_jis'), [0x82, 0x0a]), 'Shift_JIS')
  })

  test('a legacy encoding that is named has at most one bad sequence in a short sample', () => {
    let named = 0
    for (let seed = 0; seed < 48; seed++) {
      const bytes = join(
        'name ',
        noise(seed, 1 + (seed % 12)).map((byte) => byte | 0x80),
        ' end\n',
      )
      const { encoding } = detectEncoding(bytes)
      if (encoding === null || encoding.startsWith('UTF-')) continue
      const reader = readLinesSync(bytes, { encoding, onInvalid: 'replace', onWarning() {} })
      expect([[...reader].length, reader.invalidCount < 2]).toEqual([1, true])
      named++
    }
    expect(named).toBeGreaterThan(24)
  })
})

describe('binary data', () => {
  const prose = Object.values(TEXTS).join('')

  test.each(
    Object.entries({
      gzip: gzipSync(prose),
      'empty gzip': gzipSync(''),
      'gzip that stores its text': gzipSync(prose, { level: 0 }),
      deflate: deflateRawSync(prose),
      brotli: brotliCompressSync(prose),
      'zip that stores its text': join(hex('504b0304 0a00 0000 0000'), prose),
      tar: join('a.txt'.padEnd(257, '\0'), 'ustar\x0000'.padEnd(255, '\0'), prose),
      PNG: hex('89504e470d0a1a0a 0000000d 49484452 00000001 00000001 0806000000 1f15c489'),
      PDF: raw('%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n<< /Type /Catalog >>\nendobj\n'),
      'an executable': readFileSync(process.execPath).subarray(0, 20_000),
      zeros: Buffer.alloc(4096),
      'erased flash': Buffer.alloc(4096, 0xff),
      '32-bit counters': Buffer.from(Uint32Array.from({ length: 500 }, (_, i) => i).buffer),
      '16-bit samples': Buffer.from(Int16Array.from({ length: 2000 }, (_, i) => 3000 * Math.sin(i / 7)).buffer),
      doubles: Buffer.from(Float64Array.from({ length: 500 }, (_, i) => i / 7).buffer),
    }),
  )('%s gives null', (_, bytes) => expect(detectEncoding(bytes)).toEqual(NOTHING))

  test.each([128, 1000, 20_000])('%i random bytes give null', (length) => {
    for (let seed = 0; seed < 6; seed++) expect(detectEncoding(noise(seed, length))).toEqual(NOTHING)
  })

  test.each(
    Object.entries({
      'a stray NUL': 'started\nstop\0ped\n',
      'a hole of NULs': `started\n${'\0'.repeat(3000)}restarted\n`,
      'NUL terminators': './a\0./src\0./src/b.c\0',
      colours: '\x1b[1;32mok\x1b[0m\n\x1b[31mno\x1b[0m\n',
      'SOH separators': '8=FIX.4.2\x019=65\x0135=A\x0149=A\x0156=B\x01\n',
      overstrike: 'N\bNA\bAM\bME\bE\n\f\x1a',
    }),
  )('%s leaves a file text', (_, text) => {
    expectCertain(raw(text), 'US-ASCII')
    expectCertain(Buffer.from(text + TEXTS.french), 'UTF-8')
    expectGuess(encode(text + TEXTS.french, 'windows-1252'), 'windows-1252')
    expectGuess(encode(text + TEXTS.japanese, 'shift_jis'), 'Shift_JIS')
  })
})

describe('long inputs', () => {
  const ascii = raw(TEXTS.english.repeat(12_000))

  test('evidence counts after a megabyte of ASCII', () => {
    expectCertain(ascii, 'US-ASCII')
    expectCertain(join(ascii, TEXTS.russian), 'UTF-8')
    expectCertain(join(ascii, hex(ENCODED['japanese ISO-2022-JP'])), 'ISO-2022-JP')
    expectGuess(join(ascii, encode(TEXTS.russian, 'koi8-r'), ascii), 'KOI8-R')
    expectGuess(join(ascii, hex(ENCODED['simplified HZ'])), getEncoding('hz').name)
  })

  test('evidence counts however far apart it lies', () => {
    expectGuess(join([0xe9], ascii, TEXTS.french), 'UTF-8')
  })

  test('no character or escape is torn, wherever it lies', () => {
    for (let length = 128 * 1024 - 4; length <= 128 * 1024; length++) {
      const before = ascii.subarray(0, length)
      expectCertain(join(before, '🙂', before, '🙂'), 'UTF-8')
      expectCertain(join(before, hex(ENCODED['korean ISO-2022-KR'])), 'ISO-2022-KR')
      expectGuess(join(before, encode('表示', 'shift_jis'), before, encode('ソース', 'shift_jis')), 'Shift_JIS')
    }
  })

  test('only the first 64 KiB of evidence are judged', () => {
    expectCertain(join(TEXTS.russian.repeat(1000), noise(1, 100_000)), 'UTF-8')
  })

  test('one long line without spaces is judged too', () => {
    expectGuess(encode(TEXTS.simplified.replaceAll('\n', '').repeat(3000), 'gbk'), 'GB18030')
  })
})

describe('the argument', () => {
  test.each([['text'], [undefined], [null], [[0x61]], [new ArrayBuffer(1)], [new Uint16Array(1)]])(
    '%o is refused',
    (value) => {
      expect(() => detectEncoding(value)).toThrow(TypeError)
      expect(() => detectEncoding(value)).toThrow(/^bytes must be a Uint8Array or Buffer of undecoded bytes, not /)
    },
  )

  test('may be a view, which is left unchanged', () => {
    const text = encode(TEXTS.russian, 'koi8-r')
    const view = new Uint8Array(join(noise(1, 99), text, noise(2, 99))).subarray(99, -99)
    expectGuess(view, 'KOI8-R')
    expect(Buffer.from(view)).toEqual(text)
  })

  test('may come from another realm', () => {
    expectGuess(runInNewContext('new Uint8Array([0x35, 0x20, 0x80, 0x0a])'), 'windows-1252')
  })
})

test('a few foreign names do not make French Vietnamese', () => {
  const names = 'Kriyòl Kreyòl Mayòl Võro'
  expect(detectEncoding(raw(`La planète a été étudiée à l'été, près de la forêt. ${names}`)).encoding).toBe(
    'windows-1252',
  )
})
