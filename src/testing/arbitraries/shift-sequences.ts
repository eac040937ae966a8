import type { Arbitrary } from 'fast-check'
import type { Codec } from '../../../encodings/codec.js'
import { invalidArgument } from '../../errors/checks.js'
import { fc } from '../fast-check.js'
import { atlasOf, isShift } from '../structure/atlas.js'
import { choices, moves, Walk } from '../structure/walk.js'
import { type EncodedText, encodedText } from './valid-bytes.js'

/**
 * Valid bytes that shift from state to state, with a little text between the shifts, or none.
 *
 * @throws A `TypeError` if the encoding has no shift sequence.
 */
export function shiftSequences(encoding: string | Codec): Arbitrary<EncodedText> {
  const atlas = atlasOf(encoding)
  if (!atlas.sequences.some(isShift)) throw invalidArgument(`${atlas.codec.name} has no shift sequences`)
  const segments = fc.array(fc.tuple(choices(), choices(), moves(2)), { minLength: 1, maxLength: 8, size: 'max' })
  return segments.map((all) => {
    const walk = new Walk(atlas)
    for (const [group, member, after] of all) walk.follow([{ group, member, count: 1, shifts: true }, ...after])
    return encodedText(walk)
  })
}
