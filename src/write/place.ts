import { countCodePoints } from '../../encodings/shared/surrogates.js'
import type { Warnings } from '../errors/warnings.js'

export const LINE_ENDS = /\r\n?|\n/g
export const LINE_ENDS_WITH_NEL = /\r[\n\x85]?|[\n\x85]/g

/** Where some text comes from, for errors and warnings. */
export interface Origin {
  readonly path?: string
  readonly warnings: Warnings
  /** What ends a line in the text, as a global pattern, or `null` if nothing does. */
  readonly terminators: RegExp | null
}

/** Where a character stands in a text. */
export interface Place {
  readonly line: number
  readonly column: number
  /** The text of the line before it. */
  readonly partial: string
}

export const START: Place = { line: 1, column: 1, partial: '' }

/** The place after `text`, which starts at `place` and does not end inside a terminator. */
export function placeAfter(place: Place, text: string, terminators: RegExp | null): Place {
  let { line } = place
  let lineStart = 0
  // The search ends in a failure, which sets `lastIndex` back.
  for (; terminators?.test(text); line++) lineStart = terminators.lastIndex
  const rest = text.slice(lineStart)
  const before = lineStart === 0 ? place : START
  return { line, column: before.column + countCodePoints(rest), partial: before.partial + rest }
}

/** A pattern for some terminators, which are given with the longest first. */
export function patternOf(terminators: readonly string[]): RegExp | null {
  const escaped = terminators.map((text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'))
  return escaped.length === 0 ? null : new RegExp(escaped.join('|'), 'g')
}
