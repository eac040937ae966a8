import model from './languages.json' with { type: 'json' }

/** What the model needs to know of a character. */
export interface Character {
  readonly text: string
  readonly ascii: boolean
  /** A point is a vowel sign of Hebrew or Arabic, which most text leaves out, or an accent with no letter of its own. */
  readonly kind: 'letter' | 'point' | 'digit' | 'sign' | 'control'
  /** Of a letter: the script. Han, kana and hangul count as one, since they mix. Empty for any other character. */
  readonly script: string
  /** Of a letter: the form in which the languages list it. */
  readonly folded: string
  readonly letterCase: 'lower' | 'upper' | undefined
}

const FOLDS: Readonly<Record<string, string | undefined>> = model.folds

/** Each script that the model has languages for, after the code point at which it starts. */
const SCRIPTS: readonly (readonly [first: string, script: string | undefined])[] = [
  ['\uff00', 'CJK'],
  ['\ufb50', 'Arabic'],
  ['\ufb00', 'Latin'],
  ['\u2e80', 'CJK'],
  ['\u1f00', 'Greek'],
  ['\u1e00', 'Latin'],
  ['\u0e80', undefined],
  ['\u0e00', 'Thai'],
  ['\u0700', undefined],
  ['\u0600', 'Arabic'],
  ['\u0590', 'Hebrew'],
  ['\u0530', undefined],
  ['\u0400', 'Cyrillic'],
  ['\u0370', 'Greek'],
  ['\0', 'Latin'],
]

const POINT = /[\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u0652]|ـ/
/** Unicode calls these letters, but they stand beside numbers or among signs. */
const SIGN_LIKE = /[ªºµƒⁿˆˇ\u2100-\u214f！-～]/

const known = new Map<string, Character>()
/** Arbitrary bytes can spell any character, so the cache must not keep them all. */
const MOST_KNOWN = 20_000

export function describeCharacter(text: string): Character {
  let character = known.get(text)
  if (character === undefined) {
    if (known.size >= MOST_KNOWN) known.clear()
    character = classify(text)
    known.set(text, character)
  }
  return character
}

function classify(text: string): Character {
  const ascii = text < '\x80'
  const kind = kindOf(text)
  if (kind !== 'letter') return { text, ascii, kind, script: '', folded: text, letterCase: undefined }
  const script = SCRIPTS.find(([first]) => text >= first)?.[1] ?? `block ${text.charCodeAt(0) >> 7}`
  const lower = text.toLowerCase()
  // Arabic in EBCDIC has a code for each shape of a letter. German keeps its ß among capitals.
  const folded = script === 'Arabic' && text >= '\ufb50' ? text.normalize('NFKC').slice(-1) : lower
  const letterCase = lower !== text ? 'upper' : text.toUpperCase() === text || text === 'ß' ? undefined : 'lower'
  return { text, ascii, kind, script, folded: FOLDS[text] ?? FOLDS[folded] ?? folded, letterCase }
}

function kindOf(text: string): Character['kind'] {
  if (text >= '0' && text <= '9') return 'digit'
  if (POINT.test(text)) return 'point'
  if (/[\p{L}\p{M}]/u.test(text)) return SIGN_LIKE.test(text) ? 'sign' : 'letter'
  return /[^\P{Cc}\t\n\r]|[\p{Co}\p{Cn}\ufffd]/u.test(text) ? 'control' : 'sign'
}
