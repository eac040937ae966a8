// Runs the harness on the decoders that a Node program has at hand, and prints a table of decoders by laws in Markdown.
//
//   npm run survey -- [--seed N] [--details] [label ...]
import { readFileSync } from 'node:fs'
import { StringDecoder } from 'node:string_decoder'
import { parseArgs } from 'node:util'
import { TextDecoder as ExodusDecoder } from '@exodus/bytes/encoding.js'
import { TextDecoder as KayahrDecoder } from '@kayahr/text-encoding'
import japanese from 'encoding-japanese'
import { checkDecoder, formatReport } from 'fgetwln/testing'
import iconv from 'iconv-lite'
import utf7 from 'utf7'
import whatwg from 'whatwg-encoding'

const LABELS =
  'utf-8 utf-16le windows-1252 shift_jis euc-jp iso-2022-jp gbk gb18030 big5 euc-kr utf-7 utf-7-imap'.split(' ')
const LAWS = [
  'valid-text',
  'chunking',
  'bad-input',
  'truncation',
  'no-swallow',
  'well-formed',
  'isolation',
  'agreement',
]

function versionOf(name) {
  return JSON.parse(readFileSync(new URL(`../node_modules/${name}/package.json`, import.meta.url))).version
}

const JAPANESE_NAMES = {
  'utf-8': 'UTF8',
  'utf-16le': 'UTF16LE',
  shift_jis: 'SJIS',
  'euc-jp': 'EUCJP',
  'iso-2022-jp': 'JIS',
}
const UTF7_FORMS = { 'utf-7': utf7, 'utf-7-imap': utf7.imap }

function streaming(create) {
  return (label, fatal) => {
    try {
      create(label, fatal)
    } catch {
      return undefined
    }
    return { create: () => create(label, fatal) }
  }
}

function fromJapanese(label) {
  const from = JAPANESE_NAMES[label]
  return from && { decode: (bytes) => japanese.convert(bytes, { from, to: 'UNICODE', type: 'string' }) }
}

/** WHATWG's `decode` rightly lets a BOM overrule the label. A letter in front keeps that out of the survey. */
function fromWhatwg(label) {
  const name = whatwg.labelToName(label)
  if (!whatwg.isSupported(name)) return undefined
  const letter = iconv.encode('A', name)
  return { decode: (bytes) => whatwg.decode(Buffer.concat([letter, bytes]), name).slice(1) }
}

function fromUtf7(label) {
  const form = UTF7_FORMS[label]
  return form && { decode: (bytes) => form.decode(bytes.toString('latin1')) }
}

/** `modes` are the values of `fatal` that it offers. `subject` gives `undefined` for a label that it lacks. */
const LIBRARIES = [
  {
    name: 'TextDecoder',
    version: `Node ${process.versions.node}, ICU ${process.versions.icu}`,
    modes: [true, false],
    subject: streaming((label, fatal) => new TextDecoder(label, { fatal })),
  },
  {
    name: 'StringDecoder',
    version: `Node ${process.versions.node}`,
    subject: streaming((label) => new StringDecoder(label)),
  },
  { name: 'iconv-lite', subject: streaming((label) => iconv.getDecoder(label)) },
  {
    name: '@exodus/bytes',
    modes: [true, false],
    subject: streaming((label, fatal) => new ExodusDecoder(label, { fatal })),
  },
  {
    name: '@kayahr/text-encoding',
    modes: [true, false],
    subject: streaming((label, fatal) => new KayahrDecoder(label, { fatal })),
  },
  { name: 'encoding-japanese', subject: fromJapanese },
  { name: 'whatwg-encoding', subject: fromWhatwg },
  { name: 'utf7', subject: fromUtf7 },
].map(({ name, version = versionOf(name), modes = [false], subject }) => ({ name, version, modes, subject }))

/** The first counterexample of any mode; else whether the law applied to any. */
function cellOf(reports, law) {
  const results = reports.map((report) => report.results.find((result) => result.law === law))
  const failure = results.find(({ status }) => status === 'failed')
  if (failure) return `\`${failure.counterexample.hex}\``
  return results.some(({ status }) => status === 'passed') ? 'ok' : '–'
}

function printRow(cells) {
  console.log(`| ${cells.join(' | ')} |`)
}

const { values, positionals } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, details: { type: 'boolean', default: false } },
  allowPositionals: true,
})
const seed = Number(values.seed)
const failures = []

console.log(`${LIBRARIES.map(({ name, version }) => `${name}: ${version}`).join('. ')}. Seed ${seed}.\n`)
printRow(['encoding', 'decoder', ...LAWS])
printRow(Array(2 + LAWS.length).fill('---'))
for (const encoding of positionals.length > 0 ? positionals : LABELS) {
  for (const library of LIBRARIES.filter((each) => each.subject(encoding, false))) {
    const reports = library.modes.map((fatal) => {
      const name = `${library.name}, ${fatal ? 'fatal' : 'replacing'}`
      return checkDecoder({ name, encoding, fatal, ...library.subject(encoding, fatal) }, { seed, laws: LAWS })
    })
    printRow([encoding, library.name, ...LAWS.map((law) => cellOf(reports, law))])
    failures.push(...reports.filter(({ ok }) => !ok))
  }
}
if (values.details) for (const report of failures) console.log(`\n${formatReport(report)}`)
