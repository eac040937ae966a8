// Which letter follows which in each language: `ński` is common in Polish, and `ñski` nowhere. A cost is in bits, the
// negative logarithm of a chance. scripts/train-detection.js writes the counts, and says how they are laid out.
import type { Character } from './character.js'
import model from './languages.json' with { type: 'json' }

interface Counts {
  readonly script: string
  readonly letters: string
  readonly rows: readonly string[]
  readonly large?: Readonly<Record<string, string | undefined>>
}

/** What it costs for a text to be in each language at all. `many` is for a list of names from many countries. */
const BY_RARITY: Readonly<Record<number, string>> = {
  1: 'en',
  3: 'de fr es ru ja zh',
  4: 'pt it pl tr ko zh-Hant many',
  5: 'nl sv da no fi cs hu ro uk el el-capitals he ar',
  6: 'ca sk hr sl vi bg fa th',
  7: 'lt lv et sr',
  8: 'is gl sq af eu be mk he-visual',
  9: 'fo ga cy mt kk ur',
  10: 'br gd eo se tg',
}

const listed = Object.entries(BY_RARITY).flatMap(([rarity, names]) =>
  names.split(' ').map((name) => ({ name, rarity: Number(rarity) })),
)

/** Every list of costs by language has this order. */
export const LANGUAGES: readonly string[] = listed.map(({ name }) => name)
export const RARITIES: Float32Array = Float32Array.from(listed, ({ rarity }) => rarity)
export const ENGLISH: number = LANGUAGES.indexOf('en')
const MANY = LANGUAGES.indexOf('many')

/** What a word costs more for being in another language than its text, and for being in English. */
const GUEST_COST = 3
const ENGLISH_COST = 2
/** A letter of ASCII by itself, as a unit or a code. */
const CODE_LETTER_COST = 8
/** A letter that a language lacks, and what it costs more if that is one of very many, or no language has it. */
const FOREIGN_COST = 17
const EXOTIC_COST = 8
/** A Han character or a syllable of hangul that is not in common use, among those of its script. */
const UNCOMMON_COST = 19
/** A word in a script that only Unicode can hold here, and each of its letters. */
const UNKNOWN_WORD_COST = 9
const UNKNOWN_LETTER_COST = 6

const ZERO = 0x30

/** How the languages of one script see a letter: its place in each one's rows, or -1, and what it costs besides. */
interface Entry {
  readonly places: Int16Array
  readonly extras: Uint8Array
}

/** The languages of one script. */
class Script {
  private readonly members: (Counts & { readonly index: number })[]
  private readonly entries = new WeakMap<Character, Entry>()

  constructor(name: string) {
    this.members = Object.entries<Counts>(model.languages)
      .filter(([, { script }]) => script === name)
      .map(([language, counts]) => ({ ...counts, index: LANGUAGES.indexOf(language) }))
  }

  /** Notes what a word costs in each of these languages, and returns the least, with the rarity of its language. */
  spell(word: readonly Character[], costs: Float32Array): number {
    const entries = word.map((letter) => this.entries.get(letter) ?? this.enter(letter))
    let least = this.members.length > 0 ? Infinity : UNKNOWN_WORD_COST + UNKNOWN_LETTER_COST * word.length
    for (let member = 0; member < this.members.length; member++) {
      const { rows, index } = this.members[member]
      const afterForeign = rows[rows.length - 2]
      let row = word.length === 1 ? rows[rows.length - 1] : rows[0]
      let cost = 0
      for (let at = 0; at < entries.length; at++) {
        const place = entries[at].places[member]
        cost += entries[at].extras[member] + (place < 0 ? FOREIGN_COST : (row.charCodeAt(place) - ZERO) / 2)
        row = place < 0 ? afterForeign : rows[place]
      }
      if (word.length > 1) cost += (row.charCodeAt(0) - ZERO) / 2
      costs[index] = cost
      least = Math.min(least, cost + RARITIES[index])
    }
    return least
  }

  private enter(letter: Character): Entry {
    const { folded } = letter
    const standIn = standInFor(folded)
    const entry = { places: new Int16Array(this.members.length), extras: new Uint8Array(this.members.length) }
    this.members.forEach(({ letters, large }, member) => {
      const place = letters.indexOf(standIn ?? folded)
      entry.places[member] = place
      if (large === undefined || (place >= 0 && standIn === undefined)) return
      const cost = Object.keys(large).find((bits) => large[bits]?.includes(folded))
      entry.extras[member] = place < 0 ? EXOTIC_COST : Number(cost ?? UNCOMMON_COST)
    })
    if (folded > 'ſ' && entry.places.every((place) => place < 0)) entry.extras.fill(EXOTIC_COST)
    this.entries.set(letter, entry)
    return entry
  }
}

/** The letter that stands in the pairs for all of a large script. */
function standInFor(letter: string): string | undefined {
  if (letter < '々') return undefined
  if (letter >= 'ぁ' && letter <= 'ん') return 'あ'
  if ((letter >= 'ァ' && letter <= 'ヶ') || letter === 'ー') return 'ア'
  if (letter >= '가' && letter <= '힣') return '가'
  return letter === '々' || (letter >= '一' && letter <= '鿿') ? '字' : undefined
}

const scripts = new Map<string, Script>()
/** The readings of a sample have many words in common. */
const priced = new Map<string, Float32Array>()
const MOST_PRICED = 2000

/** What some letters of one script cost as a word, in a text in each language. */
export function wordCosts(word: readonly Character[]): Float32Array {
  let key = ''
  for (const { folded } of word) key += folded
  if (priced.size >= MOST_PRICED) priced.clear()
  const costs = priced.get(key) ?? price(word)
  priced.set(key, costs)
  return costs
}

function price(word: readonly Character[]): Float32Array {
  const { script } = word[0]
  if (!scripts.has(script)) scripts.set(script, new Script(script))
  const costs = new Float32Array(LANGUAGES.length).fill(Infinity)
  const inAny = (scripts.get(script) as Script).spell(word, costs)
  const asEnglish = word.length === 1 ? CODE_LETTER_COST : costs[ENGLISH] + ENGLISH_COST
  const asGuest = Math.min(inAny + GUEST_COST, word.every(({ folded }) => folded < '\x80') ? asEnglish : Infinity)
  for (let index = 0; index < costs.length; index++) if (costs[index] > asGuest) costs[index] = asGuest
  costs[MANY] = Math.min(inAny, asGuest)
  return costs
}
