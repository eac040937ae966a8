const ASCII_SPACE = 0x20
const ASCII_LINE_FEED = 0x0a
/** EBCDIC's space, comma, TAB, NEL and LF. */
const SEPARATORS = [0x40, 0x6b, 0x05, 0x15, 0x25]
const HEAD_BYTES = 4096
const UNPAIRED_COST = 4

/**
 * Whether EBCDIC is worth weighing. ASCII's space and LF are unused controls there, so its own separators must be the
 * commoner. Where there is such a stray, the letters and digits must also be there, which are all above 0x80.
 */
export function mayBeEbcdic(sample: Uint8Array): boolean {
  const head = sample.subarray(0, HEAD_BYTES)
  const counts = new Uint16Array(256)
  for (let at = 0; at < head.length; at++) counts[head[at]]++
  const sum = (total: number, count: number): number => total + count
  const separators = SEPARATORS.map((byte) => counts[byte]).reduce(sum)
  const strays = counts[ASCII_SPACE] + counts[ASCII_LINE_FEED]
  if (strays === 0) return separators > 0
  return separators >= strays && 2 * counts.subarray(0x80).reduce(sum) > head.length - separators - counts[0]
}

/** What it costs that a text has one bracket of a pair, and nowhere the other. Each national page has them elsewhere. */
export function unpairedCost(text: string): number {
  return UNPAIRED_COST * ['[]', '{}'].filter(([open, close]) => text.includes(open) !== text.includes(close)).length
}
