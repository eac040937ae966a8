// What a writer's errors and warnings say.

import { findFit, isUnassignedC1 } from './fit.js'
import type { Rules } from './options.js'
import { mayTransliterate } from './transliterate.js'

export function showCharacter(character: string): string {
  const code = `U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`
  return /\p{C}/u.test(character) ? code : `'${character}' (${code})`
}

/** Says that the encoding lacks the character at `index`, and names the remedies, the least lossy first. */
export function describeLack({ codec, fit, hasNoPolicy }: Rules, text: string, index: number): string {
  const character = String.fromCodePoint(text.codePointAt(index) as number)
  if (!character.isWellFormed()) return `${codec.name} cannot encode the lone surrogate ${showCharacter(character)}`
  const problem = `${codec.name} cannot encode ${showCharacter(character)}`
  if (
    fit === 'exact' &&
    (findFit(codec, 'equivalent', text, index, 0) || isUnassignedC1(codec, text.charCodeAt(index)))
  ) {
    return `${problem}; fit: 'equivalent' writes it in a form that the encoding has`
  }
  const transliterates = fit !== 'transliterate' && mayTransliterate(character)
  const remedies = [
    // UTF-8 that was read as Latin-1 has these.
    codec.name === 'windows-1252' && /[\x80-\x9f]/.test(character) && "the label 'iso-8859-1' has it",
    transliterates && "fit: 'transliterate' writes the nearest ASCII",
    !hasNoPolicy && "onInvalid: 'replace' writes a question mark",
  ].filter(Boolean)
  return remedies.length === 0 ? problem : `${problem}; ${remedies.join(', and ')}`
}
