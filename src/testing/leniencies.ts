import type { Codec } from '../../encodings/codec.js'
import type { Reading } from './excerpt.js'
import type { Edit } from './marks.js'
import { closingOf, encodeWhole } from './structure/repertoire.js'
import { isLineEnd, isShiftStep, readStep, type Step } from './structure/steps.js'

// What the built-in codecs read although their standards forbid it. A decoder must refuse such input or read it rightly.
// Each rule gives the edits that make a refused input conform, so that the rest of it can still be judged.
// The codecs without shifts are held to their authorities exactly, and need no rule.

/** An input as a built-in codec reads it, and ways to ask the subject about it. */
export interface Hearing {
  readonly model: Codec
  readonly bytes: Uint8Array
  readonly steps: readonly Step[]
  /** The subject reported the input as bad. */
  readonly isRefused: boolean
  /** What the subject makes of one step by itself. */
  readAlone(step: Step): Reading
  /** Whether the subject reads other bytes as this text, or else refuses them. */
  gives(bytes: Uint8Array, text: string): boolean
}

type Rule = (hearing: Hearing) => readonly Edit[]

const ESCAPE = 0x1b
const SHIFT_OUT = 0x0e
const SPACE = 0x20
const AMPERSAND = 0x26
const MINUS = 0x2d
const KOREAN_HEADER = [ESCAPE, 0x24, 0x29, 0x43]

/** For each symbol that the tables of Windows, of IBM, of JIS and of Unicode map differently, all of their readings. */
const DISPUTED_SYMBOLS: Readonly<Record<string, readonly string[]>> = {
  'JIS X 0208': ['\\＼', '―—', '～〜', '∥‖', '－−', '￠¢', '￡£', '￢¬', '￤¦'],
  'JIS X 0212': ['～~', '￤¦'],
}
const HALF_WIDTH_KATAKANA = /[\uff61-\uff9f]/
/** The ten characters that the edition of 2004 added to JIS X 0213. */
const ADDED_IN_2004 = /[俱剝𠮟吞噓姸屛幷瘦繫]/u
/** What KS X 1001 and ISO 8859-7 gained after the editions that RFC 1557 and RFC 1554 name. */
const LATER_ADDITIONS = /[€®㉾₯ͺ]/

/**
 * The escapes that each Japanese codec reads beyond its standard. None of those has half-width katakana. RFC 1554 has
 * only the short escape for GB 2312. JIS X 0213 has neither JIS Roman nor the JIS X 0208 of 1978, and each of its
 * editions has an escape of its own for plane 1.
 */
const FOREIGN_ESCAPES: Readonly<Record<string, readonly string[]>> = {
  'ISO-2022-JP': ['(I'],
  'ISO-2022-JP-2': ['(I', '$(A'],
  'ISO-2022-JP-3': ['(I', '(J', '$@', '$(Q'],
  'ISO-2022-JP-2004': ['(I', '(J', '$@', '$(O'],
}

/** The edits of the first rule that the input breaks. They may bring another breach to light. */
export function repairsOf(hearing: Hearing): readonly Edit[] {
  // Characters come last, since the subject is asked about each of them.
  const ofCharacters = /^ISO-2022-(JP|KR)/.test(hearing.model.name) ? [foreignCharacters] : []
  for (const rule of [...(hearing.isRefused ? rulesOf(hearing.model) : []), ...ofCharacters]) {
    const edits = rule(hearing)
    if (edits.length > 0) return edits
  }
  return []
}

function rulesOf({ name, stateless }: Codec): Rule[] {
  if (stateless || name === 'UTF-7') return []
  if (name === 'UTF-7-IMAP') return [directLineEnds, nullShifts, openEnd]
  const ofShifts = [idleShifts, emptySegments, openEnd]
  if (name.startsWith('ISO-2022-JP')) return [...ofShifts, foreignSets]
  if (name === 'ISO-2022-KR') return [misplacedHeader, ...ofShifts]
  return name.startsWith('ISO-2022-CN') ? [...ofShifts, unusedDesignations] : ofShifts
}

function isOneByte({ start, end }: Step): boolean {
  return end - start === 1
}

function insertion(offset: number, bytes: Iterable<number>): Edit {
  return { start: offset, end: offset, insert: [...bytes] }
}

/** The standards want a return to single bytes before a space, a control or a line end. */
export function shiftedControls({ model, steps }: Hearing): Step[] {
  const letter = encodeWhole(model, 'A')?.subarray(-1) as Uint8Array
  const isControl = (step: Step): boolean => isOneByte(step) && /^[\p{Cc} ]$/u.test(step.text)
  return steps.filter((step) => isControl(step) && readStep(model, letter, 0, step.state).text !== 'A')
}

/** SO and SI come in turns. */
function idleShifts({ steps }: Hearing): Step[] {
  return steps.filter((step) => isShiftStep(step) && isOneByte(step) && step.state === step.stateAfter)
}

/** A shift must lead to a character. WHATWG too rejects two in a row, since they could hide text from a filter. */
function emptySegments({ model, bytes, steps }: Hearing): Step[] {
  return steps.filter((step, i) => {
    const next = steps[i + 1]
    if (!isShiftStep(step) || next?.verdict !== 'valid') return false
    if (bytes[step.start] === SHIFT_OUT && bytes[next.start] === ESCAPE) return true
    if (!isShiftStep(next) || isOneByte(step) !== isOneByte(next)) return false
    const alone = readStep(model, bytes, next.start, step.state)
    return next.stateAfter === step.state || (isShiftStep(alone) && alone.stateAfter === next.stateAfter)
  })
}

/** A text must end in the initial state. */
function openEnd({ model, steps }: Hearing): Edit[] {
  const last = steps.at(-1)
  const closing = last?.verdict === 'valid' ? closingOf(model, last.stateAfter) : []
  return last && closing.length > 0 ? [insertion(last.end, closing)] : []
}

/** Each escape that the subject refuses, with the characters of its set. */
function foreignSets({ model, bytes, steps, readAlone }: Hearing): Edit[] {
  const foreign = FOREIGN_ESCAPES[model.name] ?? []
  const spelling = ({ start, end }: Step): string => String.fromCharCode(...bytes.subarray(start + 1, end))
  const shifts = steps.filter(isShiftStep)
  return shifts.flatMap((step, i) => {
    const isRefused = foreign.includes(spelling(step)) && readAlone({ ...step, state: 0 }) === null
    return isRefused ? { start: step.start, end: shifts[i + 1]?.start ?? bytes.length } : []
  })
}

/** Each character that the subject need not have and refuses, or reads as another vendor does. */
function foreignCharacters({ model, bytes, steps, readAlone }: Hearing): Step[] {
  return steps.filter((step) => {
    const { start, state, text } = step
    if (text === '') return false
    const set = bytes[start] === ESCAPE ? '' : (model.describeState?.(state) ?? '')
    const readings = DISPUTED_SYMBOLS[set.split(',')[0]]?.find((each) => each.includes(text))
    if (readings === undefined && !isForeign(set, bytes[start], text)) return false
    const actual = readAlone(step)
    return actual === null || (actual !== text && Array.from(readings ?? '').some((each) => each === actual))
  })
}

function isForeign(set: string, lead: number, text: string): boolean {
  if (set.startsWith('JIS X 0213')) return set.includes('2000') && ADDED_IN_2004.test(text)
  // The rows of NEC and IBM.
  if (set.startsWith('JIS X 0208')) return lead === 0x2d || lead > 0x74
  return HALF_WIDTH_KATAKANA.test(text) || LATER_ADDITIONS.test(text)
}

/** RFC 1557: the designation comes once, at the start of a line, and before any SO. */
function misplacedHeader({ bytes, steps }: Hearing): Edit[] {
  const headers = steps.filter((step) => isShiftStep(step) && !isOneByte(step))
  const isInPlace = ({ start, state }: Step): boolean =>
    state === 0 && (start === 0 || String.fromCharCode(...bytes.subarray(0, start).subarray(-2)) === '\r\n')
  const isMissing = steps.some((step) => step.state === 0 && bytes[step.start] === SHIFT_OUT)
  return isMissing ? [insertion(0, KOREAN_HEADER)] : headers.filter((step) => !isInPlace(step))
}

/** RFC 1922, section 7: Chinese text follows a designation on its line. */
function unusedDesignations({ steps }: Hearing): Step[] {
  let textFollows = false
  return steps.toReversed().filter((step) => {
    if (isLineEnd(step.text)) textFollows = false
    else if (step.text > '\x7f' || step.verdict !== 'valid') textFollows = true
    return isShiftStep(step) && !textFollows && !isOneByte(step)
  })
}

/** RFC 3501, section 5.1.3: only printable ASCII stands for itself, and only a minus ends base64. */
function directLineEnds({ bytes, steps }: Hearing): Step[] {
  return steps.filter(({ start, text }) => isLineEnd(text) && bytes[start] === text.charCodeAt(0))
}

/** The same section: one run of base64 does not follow another. */
function nullShifts({ bytes, steps }: Hearing): Edit[] {
  const reopens = (step: Step): boolean =>
    isShiftStep(step) && bytes[step.end] === AMPERSAND && bytes[step.end + 1] !== MINUS
  return steps.filter(reopens).map(({ end }) => insertion(end, [SPACE]))
}
