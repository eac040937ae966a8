import type { Codec } from '../../../encodings/codec.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'

/** The weight of evidence that is worth a warning. */
const ENOUGH = 4
/** Enough of a line to tell by, from its first byte outside ASCII. */
const SAMPLE_BYTES = 4096
/** After this many lines with too little evidence it stops looking, so that it does not slow the rest. */
const MOST_LINES = 1000

/** The letters of the languages that are written in Latin script, outside ASCII. */
const LATIN_LETTER = /[\xc0-\u017f\u01a0\u01a1\u01af\u01b0\u0218-\u021b\u1ea0-\u1ef9]/
/** Dashes, quotation marks, the euro and trade mark signs, and the BOM. */
const COMMON_SIGN = /[\u2010-\u2026\u20ac\u2122\ufeff]/
/** Phonetic letters and lone accents, which is what a capital and a sign such as `É®` make by chance. */
const UNLIKELY = /[\x80-\x9f\u0180-\u036f]/

/** Weighs whether text that is being read in a legacy encoding is UTF-8. One line that is not UTF-8 settles it. */
export class Utf8Witness {
  /** False once no further line could lead to a warning. */
  watching = true
  private weight = 0
  private lines = 0
  private readonly seen = new Set<string>()
  /** In a Latin code page, a lead and a trail byte are an accented letter and a sign, which real text seldom pairs. */
  private readonly latin: boolean

  constructor(codec: Codec) {
    this.latin = codec.singleByte === true && /\p{Script=Latin}/u.test(codec.decode(Uint8Array.of(0xe2), 0, true).text)
  }

  /** Takes the bytes of a line whose first outside ASCII is at `index`. Returns whether the evidence is now enough. */
  hear(bytes: Uint8Array, index: number): boolean {
    const { status, text } = utf8.decode(bytes.subarray(Math.max(0, index - 1), index + SAMPLE_BYTES), 0, false)
    const isCut = status === 'incomplete' && index + SAMPLE_BYTES < bytes.length
    this.watching = (status === 'done' || isCut) && ++this.lines < MOST_LINES
    if (status !== 'done' && !isCut) return false
    for (const { 0: char, index: at } of text.matchAll(/\P{ASCII}/gu)) {
      const inWord = /[a-z]/i.test(text.charAt(at - 1) + text.charAt(at + char.length))
      if (!this.seen.has(char + inWord)) this.weight += this.weigh(char, inWord)
      this.seen.add(char + inWord)
    }
    return this.weight >= ENOUGH
  }

  private weigh(char: string, inWord: boolean): number {
    if (char.length > 1 || COMMON_SIGN.test(char) || (inWord && LATIN_LETTER.test(char))) return ENOUGH
    if (UNLIKELY.test(char) && !LATIN_LETTER.test(char)) return 0
    const isShort = char < '\u0800'
    if (this.latin) return isShort && char > '\u017f' ? ENOUGH / 2 : ENOUGH
    return isShort ? ENOUGH / 4 : ENOUGH / 2
  }
}
