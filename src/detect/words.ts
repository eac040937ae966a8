// A sample is weighed by its words. What a log repeats is no new evidence, so a word is left out if most of it has come
// before, whatever numbers it has.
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
  const seen = new Seen(ebcdic ? 0 : 0x80)
  const words: string[] = []
  let length = 0
  for (const { 0: whole, index } of text.matchAll(pattern)) {
    const addsByte = seen.addsByte(whole)
    if (!addsByte && length >= ENOUGH_BYTES) continue
    const word = whole.length > LONG_BYTES ? whole.replace(REPEATS, '$1$1') : whole
    if (!seen.isMostlyNew(word.replace(digits, '0')) && !addsByte) continue
    // A last word that nothing ends may be cut inside a character, so nothing may follow it here either.
    words.push((index + whole.length < text.length ? word + space : word).slice(0, MOST_BYTES - length))
    length += word.length + 1
    if (length >= MOST_BYTES) break
  }
  return words
}

/** What the words so far have had, of the bytes from `lowest` up. */
class Seen {
  private readonly bytes: Uint8Array
  /** Each such byte, with those on both sides of it. */
  private readonly triples = new Set<number>()
  private readonly lowest: number

  constructor(lowest: number) {
    this.lowest = lowest
    this.bytes = new Uint8Array(256).fill(1, 0, lowest)
  }

  addsByte(word: string): boolean {
    let adds = false
    for (let at = 0; at < word.length; at++) {
      adds ||= this.bytes[word.charCodeAt(at)] === 0
      this.bytes[word.charCodeAt(at)] = 1
    }
    return adds
  }

  isMostlyNew(word: string): boolean {
    const { triples } = this
    const known = triples.size
    let count = 0
    for (let at = 0; at < word.length; at++) {
      if (word.charCodeAt(at) < this.lowest) continue
      triples.add((word.charCodeAt(at - 1) << 16) | (word.charCodeAt(at) << 8) | word.charCodeAt(at + 1))
      count++
    }
    return 2 * (triples.size - known) >= count
  }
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
