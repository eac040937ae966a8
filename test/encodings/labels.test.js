import { readFileSync } from 'node:fs'
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import {
  followsBom,
  getEncoding,
  listEncodings,
  listLabels,
  smallerSetOf,
  writesBom,
} from '../../encodings/registry.js'
// The package does not export its list of the standard's labels.
import whatwgLabels from '../../node_modules/@exodus/bytes/fallback/encoding.labels.js'
import { ALL, EBCDIC } from './repertoires.js'
import { MULTI_BYTE, nameOf, SINGLE_BYTE, UNICODE } from './sequences.js'

/** The labels that mean what they say here, where the web takes them for a larger encoding. */
const NARROWER = {
  'windows-1252': ['US-ASCII', 'ISO-8859-1'],
  'windows-1254': ['ISO-8859-9'],
  'windows-874': ['ISO-8859-11', 'TIS-620'],
  'koi8-u': ['KOI8-RU'],
  'x-mac-cyrillic': ['x-mac-ukrainian'],
}

test.each(Object.keys(whatwgLabels).filter((name) => name !== 'replacement'))(
  "WHATWG's labels of %s resolve",
  (name) => {
    const names = new Set([name, ...whatwgLabels[name]].map((label) => getEncoding(label).name))
    expect(names).toEqual(new Set([getEncoding(name).name, ...(NARROWER[name] ?? [])]))
  },
)

describe("iconv-lite's labels", () => {
  iconv.getCodec('ascii')
  const labels = Object.keys(iconv.encodings).filter((label) => !label.startsWith('_'))

  test('resolve, but for the two that are no text encoding', () => {
    expect(labels.filter((label) => nameOf(label) === undefined)).toEqual(['base64', 'hex'])
  })

  test('read what iconv-lite writes under them', () => {
    // glibc's UCS-4 is big-endian, and iconv-lite's little-endian with a BOM.
    const misread = labels.filter((label) => {
      if (nameOf(label) === undefined || label === 'ucs4') return false
      const text = [...'Aéя中あ한'].filter((char) => iconv.decode(iconv.encode(char, label), label) === char).join('')
      return getEncoding(label).decode(iconv.encode(text, label, { addBOM: false }), 0, true).text !== text
    })
    expect(misread).toEqual([])
  })
})

test('each name and each label leads to its own encoding, so none is claimed twice', () => {
  for (const name of listEncodings()) {
    expect([name, ...listLabels(name)].filter((label) => nameOf(label) !== name)).toEqual([])
  }
  expect(new Set(listEncodings()).size).toBe(listEncodings().length)
})

test.each([
  ['UTF8', 'UTF-8'],
  [' utf_8\n', 'UTF-8'],
  ['SHIFT-jis', 'Shift_JIS'],
  ['ISO_8859-1:1987', 'ISO-8859-1'],
  ['iso8859 11', 'ISO-8859-11'],
  ['iso\u20118859\u201115', 'ISO-8859-15'],
  ['CP1252//', 'windows-1252'],
])('case and punctuation are ignored: %j is %s', (label, name) => {
  expect(getEncoding(label)).toBe(getEncoding(name))
  expect(getEncoding(label).name).toBe(name)
})

test('utf-16 and utf-32 leave the byte order to a BOM, and are little-endian without one', () => {
  expect(['UTF-16', 'utf32', 'utf-16le', 'utf-32be', 'utf-8'].map(followsBom)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ])
  expect(['UTF-16', 'utf32'].map(nameOf)).toEqual(['UTF-16LE', 'UTF-32LE'])
})

test.each(['base64', 'hex', 'replacement', '', '-', 'constructor', '__proto__', 'utf-8é', 'iso-8859-1５', 'koi8-rя'])(
  '%j is no label',
  (label) => {
    expect(() => getEncoding(label)).toThrow(expect.objectContaining({ code: 'ERR_ENCODING_NOT_SUPPORTED' }))
  },
)

test.each([
  ['uft-8', 'UTF-8'],
  ['shift-jiss', 'Shift_JIS'],
  ['widnows-1251', 'windows-1251'],
  ['latinn1', 'latin1'],
])('the unknown label %s suggests %s', (label, nearest) => {
  expect(() => getEncoding(label)).toThrow(`unknown encoding "${label}"; did you mean "${nearest}"?`)
})

test.each(['cp65002', 'cp501', 'windows-1259', 'iso-8859-12', 'utf-9', 'ibm1200', 'ibm932', '1', 'klingon'])(
  '%s gets no suggestion, since nothing with its digits is near',
  (label) => {
    expect(() => getEncoding(label)).toThrow(`"${label}"; \`fgetwln encodings\` and listEncodings() list them all`)
  },
)

test('an enormous label makes a short message', () => {
  expect(() => getEncoding('x'.repeat(1e6))).toThrow(/^unknown encoding "x{64}"; .{1,80}$/)
})

test.each([undefined, null, 1252])('%s is refused as no string', (label) => {
  expect(() => getEncoding(label)).toThrow(expect.objectContaining({ code: 'ERR_INVALID_ARG_TYPE' }))
})

/** Each platform's labels, as `label=name`, from its own list of what they stand for. */
const PLATFORMS = {
  Windows: `37=IBM037 708=ISO-8859-6 1200=UTF-16LE 1201=UTF-16BE 10000=macintosh 10010=x-mac-romanian
    10017=x-mac-ukrainian 10021=x-mac-thai 10082=x-mac-croatian 12000=UTF-32LE 12001=UTF-32BE 20127=US-ASCII
    20273=IBM273 20290=IBM290 20420=IBM420 20838=IBM838 20871=IBM871 20932=EUC-JP 21025=IBM1025 28605=ISO-8859-15
    38598=ISO-8859-8 50220=ISO-2022-JP 50221=ISO-2022-JP 50225=ISO-2022-KR 50930=IBM930 51932=EUC-JP 51936=GBK
    51949=EUC-KR 52936=HZ-GB-2312 54936=GB18030 65000=UTF-7 65001=UTF-8`,
  '.NET': 'DOS-720=IBM720 DOS-862=IBM862 IBM00858=IBM858 IBM01047=IBM1047 IBM-Thai=IBM838 x-cp20936=GBK',
  Java: 'x-IBM930=IBM930 MS874=windows-874 x-windows-949=EUC-KR x-mswin-936=GBK shift_jis:2004=Shift_JIS-2004',
  Python: 'utf-8-sig=UTF-8 mac_latin2=x-mac-ce euc_jisx0213=EUC-JIS-2004 iso2022_jp_3=ISO-2022-JP-3 latin=ISO-8859-1',
  MySQL: 'utf8mb4=UTF-8 utf8mb3=UTF-8 eucjpms=eucJP-ms macce=x-mac-ce hp8=hp-roman8 koi8u=KOI8-U latin7=ISO-8859-13',
  PostgreSQL: `WIN866=IBM866 WIN874=windows-874 WIN=windows-1251 ALT=IBM866 WIN932=Shift_JIS Windows950=Big5
    SHIFT_JIS_2004=Shift_JIS-2004 EUC_JIS_2004=EUC-JIS-2004 SQL_ASCII=US-ASCII`,
  Oracle: `AL32UTF8=UTF-8 AL16UTF16=UTF-16BE WE8MSWIN1252=windows-1252 WE8ISO8859P15=ISO-8859-15 JA16SJIS=Shift_JIS
    ZHS16GBK=GBK KO16MSWIN949=EUC-KR WE8EBCDIC37=IBM037 RU8PC866=IBM866 US7ASCII=US-ASCII`,
}

test.each(Object.keys(PLATFORMS))('the labels of %s resolve', (platform) => {
  for (const [label, name] of PLATFORMS[platform].split(/\s+/).map((pair) => pair.split('='))) {
    const spellings = platform === 'Windows' ? ['', 'cp', 'CP0', 'windows-', 'x-cp', 'MS'] : ['']
    for (const prefix of spellings) expect(nameOf(prefix + label), prefix + label).toBe(name)
  }
})

test('a label says whether to write a BOM', () => {
  expect(['utf-8-sig', 'UTF_8_SIG', 'x-UTF-16LE-BOM', 'X-UTF-32BE-BOM'].filter(writesBom)).toHaveLength(4)
  expect(['utf-8', 'cp65001', 'utf-16le', 'shift_jis', 'auto'].filter(writesBom)).toEqual([])
})

test.each([
  ['GB 2312', 'gb2312 EUC_CN 20936', 'gbk cp936 gb18030'],
  ['KS X 1001', 'euc-kr cp51949', 'uhc cp949'],
  ['JIS X 0208', 'Shift_JIS sjis', 'cp932 windows-31j'],
  ['Big5', 'big5', 'big5-hkscs cp950'],
])('some labels name just %s', (set, smaller, larger) => {
  expect(new Set(smaller.split(' ').map(smallerSetOf))).toEqual(new Set([set]))
  expect(new Set(larger.split(' ').map(smallerSetOf))).toEqual(new Set([undefined]))
})

test('the families of these tests are all the encodings', () => {
  expect(new Set(listEncodings())).toEqual(new Set([...UNICODE, ...SINGLE_BYTE, ...MULTI_BYTE, ...ALL]))
})

test('docs/encodings.md names every encoding', () => {
  const page = readFileSync(new URL('../../docs/encodings.md', import.meta.url), 'utf8')
  expect(listEncodings().filter((name) => !page.includes(`\`${name}\``))).toEqual([])
})

test('NEL ends a line in EBCDIC, and nowhere else', () => {
  expect(listEncodings().filter((name) => getEncoding(name).nelEndsLine)).toEqual(EBCDIC)
})

test.each([
  ['csiso2022kr', 'ISO-2022-KR'],
  ['iso-2022-cn', 'ISO-2022-CN'],
  ['iso-2022-cn-ext', 'ISO-2022-CN-EXT'],
  ['hz-gb-2312', 'HZ-GB-2312'],
])('%s, which WHATWG maps to "replacement", is %s', (label, name) => {
  expect(nameOf(label)).toBe(name)
})

test('every label of version 0.1.0 keeps its meaning, and every name its place in the order', () => {
  const released = readFileSync(new URL('released-labels.txt', import.meta.url), 'utf8')
    .trim()
    .split(/\r?\n/)
  const rows = released.map((line) => line.split(' '))
  expect(rows.flatMap((labels) => labels.filter((label) => nameOf(label) !== labels[0]))).toEqual([])
  const names = rows.map(([name]) => name)
  expect(listEncodings().filter((name) => names.includes(name))).toEqual(names)
})
