// Scores detection on text that it has not seen: the translations in /usr/share/locale. After `npm run build`:
//
//   node scripts/score-detection.js [--seed N] [--count N] [--files FOLDER] [--rivals FOLDER] [--package FOLDER] [--misses]
//
// --count is the number of inputs for each language in each encoding. --files scores LANGUAGE/ENCODING.ext too.
// --rivals also scores uchardet, and the jschardet that is installed in FOLDER. --package scores another build.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { getEncoding } from '../dist/index.mjs'
import { filesIn, makeTrials } from './detection/trials.js'

const text = { type: 'string' }
const { values } = parseArgs({
  options: { seed: text, count: text, files: text, rivals: text, package: text, misses: { type: 'boolean' } },
})
const { readLinesSync } = await import(resolve(values.package ?? '.', 'dist/index.js'))

/** The names that the rivals have for some encodings. */
const LABELS = { 'UTF-8-SIG': 'utf-8', 'MAC-CYRILLIC': 'x-mac-ukrainian', 'MAC-CENTRALEUROPE': 'x-mac-ce' }

/** The text without its BOM, or `undefined` if the encoding is unknown or rejects the bytes. */
function decode(bytes, label) {
  const named = /^UTF-(16|32)$/.test(label) ? label + (bytes[0] === 0xff ? 'LE' : 'BE') : (LABELS[label] ?? label)
  try {
    const { status, text } = getEncoding(String(named)).decode(bytes, 0, true)
    return status === 'done' ? text.replace(/^\ufeff/, '') : undefined
  } catch (error) {
    if (error.code === 'ERR_ENCODING_NOT_SUPPORTED') return undefined
    throw error
  }
}

/** An answer is right if it gives the same text as the label does. An error counts as a warning. */
function readWithAuto({ bytes, label }) {
  let warned = false
  const reader = readLinesSync(bytes, { encoding: 'auto', keepEnds: true, onWarning: () => (warned = true) })
  try {
    const text = [...reader].join('')
    const { encoding, confidence } = reader
    return { right: text === decode(bytes, label), warned, encoding, confidence, text }
  } catch ({ code }) {
    return { right: false, warned: true, encoding: code, confidence: 0 }
  }
}

const rivals = values.rivals && {
  jschardet: (bytes) => createRequire(resolve(values.rivals, 'node_modules'))('jschardet').detect(bytes).encoding,
  uchardet: (bytes) => spawnSync('uchardet', { input: bytes, encoding: 'utf8' }).stdout.trim(),
}

const share = (list, test) => (list.length ? `${((100 * list.filter(test).length) / list.length).toFixed(1)}%` : '')
const sets = makeTrials(Number(values.seed ?? 1), Number(values.count ?? 20))
if (values.files) sets['Real files'] = () => filesIn(values.files)
const table = {}
for (const [name, makeInputs] of Object.entries(sets)) {
  const results = makeInputs().map((input) => ({ ...input, ...readWithAuto(input) }))
  table[name] = {
    count: results.length,
    right: share(results, ({ right }) => right),
    'wrong in silence': share(results, ({ right, warned }) => !right && !warned),
    'right ones that warn': share(
      results.filter(({ right }) => right),
      ({ warned }) => warned,
    ),
    'right at 0.95 or more': share(
      results.filter(({ confidence }) => confidence >= 0.95),
      ({ right }) => right,
    ),
  }
  for (const [rival, ask] of Object.entries(rivals ?? {}))
    table[name][rival] = share(results, ({ bytes, label }) => decode(bytes, ask(bytes)) === decode(bytes, label))
  for (const { right, language, label, bytes, encoding, confidence, warned, text = '' } of values.misses
    ? results
    : []) {
    if (right) continue
    const expected = decode(bytes, label)
    const from = Math.max(0, Array.from(expected).findIndex((character, at) => character !== text[at]) - 15)
    const [meant, read] = [expected, text].map((one) => JSON.stringify(one.slice(from, from + 35)))
    console.log(`${language} ${label}: ${encoding} ${confidence}${warned ? '' : ' in silence'}: ${read} for ${meant}`)
  }
}
console.table(table)
