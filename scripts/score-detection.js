// Scores detection on labelled text. Run `npm run build` first.
//
//   node scripts/score-detection.js FOLDER [--slices CHARACTERS [--late]] [--package PATH] [--misses]
//
// FOLDER holds LANGUAGE/ENCODING.ext, where the extensions .le and .be give the byte order of UTF-16 and UTF-32.
// --slices scores seeded slices of each LANGUAGE/utf-8.txt in their place, in the usual encodings of that language.
// --late puts one word of each slice first, and the rest after 100 KB of ASCII. --package scores another build.
// An answer is right if it gives the same text as the label does.
import { readdirSync, readFileSync } from 'node:fs'
import { join, parse, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import jschardet from 'jschardet'
import { getEncoding } from '../dist/index.mjs'

const SLICES_PER_ENCODING = 10
const FILLER = '1042,plain text,2020-01-31\n'.repeat(3700)

const USUAL_ENCODINGS = Object.entries({
  'ca da de es fi fr is it nb nl pt sv': 'windows-1252',
  'de fr': 'macintosh ibm850 ibm037',
  'cs hr hu pl ro sk sl': 'windows-1250 iso-8859-2',
  'cs pl': 'ibm852',
  'et lt lv': 'windows-1257',
  tr: 'windows-1254',
  'bg ru sr uk': 'windows-1251',
  ru: 'koi8-r ibm866 iso-8859-5 utf-16le',
  uk: 'koi8-u',
  el: 'windows-1253 iso-8859-7',
  he: 'windows-1255',
  ar: 'windows-1256 iso-8859-6',
  th: 'windows-874',
  ja: 'shift_jis euc-jp iso-2022-jp utf-16le',
  ko: 'euc-kr',
  zh: 'gb18030',
  zh_TW: 'big5',
})

const text = { type: 'string' }
const flag = { type: 'boolean' }
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { slices: text, package: text, late: flag, misses: flag },
})
if (positionals.length !== 1) {
  console.error('usage: score-detection.js FOLDER [--slices CHARACTERS [--late]] [--package PATH] [--misses]')
  process.exit(2)
}
const [folder] = positionals
const { detectEncoding, readLinesSync } = await import(resolve(values.package ?? '.', 'dist/index.js'))

/** The text without its BOM, or `undefined` if the encoding is unknown or rejects the bytes. */
function decode(bytes, label) {
  if (label === null) return undefined
  try {
    const { status, text } = getEncoding(label).decode(bytes, 0, true)
    return status === 'done' ? text.replace(/^\ufeff/, '') : undefined
  } catch (error) {
    if (error.code === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}

/** jschardet names a BOM without its order. */
function askJschardet(bytes) {
  const { encoding } = jschardet.detect(bytes)
  if (encoding === 'UTF-8-SIG') return 'UTF-8'
  if (encoding === 'UTF-16' || encoding === 'UTF-32') return encoding + (bytes[0] === 0xff ? 'LE' : 'BE')
  return encoding
}

function* filesOf(language) {
  for (const file of readdirSync(join(folder, language))) {
    const { name, ext } = parse(file)
    const label = ext === '.le' || ext === '.be' ? name + ext : name
    yield { label, bytes: readFileSync(join(folder, language, file)) }
  }
}

function* slicesOf(language) {
  const whole = readFileSync(join(folder, language, 'utf-8.txt'), 'utf8').normalize('NFC')
  const labels = USUAL_ENCODINGS.filter(([languages]) => languages.split(' ').includes(language))
  const length = Number(values.slices)
  let seed = length
  for (const label of ['utf-8', ...labels.flatMap(([, names]) => names.split(' '))]) {
    const codec = getEncoding(label)
    if (values.late && (codec.unitBytes > 1 || codec.nelEndsLine)) continue
    const encode = (part) => codec.encode(part, 0, true)
    for (let count = 0, tries = 0; count < SLICES_PER_ENCODING && tries < 1000; tries++) {
      seed = (seed * 48271 + 11) % 0x7fffffff
      const start = seed % (whole.length - length)
      const slice = Array.from(whole.slice(start, start + length)).filter((char) => encode(char).status === 'done')
      const word = /\p{L}*[^\0-\x7f]\p{L}{0,5}/u.exec(slice.join(''))
      if (word === null) continue
      count++
      yield {
        label,
        bytes: Buffer.from(encode(`${values.late ? `${word[0]}\n${FILLER}` : ''}${slice.join('')}\n`).bytes),
      }
    }
  }
}

function readWithAuto(source, expected) {
  let warned = false
  const onWarning = () => {
    warned = true
  }
  try {
    const right = [...readLinesSync(source, { encoding: 'auto', keepEnds: true, onWarning })].join('') === expected
    return right ? (warned ? 'right, with a warning' : 'right') : warned ? 'wrong, with a warning' : 'wrong in silence'
  } catch {
    return 'an error'
  }
}

const scores = {}
for (const language of readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  for (const { label, bytes } of (values.slices ? slicesOf : filesOf)(language.name)) {
    const expected = decode(bytes, label)
    const { encoding, confidence } = detectEncoding(bytes)
    const gives = (name) => expected !== undefined && decode(bytes, name) === expected
    const outcomes = {
      detectEncoding: gives(encoding) ? 'right' : confidence === 1 ? 'wrong with confidence 1' : 'wrong',
      "'auto' on bytes": readWithAuto(bytes, expected),
      "'auto' on a stream": readWithAuto([bytes], expected),
      'jschardet alone': gives(askJschardet(bytes)) ? 'right' : 'wrong',
    }
    for (const [subject, outcome] of Object.entries(outcomes)) {
      scores[subject] ??= {}
      scores[subject][outcome] = (scores[subject][outcome] ?? 0) + 1
    }
    const missed = Object.values(outcomes).find((outcome, index) => index > 0 && index < 3 && outcome !== 'right')
    if (values.misses && missed) {
      const start = JSON.stringify(expected?.replace(FILLER, '').slice(0, 40))
      console.log(`${language.name} ${label}, taken for ${encoding} (${confidence}), ${missed}: ${start}`)
    }
  }
}
for (const [subject, counts] of Object.entries(scores)) {
  const outcomes = Object.entries(counts).sort()
  console.log(`${subject}: ${outcomes.map(([outcome, count]) => `${count} ${outcome}`).join('; ')}`)
}
