// Runs the harness on npm's decoders, and on those of Python, the C library, Java and ICU where they are installed.
// Prints a table of decoders by laws in Markdown.
//
//   npm run survey -- [--seed N] [--details] [--only NAME] [label ...]
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { StringDecoder } from 'node:string_decoder'
import { fileURLToPath } from 'node:url'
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
  'reuse',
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

const folder = mkdtempSync(join(tmpdir(), 'fgetwln-survey-'))
process.on('exit', () => rmSync(folder, { recursive: true }))
const example = (name) => fileURLToPath(new URL(`../examples/drivers/${name}`, import.meta.url))

/** The output of a program, or `undefined` if it is missing or fails. */
function outputOf([program, ...args], input = '') {
  const { status, stdout } = spawnSync(program, args, { input, encoding: 'utf8' })
  return status === 0 ? stdout : undefined
}

/** WHATWG's labels mean the encodings of Windows, which other libraries know by other names. */
const PYTHON_NAMES = { shift_jis: 'cp932', 'iso-2022-jp': 'iso2022_jp_ext', big5: 'big5hkscs', 'euc-kr': 'cp949' }
const ICONV_NAMES = { shift_jis: 'CP932', big5: 'BIG5-HKSCS', 'euc-kr': 'CP949' }
const JAVA_NAMES = { shift_jis: 'windows-31j', big5: 'Big5-HKSCS', 'euc-kr': 'x-windows-949' }
const ICU_NAMES = { big5: 'Big5-HKSCS', 'euc-kr': 'windows-949', 'utf-7-imap': 'IMAP-mailbox-name' }

/** `argvOf` takes the program's own name for an encoding. A program that fails on an empty input lacks that. */
function program(kind, names, argvOf, build) {
  let isBuilt
  return (label, fatal) => {
    isBuilt ??= build === undefined || outputOf(build) !== undefined
    const argv = argvOf(names[label] ?? label, fatal ? [] : ['replace'])
    return isBuilt && outputOf(argv) !== undefined ? { [kind]: argv, timeout: 20_000 } : undefined
  }
}

const ICONV_DRIVER = join(folder, 'iconv_driver')
const PROGRAMS = [
  {
    name: 'Python',
    version: outputOf(['python3', '--version']),
    modes: [true, false],
    subject: program('driver', PYTHON_NAMES, (name, mode) => ['python3', example('codecs_driver.py'), name, ...mode]),
  },
  {
    name: 'iconv(3)',
    version: outputOf(['iconv', '--version']),
    subject: program('driver', ICONV_NAMES, (name) => [ICONV_DRIVER, name], [
      'cc',
      '-o',
      ICONV_DRIVER,
      example('iconv_driver.c'),
    ]),
  },
  {
    name: 'Java',
    version: outputOf(['javac', '--version']),
    modes: [true, false],
    subject: program('driver', JAVA_NAMES, (name, mode) => ['java', '-cp', folder, 'CharsetDriver', name, ...mode], [
      'javac',
      '-d',
      folder,
      example('CharsetDriver.java'),
    ]),
  },
  {
    name: 'uconv',
    version: outputOf(['uconv', '--version']),
    subject: program('command', ICU_NAMES, (name) => ['uconv', '--callback', 'stop', '-f', name, '-t', 'utf-8']),
  },
].flatMap(({ version, ...rest }) => (version ? { modes: [true], ...rest, version: version.split('\n')[0].trim() } : []))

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
  options: {
    seed: { type: 'string', default: '1' },
    details: { type: 'boolean', default: false },
    only: { type: 'string', multiple: true },
  },
  allowPositionals: true,
})
const seed = Number(values.seed)
const failures = []
const decoders = [...LIBRARIES, ...PROGRAMS].filter(({ name }) => values.only?.includes(name) ?? true)

console.log(`${decoders.map(({ name, version }) => `${name}: ${version}`).join('. ')}. Seed ${seed}.\n`)
printRow(['encoding', 'decoder', ...LAWS])
printRow(Array(2 + LAWS.length).fill('---'))
for (const encoding of positionals.length > 0 ? positionals : LABELS) {
  for (const library of decoders.filter((each) => each.subject(encoding, each.modes[0]))) {
    const reports = library.modes.map((fatal) => {
      const name = `${library.name}, ${fatal ? 'fatal' : 'replacing'}`
      return checkDecoder({ name, encoding, fatal, ...library.subject(encoding, fatal) }, { seed, laws: LAWS })
    })
    printRow([encoding, library.name, ...LAWS.map((law) => cellOf(reports, law))])
    failures.push(...reports.filter(({ ok }) => !ok))
  }
}
if (values.details) for (const report of failures) console.log(`\n${formatReport(report)}`)
