// What may be written for text that an encoding lacks, before the error policy applies.
import { canWrite, type Encoder } from './encoder.js'
import { equivalentsOf } from './equivalents.js'
import { sequenceAround } from './sequences.js'
import { transliterate, transliterateSequence } from './transliterate.js'

export const FITS = ['exact', 'equivalent', 'transliterate'] as const

/** What a writer may put for a character that the encoding lacks. Each allows all that the one before it does. */
export type Fit = (typeof FITS)[number]

/** `text` may be written for the code units from `start` to `end`. */
export interface Fitted {
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Each subset of a sequence's marks is tried, up to this many marks. */
const MOST_MARKS_TRIED = 4
const MOST_REMEMBERED = 20_000

const remembered = new WeakMap<Encoder, Map<string, string | null>>()

/**
 * The fit for the character at `index`. It may take in the combining sequence around that, as far back as `floor`.
 * `before` is the end of the text that came earlier.
 */
export function findFit(
  codec: Encoder,
  fit: Fit,
  text: string,
  index: number,
  floor: number,
  before = '',
): Fitted | undefined {
  if (fit === 'exact') return undefined
  const character = String.fromCodePoint(text.codePointAt(index) as number)
  const after = index + character.length
  const [start, last] = sequenceAround(text, index, floor) ?? [index, after]
  for (let end = last; end >= after; end--) {
    const whole = equivalentText(codec, text.slice(start, end))
    if (whole !== null) return { start, end, text: whole }
  }
  const alone = equivalentText(codec, character)
  if (alone !== null) return { start: index, end: after, text: alone }
  if (fit !== 'transliterate') return undefined
  const whole = transliterateSequence(codec, text.slice(start, last))
  if (whole !== null) return { start, end: last, text: whole }
  const nearest = transliterate(codec, character, text[index - 1] ?? before.at(-1))
  return nearest === null ? undefined : { start: index, end: after, text: nearest }
}

/** A Windows code page leaves some bytes from 80 to 9F unassigned. Windows and browsers take each for the C1 control. */
export function isUnassignedC1(codec: Encoder, unit: number): boolean {
  const isCandidate = unit >= 0x80 && unit < 0xa0 && codec.singleByte === true && codec.name.startsWith('windows-')
  return isCandidate && codec.decode(Uint8Array.of(unit), 0, true).status === 'illegal'
}

function equivalentText(codec: Encoder, text: string): string | null {
  let known = remembered.get(codec)
  if (known === undefined || known.size === MOST_REMEMBERED) {
    known = new Map()
    remembered.set(codec, known)
  }
  let found = known.get(text)
  if (found === undefined) {
    const composed = text.normalize()
    const candidates = [composed, ...equivalentsOf(composed, codec.name), ...spellingsOf(text)]
    found = candidates.find((each) => canWrite(codec, each)) ?? null
    // A slice would keep the whole of its text alive.
    known.set([...text].join(''), found)
  }
  return found
}

/** The canonically equivalent ways to write a sequence, with some of its marks composed, the shortest first. */
function spellingsOf(sequence: string): string[] {
  const decomposed = sequence.normalize('NFD')
  const [base, ...marks] = decomposed
  if (marks.length > MOST_MARKS_TRIED) return [decomposed]
  return Array.from({ length: 2 ** marks.length }, (_, subset) => {
    const some = (isIn: number): string => marks.filter((_mark, place) => ((subset >> place) & 1) === isIn).join('')
    return (base + some(1)).normalize() + some(0)
  })
    .filter((spelling) => spelling.normalize('NFD') === decomposed)
    .sort((a, b) => a.length - b.length)
}
