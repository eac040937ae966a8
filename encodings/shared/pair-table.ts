import { Buffer } from 'node:buffer'
import { loadIconv } from '#deferred'

/** The first and the last of a run of byte values. */
export type ByteRange = readonly [first: number, last: number]

/** What the pairs of a lead byte (0x80 or more) and a trail byte decode to. A pair is written `lead << 8 | trail`. */
interface PairTable {
  /** The code unit of each pair, at `pair - FIRST_PAIR`, or 0 where the pair is not just one code unit. */
  readonly units: Uint16Array
  /** The text of the pairs that are two code units. */
  readonly longer: ReadonlyMap<number, string>
}

export const FIRST_PAIR = 0x8000
const SEPARATOR = 0x0a
const REPLACEMENT = 0xfffd

/**
 * Learns a table from iconv-lite, by decoding all the pairs in one call. A line feed follows each, since a pair that
 * iconv-lite lacks may give any number of characters. `prefix` is a byte to put before each pair.
 */
export function readPairTable(
  iconvName: string,
  leads: readonly ByteRange[],
  [firstTrail, lastTrail]: ByteRange,
  prefix?: number,
): PairTable {
  const probe = Buffer.allocUnsafe(FIRST_PAIR * 4)
  const pairs = new Uint16Array(FIRST_PAIR)
  let size = 0
  let count = 0
  for (const [firstLead, lastLead] of leads) {
    for (let lead = firstLead; lead <= lastLead; lead++) {
      for (let trail = firstTrail; trail <= lastTrail; trail++) {
        if (prefix !== undefined) probe[size++] = prefix
        probe[size++] = lead
        probe[size++] = trail
        probe[size++] = SEPARATOR
        pairs[count++] = (lead << 8) | trail
      }
    }
  }
  return tabulate(pairs.subarray(0, count), loadIconv().decode(probe.subarray(0, size), iconvName))
}

function tabulate(pairs: Uint16Array, answers: string): PairTable {
  const units = new Uint16Array(FIRST_PAIR)
  const longer = new Map<number, string>()
  for (let i = 0, start = 0; i < pairs.length; i++) {
    let end = start + 1
    while (answers.charCodeAt(end) !== SEPARATOR) end++
    const unit = answers.charCodeAt(start)
    if (unit !== REPLACEMENT) {
      if (end === start + 1) units[pairs[i] - FIRST_PAIR] = unit
      else longer.set(pairs[i], answers.slice(start, end))
    }
    start = end + 1
  }
  return { units, longer }
}

/**
 * Maps each code unit to its pair, or to 0. Of two pairs with the same character the lower wins, unless `isLastResort`
 * says so of it and not of the other.
 */
export function invertPairs(units: Uint16Array, isLastResort: (pair: number) => boolean = () => false): Uint16Array {
  const inverse = new Uint16Array(0x10000)
  for (let index = 0; index < units.length; index++) {
    const unit = units[index]
    if (unit === 0) continue
    const pair = index + FIRST_PAIR
    if (inverse[unit] === 0 || (isLastResort(inverse[unit]) && !isLastResort(pair))) inverse[unit] = pair
  }
  return inverse
}
