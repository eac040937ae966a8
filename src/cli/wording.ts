import { IS_WINDOWS } from '../files/system.js'

const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`

/** The values of a list such as `['a', 'b']`, as one argument. */
function listOf(values: string): string {
  return Array.from(values.matchAll(/'([^']*)'/g), (match) => match[1]).join(',')
}

export function shellWord(text: string): string {
  // cmd.exe knows no single quotes.
  if (IS_WINDOWS) return `"${text}"`
  return `'${text.replaceAll("'", String.raw`'\''`)}'`
}

const VALUE = String.raw`('[^']*'|\[[^\]]*\])`

/** The library's messages speak of its options. These are the command's words for them. */
const WORDS: readonly (readonly [RegExp, (...match: string[]) => string])[] = [
  // The command has looked at the bytes, and gives better advice about a bad sequence in a note of its own.
  [/; [^;]* onInvalid: 'replace' to read on$/g, () => ''],
  [/\blogFiles\('(.*)'\)$/g, (_, pattern) => `--log-files ${shellWord(pattern.replace(/\\(.)/g, '$1'))}`],
  [
    /name the encoding: '([^']+)'(, or 'utf-8')?/g,
    (_, label, other) => `try -e ${label}${other ? ', or -e utf-8' : ''}`,
  ],
  [/name (its|the) encoding$/g, (words) => `${words} with -e`],
  [/\bencoding: '([^']*)'/g, (_, label) => `-e ${label}`],
  [/\bname (\S+) as the fallback\b/g, (_, label) => `use --fallback ${label}`],
  [/^reverse\b/g, () => '--reverse'],
  [/\bfollow or logFiles$/g, () => '--follow, --once or --log-files'],
  [/\bdecompress\b/g, () => '-z'],
  [/\btidy(?= drops)/g, () => '--tidy'],
  [/\bfit: 'equivalent'/g, () => 'without --exact, convert'],
  [/\bfit: 'transliterate'/g, () => '//TRANSLIT'],
  [
    new RegExp(`\\b(onInvalid|onOverflow|recordFormat|fallback|candidates)(?::| to)? ${VALUE}`, 'g'),
    (_, option, values) => `${flagOf(option)} ${listOf(values)}`,
  ],
  [
    /(?<!['"])\b(maxLineBytes|recordLength|recordFormat|onInvalid|onOverflow|rotateWait)\b:?/g,
    (_, option) => flagOf(option),
  ],
  // These are plain words too, so they count only where a message names an option.
  [/(?<=^|\b(?:use|with|try|or|set) )(fallback|candidates|follow|tidy|newline)\b(?! encoding)/g, flagOf],
]

/** Puts a message in the command's words. The file's `name` at its start stays as it is, whatever it holds. */
export function inCommandWords(message: string, name = ''): string {
  const start = message.startsWith(`${name}:`) ? name.length : 0
  return (
    message.slice(0, start) + WORDS.reduce((text, [words, ours]) => text.replace(words, ours), message.slice(start))
  )
}
