// The ways to write, in the groups that options.js measures. The plain write has the same text in the same encoding,
// but with a character that the encoding has in the place of each one that needs the option.
import { once, ourCommand } from './sides.js'
import { latin1Of, RECORD_WORKLOADS, unitOf } from './workloads.js'

const WRITERS = ['encode', 'writeLines', 'createEncodeStream', 'EncodeStream', 'fputws']
const RECORD_CHARACTERS = 60
const RECORD_BYTES = 160

/** Puts a character in the place of one in 25, line ends apart. */
const sprinkled = (text, character) => text.replace(/([^\n]{24})[^\n]/gu, `$1${character}`)

function stored(text, as = 'utf16le') {
  return { stored: as, input: once(() => Buffer.from(text(), as)) }
}

/** Each case has a text and an encoding. A row has its options, the flags of `convert`, and perhaps another text. */
function casesOf(texts) {
  const french = once(() => latin1Of(texts))
  const within = (text, encoding) => unitOf({ language: 'text', encoding }, { text }).text
  const japanese = once(() => ['cp932', 'iso-2022-jp', 'ibm939'].reduce(within, texts.japanese))
  const lacking = (text) => ({
    replace: { text, options: { onInvalid: 'replace' } },
    'skip-line': { text, options: { onInvalid: 'skip-line' } },
    '//IGNORE': { text, suffix: '//IGNORE' },
    transliterate: { text, options: { fit: 'transliterate' } },
    function: { text, options: { onInvalid: 'function' } },
  })
  const escapes = (text) => ({ escape: { text: () => sprinkled(text(), '\udce9'), options: { onInvalid: 'escape' } } })
  const equivalent = (text) => ({ text, options: { fit: 'equivalent' } })
  const inJapanese = (encoding, more) => ({
    encoding,
    text: japanese,
    rows: { ...lacking(() => sprinkled(japanese(), 'ő')), ...more },
  })
  const waveDash = { equivalent: equivalent(() => sprinkled(japanese(), '〜')) }
  const russian = once(() => within(texts.russian, 'windows-1251'))
  const surrogates = (text) => ({
    replace: { text: () => sprinkled(text(), '\ud800'), options: { onInvalid: 'replace' }, isIllFormed: true },
  })
  return [
    { encoding: 'ascii', text: () => french().replace(/\P{ASCII}/gu, 'e'), rows: lacking(french) },
    {
      encoding: 'windows-1252',
      text: french,
      rows: { 'equivalent, decomposed': equivalent(() => french().normalize('NFD')), ...escapes(french) },
    },
    { encoding: 'windows-1251', text: russian, rows: lacking(() => sprinkled(russian(), '😀')) },
    inJapanese('cp932', {
      ...waveDash,
      ...escapes(japanese),
      'label shift_jis': { text: () => sprinkled(japanese(), '①'), encoding: 'shift_jis' },
    }),
    inJapanese('iso-2022-jp'),
    inJapanese('ibm939'),
    { encoding: 'utf-8', text: french, rows: { ...escapes(french), ...surrogates(french) } },
    {
      encoding: 'utf-16le',
      text: japanese,
      rows: { ...surrogates(japanese), writeBom: { text: japanese, options: { writeBom: true } } },
    },
  ]
}

function mapRows(rows, sideOf) {
  return Object.fromEntries(Object.entries(rows).flatMap(([name, row]) => sideOf(row, name).map((it) => [name, it])))
}

function policyGroups({ encoding, text, rows }) {
  const labelOf = (row) => (row.encoding ?? encoding) + (row.suffix ?? '')
  const convert = (row) => {
    const { onInvalid, writeBom, fit } = row.options ?? {}
    const flags = [...(onInvalid ? ['--on-invalid', onInvalid] : []), ...(writeBom ? ['--bom'] : [])]
    const label = labelOf(row) + (fit === 'transliterate' ? '//TRANSLIT' : '')
    return { ...stored(row.text, 'utf8'), command: ourCommand('convert', '-t', label, ...flags) }
  }
  const hasFlags = (row, name) => !row.isIllFormed && name !== 'function' && name !== 'escape'
  return [
    ...WRITERS.map((contender) => ({
      title: `${contender} as ${encoding}`,
      plain: { contender, encoding, ...stored(text) },
      rows: mapRows(rows, (row, name) =>
        // A stream of stdio takes no suffix, and has no lines to skip.
        contender === 'fputws' && (name === 'skip-line' || name === '//IGNORE')
          ? []
          : [{ ...stored(row.text), encoding: labelOf(row), options: row.options }],
      ),
    })),
    {
      title: `convert to ${encoding}`,
      plain: convert({ text }),
      rows: mapRows(rows, (row, name) => (hasFlags(row, name) ? [convert(row)] : [])),
    },
  ]
}

function recordGroups(workload, texts) {
  const { encoding, name } = workload
  // Every line fits a record, even if it shifts at each other character.
  const text = once(() =>
    unitOf(workload, texts).text.replace(/[^\n]+/g, (line) => {
      const characters = [...line].slice(0, RECORD_CHARACTERS)
      return characters.slice(0, /\P{ASCII}/u.test(characters.join('')) ? RECORD_BYTES / 5 : undefined).join('')
    }),
  )
  const convert = (...flags) => ({ command: ourCommand('convert', '-t', encoding, ...flags) })
  return [
    {
      title: `writeLines as ${name} records`,
      plain: { contender: 'writeLines', encoding, ...stored(text) },
      rows: {
        fixed: { options: { recordLength: RECORD_BYTES } },
        V: { options: { recordFormat: 'V' } },
        VB: { options: { recordFormat: 'VB' } },
      },
    },
    {
      title: `convert to ${name} records`,
      plain: { ...stored(text, 'utf8'), ...convert() },
      rows: {
        fixed: convert('--to-record-length', String(RECORD_BYTES)),
        V: convert('--to-record-format', 'V'),
        VB: convert('--to-record-format', 'VB'),
      },
    },
  ]
}

function layoutGroups(texts) {
  const text = once(() => latin1Of(texts))
  const others = ['writeLines to a web stream', 'writeLines to a device', 'writeLines of an iterator']
  return [
    {
      title: 'writeLines as UTF-8',
      plain: { contender: 'writeLines', encoding: 'utf-8', ...stored(text) },
      rows: {
        'newline CRLF': { options: { newline: '\r\n' } },
        ...Object.fromEntries(others.map((contender) => [contender.replace('writeLines ', ''), { contender }])),
      },
    },
    {
      title: 'convert to UTF-8',
      plain: { ...stored(text, 'utf8'), command: ourCommand('convert') },
      rows: { '--eol crlf': { command: ourCommand('convert', '--eol', 'crlf') } },
    },
  ]
}

export function writingOptions({ texts }) {
  return [
    ...casesOf(texts).flatMap(policyGroups),
    ...RECORD_WORKLOADS.flatMap((workload) => recordGroups(workload, texts)),
    ...layoutGroups(texts),
  ]
}
