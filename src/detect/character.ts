/** What the rules of spelling need to know of a character. */
export interface Character {
  /** The character, in lower case if it has one. */
  readonly folded: string
  readonly ascii: boolean
  readonly kind: 'letter' | 'mark' | 'digit' | 'space' | 'sign' | 'control'
  /** Of a letter. Han, kana and hangul count as one script, since they mix. */
  readonly script?: 'latin' | 'cyrillic' | 'greek' | 'cjk' | 'other'
  readonly letterCase?: 'lower' | 'upper'
  /** Of a Latin, Cyrillic or Greek letter. */
  readonly sound?: 'vowel' | 'consonant'
  /** Its cost in bits in any language, or `undefined` where that depends on the language. */
  readonly cost?: number
}

/** The lower case of İ is two characters, and the code pages write Romanian with a cedilla. */
const FOLDED: Readonly<Record<string, string | undefined>> = { İ: 'i', ș: 'ş', ț: 'ţ' }
const VOWELS = 'aeiouyæøœıаеиоуыэюяієъαεηιουω'

/** The signs and spaces that text is known to use, by their cost. */
const SIGNS: readonly (readonly [cost: number, signs: string])[] = [
  [3, ' '],
  [5, '\n\r\t,.\u3001\u3002，'],
  [7, '-"\'/:;()=_’\u3000،'],
  [8, '€£°“”–«»\u00a0：（）「」・'],
  [9, '<>*#@%&+!?[]{}|\\$—…‘„©®§•¿¡·№？！；《》『』【】～؟؛'],
  [10, '^`~´™×±²³½µºª¥─│═║｡｢｣､･'],
  [12, '¼¾¢÷‚‹›‰¹¶\u00ad\u200c\u200e\u200f־׳״₪₫฿ـ→※○●■□★☆┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬█░▒▓'],
  // ISO-8859-15 has the euro sign in the place of the first, and letters in those of the others.
  [18, '¤¦¨¸'],
]
const FULL_WIDTH_COST = 11
const RARE_SIGN_COST = 15
/** A stray byte, a control character, or a code point that is private or unassigned. */
const CONTROL_COST = 20
const NUL_COST = 16

const known = new Map<string, Character>()
/** Arbitrary bytes can spell any character, so the cache must not keep them all. */
const MOST_KNOWN = 20_000

export function describeCharacter(character: string): Character {
  let description = known.get(character)
  if (description === undefined) {
    if (known.size >= MOST_KNOWN) known.clear()
    description = classify(character)
    known.set(character, description)
  }
  return description
}

function classify(character: string): Character {
  const ascii = character < '\x80'
  const other = (kind: Character['kind'], cost?: number): Character => ({ folded: character, ascii, kind, cost })
  const signCost = SIGNS.find(([, signs]) => signs.includes(character))?.[0]
  if (signCost !== undefined) return other(/\s/.test(character) ? 'space' : 'sign', signCost)
  if (character >= '！' && character <= '～') return other('sign', FULL_WIDTH_COST)
  if (/\p{L}/u.test(character)) return classifyLetter(character, ascii)
  if (/\p{M}/u.test(character)) return other('mark')
  if (/\p{Nd}/u.test(character)) return other('digit', ascii ? 5 : 10)
  if (/[\p{Cc}\p{Co}\p{Cn}\ufffd]/u.test(character))
    return other('control', character === '\0' ? NUL_COST : CONTROL_COST)
  return other('sign', RARE_SIGN_COST)
}

function classifyLetter(letter: string, ascii: boolean): Character {
  const lower = letter.toLowerCase()
  const folded = FOLDED[letter] ?? FOLDED[lower] ?? lower
  const script = scriptOf(letter)
  const cased = script !== 'cjk' && script !== 'other'
  const base = cased ? lower.normalize('NFD')[0] : lower
  const sound = VOWELS.includes(base) && lower !== 'й' ? 'vowel' : 'consonant'
  return {
    folded,
    ascii,
    kind: 'letter',
    script,
    letterCase: cased ? (lower === letter ? 'lower' : 'upper') : undefined,
    sound: cased ? sound : undefined,
  }
}

function scriptOf(letter: string): Character['script'] {
  if (letter < '\u0370' || (letter >= '\u1e00' && letter < '\u1f00')) return 'latin'
  if (letter < '\u0400') return 'greek'
  if (letter < '\u0530') return 'cyrillic'
  return letter < '\u2e80' || (letter >= '\ufb00' && letter < '\uff00') ? 'other' : 'cjk'
}
