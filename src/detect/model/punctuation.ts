// What signs cost, in bits, and where they stand. No corpus has many of them, so these figures are estimates.
import type { Character } from './character.js'

/** What it costs for a sign to be in a text at all. */
const BY_RARITY: readonly (readonly [cost: number, signs: string])[] = [
  [1, ' '],
  [4, '\n\r\t,.、。，'],
  [6, '-"\'/:;()=_’،'],
  [7, '|[]€£°“”–\u00a0\u3000：（）「」・'],
  [8, '<>*#@%&+!?{}\\$«»—…‘„©®§•¿¡№│？！；؟؛'],
  [10, '^`~´™×±²³µº·¥¢½¬¦¤─═║｡｢｣､･《》『』【】～〜－．／％'],
  [12, '¼¾÷‚‹›‰¹ª¶†℃\u00ad\u200c\u200e\u200f־׳״₪₫฿₩￥→※○●■□★☆▲△◆◎〒㈱①②③┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬█░▒▓▀▄≤≥≈√'],
  // ISO-8859-15 has letters in their places.
  [17, '¨¸'],
]
const FULL_WIDTH_COST = 11
const RARE_COST = 15

/**
 * What a sign costs more for its neighbours. Each is a letter (a), a digit (0), or anything else (_). Chinese, Japanese
 * and Thai leave no spaces, so their letters count as anything else.
 */
// biome-ignore format: a table
const PLACES: readonly (readonly [signs: string, costs: readonly number[]])[] = [
  //                    __  _0  _a  0_  00  0a  a_  a0  aa
  ['£€¥₪₫฿₩$',        [ 2,  0,  7,  1,  6,  7,  7,  5, 13]],
  ['¢‰%℃',            [ 5,  8,  9,  0,  8,  5,  9, 10, 14]],
  ['¼½¾',             [ 1,  8,  9,  0,  8,  5,  9, 10, 14]],
  ['°ºª',             [ 3,  6,  3,  0,  2,  1,  3,  3, 11]],
  ['¹²³‡',            [ 8,  9, 10,  2,  9, 10,  2,  9, 13]],
  ['®™',              [ 4,  9, 10,  5,  9, 10,  1,  9, 13]],
  ['µ',               [ 5,  9,  0,  4,  9,  0, 10, 12, 13]],
  ['©№#',             [ 0,  1,  4,  7,  7,  8,  6,  6, 13]],
  ['±×÷≤≥≈',          [ 0,  1,  6,  3,  1,  6,  7,  6, 11]],
  ['„‚¿¡(',           [ 3,  2,  0,  7,  7,  6,  7,  4,  6]],
  ['[{',              [ 2,  1,  0,  5,  5,  5,  4,  0,  0]],
  ['“‘«‹',            [ 2,  2,  0,  5,  9,  9,  3, 10, 11]],
  ['”»›',             [ 1,  5,  4,  2,  9,  9,  1, 10, 11]],
  ['…',               [ 2,  7,  5,  4,  7,  9,  1, 10, 11]],
  [']}',              [ 1,  6,  6,  0,  7,  7,  0,  7,  7]],
  [')!?،؟؛',          [ 1,  6,  6,  1,  7,  7,  0,  7,  7]],
  ['’´',              [ 4,  5,  6,  3,  4,  4,  3,  7,  0]],
  ['–—\u00a0',        [ 0,  1,  2,  2,  1,  2,  2,  2,  3]],
  ['•',               [ 0,  3,  3,  6,  6,  6,  7,  7,  8]],
  ['·\u00ad\u200c־׳״', [ 2,  6,  6,  6,  4,  6,  5,  7,  2]],
  // These are chosen to separate fields, because no field has them.
  ['§¬¦¶|',           [ 1,  1,  2,  2,  2,  2,  2,  2,  3]],
  ['¤†',              [ 7,  7,  3,  7,  2,  2,  5,  2,  3]],
  ['│║',              [ 0,  2,  2,  2,  3,  3,  2,  3,  4]],
]
/** Signs that go with one letter. That letter costs this much less beside them. */
const UNITS = new Set('°C °F µg µm µs µl µF µV µA m² m³ n° N° nº Nº ’s ’t'.split(' '))
const UNIT_GAIN = 5
const ANY_PLACE = [0, 0, 0, 0, 0, 0, 0, 0, 0]
/** Any sign may be chosen to separate fields. */
const SEPARATOR_COST = 5
const APART = [0, 4, 7, 4, 7, 9, 7, 9, 13]

/** The characters of box drawing with a line to the right, and those that meet it: single lines, then double ones. */
const LINES = [
  ['─┌└├┬┴┼╓╙╟╥╨╫', '─┐┘┤┬┴┼╖╜╢╥╨╫'],
  ['═╔╚╠╦╩╬╒╘╞╤╧╪', '═╗╝╣╦╩╬╕╛╡╤╧╪'],
]
/** The next piece of a line, where it is the same, and where it is not. */
const RUN_COST = 1
const JOINT_COST = 4
const LOOSE_END_COST = 6
/** Two signs outside ASCII seldom touch, unless one is a space or they are those of CJK. */
const CROWDED_COST = 4
/** A sign of CJK with no other such character beside it. */
const STRAY_WIDE_COST = 6

interface Profile {
  readonly cost: number
  readonly places: readonly number[]
}

const profiles = new WeakMap<Character, Profile>()

function profileOf(sign: Character): Profile {
  let profile = profiles.get(sign)
  if (profile === undefined) {
    const { text, ascii } = sign
    const unlisted = text >= '！' && text <= '～' ? FULL_WIDTH_COST : RARE_COST
    profile = {
      cost: BY_RARITY.find(([, signs]) => signs.includes(text))?.[0] ?? unlisted,
      places: PLACES.find(([signs]) => signs.includes(text))?.[1] ?? (ascii ? ANY_PLACE : APART),
    }
    profiles.set(sign, profile)
  }
  return profile
}

/** What a sign costs the first time. */
export function signCost(sign: Character): number {
  return profileOf(sign).cost
}

/** What a sign costs where it carries on a rule or a padding, or else `undefined`. */
export function runCost(before: Character, sign: Character): number | undefined {
  if (before === sign) return RUN_COST
  if (before.text < '─') return undefined
  return LINES.some(([right, left]) => right.includes(before.text) && left.includes(sign.text)) ? JOINT_COST : undefined
}

export function placeCost(before: Character, sign: Character, after: Character): number {
  if (isWide(sign)) return isWide(before) || isWide(after) ? 0 : STRAY_WIDE_COST
  let cost = profileOf(sign).places[3 * sideOf(before) + sideOf(after)]
  if (sign.ascii) return cost
  if (startsField(before, after)) cost = Math.min(cost, SEPARATOR_COST)
  if (UNITS.has(before.text + sign.text) || UNITS.has(sign.text + after.text)) cost -= UNIT_GAIN
  if (isLone(sign) && isLone(before) && runCost(before, sign) === undefined) cost += CROWDED_COST
  for (const [right, left] of sign.text >= '─' && sign.text <= '╬' ? LINES : []) {
    if (right.includes(sign.text) && !left.includes(after.text)) cost += LOOSE_END_COST / (before === sign ? 3 : 1)
    if (left.includes(sign.text) && !right.includes(before.text)) cost += LOOSE_END_COST / (after === sign ? 3 : 1)
  }
  return cost
}

function sideOf({ kind, script }: Character): number {
  return kind === 'digit' ? 1 : kind === 'point' || (kind === 'letter' && script !== 'CJK' && script !== 'Thai') ? 2 : 0
}

function startsField(before: Character, after: Character): boolean {
  return after.ascii && after.letterCase === 'upper' && (before.kind === 'digit' || before.letterCase === 'lower')
}

function isWide({ text }: Character): boolean {
  return text >= '\u3000' && text !== '\ufffd'
}

function isLone(character: Character): boolean {
  return character.kind === 'sign' && !character.ascii && character.text !== '\u00a0' && !isWide(character)
}
