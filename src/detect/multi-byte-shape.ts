import { latin1Text } from '../../encodings/platform/index.js'
import { countHighBytes } from './reading.js'

/** The byte sequences that each multi-byte candidate may have, or a few more. */
const SHAPES: Readonly<Record<string, RegExp | undefined>> = {
  Shift_JIS: /[\x81-\x9f\xe0-\xfc][\x40-\xfc]|[\x80\xa1-\xdf]/g,
  GB18030: /[\x81-\xfe][\x30-\xfe]|\x80/g,
  Big5: /[\x81-\xfe][\x40-\xfe]/g,
  'EUC-KR': /[\x81-\xfe][\x41-\xfe]/g,
  Johab: /[\x84-\xf9][\x31-\xfe]/g,
  'EUC-JP': /\x8f?[\x8e\xa1-\xfe][\xa1-\xfe]/g,
  'EUC-TW': /[\x8e\xa1-\xfe][\xa1-\xfe]/g,
}
/** A byte outside ASCII with Latin letters before it or after it, as an accent has and CJK text seldom does. */
const INSIDE_WORD = /(?<=[A-Za-z][a-z])[\x80-\xff]|[\x80-\xff](?=[a-z]{3})/g
const LEAST_ACCENTS = 3

export function hasLargeTables(name: string): boolean {
  return name in SHAPES
}

/**
 * Returns a test of whether the named encoding is worth weighing for some words. It spares loading the large tables of
 * an encoding that cannot win.
 */
export function shapeTest(words: Uint8Array, mostFaults: number): (name: string) => boolean {
  const text = latin1Text(words)
  const accents = text.match(INSIDE_WORD)?.length ?? 0
  const isLatin = accents >= LEAST_ACCENTS && 2 * accents > countHighBytes(words)
  // The last character may be cut.
  const strays = (shape: RegExp): number => text.replace(shape, '').replace(/[^\x80-\xff]|.{1,2}$/gs, '').length
  return (name) => {
    const shape = SHAPES[name]
    return shape === undefined || (!isLatin && strays(shape) <= 2 * mostFaults)
  }
}
