import { latin1Text } from '../../encodings/platform/index.js'

const ASCII_SPACE = 0x20
const ASCII_LINE_FEED = 0x0a
const CARRIAGE_RETURN = 0x0d
/** EBCDIC's space, comma, TAB, NEL and LF. */
const SEPARATORS = [0x40, 0x6b, 0x05, 0x15, 0x25]
/** Its letters and digits, which are the same in every Latin page. */
const ALPHANUMERIC = /[\x81-\x89\x91-\x99\xa2-\xa9\xc1-\xc9\xd1-\xd9\xe2-\xe9\xf0-\xf9]/g
/** A short word of another script may have only those bytes by chance. */
const LEAST_ALPHANUMERIC = 10
const ALPHANUMERIC_SHARE = 0.75
const HEAD_BYTES = 4096
const UNPAIRED_COST = 4

/**
 * Whether EBCDIC is worth weighing. ASCII's space and LF are unused controls there, so its own separators must be the
 * commoner. Where there is such a stray, the letters and digits must also be there, which are all above 0x80.
 * Records whose fields are full have no separator at all, and are told by their letters and digits alone.
 */
export function mayBeEbcdic(sample: Uint8Array): boolean {
  const head = sample.subarray(0, HEAD_BYTES)
  const counts = new Uint16Array(256)
  for (let at = 0; at < head.length; at++) counts[head[at]]++
  const sum = (total: number, count: number): number => total + count
  const separators = SEPARATORS.map((byte) => counts[byte]).reduce(sum)
  const strays = counts[ASCII_SPACE] + counts[ASCII_LINE_FEED]
  if (strays === 0) {
    const alphanumeric = latin1Text(head).match(ALPHANUMERIC)?.length ?? 0
    const filled = head.length - counts[0] - counts[CARRIAGE_RETURN]
    return separators > 0 || alphanumeric >= Math.max(LEAST_ALPHANUMERIC, ALPHANUMERIC_SHARE * filled)
  }
  return separators >= strays && 2 * counts.subarray(0x80).reduce(sum) > head.length - separators - counts[0]
}

/** What it costs that a text has one bracket of a pair, and nowhere the other. Each national page has them elsewhere. */
export function unpairedCost(text: string): number {
  return UNPAIRED_COST * ['[]', '{}'].filter(([open, close]) => text.includes(open) !== text.includes(close)).length
}
