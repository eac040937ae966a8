import { type Character, describeCharacter } from './character.js'
import { latinLanguages, otherLanguages } from './languages.js'
import { type PairCounts, pairModel } from './letter-pairs.js'

const englishCost = pairModel('en')

/** The cost of a letter that the text's language lacks: of an alphabet, and of the far larger CJK scripts. */
const FOREIGN_LETTER_COST = 17
const FOREIGN_CJK_COST = 21
/** The cost of a tone mark that was written apart from its letter, as windows-1258 does. Only Vietnamese has those. */
const SEPARATE_MARK_COST = 2
/** The space or sign that ends a Latin word has a cost of its own, which covers this much of the word's end. */
const WORD_END_SAVING = 3
/** A rule or a padding repeats one sign, which then says nothing new. Two ASCII repeats cost as one other. */
const REPEAT_COST = 2

const ONE_LETTER_WORDS = 'àéèåáíóúôőįøởýвискоуаяжбіїєйзўеοηήو'
const ONLY_FINAL = 'ςךםןףץةى'
const NEVER_FINAL = 'σכמנצเแโใไ'
const NEVER_INITIAL = 'ьыςךםןףץةىาะำﾞﾟｰｯｬｭｮ'
/** The signs that may stand inside a word, between two, before one and after one. */
const INSIDE_WORD = '’´·\u00ad\u200cـ־׳״'
const BETWEEN_WORDS = '–—…•\u00a0'
const BEFORE_WORD = '“”‘„‚«»‹›¿¡°µ•©│║'
const AFTER_WORD = '“”‘«»‹›®™°²³ºª،؟؛│║'

/**
 * How unlikely a text is, in bits: the cost of its letters in the language that suits them best, of its signs, and of
 * every breach of the habits of spelling. Of two readings of the same bytes, the right one nearly always costs less.
 */
export function textCost(text: string): number {
  const composed = text.normalize('NFC')
  const edge = describeCharacter(' ')
  const characters = [edge, ...Array.from(composed, describeCharacter), edge]
  const letterCounts = new Map<Character, number>()
  const pairs = new Map<string, number>()
  const marks = Math.max(0, text.length - composed.length)
  let cost = SEPARATE_MARK_COST * marks
  for (let i = 1; i < characters.length - 1; i++) {
    const before = characters[i - 1]
    const current = characters[i]
    const after = characters[i + 1]
    if (current.script === 'latin') {
      tally(pairs, latinOrEdge(before) + current.folded)
      if (after.script !== 'latin') tally(pairs, `${current.folded} `)
      if (after.kind !== 'letter' && (after.ascii || AFTER_WORD.includes(after.folded))) cost -= WORD_END_SAVING
    } else if (current.cost === undefined) tally(letterCounts, current)
    else cost += current === before && canRepeat(current) ? REPEAT_COST / (current.ascii ? 2 : 1) : current.cost
    if (current.kind === 'letter')
      cost += joinCost(before, current, after) + (current.ascii ? 0 : placeCost(before, current, after))
    else if (current.kind === 'mark') cost += isWordPart(before) && !before.ascii ? 0 : 10
    else if (current.kind !== 'control' && !current.ascii) cost += signCost(before, current, after)
    if (i > 1 && endsCapitals(characters[i - 2], before, current)) cost += 8
  }
  return cost + lettersCost(pairs, letterCounts, marks)
}

/** A text in another script may have English words in it. */
function lettersCost(pairs: PairCounts, others: ReadonlyMap<Character, number>, marks: number): number {
  const costIn = (costOf: (letter: string) => number | undefined, limit: number): number => {
    let cost = 0
    for (const [{ folded, script }, count] of others) {
      cost += count * (costOf(folded) ?? (script === 'cjk' ? FOREIGN_CJK_COST : FOREIGN_LETTER_COST))
      if (cost >= limit) break
    }
    return cost
  }
  if (pairs.size + others.size === 0) return 0
  let least = Infinity
  const english = others.size === 0 ? 0 : englishCost(pairs, Infinity)
  for (const { rarity, costOf } of others.size === 0 ? [] : otherLanguages())
    least = Math.min(least, rarity + english + costIn(costOf, least - english))
  const foreign = costIn(() => undefined, least)
  for (const { name, rarity, costOf } of latinLanguages) {
    const lacking = foreign + (name === 'vi' ? 0 : FOREIGN_LETTER_COST * marks)
    least = Math.min(least, rarity + lacking + costOf(pairs, least - lacking))
  }
  return least
}

function tally<T>(counts: Map<T, number>, key: T): void {
  counts.set(key, (counts.get(key) ?? 0) + 1)
}

function latinOrEdge({ script, folded }: Character): string {
  return script === 'latin' ? folded : ' '
}

/** A word keeps to one script, and to lower case, capitals, or a capital first. */
function joinCost(before: Character, letter: Character, after: Character): number {
  if (before.kind !== 'letter') return letter.letterCase === 'upper' ? 2 : 0
  if (before.script !== letter.script) return before.script === 'cjk' || letter.script === 'cjk' ? 6 : 11
  if (letter.letterCase !== 'upper') return 0
  if (before.letterCase === 'lower') return before.ascii && letter.ascii ? 6 : 10
  return after.letterCase === 'lower' ? 7 : 0.3
}

/** A word in capitals has no small letter outside ASCII but `ß`. */
function endsCapitals(first: Character, second: Character, letter: Character): boolean {
  if (letter.ascii || letter.letterCase !== 'lower' || letter.folded === 'ß') return false
  return first.letterCase === 'upper' && second.letterCase === 'upper'
}

/** Whether a letter outside ASCII stands where such a letter can. */
function placeCost(before: Character, letter: Character, after: Character): number {
  const first = !isWordPart(before)
  const last = !isWordPart(after)
  if (first && last) return loneLetterCost(letter)
  // Accents are scattered through Latin text. A run of them is another script, misread.
  if (letter.script === 'latin') return isAccented(before) && isAccented(after) ? 5 : 0
  let cost = 0
  if (first && NEVER_INITIAL.includes(letter.folded)) cost += 6
  if (letter.letterCase !== 'upper' && (last ? NEVER_FINAL : ONLY_FINAL).includes(letter.folded)) cost += 6
  if (
    letter.sound !== undefined &&
    (first || before.sound === letter.sound) &&
    (last || after.sound === letter.sound)
  ) {
    cost += first || last ? 1 : 2.5
  }
  return cost
}

/** A text in another script has longer words too, so a letter on its own is more likely Latin, or a sign. */
function loneLetterCost({ script, folded }: Character): number {
  // A Han character or a syllable is a word. A half-width kana is not.
  if (script === 'cjk') return folded < '\uff00' ? 1 : 7
  return (ONE_LETTER_WORDS.includes(folded) ? 1 : 6) + (script === 'latin' ? 0 : 6)
}

function signCost(before: Character, sign: Character, after: Character): number {
  // A word seldom starts with an apostrophe.
  if (INSIDE_WORD.includes(sign.folded)) return isWordPart(after) && !isWordPart(before) ? 5 : 0
  // CJK text has no spaces, so any sign may touch its words.
  const endsWord = isWordPart(before) && before.script !== 'cjk'
  const startsWord = isWordPart(after) && after.script !== 'cjk'
  if (BETWEEN_WORDS.includes(sign.folded)) return startsWord ? 3 : endsWord ? 2 : 0
  if (endsWord && startsWord) return 10
  return (endsWord && !AFTER_WORD.includes(sign.folded)) || (startsWord && !BEFORE_WORD.includes(sign.folded)) ? 5 : 0
}

function canRepeat({ kind, folded }: Character): boolean {
  return kind === 'control' ? folded === '\0' : kind !== 'letter'
}

function isWordPart({ kind }: Character): boolean {
  return kind === 'letter' || kind === 'mark'
}

function isAccented({ script, ascii }: Character): boolean {
  return script === 'latin' && !ascii
}
