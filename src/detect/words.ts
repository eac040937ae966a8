// A sample is weighed by its words. Each comes once, whatever numbers it has, since what a log repeats is no new evidence.
import { latin1Text } from '../../encodings/platform/index.js'

/** When the words have this many bytes, only one with a new byte value is added, up to the second number. */
const ENOUGH_BYTES = 768
const MOST_BYTES = 4096
const MOST_PLAIN_WORDS = 32

/** In a long word, a stretch that comes again and again is cut to four times, or five to keep characters of two bytes whole. */
const LONG_BYTES = 12
const REPEATS = /((.{1,16}?)\2)\1{2,}/gs

/**
 * In the encodings that read ASCII as ASCII: a byte outside it, with the letters and digits around it. The byte after it may
 * be half of a character, unless it is below `@`.
 */
const WORD = /\w{0,32}(?:[\x80-\xff][\x40-\x7f]?\w{0,32})+/g
/** In EBCDIC, spaces and line ends divide words, but not between SO and SI. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: SO, SI, the line ends and NUL
const EBCDIC_WORD = /(?:\x0e[^\x0f]*\x0f?|[^\x40\x15\x25\x0d\0])+/g

/** The words that the candidates read differently, each with a space after it. They are bytes, as Latin-1 text. */
export function takeWords(sample: Uint8Array, ebcdic = false): string[] {
  const text = latin1Text(sample)
  const [pattern, digits, space] = ebcdic ? [EBCDIC_WORD, /[\xf0-\xf9]+/g, '\x40'] : [WORD, /\d+/g, ' ']
  const words = new Map<string, string>()
  const seen = new Uint8Array(256).fill(1, 0, ebcdic ? 0 : 0x80)
  let length = 0
  for (const { 0: whole, index } of text.matchAll(pattern)) {
    if (!addsByte(whole, seen) && length >= ENOUGH_BYTES) continue
    const word = whole.length > LONG_BYTES ? whole.replace(REPEATS, '$1$1') : whole
    const key = word.replace(digits, '0')
    if (words.has(key)) continue
    // A last word that nothing ends may be cut inside a character, so nothing may follow it here either.
    words.set(key, (index + whole.length < text.length ? word + space : word).slice(0, MOST_BYTES - length))
    length += word.length + 1
    if (length >= MOST_BYTES) break
  }
  return [...words.values()]
}

function addsByte(word: string, seen: Uint8Array): boolean {
  let adds = false
  for (let at = 0; at < word.length; at++) {
    adds ||= seen[word.charCodeAt(at)] === 0
    seen[word.charCodeAt(at)] = 1
  }
  return adds
}

/** The words in ASCII from the first line that has anything else. All candidates read them alike, but they tell the language. */
export function takePlainWords(sample: Uint8Array): string {
  const text = latin1Text(sample)
  const start = Math.max(0, text.search(/[\x80-\xff]/) - 256)
  const words = new Set(text.slice(start, start + 2048).match(/(?<![\w\x80-\xff])[A-Za-z]{2,20}(?![\w\x80-\xff])/g))
  return [...words].slice(0, MOST_PLAIN_WORDS).join(' ')
}

export function bytesOf(words: readonly string[]): Uint8Array {
  const text = words.join('')
  return new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))
}
