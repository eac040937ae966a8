// The nearest text that an encoding has. It is any-ascii's, but for where that would say something else.
import { deferred } from '../../encodings/platform/index.js'
import { canWrite, type Encoder } from './encoder.js'

const anyAscii = deferred(() => import('any-ascii'), 'translit')

/** Controls, surrogates and code points that are private or unassigned have no nearest ASCII. */
const HAS_MEANING = /[^\p{Cc}\p{Cs}\p{Co}\p{Cn}]/u
/** These have no width, so that nothing is a fair transliteration. */
const INVISIBLE = /[\p{M}\p{Cf}]/u
/** The slash through `≠` and `∉`. */
const NEGATION = '\u0338'
const FRACTION_SLASH = '\u2044'

/** Whether `'transliterate'` is likely to write a character. This does not load its table. */
export function mayTransliterate(character: string): boolean {
  return HAS_MEANING.test(character)
}

/** For a base with its marks: a negated sign, or letters that the encoding has in another form, as `ガ` for `ｶﾞ`. */
export function transliterateSequence(codec: Encoder, sequence: string): string | null {
  const decomposed = sequence.normalize('NFD')
  const isNegated = decomposed.length > 1 && decomposed.includes(NEGATION)
  const text = isNegated ? `!${anyAscii().default(decomposed)}` : sequence.normalize('NFKC')
  const isBetter = isNegated || (/\P{ASCII}/u.test(text) && !text.includes(FRACTION_SLASH))
  return isBetter && canWrite(codec, text) ? text : null
}

/** A fraction is kept apart from a digit before it, so what is written for it depends on its place. */
export function hasFraction(text: string): boolean {
  return text.normalize('NFKD').includes(FRACTION_SLASH)
}

/** The nearest ASCII for a character, which follows `previous`. */
export function transliterate(codec: Encoder, character: string, previous = ''): string | null {
  if (!mayTransliterate(character) || character === NEGATION) return null
  const joinsNumber = /\d/.test(previous) && hasFraction(character)
  const ascii = (joinsNumber ? ' ' : '') + anyAscii().default(character)
  return (ascii !== '' || INVISIBLE.test(character)) && canWrite(codec, ascii) ? ascii : null
}
