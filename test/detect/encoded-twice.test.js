import iconv from 'iconv-lite'
import { expect, test } from 'vitest'
import { EncodedTwice } from '../../src/detect/signs/encoded-twice.js'
import { TEXTS } from './texts.js'

function findIn(text) {
  let found
  new EncodedTwice((garbling) => {
    found = garbling
  }).inspect({ text, number: 1 })
  return found
}

test.each([
  ...['café', 'CAFÉ', 'It’s', '£', '€', '🙂', 'Größe'].map((word) => [word, 'windows-1252']),
  ['Привет', 'iso-8859-1'],
  ['日本語', 'iso-8859-1'],
  ['Привет', 'windows-1251'],
  ['zażółć', 'windows-1250'],
])('%s is found after it was read as %s', (meant, page) => {
  const garbled = iconv.decode(Buffer.from(meant), page)
  expect(findIn(`1,${garbled} x`)).toEqual({ line: 1, page, garbled, meant })
})

test.each([
  ...[
    '“IRMÃ”',
    'AMANHÃ…',
    '«\xa0été\xa0»',
    'à\xa0»',
    'CAFÉ\xa0:',
    'NESCAFÉ®',
    'PÅ”',
    '„Spaß“',
    '»Spaß«',
    'DĹŽKA',
    'PÄŤ',
    '3×½',
    'café…»',
  ],
  Object.values(TEXTS).join(' '),
])('real text is left alone, case %#', (text) => expect(findIn(text)).toBeUndefined())
