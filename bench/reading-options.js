// The ways to read, in the groups that options.js measures. Each has input on which it has work to do.
import { writeFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { encode } from 'fgetwln'
import { once, ourCommand } from './sides.js'
import { damage, latin1Of, RECORD_WORKLOADS, unitOf, workloadNamed } from './workloads.js'

const RECORD = 80
const BLOCK_RECORDS = 100
const POLICIES = ['replace', 'escape', 'skip-line', 'function']
const ASYNC_SOURCES = [
  ...['descriptor', 'bytes', 'iterable', 'async iterable', 'FileHandle', 'Node stream', 'web stream'],
  ...['Response', 'Blob', 'Blob of a file', 'range source'],
]

const each = (names, sideOf) => Object.fromEntries(names.map((name) => [name, sideOf(name)]))
const policies = (input, names = POLICIES) => each(names, (onInvalid) => ({ input, options: { onInvalid } }))

/** A workload's plain read, and the means to change its text. */
function subject(workload, texts) {
  const { encoding } = workload
  const unit = once(() => unitOf(workload, texts))
  return {
    unit,
    plain: { contender: 'read', encoding, input: () => unit().bytes },
    changed: (change) => once(() => encode(change(unit().text), { encoding, onWarning() {} })),
  }
}

function lineOptions({ unit, plain, changed }, size) {
  const endingIn = (end) => changed((text) => text.replaceAll('\n', end))
  const from = { version: 1, offset: unit().bytes.indexOf(10) + 1, line: 1, encoding: 'UTF-8', state: 0 }
  return {
    keepEnds: { options: { keepEnds: true } },
    copy: { options: { copy: true } },
    'bom: false': { options: { bom: false } },
    CRLF: { input: endingIn('\r\n') },
    CR: { input: endingIn('\r') },
    'newline LF': { options: { newline: '\n' } },
    'newline CRLF': { input: endingIn('\r\n'), options: { newline: '\r\n' } },
    'newline NUL': { input: endingIn('\0'), options: { newline: '\0' } },
    'newline U+2028': { input: endingIn('\u2028'), options: { newline: '\u2028' } },
    'newline of several characters': { input: endingIn('<EOR>'), options: { newline: '<EOR>' } },
    'newline list': { input: endingIn('\r\n'), options: { newline: ['\n', '\r\n'] } },
    'newline list of others': { input: endingIn('\x1e'), options: { newline: ['\0', '\x1e'] } },
    'tidy, clean text': { options: { tidy: true } },
    'tidy, CR CR LF': { input: endingIn('\r\r\n'), options: { tidy: true } },
    'tidy, a BOM on each line': {
      input: changed((text) => text.replace(/^(?=.)/gm, '\ufeff')),
      options: { tidy: true },
    },
    'maxLineBytes 8192': { options: { maxLineBytes: 8192, onOverflow: 'truncate' } },
    'maxLineBytes 80, truncate': { options: { maxLineBytes: 80, onOverflow: 'truncate' } },
    'maxLineBytes 80, skip-line': { options: { maxLineBytes: 80, onOverflow: 'skip-line' } },
    auto: { encoding: 'auto' },
    from: { options: { from } },
    to: { options: { to: size } },
    'last, all lines': { options: { last: size } },
    reverse: { options: { reverse: true } },
    'last 1000 of an iterable': { source: 'iterable', options: { last: 1000 } },
    'follow once': { options: { follow: 'once' } },
    'a checkpoint after each line': { contender: 'checkpoint' },
    ...each(['descriptor', 'bytes', 'iterable'], (source) => ({ source })),
    ...each(['batches', 'fgetwln', 'decode'], (contender) => ({ contender })),
    ...policies(plain.input, ['replace']),
  }
}

function asyncOptions({ plain }) {
  const packed = (path, size) => writeFileSync(path, gzipSync(Buffer.alloc(size, plain.input()), { level: 1 }))
  return {
    ...each(ASYNC_SOURCES, (source) => ({ source })),
    stdin: { source: 'stdin', stdin: 'pipe' },
    signal: { options: { signal: true } },
    reverse: { options: { reverse: true } },
    'follow once': { options: { follow: 'once' } },
    'decompress, not packed': { options: { decompress: true } },
    'decompress, gzip': { make: packed, isPacked: true, options: { decompress: true, onInvalid: 'replace' } },
    ...each(['for await', 'createDecodeStream', 'DecodeStream'], (contender) => ({ contender })),
  }
}

function cleanGroups(name, { texts, size }) {
  const text = subject(workloadNamed(name), texts)
  const by = (contender) => ({ ...text.plain, contender })
  return [
    { title: `read ${name}`, plain: text.plain, rows: lineOptions(text, size) },
    { title: `batches of ${name}`, plain: by('batches'), rows: asyncOptions(text) },
    {
      title: `for await of ${name}`,
      plain: by('for await'),
      rows: each(['createLineStream', 'LineDecoderStream'], (contender) => ({ contender })),
    },
    { title: `fgetwln of ${name}`, plain: by('fgetwln'), rows: { 'ftell after each line': { contender: 'ftell' } } },
  ]
}

/** Text in a legacy encoding, read as UTF-8, beside the same text in UTF-8. */
function misreadGroups(texts) {
  const french = once(() => latin1Of(texts))
  const latin1 = once(() => Buffer.from(french(), 'latin1'))
  const japanese = subject(workloadNamed('Shift_JIS'), texts)
  const mixed = once(() => {
    const lines = japanese.unit().text.match(/[^\n]*\n/g)
    return Buffer.concat(lines.map((line, index) => encode(line, index % 2 ? 'utf-8' : 'cp932')))
  })
  const utf8Of = (text) => ({ encoding: 'utf-8', input: once(() => Buffer.from(text())) })
  const [plainFrench, plainJapanese] = [french, () => japanese.unit().text].map(utf8Of)
  const command = (...args) => ({ input: latin1, command: ourCommand(...args) })
  return [
    ...['read', 'batches', 'decode', 'createDecodeStream'].flatMap((contender) => [
      {
        title: `${contender} Latin-1 as UTF-8`,
        plain: { ...plainFrench, contender },
        rows: { ...policies(latin1), fallback: { input: latin1, options: { fallback: 'windows-1252' } } },
      },
      {
        title: `${contender} Shift_JIS as UTF-8`,
        plain: { ...plainJapanese, contender },
        rows: {
          ...policies(japanese.plain.input, ['replace']),
          'multi-byte fallback': { input: japanese.plain.input, options: { fallback: 'shift_jis' } },
          'multi-byte fallback, every other line': { input: mixed, options: { fallback: 'shift_jis' } },
        },
      },
    ]),
    ...['cat', 'convert'].map((name) => ({
      title: `${name} Latin-1 as UTF-8`,
      plain: { ...plainFrench, command: ourCommand(name) },
      rows: {
        ...each(['replace', 'escape', 'skip-line'], (policy) => command(name, '--on-invalid', policy)),
        fallback: command(name, '--fallback', 'windows-1252'),
      },
    })),
  ]
}

function legacyGroup(name, texts) {
  const workload = workloadNamed(name)
  const { unit, plain } = subject(workload, texts)
  const damaged = once(() => damage(unit(), workload.encoding))
  const canEscape = !/^(UTF-16|ISO-2022)/.test(name)
  const names = POLICIES.filter((policy) => canEscape || policy !== 'escape')
  return {
    title: `read ${name}`,
    plain,
    rows: {
      ...Object.fromEntries(Object.entries(policies(damaged, names)).map(([key, side]) => [`damaged, ${key}`, side])),
      auto: { encoding: 'auto' },
      'maxLineBytes 80, truncate': { options: { maxLineBytes: 80, onOverflow: 'truncate' } },
      'last 1000': { options: { last: 1000 } },
      reverse: { options: { reverse: true } },
      'a checkpoint after each line': { contender: 'checkpoint' },
    },
  }
}

/** Records, beside the same text in lines. */
function recordGroup(workload, texts) {
  const { encoding } = workload
  const bytesOf = (text) => encode(text, { encoding, onWarning() {} })
  const records = once(() => {
    const lines = unitOf(workload, texts).text.split('\n')
    return lines.map((line) => {
      let text = line.slice(0, RECORD).toWellFormed().replace('\ufffd', '')
      while (bytesOf(text).length > RECORD) text = [...text].slice(0, -4).join('')
      const bytes = bytesOf(text)
      return Buffer.concat([bytes, bytesOf(' '.repeat((RECORD - bytes.length) / bytesOf(' ').length))])
    })
  })
  const described = (parts) => {
    const whole = Buffer.concat([Buffer.alloc(4), ...parts])
    whole.writeUInt16BE(whole.length)
    return whole
  }
  const variable = () => records().map((record) => described([record]))
  const blocks = (all) =>
    all.flatMap((_, at) => (at % BLOCK_RECORDS ? [] : [described(all.slice(at, at + BLOCK_RECORDS))]))
  const joined = (parts) => once(() => Buffer.concat(parts()))
  return {
    title: `read ${workload.name} records`,
    plain: { contender: 'read', encoding, input: joined(() => records().flatMap((record) => [record, bytesOf('\n')])) },
    rows: {
      fixed: { input: joined(records), options: { recordLength: RECORD } },
      V: { input: joined(variable), options: { recordFormat: 'V' } },
      VB: { input: joined(() => blocks(variable())), options: { recordFormat: 'VB' } },
    },
  }
}

export function readingOptions(context) {
  const { texts } = context
  return [
    ...['ASCII', 'UTF-8 Russian'].flatMap((name) => cleanGroups(name, context)),
    ...misreadGroups(texts),
    ...['UTF-16LE', 'windows-1251', 'Shift_JIS', 'GB18030', 'ISO-2022-JP'].map((name) => legacyGroup(name, texts)),
    ...RECORD_WORKLOADS.map((workload) => recordGroup(workload, texts)),
  ]
}
