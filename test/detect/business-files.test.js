// Exports and logs: capitals, signs, codes, repeats and a little damage.
import iconv from 'iconv-lite'
import { describe, expect, test } from 'vitest'
import { detectEncoding, encode } from '../../src/index.js'
import { hex } from '../support/chunks.js'
import { readWarned } from '../support/warned.js'
import { TEXTS } from './texts.js'

const auto = { encoding: 'auto' }
const rows = (count, row) => Array.from({ length: count }, (_, index) => `${row(index)}\n`).join('')

function expectRead(text, label, bytes = iconv.encode(`${text.trimEnd()}\n`, label)) {
  expect(readWarned(bytes, auto)).toMatchObject({ lines: text.trimEnd().split('\n'), codes: [] })
}

describe('capitals', () => {
  test.each([
    ['ДОСТУП ЗАПРЕЩЕН', 'cp1251'],
    ['ДОСТУП ЗАПРЕЩЕН', 'koi8-r'],
    ['ДОСТУП ЗАПРЕЩЕН', 'cp866'],
    ['доступ запрещен', 'koi8-r'],
    ['ΣΥΝΟΛΟ;120,00\nΦΠΑ;28,80', 'cp1253'],
    ['ΑΠΟΔΕΙΞΗ ΛΙΑΝΙΚΗΣ ΠΩΛΗΣΗΣ', 'cp737'],
    ['RYCHNOV NAD KNĚŽNOU', 'cp1250'],
    ['ALIŞ FİYATI;KDV HARİÇ', 'cp1254'],
    ['GROßE STRAßE 12;MÜNCHEN', 'cp1252'],
  ])('%j in %s', expectRead)

  test.each(
    Object.entries({ greek: 'cp1253', russian: 'cp1251', ukrainian: 'koi8-u', polish: 'cp1250', turkish: 'cp1254' }),
  )('%s in %s, however long', (language, label) => {
    const text = TEXTS[language].toLocaleUpperCase({ greek: 'el', turkish: 'tr' }[language])
    for (const times of [1, 100]) expectRead(text.repeat(times), label)
  })
})

describe('signs', () => {
  const TABLES = [
    [(n) => `Item,£${n}.50`, 'cp1252'],
    [(n) => `Item,£${n}.50`, 'cp437'],
    [(n) => `Total;${n},00 €`, 'cp1252'],
    [(n) => (n % 2 ? `${n}§Jones§Leeds` : `${n}§Smith§London`), 'cp1252'],
    [(n) => (n % 2 ? `${n}¬Jones¬Leeds` : `${n}¬Smith¬London`), 'cp1252'],
    [(n) => (n % 2 ? `${n}¤Jones¤Leeds` : `${n}¤Smith¤London`), 'cp1252'],
    [(n) => `þ${n}þ¶þSmithþ¶þLondonþ`, 'cp1252'],
    [(n) => `${n}¬2¬3`, 'cp1252'],
    [(n) => `51°${n}'N,0°07'W`, 'cp1252'],
    [(n) => `gum,${25 + n}¢`, 'cp1252'],
    [(n) => `The\u00a0delivery\u00a0of order\u00a0${n} is\u00a0late`, 'cp1252'],
    [(n) => `┌────┬────┐\n│ id │ ${n} │`, 'cp437'],
    [(n) => `╔══════╗\n║ ${n} ok ║\n╚══════╝`, 'cp437'],
  ].map(([row, label]) => [row(1), label, row])

  test.each(TABLES)('%j in %s is right with any number of rows', (_, label, row) => {
    for (const count of [2, 7, 10, 100, 3000]) expectRead(rows(count, row), label)
  })

  test('a box is named after the code page of English', () => {
    expect(detectEncoding(iconv.encode('┌────┬────┐\n│ id │ ok │\n', 'cp866')).encoding).toBe('IBM437')
  })

  test('a letter that another code page has as a sign stays a letter', () => {
    expectRead('było\nmały\nstół\nszkoła\nbiały', 'cp1250')
    expectRead('rullebjælke\nrullebjælken\nrullebjælkerne\nrullebjælkevindue', 'cp1252')
    expectRead('Straße\ngroß\nheißen\nFüße', 'macintosh')
  })
})

describe('the words in ASCII tell the language', () => {
  test.each([
    ['Il prezzo della camera non è compreso nella tariffa', 'cp1252'],
    ['Ta datoteka je prevelika, zato je ni mogoče poslati', 'cp1250'],
    ['Bu dosya burada yok, tekrar denemek ister misiniz? Hayır', 'cp1254'],
    ["Mae'r dŵr yn oer ac mae'r tŷ yn wag", 'iso-8859-14'],
    ['Il-kont ġie mħallas u ż-żmien għadda', 'iso-8859-3'],
    ['Emañ an ti-mañ e-kichen ar stêr, ha bremañ eo serret an nor diwezhañ', 'cp1252'],
  ])('%j in %s', expectRead)
})

describe('damage is weighed against all the text', () => {
  const firms = ['ヤマダ商事', '鈴木工業', 'サトウ電機', '高橋物産', 'イトウ運輸', '渡辺建設', '中村食品']
  const varied = (n) => `${n},振込,${firms[n % 7]}${firms[n % 5].slice(-2)},${(n * 37) % 1000}`

  test.each(['Shift_JIS', 'EUC-JP'])('%s with two cut characters after one row again and again', (name) => {
    for (const count of [20, 200, 5000]) {
      const good = iconv.encode('振込 ヤマダ商事\n'.repeat(count), name)
      const cut = name === 'Shift_JIS' ? '83 0a 95 0a' : 'a5 0a bf 0a'
      expect(detectEncoding(Buffer.concat([good, hex(cut)])).encoding).toBe(name)
    }
  })

  test.each([333, 20, 3])('Shift_JIS with one row of %i cut inside a character', (period) => {
    const lines = rows(2000, (n) => `${varied(n)},${firms[n % 6]}`).match(/.+/g)
    const cut = (line, n) => [iconv.encode(line, 'sjis').subarray(0, n % period === 1 ? -1 : undefined), hex('0a')]
    expect(detectEncoding(Buffer.concat(lines.flatMap(cut))).encoding).toBe('Shift_JIS')
  })

  test.each([
    ['simplified', 'GB18030'],
    ['traditional', 'Big5'],
    ['korean', 'EUC-KR'],
  ])('%s in %s, with fields cut at a fixed width', (language, name) => {
    const text = TEXTS[language].replace(/[\s.。]/g, '')
    const field = (n) => [iconv.encode(text.slice(n % 15), name).subarray(0, 20 + (n % 4 ? 0 : 1)), hex('2c 31 0a')]
    expect(detectEncoding(Buffer.concat(Array.from({ length: 60 }, (_, n) => field(n)).flat())).encoding).toBe(name)
  })
})

describe('EBCDIC is told by its signs', () => {
  test.each([
    ['SMITH|JOHN|00042\nJONES|MARY|00107', 'ibm037'],
    ['SMITH|JOHN|00042\nJONES|MARY|00107', 'ibm500'],
    ['Job failed! See step [COPY] and try again!', 'ibm037'],
    ['Job failed! See step [COPY] and try again!', 'ibm500'],
    ['Job failed! See step [COPY] and try again!', 'ibm1047'],
    ['MÜLLER;KÖLN;BÄCKEREI', 'ibm273'],
  ])('%j in %s', (text, label) => expectRead(text, label, encode(`${text}\n`, label)))
})

describe('EBCDIC records need no spaces', () => {
  const NAMES = 'e2d4c9e3c8 d1d6d5c5e2 c2d9d6e6d5'.split(' ')

  test.each([
    [{ recordLength: 5 }, NAMES.join('')],
    [{ recordFormat: 'V' }, NAMES.map((name) => `00090000${name}`).join('')],
  ])('with %j', (layout, bytes) => {
    expect(readWarned(hex(bytes), { ...auto, ...layout }).lines).toEqual(['SMITH', 'JONES', 'BROWN'])
  })
})

describe('forms of UTF-8', () => {
  test('an emoji as a pair of surrogates is CESU-8, also after other lines', () => {
    expect(detectEncoding(hex('61 eda0bd edb880 0a'))).toMatchObject({ encoding: 'CESU-8', confidence: 1 })
    expectRead('é\na😀', 'cesu-8', hex('c3a9 0a 61 eda0bd edb880 0a'))
  })

  test('the form may change at any line, also after damage, but not inside one', () => {
    const bytes = hex('c3a9 0a ff 0a eda0bd edb880 0a f09f9881 0a f09f9881 eda0bd edb880 0a')
    const { lines } = readWarned(bytes, { ...auto, onInvalid: 'replace' })
    expect(lines).toEqual(['é', '\ufffd', '😀', '😁', `😁${'\ufffd'.repeat(6)}`])
  })

  test('one pair among whole emoji is damage', () => {
    expect(detectEncoding(hex('f09f9880 f09f9881 20 eda0bd edb880 0a')).encoding).toBe('UTF-8')
  })

  test.each([[['gbk']], [undefined]])('GBK that is valid UTF-8 by chance, with the candidates %j', (candidates) => {
    const { lines, codes } = readWarned(iconv.encode('// 目录\n', 'gbk'), { ...auto, candidates })
    expect(lines[0] === '// 目录' || codes.includes('WARN_UNSURE')).toBe(true)
  })

  test.each(['é', 'да', '5 €', 'Łódź', '目录'])('%j stays UTF-8 beside a candidate', (text) => {
    expect(readWarned(Buffer.from(`${text}\n`), { ...auto, candidates: ['gbk'] })).toMatchObject({
      lines: [text],
      codes: [],
    })
  })
})
