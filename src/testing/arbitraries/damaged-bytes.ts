import type { Arbitrary } from 'fast-check'
import type { Codec } from '../../../encodings/codec.js'
import { checkChoice, invalidArgument, mustBe, show } from '../../errors/checks.js'
import { fc } from '../fast-check.js'
import { type Atlas, atlasOf } from '../structure/atlas.js'
import { DAMAGE_KINDS, type DamageKind } from '../structure/damage.js'
import { isBad, readSteps, textOf } from '../structure/steps.js'
import { choices, moves, Walk, walkTo } from '../structure/walk.js'

/** Bytes that are valid up to one piece of damage. */
export interface DamagedBytes {
  readonly bytes: Uint8Array
  readonly kind: DamageKind
  /** Where the first bad sequence starts. */
  readonly offset: number
  /** The text of the bytes before `offset`. */
  readonly textBefore: string
}

/** The options of {@link damagedBytes}. */
export interface DamageOptions {
  /** The kinds to choose from. The default is all that the encoding has. */
  readonly kinds?: readonly DamageKind[] | undefined
}

/**
 * Bytes that are damaged in a known way and place, in any shift state. Valid sequences come before the damage, and
 * after it unless it is a cut. Shrinks towards the damage alone.
 *
 * @throws A `TypeError` if the encoding has none of the kinds. In ISO-8859-1, for one, no byte is wrong.
 */
export function damagedBytes(encoding: string | Codec, options: DamageOptions = {}): Arbitrary<DamagedBytes> {
  const { kinds: wanted = DAMAGE_KINDS } = options
  if (!Array.isArray(wanted)) throw mustBe('kinds', "a list such as ['cut']", wanted)
  for (const kind of wanted) checkChoice('each kind', kind, DAMAGE_KINDS)
  const atlas = atlasOf(encoding)
  const possible = damageKindsOf(atlas)
  const kinds = possible.filter((kind) => wanted.includes(kind))
  if (kinds.length === 0) {
    const has = possible.length === 0 ? 'every input is valid' : `it has ${possible.map(show).join(', ')}`
    throw invalidArgument(`${atlas.codec.name} has no such damage: ${has}`)
  }
  const parts = fc.tuple(fc.constantFrom(...kinds), choices(), choices(), moves(4), moves(3))
  return parts.map(([kind, classChoice, member, before, after]) => {
    const classes = atlas.damage().filter((each) => each.kind === kind)
    const chosen = classes[classChoice % classes.length]
    const damage = chosen.at(member % chosen.count)
    let head = new Walk(atlas).follow(before)
    if (!head.shiftTo(damage.state)) head = walkTo(atlas, damage.state)
    const tail = new Walk(atlas, damage.state).follow(kind === 'cut' ? [] : after)
    const bytes = Uint8Array.from([...head.bytes, ...damage.bytes, ...tail.bytes])
    // The damage may open with a valid shift, as a surrogate in UTF-7 does.
    const steps = readSteps(atlas.codec, bytes.subarray(0, bytes.length - tail.bytes.length))
    const offset = steps.find(isBad)?.start ?? head.bytes.length
    return { bytes, kind, offset, textBefore: textOf(steps.filter(({ start }) => start < offset)) }
  })
}

export function damageKindsOf(atlas: Atlas): DamageKind[] {
  return [...new Set(atlas.damage().flatMap(({ kind }) => kind ?? []))]
}
