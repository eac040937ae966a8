import { once } from '../../encodings/shared/once.js'
import { LANGUAGES, RARITIES } from './model/languages.js'

/** An encoding that a guess may name. */
export interface Candidate {
  readonly name: string
  /** For each language, the cost in bits of a file being in that language and in this encoding. */
  readonly rarities: Float32Array
}

/** Some languages, and the encodings that they are written in, by how many bits rarer each is than the usual one. */
type Usage = readonly (readonly [languages: string, encodings: Readonly<Record<number, string>>])[]

const WESTERN = 'many en de fr es pt it nl sv da no fi ca gl eu af sq is fo ga gd cy br et'
const CENTRAL = 'pl cs sk sl hr hu ro sq'
const BALTIC = 'et lt lv'
const CYRILLIC = 'ru uk be bg sr mk'

const ASCII_COMPATIBLE: Usage = [
  [WESTERN, { 0: 'windows-1252', 2: 'ISO-8859-1', 4: 'ISO-8859-15', 5: 'IBM850', 6: 'IBM437', 7: 'macintosh' }],
  [WESTERN, { 9: 'IBM858', 12: 'hp-roman8' }],
  ['en', { 4: 'IBM437' }],
  ['pt', { 7: 'IBM860' }],
  ['fr', { 9: 'IBM863' }],
  ['da no', { 6: 'IBM865' }],
  ['is fo', { 4: 'IBM861 x-mac-icelandic' }],
  ['is fo da no sv fi', { 9: 'ISO-8859-10' }],
  ['se', { 0: 'ISO-8859-10', 2: 'ISO-8859-4' }],
  ['cy ga gd br', { 2: 'ISO-8859-14' }],
  [CENTRAL, { 0: 'windows-1250', 1: 'ISO-8859-2', 4: 'IBM852', 6: 'x-mac-ce', 8: 'ISO-8859-16' }],
  ['many de', { 4: 'windows-1250', 5: 'ISO-8859-2' }],
  [BALTIC, { 0: 'windows-1257', 2: 'ISO-8859-13', 3: 'ISO-8859-4 IBM775', 6: 'x-mac-ce ISO-8859-10' }],
  ['tr', { 0: 'windows-1254', 2: 'ISO-8859-9', 4: 'IBM857', 7: 'ISO-8859-3 x-mac-turkish' }],
  ['mt eo', { 0: 'ISO-8859-3' }],
  ['vi', { 1: 'windows-1258', 2: 'VISCII' }],
  [CYRILLIC, { 0: 'windows-1251', 5: 'ISO-8859-5', 6: 'x-mac-cyrillic', 7: 'IBM855' }],
  ['ru bg be', { 3: 'KOI8-R IBM866' }],
  ['uk', { 2: 'KOI8-U', 5: 'IBM1125 IBM866' }],
  ['uk ru', { 7: 'x-mac-ukrainian' }],
  ['kk', { 0: 'KZ-1048', 1: 'PTCP154' }],
  ['tg', { 1: 'KOI8-T PTCP154' }],
  ['el el-capitals', { 0: 'windows-1253', 1: 'ISO-8859-7', 4: 'IBM737', 7: 'IBM869 x-mac-greek' }],
  ['he', { 0: 'windows-1255', 2: 'ISO-8859-8', 5: 'IBM862' }],
  ['he-visual', { 0: 'ISO-8859-8', 1: 'windows-1255 IBM862' }],
  ['ar fa ur', { 0: 'windows-1256', 6: 'IBM720' }],
  ['ar', { 3: 'ISO-8859-6' }],
  ['th', { 0: 'windows-874' }],
  ['ja', { 0: 'Shift_JIS', 2: 'EUC-JP' }],
  ['ko', { 0: 'EUC-KR', 8: 'Johab' }],
  ['zh', { 0: 'GB18030' }],
  ['zh-Hant', { 0: 'Big5', 4: 'GB18030', 8: 'EUC-TW' }],
]

const EBCDIC: Usage = [
  [WESTERN, { 8: 'IBM037', 9: 'IBM1047 IBM500', 11: 'IBM1140 IBM1148' }],
  ['en', { 13: 'IBM285', 15: 'IBM1146' }],
  ['de', { 7: 'IBM273', 9: 'IBM1141' }],
  ['da no', { 7: 'IBM277', 9: 'IBM1142' }],
  ['sv fi', { 7: 'IBM278', 9: 'IBM1143' }],
  ['it', { 7: 'IBM280', 9: 'IBM1144' }],
  ['es ca gl', { 8: 'IBM284', 10: 'IBM1145' }],
  ['fr', { 7: 'IBM297', 9: 'IBM1147' }],
  ['is', { 7: 'IBM871', 9: 'IBM1149' }],
  [CENTRAL, { 8: 'IBM870' }],
  [BALTIC, { 8: 'IBM1112' }],
  [CYRILLIC, { 9: 'IBM1025' }],
  ['tr', { 8: 'IBM1026' }],
  ['el el-capitals', { 8: 'IBM875' }],
  ['he he-visual', { 8: 'IBM424' }],
  ['ar', { 8: 'IBM420' }],
  ['th', { 8: 'IBM838' }],
  ['ja', { 8: 'IBM939 IBM930' }],
  ['ko', { 8: 'IBM933' }],
  ['zh', { 9: 'IBM935' }],
  ['zh-Hant', { 9: 'IBM937' }],
]

/** What it costs more for a file to be in a language that its encoding was not made for. */
const MISFIT_COST = 5

/** windows-1252 comes first. */
export const asciiCompatibleCandidates: () => readonly Candidate[] = once(() => parse(ASCII_COMPATIBLE))

export const ebcdicCandidates: () => readonly Candidate[] = once(() => parse(EBCDIC))

/** An encoding that the user or the text has named, and that may hold any language. */
export function namedCandidate(name: string, rarity: number): Candidate {
  return { name, rarities: RARITIES.map((own) => own + rarity) }
}

function parse(usage: Usage): Candidate[] {
  const byName = new Map<string, Float32Array>()
  for (const [languages, encodings] of usage) {
    const indices = languages.split(' ').map((language) => LANGUAGES.indexOf(language))
    for (const [rarity, names] of Object.entries(encodings)) {
      for (const name of names.split(' ')) {
        const rarities = byName.get(name) ?? new Float32Array(LANGUAGES.length).fill(Infinity)
        for (const index of indices) rarities[index] = Math.min(rarities[index], RARITIES[index] + Number(rarity))
        byName.set(name, rarities)
      }
    }
  }
  return Array.from(byName, ([name, rarities]) => {
    const misfit = Math.min(...rarities) + MISFIT_COST
    return { name, rarities: rarities.map((rarity, index) => (rarity < Infinity ? rarity : misfit + RARITIES[index])) }
  })
}
