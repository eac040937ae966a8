import table from './letter-pairs.json' with { type: 'json' }

/** The cost in bits of a Latin letter that a language lacks. */
const FOREIGN_COST = 16

/** How often each pair of folded Latin letters occurs in a text. A space stands for the edge of a word. */
export type PairCounts = ReadonlyMap<string, number>

/** The cost in bits of some pairs in one language. It may stop counting at `limit`. */
export type PairModel = (pairs: PairCounts, limit: number) => number

/** The languages that scripts/count-letter-pairs.js has counted. */
export type Counted = keyof typeof table

/** Knows which letter follows which in a language: `ński` is common in Polish, and `ñski` nowhere. */
export function pairModel(language: Counted): PairModel {
  const [letters, ...rows] = table[language]
  return (pairs, limit) => {
    let cost = 0
    for (const [pair, count] of pairs) {
      const second = letters.indexOf(pair[1])
      // The last row is for what follows a foreign letter.
      const row = rows.at(letters.indexOf(pair[0])) as string
      cost += count * (second < 0 ? FOREIGN_COST : Number.parseInt(row[second], 36) / 2)
      if (cost >= limit) break
    }
    return cost
  }
}
