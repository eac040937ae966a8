// How unlikely a text is, in bits. Of two readings of the same bytes, the right one nearly always costs less.
import { type Character, describeCharacter } from './character.js'
import { LANGUAGES, RARITIES, wordCosts } from './languages.js'
import { placeCost, runCost, signCost } from './punctuation.js'

/** A bad sequence, a control character, or a code point that is private or unassigned. */
export const CONTROL_COST = 20
const NUL_COST = 16
const DIGIT_COST = 3.3
const NUMBER_COST = 2
/** A point in a word of Hebrew or Arabic, and any other. */
const POINT_COST = 6
const STRAY_POINT_COST = 24
/** An accent that was written apart from its letter: in Vietnamese, where windows-1258 does so, and in any other language. */
const TONE_COST = 1
const SEPARATE_ACCENT_COST = 6
const VIETNAMESE = LANGUAGES.indexOf('vi')

/** A word keeps to one script, stands apart from numbers, and has no letter three times in a row. */
const MIXED_SCRIPTS_COST = 12
const UNSPACED_SCRIPTS_COST = 5
const BESIDE_DIGIT_COST = 5
const TRIPLE_COST = 5
/** A change of case inside a word: as in a programmer's name for something, and with a letter outside ASCII. */
const CAMEL_COST = 5
const ODD_CASE_COST = 10
/** A sign that has stood in a place is likely to do so again. It then costs half of what the place costs above this. */
const HABIT_COST = 3

/** Exports use these letters as they use `¦`, to separate fields. */
const SEPARATING_LETTER = /(?<=\w)[þÿ](?![a-zà-ý])|[þÿ](?=[A-Z\d¶])/g

/** The cost of a text in the language that suits it best, with each repeat at its full price. */
export function textCost(text: string): number {
  return leastSum(costsByLanguage(text, Infinity), RARITIES)
}

/** The least sum of two lists of costs by language. */
export function leastSum(costs: Float32Array, more: Float32Array): number {
  let least = Infinity
  for (let index = 0; index < costs.length; index++) least = Math.min(least, costs[index] + more[index])
  return least
}

/** The cost of a text in each language. To repeat a sign costs `repeatCost`, and the choice of which. */
export function costsByLanguage(text: string, repeatCost = 1): Float32Array {
  const composed = text.normalize('NFC').replace(SEPARATING_LETTER, '¦')
  const edge = describeCharacter('\n')
  const characters = [edge, ...Array.from(composed, describeCharacter), edge]
  const tally = new Tally(repeatCost)
  const marks = Math.max(0, text.length - composed.length)
  let cost = 0
  for (let start = 1, end = 2; end < characters.length; start = end++) {
    const before = characters[start - 1]
    const first = characters[start]
    if (first.kind === 'letter') {
      while (characters[end].script === first.script || characters[end].kind === 'point') end++
      cost +=
        tally.word(characters.slice(start, end)) +
        edgeCost(before, first) +
        edgeCost(characters[end], characters[end - 1])
    } else if (first.kind === 'sign') cost += tally.sign(before, first, characters[end])
    else if (first.kind === 'digit') cost += DIGIT_COST + (before.kind === 'digit' ? 0 : NUMBER_COST)
    else cost += first.text !== '\0' ? CONTROL_COST * first.text.length : (runCost(before, first) ?? NUL_COST)
  }
  return tally.spelling.map(
    (spelling, index) => spelling + cost + marks * (index === VIETNAMESE ? TONE_COST : SEPARATE_ACCENT_COST),
  )
}

/** What a text has had so far. A sign that comes again costs little, as it is no new evidence. */
class Tally {
  /** The cost of the words, by language. */
  readonly spelling = new Float32Array(LANGUAGES.length)
  private readonly counts = new Map<string, number>()
  private total = 2
  private readonly places = new Set<string>()
  /** How many words have been in small letters, with a capital first, and in capitals. They start at what is usual. */
  private readonly cases = [0.8, 0.7, 0.5]
  private readonly repeatCost: number

  constructor(repeatCost: number) {
    this.repeatCost = repeatCost
  }

  /** Adds a word to `spelling`, and returns what it costs besides. */
  word(characters: readonly Character[]): number {
    this.total++
    const letters = characters.filter(({ kind }) => kind === 'letter')
    const { script } = letters[0]
    const costs = wordCosts(letters)
    for (let index = 0; index < costs.length; index++) this.spelling[index] += costs[index]
    const pointCost = script === 'Hebrew' || script === 'Arabic' ? POINT_COST : STRAY_POINT_COST
    return pointCost * (characters.length - letters.length) + this.caseCost(letters) + tripleCost(letters)
  }

  sign(before: Character, sign: Character, after: Character): number {
    const own = runCost(before, sign) ?? Math.min(this.count(sign.text), signCost(sign))
    const place = placeCost(before, sign, after)
    if (place <= 0) return own + place
    const key = `${before.kind}${sign.text}${after.kind}`
    const isHabit = this.places.has(key)
    this.places.add(key)
    return own + (isHabit ? Math.max(0, place - HABIT_COST) / 2 : place)
  }

  /** Counts a sign. Returns its cost as one of those that have come before, or `Infinity` the first time. */
  private count(key: string): number {
    const count = this.counts.get(key) ?? 0
    this.counts.set(key, count + 1)
    return this.repeatCost + Math.log2(this.total++ / count)
  }

  private caseCost(word: readonly Character[]): number {
    const letters = word.filter(({ letterCase }) => letterCase !== undefined)
    if (letters.length === 0) return 0
    const { cases } = this
    const inCapitals = letters.length > 1 ? letters[1].letterCase === 'upper' : cases[2] > cases[1]
    const shape = letters[0].letterCase === 'lower' ? 0 : inCapitals ? 2 : 1
    let cost = Math.log2((cases[0] + cases[1] + cases[2]) / cases[shape]++)
    for (let at = shape === 0 ? 1 : 2; at < letters.length; at++) {
      const endsHump = at > 1 && letters[at].letterCase === 'lower' && letters[at - 2].letterCase === 'lower'
      if (letters[at].letterCase === letters[at - 1].letterCase || endsHump) continue
      cost += letters[at].ascii && letters[at - 1].ascii ? CAMEL_COST : ODD_CASE_COST
    }
    return cost
  }
}

/** What it costs that the first or last letter of a word has this neighbour. Two words share the cost of touching. */
function edgeCost(neighbour: Character, letter: Character): number {
  const isUnspaced = (script: string): boolean => script === 'CJK' || script === 'Thai'
  if (neighbour.kind === 'digit') return letter.ascii || isUnspaced(letter.script) ? 1 : BESIDE_DIGIT_COST
  if (neighbour.kind !== 'letter') return 0
  const mayTouch = (isUnspaced(letter.script) && neighbour.ascii) || (isUnspaced(neighbour.script) && letter.ascii)
  return (mayTouch ? UNSPACED_SCRIPTS_COST : MIXED_SCRIPTS_COST) / 2
}

function tripleCost(letters: readonly Character[]): number {
  let cost = 0
  for (let at = 2; at < letters.length; at++)
    if (letters[at] === letters[at - 1] && letters[at] === letters[at - 2] && !letters[at].ascii) cost += TRIPLE_COST
  return cost
}
