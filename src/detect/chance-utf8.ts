/** Chance does not make this many different characters. */
const MOST_BY_CHANCE = 4

/**
 * What real UTF-8 has, and other encodings seldom spell: a Western letter or sign, another Latin letter beside a small
 * one, two letters of one alphabet, punctuation, a longer sequence that is not the end of a Latin word, or an emoji.
 */
const TELLING = new RegExp(
  [
    '[\\xa0-\\xff\\u1ea0-\\u1ef9\\u2000-\\u27bf\\ud800-\\udfff\\ufe0f\\ufeff]',
    '(?<=[a-z])[\\u0100-\\u017f\\u0218-\\u021b\\u0300-\\u030c]|[\\u0100-\\u017f\\u0218-\\u021b](?=[a-z])',
    '[\\u0386-\\u03ce]{2,}|[\\u0401-\\u045f]{2,}|[\\u05d0-\\u05ea]{2,}|[\\u0621-\\u064a]{2,}',
    '(?<![A-Za-z])[\\u0900-\\ud7a3\\uff01-\\uff9f]',
  ].join('|'),
  'g',
)
/** U+FFFD stands for a bad sequence. */
const GOOD = /[\x80-\ufffc]/g

/** Whether valid UTF-8 may be another encoding by chance, as the `É®` of windows-1252 is the phonetic letter `ɮ`. */
export function mayBeChance(text: string): boolean {
  return text.search(TELLING) < 0 && isFew(text)
}

/** Whether it is so at least in part, as the `目录` of GBK is `Ŀ¼`. */
export function mayBePartlyChance(text: string): boolean {
  return isFew(text) && text.replace(TELLING, '').search(GOOD) >= 0
}

/** Whether a text has only a few different characters outside ASCII. */
export function isFew(text: string): boolean {
  const seen = new Set<string>()
  for (const [character] of text.matchAll(GOOD)) if (seen.add(character).size > MOST_BY_CHANCE) return false
  return true
}
