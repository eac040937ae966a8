import type { DecodeResult } from '../../encodings/codec.js'
import type { Outcome } from './outcome.js'

/** Of a longer text or input, only the ends are shown. */
const MOST_CHARACTERS = 24
const MOST_BYTES = 160

export function describeBytes(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(' ')
}

export function describeChunks(chunks: readonly Uint8Array[]): string {
  return chunks.map((chunk) => `[${describeBytes(chunk)}]`).join(' ')
}

/** For a report that a person reads. Repeats are counted, so that the odd byte among them shows. */
export function abridgeHex(hex: string, byteCount: number): string {
  if (byteCount <= MOST_BYTES) return hex
  const words = hex
    .replace(/(\w\w(?: \w\w){0,3}?)(?: \1){7,}/g, (run, unit) => `(${unit})×${(run.length + 1) / (unit.length + 1)}`)
    .split(' ')
  const shown = words.length > 64 ? [...words.slice(0, 48), '…', ...words.slice(-16)] : words
  return `${shown.join(' ')} (${byteCount} bytes)`
}

/** Text in quotes, and its code points unless it is all ASCII. */
export function describeText(text: string): string {
  const chars = Array.from(text)
  if (chars.length > MOST_CHARACTERS) {
    const [head, tail] = [chars.slice(0, 8), chars.slice(-8)].map((part) => describeText(part.join('')))
    return `${head} … ${tail}, ${chars.length} characters in all`
  }
  // Controls, formats and private characters could garble a terminal, or show as nothing.
  const quoted = JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (char) => `\\u{${hexOf(char)}}`)
  if (chars.every((char) => char < '\x80')) return quoted
  return `${quoted} (${chars.map((char) => `U+${hexOf(char).padStart(4, '0')}`).join(' ')})`
}

function hexOf(char: string): string {
  return (char.codePointAt(0) as number).toString(16).toUpperCase()
}

export function describeOutcome({ text, rejected, rejection, crash }: Outcome): string {
  if (crash !== undefined) return crash
  if (!rejected) return describeText(text)
  if (rejection === undefined) return `${describeText(text)}, with U+FFFD for what it rejected`
  return text === '' ? rejection() : `${describeText(text)}, and then ${rejection()}`
}

/** An outcome that should have had another text. Long texts are shown by their ends, so this adds where they part. */
export function describeAgainst(outcome: Outcome, expected: string): string {
  const { text, rejected, rejection, crash } = outcome
  const [ours, theirs] = [Array.from(text), Array.from(expected)]
  const at = ours.findIndex((char, i) => char !== theirs[i])
  const isShown = Math.max(ours.length, theirs.length) <= MOST_CHARACTERS
  if (isShown || at < 0 || at >= theirs.length || crash !== undefined || (rejected && rejection))
    return describeOutcome(outcome)
  const [got, due] = [ours, theirs].map((chars) => describeText(chars.slice(at, at + 2).join('')))
  return `${describeOutcome(outcome)}; after ${at} characters, ${got} for ${due}`
}

export function describeResult(result: DecodeResult | string): string {
  if (typeof result === 'string') return result
  const common = `'${result.status}', read ${result.read}, text ${describeText(result.text)}, state ${result.state}`
  if (result.status !== 'illegal') return common
  return `${common}, length ${result.length}${result.stateAfter === undefined ? '' : `, stateAfter ${result.stateAfter}`}`
}
