import type { Codec } from '../../encodings/codec.js'
import { type Atlas, isShift } from './structure/atlas.js'
import type { DamageClass } from './structure/damage.js'
import type { Fragment } from './structure/explore.js'
import { encodeWhole, LANDMARKS } from './structure/repertoire.js'
import { isAscii, isLineEnd } from './structure/steps.js'
import { Walk, walkTo } from './structure/walk.js'

// Inputs that go through a space in order, where chance would miss the one wrong entry.

/** An input, with its text if it was made to be valid. */
export interface Input {
  readonly bytes: Uint8Array
  readonly text?: string
}

const TOUR_BYTES = 4096
/** The bytes in the widest vector of a SIMD loop. */
const LANES = 64
const BLOCKS_AT_ONCE = 16
/** How many members of a class of damage are tried. The first two cover any double-byte table. */
const MOST_UNASSIGNED = 32_000
const MOST_PAIRS = 20_000
const MOST_OTHERS = 1500
/** An encoding with more classes of damage than this, such as UTF-7, gets a smaller sample of each. */
const USUAL_CLASSES = 12

/** The BOMs of UTF-8, of UTF-16 and UTF-32 in both orders, of UTF-7, of GB18030 and of UTF-EBCDIC. */
const BOMS = ['efbbbf', 'feff', 'fffe', '0000feff', 'fffe0000', '2b2f76382d', '84319533', 'dd736673']
/** Nothing, and a letter in each of their forms. */
const BOM_SEQUELS = ['', '41', '4142', '0041', '4100', '00000041', '41000000', 'c3a9']

/** Each BOM, whatever it means in the encoding: alone, before text, twice, and after text. A decoder may sniff it. */
export function* boms(): Generator<Input> {
  for (const bom of BOMS) {
    const inputs = [...BOM_SEQUELS.map((sequel) => bom + sequel), bom + bom, `41424344${bom}`]
    for (const hex of inputs) yield { bytes: Buffer.from(hex, 'hex') }
  }
}

/** Every valid sequence of the atlas, many to an input. */
export function* tours(atlas: Atlas): Generator<Input> {
  let walk = new Walk(atlas)
  for (const sequence of atlas.sequences) {
    if (walk.bytes.length >= TOUR_BYTES || !walk.shiftTo(sequence.state)) {
      yield { bytes: Buffer.from(walk.bytes), text: walk.text }
      walk = walkTo(atlas, sequence.state)
    }
    walk.append(sequence)
  }
  yield { bytes: Buffer.from(walk.bytes), text: walk.text }
}

/** Every character that the encoder can write. */
export function* repertoireTexts(atlas: Atlas): Generator<string> {
  const blocks = atlas.repertoire()
  for (let i = 0; i < blocks.length; i += BLOCKS_AT_ONCE) yield blocks.slice(i, i + BLOCKS_AT_ONCE).join('')
}

export function* encoded(codec: Codec, texts: Iterable<string>): Generator<Input> {
  for (const text of texts) {
    const bytes = encodeWhole(codec, text)
    if (bytes) yield { bytes, text }
  }
}

/** The landmarks, and a few sequences of each shape in each state: alone, and then twice over. */
export function* specimens(atlas: Atlas, seed: number): Generator<Input> {
  yield* encoded(atlas.codec, ['\r\n', ...LANDMARKS.flatMap((char) => [char, char + char])])
  const most = atlas.groups.size === 1 ? 6 : 2
  for (const [state, groups] of atlas.groups) {
    for (const group of groups) {
      for (const index of spread(group.length, most, seed)) {
        const walk = walkTo(atlas, state).append(group[index])
        yield { bytes: Buffer.from(walk.bytes), text: walk.text }
        if (walk.shiftTo(state)) yield { bytes: Buffer.from(walk.append(group[index]).bytes), text: walk.text }
      }
    }
  }
}

/** Each bad or cut sequence, alone but for the shifts that lead to its state. */
export function* loneDamage(atlas: Atlas, wantsCuts: boolean, seed: number): Generator<Input> {
  for (const damage of atlas.damage()) {
    if ((damage.kind === 'cut') !== wantsCuts) continue
    for (const index of spread(damage.count, quotaOf(atlas, damage), seed)) yield inState(atlas, damage.at(index), [])
  }
}

/**
 * Damage with something after it: ASCII and line ends, which a decoder may swallow, and the trail bytes of valid
 * sequences, which make a character of a bad lead byte for a decoder that does not check it.
 */
export function* damageWithSequel(atlas: Atlas, seed: number): Generator<Input> {
  const sequels = new Map(Array.from(atlas.groups.keys(), (state) => [state, sequelsIn(atlas, state)]))
  for (const damage of atlas.damage()) {
    for (const index of spread(damage.count, damage.longest === 1 ? 256 : shareOf(32, atlas), seed)) {
      const fragment = damage.at(index)
      for (const sequel of sequels.get(fragment.state) ?? []) yield inState(atlas, fragment, sequel)
    }
  }
}

/**
 * Each class of damage at each place of a vector, amid the plainest sequences and amid others, as a fast path meets it.
 * Sequences too long for any fast path get a few places.
 */
export function* buriedDamage(atlas: Atlas, seed: number): Generator<Input> {
  for (const [turn, damage] of atlas.damage().entries()) {
    const indices = spread(damage.count, LANES, seed)
    for (const lane of spread(LANES, damage.longest > 4 ? 4 : LANES, seed + turn)) {
      const { state, bytes } = damage.at(indices[lane % indices.length])
      const all = atlas.groups.get(state) ?? []
      const groups = all.flatMap((group, index) => (isShift(group[0]) ? [] : index))
      const others = lane <= LANES / 2 ? [groups[(turn + lane) % groups.length]] : []
      for (const group of new Set([groups[0], ...others].map((index) => index ?? 0))) {
        const head = walkTo(atlas, state).follow([{ group, member: lane, count: lane }])
        const count = damage.kind === 'cut' ? 0 : LANES / 2
        const tail = new Walk(atlas, state).follow([{ group, member: lane, count }])
        if (head.state === state) yield { bytes: Buffer.from(head.bytes.concat(bytes, tail.bytes)) }
      }
    }
  }
}

function sequelsIn(atlas: Atlas, state: number): (readonly number[])[] {
  const groups = atlas.groups.get(state) ?? []
  const plain = groups.flatMap((group) => {
    if (isLineEnd(group[0].text)) return group.slice(0, 3)
    return isAscii(group[0].text) ? group.filter(({ text }) => '"0A'.includes(text)).slice(0, 3) : []
  })
  const trails = groups
    .filter(([{ bytes }]) => bytes.length > 1)
    .map((group) => group[group.length >> 1].bytes.slice(1))
  const letter = atlas.groups.get(0)?.[0]?.find(({ text }) => text === 'A')
  const back = new Walk(atlas, state)
  const returns = state !== 0 && letter && back.shiftTo(0) ? [back.append(letter).bytes] : []
  return [...plain.map(({ bytes }) => bytes), ...trails, ...returns]
}

function inState(atlas: Atlas, { state, bytes }: Fragment, sequel: readonly number[]): Input {
  return { bytes: Buffer.from(walkTo(atlas, state).bytes.concat(bytes, sequel)) }
}

function quotaOf(atlas: Atlas, { kind, longest }: DamageClass): number {
  if (kind === 'unassigned') return MOST_UNASSIGNED
  return longest === 1 || (longest === 2 && atlas.groups.size === 1) ? MOST_PAIRS : shareOf(MOST_OTHERS, atlas)
}

function shareOf(most: number, atlas: Atlas): number {
  return Math.max(3, Math.floor(most * Math.min(1, USUAL_CLASSES / atlas.damage().length)))
}

/** All indices below `count` if they are no more than `most`. Otherwise both ends, and an even spread that the seed shifts. */
export function spread(count: number, most: number, seed: number): number[] {
  if (count <= most) return Array.from({ length: count }, (_, i) => i)
  const shift = Math.imul(seed, 0x9e3779b1) >>> 1
  const between = Array.from({ length: most - 2 }, (_, i) => (shift + Math.floor((i * count) / (most - 2))) % count)
  return [0, ...between, count - 1]
}
