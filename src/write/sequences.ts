// A combining sequence is a base and the marks after it. Text must not be cut inside one, since the encoding may have
// the whole and lack a part.

/** With the vowels and final consonants of decomposed Hangul, and the sound marks of half-width katakana. */
const IS_MARK = /[\p{M}\u1160-\u11ff\uff9e\uff9f]/uy
/** The bound of Unicode's stream-safe text format (UAX #15). Any further marks stand alone. */
const MOST_MARKS = 30
const FIRST_MARK = 0x300

/** A base, and up to that many marks. A control is no base, so a finished line never waits for more text. */
const SEQUENCE = /[^\p{M}\u1160-\u11ff\uff9e\uff9f\p{Cc}\p{Cs}][\p{M}\u1160-\u11ff\uff9e\uff9f]{0,30}/uy

function lengthAt(pattern: RegExp, text: string, index: number): number {
  pattern.lastIndex = index
  return pattern.test(text) ? pattern.lastIndex - index : 0
}

/** For each code point of the first two planes, 1 if it is a mark, 2 if it is none, and 0 until that is asked. */
let kinds: Uint8Array | undefined

export function isMarkAt(text: string, index: number): boolean {
  const codePoint = text.codePointAt(index) as number
  if (codePoint < FIRST_MARK) return false
  kinds ??= new Uint8Array(0x20000)
  if (codePoint >= kinds.length) return lengthAt(IS_MARK, text, index) > 0
  kinds[codePoint] ||= lengthAt(IS_MARK, String.fromCodePoint(codePoint), 0) > 0 ? 1 : 2
  return kinds[codePoint] === 1
}

/** The index of the code point that ends at `index`. */
function before(text: string, index: number): number {
  return (text.codePointAt(index - 2) ?? 0) > 0xffff ? index - 2 : index - 1
}

/** The bounds of the sequence that has the code point at `index`, or `undefined` if none from `floor` on has it. */
export function sequenceAround(text: string, index: number, floor = 0): [start: number, end: number] | undefined {
  let start = index
  for (let marks = 0; marks < MOST_MARKS && start > floor && lengthAt(IS_MARK, text, start) > 0; marks++) {
    start = before(text, start)
  }
  const end = start + lengthAt(SEQUENCE, text, start)
  return end > index ? [start, end] : undefined
}

/** Where the last sequence starts, if the text ends in one; or else the text's length. */
export function lastSequenceStart(text: string): number {
  return (text !== '' ? sequenceAround(text, before(text, text.length))?.[0] : undefined) ?? text.length
}
