// What a writer's errors and warnings say.

import { findFit } from './fit.js'
import type { Rules } from './options.js'
import { mayTransliterate } from './transliterate.js'

export function showCharacter(character: string): string {
  const code = `U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`
  return /\p{C}/u.test(character) ? code : `'${character}' (${code})`
}

/** Says that the encoding lacks the character at `index`, and names the remedies, the least lossy first. */
export function describeLack({ codec, fit }: Rules, text: string, index: number): string {
  const character = String.fromCodePoint(text.codePointAt(index) as number)
  if (!character.isWellFormed()) return `${codec.name} cannot encode the lone surrogate ${showCharacter(character)}`
  const problem = `${codec.name} cannot encode ${showCharacter(character)}`
  if (fit === 'exact' && findFit(codec, 'equivalent', text, index, 0)) {
    return `${problem}; fit: 'equivalent' writes it in a form that the encoding has`
  }
  const transliterates = fit !== 'transliterate' && mayTransliterate(character)
  const nearest = transliterates ? "fit: 'transliterate' writes the nearest ASCII, and " : ''
  return `${problem}; ${nearest}onInvalid: 'replace' writes a question mark`
}
