// Counts which letter follows which in the languages of Latin script, and writes src/detect/letter-pairs.json.
//
//   node scripts/count-letter-pairs.js [FOLDER]
//
// FOLDER has gettext catalogues as LANGUAGE/LC_MESSAGES/*.mo, and is /usr/share/locale by default. Each different word
// counts once. The catalogues of iso-codes are left out, so that their names can serve to try the result.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const WESTERN = 'ca da de es fi fr ga it nb nl pt sv'.split(' ')
const CENTRAL = 'cs hr hu pl ro sk sl'.split(' ')
const OTHERS = 'eo et is lt lv tr vi'.split(' ')
/** The edge of a word, and the letters that every language has. */
const COMMON = ' abcdefghijklmnopqrstuvwxyz'
/** Any other letter belongs to a language if at least this share of its words has it. */
const LEAST_SHARE = 0.0004
/** Names break the habits of a language, so this share of all letters is taken to come by chance. */
const CHANCE = 0.1
/** Any letter of a language is given this share, however rare it is. */
const FLOOR = 0.001

/** The words of a language's translations, or with `original` those of their English originals. */
function wordsOf(language, original = false) {
  const folder = join(process.argv[2] ?? '/usr/share/locale', language, 'LC_MESSAGES')
  const words = new Set()
  for (const name of readdirSync(folder).filter((file) => !file.startsWith('iso_'))) {
    const bytes = readFileSync(join(folder, name))
    if (bytes.readUInt32LE(8) === 0) continue
    const [english, translated] = [12, 16].map((table) => bytes.readUInt32LE(bytes.readUInt32LE(table) + 4))
    const text = (original ? bytes.subarray(english, translated) : bytes.subarray(translated)).toString()
    if (text.includes('\ufffd')) continue
    let folded = text.replaceAll('İ', 'i').toLowerCase()
    // The code pages write Romanian with a cedilla.
    if (language === 'ro') folded = folded.replaceAll('ș', 'ş').replaceAll('ț', 'ţ')
    for (const [word] of folded.matchAll(/\p{Script=Latin}+/gu)) words.add(word)
  }
  return [...words].filter((word) => !/[ºª]/.test(word))
}

const english = new Set(wordsOf('de', true))
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0)
const add = (counts, key, count) => counts.set(key, (counts.get(key) ?? 0) + count)

/** The share of the words that have each pair, for the pairs of the language's own letters. */
function countPairs(words) {
  const shares = new Map()
  for (const word of words) for (const letter of new Set(word)) add(shares, letter, 1 / words.length)
  const isOwn = (letter) => COMMON.includes(letter) || shares.get(letter) >= LEAST_SHARE
  const pairs = new Map()
  for (const word of words.filter((one) => [...one].every(isOwn))) {
    for (let at = 0; at <= word.length; at++) add(pairs, ` ${word} `.slice(at, at + 2), 1 / words.length)
  }
  return pairs
}

/** The letters, then a row for what follows each, then one for what follows any other. A digit counts half bits. */
function toRows(...languages) {
  const pairs = new Map()
  for (const language of languages) for (const [pair, share] of language) add(pairs, pair, share)
  const letters = [...new Set(COMMON + [...[...pairs.keys()].join('')].sort().join(''))]
  const counts = letters.map((first) => letters.map((second) => pairs.get(first + second) ?? 0))
  const alone = counts.map((row) => Math.max(sum(row) / sum(counts.flat()), FLOOR))
  const digit = (chance) => Math.min(35, Math.round(-2 * Math.log2(chance))).toString(36)
  const rows = counts.map((row) => row.map((count, at) => ((1 - CHANCE) * count) / sum(row) + CHANCE * alone[at]))
  return [letters.join(''), ...[...rows, alone].map((row) => row.map(digit).join(''))]
}

// Translations keep many English words.
const ownWords = (language) => wordsOf(language).filter((word) => !english.has(word))
const counted = new Map([...WESTERN, ...CENTRAL, ...OTHERS].map((name) => [name, countPairs(ownWords(name))]))
counted.set('en', countPairs([...english]))
const table = Object.fromEntries([...counted].map(([name, pairs]) => [name, toRows(pairs)]))
table.western = toRows(...[...WESTERN, 'en'].map((name) => counted.get(name)))
table.central = toRows(...[...CENTRAL, 'de', 'en'].map((name) => counted.get(name)))
writeFileSync(new URL('../src/detect/letter-pairs.json', import.meta.url), `${JSON.stringify(table, null, 2)}\n`)
