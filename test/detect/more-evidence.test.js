import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { decode, detectEncoding } from '../../src/index.js'
import { seeded } from '../support/seeded.js'
import { TEXTS } from './texts.js'

const CASES = Object.entries({
  french: 'cp1252 macintosh',
  german: 'cp1252 cp850',
  polish: 'cp1250 iso-8859-2',
  turkish: 'cp1254',
  russian: 'cp1251 koi8-r cp866',
  greek: 'cp1253',
  hebrew: 'cp1255',
  arabic: 'cp1256',
  thai: 'cp874',
  japanese: 'sjis euc-jp',
  korean: 'euc-kr',
  simplified: 'gbk',
  traditional: 'big5',
}).flatMap(([language, labels]) => labels.split(' ').map((label) => [language, label]))

function judge(text, label) {
  const bytes = iconv.encode(text, label)
  const { encoding, confidence } = detectEncoding(bytes)
  return {
    isRight: encoding !== null && decode(bytes, { encoding, onInvalid: 'replace', onWarning() {} }) === text,
    confidence,
  }
}

test('a few words that are plainly in one encoding stay so, however often and in whatever order they come', () => {
  const picks = (most) => fc.array(fc.nat(), { minLength: 2, maxLength: most })
  const rows = fc.array(picks(4), { minLength: 30, maxLength: 200, size: 'max' })
  const glue = fc.constantFrom('', ' ', ';', '|', '_', '/')
  const property = fc.property(
    fc.constantFrom(...CASES),
    picks(8),
    rows,
    glue,
    ([language, label], chosen, table, between) => {
      const isUnspaced = /thai|japanese|simplified|traditional/.test(language)
      const all = TEXTS[language].match(isUnspaced ? /\p{L}[\p{L}\p{M}]{2}\p{M}*/gu : /\p{L}*[^\P{L}a-zA-Z]\p{L}*/gu)
      const words = chosen.map((pick) => all[pick % all.length])
      const once = judge(`${words.join('\n')}\n`, label)
      fc.pre(once.isRight && once.confidence >= 0.99)
      const row = (some, index) =>
        `${index},${some.map((pick) => words[pick % words.length]).join(between || (isUnspaced ? '' : ' '))}\n`
      expect(judge(`${words.join('\n')}\n${table.map(row).join('')}`, label).isRight).toBe(true)
    },
  )
  fc.assert(property, seeded(60))
})

test('one phrase of Shift_JIS, again and again', () => {
  const text = Array.from({ length: 5000 }, (_, index) => `${index} ${'表ポ上不あ'.repeat(index % 9)}\n`).join('')
  expect(judge(text, 'sjis').isRight).toBe(true)
})
