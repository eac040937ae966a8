import { type Command, InvalidArgumentError, Option } from 'commander'
import { RECORD_FORMATS } from '../bytes/records.js'
import { POLICIES } from '../errors/policy.js'
import { OVERFLOW_POLICIES } from '../wide/options.js'

const NEWLINE_NAMES: Readonly<Record<string, string>> = {
  lf: '\n',
  crlf: '\r\n',
  cr: '\r',
  nel: '\u0085',
  nul: '\0',
}
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0', '\\': '\\' }

/** The flag of each of the reader's options. Commander stores its value under the name of the option. */
export const READER_FLAGS = {
  encoding: () => new Option('-e, --encoding <label>', 'the encoding of the input, or auto (default: UTF-8)'),
  candidates: () =>
    new Option('--candidates <labels>', 'the only encodings that auto may guess, with commas between').argParser(
      (text) => text.split(',').map((label) => label.trim()),
    ),
  bom: () => new Option('--no-bom', 'read a byte order mark as text'),
  newline: () =>
    new Option(
      '--newline <terminator>',
      'any (default), lf, crlf, cr, nel, nul, a list such as lf,crlf, or text such as \\x1e',
    ).argParser(parseNewlines),
  tidy: () => new Option('--tidy', 'drop stray BOMs, a final Ctrl-Z and NUL padding'),
  recordLength: () =>
    new Option('--record-length <bytes>', 'read records of this length, in place of lines').argParser(parseSize),
  recordFormat: () =>
    new Option('--record-format <format>', 'read variable records, in place of lines').choices(RECORD_FORMATS),
  onInvalid: () =>
    new Option('--on-invalid <policy>', 'what to do with a bad sequence (default: throw)').choices(POLICIES),
  fallback: () => new Option('--fallback <label>', 'the other encoding of a mixed file'),
  maxLineBytes: () =>
    new Option('--max-line-bytes <bytes>', 'refuse a longer line (default: 128M)').argParser(parseSize),
  onOverflow: () =>
    new Option('--on-overflow <policy>', 'what to do with a longer line (default: throw)').choices(OVERFLOW_POLICIES),
  decompress: () => new Option('-z, --decompress', 'unpack gzip, and read anything else as it is'),
}

type ReaderFlag = keyof typeof READER_FLAGS

export function addReaderFlags(command: Command, names = Object.keys(READER_FLAGS) as readonly ReaderFlag[]): void {
  for (const name of names) command.addOption(READER_FLAGS[name]())
}

/** Ends a subcommand's help. */
export function addExamples(command: Command, examples: readonly string[]): void {
  command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`)
}

export function parseWholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.')
  return Number(text)
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text)) throw new InvalidArgumentError('It must be a whole number of at least 1.')
  return Number(text)
}

export function parseSize(text: string): number {
  const match = /^([1-9]\d{0,14})(?:([kmg])(?:i?b)?)?$/i.exec(text)
  if (match === null) throw new InvalidArgumentError('It must be a count of bytes, such as 80, 64K or 1G.')
  return Number(match[1]) * 1024 ** ' kmg'.indexOf(match[2]?.toLowerCase() ?? ' ')
}

/** A comma makes a list only beside a name. Anywhere else it is part of the terminator. */
function parseNewlines(text: string): string | string[] {
  const items = text.split(',')
  const names = items.map((item) => item.toLowerCase())
  const isList = items.length > 1 && !items.includes('') && names.some((name) => Object.hasOwn(NEWLINE_NAMES, name))
  if (!isList) return parseNewline(text)
  if (names.includes('any')) throw new InvalidArgumentError('In a list, write any as lf,crlf,cr.')
  return items.map(parseNewline)
}

function parseNewline(text: string): string {
  const name = text.toLowerCase()
  if (name === 'any') return name
  if (Object.hasOwn(NEWLINE_NAMES, name)) return NEWLINE_NAMES[name]
  // A word is far more likely a misspelt name than a terminator, and would make the whole file one line.
  if (/^[a-z]{2,}$/i.test(text)) {
    const names = ['any', ...Object.keys(NEWLINE_NAMES)].join(', ')
    throw new InvalidArgumentError(`The names are ${names}. For a word as the terminator, write a letter as \\xNN.`)
  }
  return text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.?)/gi, (_, code: string) => {
    if (code.length > 1) return String.fromCharCode(Number.parseInt(code.slice(1), 16))
    if (code in ESCAPES) return ESCAPES[code]
    throw new InvalidArgumentError('The escapes are \\n, \\r, \\t, \\0, \\\\, \\xNN and \\uNNNN.')
  })
}
