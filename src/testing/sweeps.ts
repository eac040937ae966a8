import type { Codec } from '../../encodings/codec.js'
import { type Atlas, isShift } from './structure/atlas.js'
import type { DamageClass } from './structure/damage.js'
import type { Fragment, Sequence } from './structure/explore.js'
import { encodeWhole, LANDMARKS } from './structure/repertoire.js'
import { isAscii, isLineEnd } from './structure/steps.js'
import { Walk, walkTo } from './structure/walk.js'

// Inputs that go through a space in order, where chance would miss the one wrong entry.

/** An input, with its text if it was made to be valid. */
export interface Input {
  readonly bytes: Uint8Array
  readonly text?: string
  /** Inputs of one sort share this. A sample takes some of each sort. */
  readonly group?: unknown
}

/** The bytes in the widest vector of a SIMD loop. */
const LANES = 64
/** The sequences in a large chunk: twice the arguments that a function can take, and more than most buffers hold. */
const LARGE = 2 ** 18
/** The sequences in a run that is long enough for most fast paths, and whose blocks, of any usual size, divide it. */
export const WIDE = 1024
/** How many sequences make a run that a fast path would take: from one vector of them to the chunk of a file stream. */
export const RUN_LENGTHS: readonly number[] = [16, 64, WIDE, 65_536]
const MOST_INTERRUPTIONS = 120
/** The runs of one length have at most this many sequences in all. */
const MOST_IN_RUNS = 2 ** 20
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
    for (const hex of inputs) yield { bytes: Buffer.from(hex, 'hex'), group: BOMS }
  }
}

/** Every valid sequence of the atlas, in inputs of about `size` bytes. */
export function* tours(atlas: Atlas, size: number): Generator<Input> {
  let walk = new Walk(atlas)
  for (const sequence of atlas.sequences) {
    if (walk.bytes.length >= size || !walk.shiftTo(sequence.state)) {
      yield { bytes: Buffer.from(walk.bytes), text: walk.text }
      walk = walkTo(atlas, sequence.state)
    }
    walk.append(sequence)
  }
  yield { bytes: Buffer.from(walk.bytes), text: walk.text }
}

/** Every character that the encoder can write, in texts of up to about `size` characters. */
export function* repertoireTexts(atlas: Atlas, size: number): Generator<string> {
  const blocks = atlas.repertoire()
  for (let i = 0; i < blocks.length; i += size / 256) yield blocks.slice(i, i + size / 256).join('')
}

export function* encoded(codec: Codec, texts: Iterable<string>): Generator<Input> {
  for (const text of texts) {
    const bytes = encodeWhole(codec, text)
    if (bytes) yield { bytes, text }
  }
}

/** The landmarks, and a few sequences of each shape in each state: alone, and then twice over. */
export function* specimens(atlas: Atlas, seed: number): Generator<Input> {
  // A decoder must join neither CR and LF, nor a letter and its accent.
  yield* encoded(atlas.codec, ['\r\n', 'e\u0301', ...LANDMARKS.flatMap((char) => [char, char + char])])
  const most = atlas.groups.size === 1 ? 6 : 2
  for (const [state, groups] of atlas.groups) {
    for (const group of groups) {
      // Decoders treat a space in a shifted state apart from all else.
      const spaces = state === 0 ? [] : group.filter(({ text }) => text === ' ').slice(0, 1)
      for (const sequence of [...spread(group.length, most, seed).map((index) => group[index]), ...spaces]) {
        const walk = walkTo(atlas, state).append(sequence)
        yield { bytes: Buffer.from(walk.bytes), text: walk.text }
        if (walk.shiftTo(state)) yield { bytes: Buffer.from(walk.append(sequence).bytes), text: walk.text }
      }
    }
  }
}

/** For each kind of character, by its range and its bytes: two of it, and a large chunk of nothing else. */
export function* largeTexts({ codec, sequences }: Atlas): Generator<[Input, () => Input]> {
  const kinds = new Map<string, Sequence[]>()
  for (const sequence of sequences) {
    const { text, bytes, state } = sequence
    if (text === '' || (!codec.encode && isShift(sequence))) continue
    const range = isLineEnd(text) ? 'end' : [0x80, 0x100, 0x10000].findIndex((end) => (text.codePointAt(0) ?? 0) < end)
    const kind = codec.stateless ? `${range} ${bytes.length}` : `${range} ${bytes.length === 1} ${state === 0}`
    if (!kinds.get(kind)?.push(sequence)) kinds.set(kind, [sequence])
  }
  for (const members of kinds.values()) {
    const sequence = typicalOf(members)
    const times = (count: number, first = ''): Input | undefined => {
      const text = first + sequence.text.repeat(count)
      if (!first && sequence.state === 0 && !isShift(sequence)) return { bytes: repeated(sequence, count), text }
      const bytes = encodeWhole(codec, text)
      return bytes && { bytes, text }
    }
    const short = times(2)
    if (short) yield [short, () => times(LARGE) ?? short]
    // One letter in front puts a character across each edge of a block, in the input or in the output.
    const moved = sequence.bytes.length % 2 === 0 && times(2, 'a')
    if (moved) yield [moved, () => times(LARGE / 2, 'a') ?? moved]
  }
}

/** A large chunk of one bad sequence. */
export function* largeDamage(atlas: Atlas): Generator<Input> {
  const damage = atlas.damage().find((each) => each.kind !== 'cut' && each.at(0).state === 0)
  if (damage) yield { bytes: repeated(damage.at(0), Math.ceil(LARGE / damage.at(0).bytes.length)) }
}

/**
 * A run of `count` valid sequences as a chunk of its own, before and inside each shape of sequence in each state. A fast path that takes
 * the chunk must not forget the bytes that are pending, the shift state, or that the text has begun.
 */
export function* interruptions(atlas: Atlas, count: number, seed: number): Generator<Uint8Array[]> {
  const places = [...atlas.groups].flatMap(([state, groups]) => {
    const fillers = groups.filter((group) => !isShift(group[0]) && !isLineEnd(group[0].text)).map(typicalOf)
    const hosts = [...groups.map(typicalOf), ...groups.flat().filter(({ text }) => text === '\ufeff')]
    return hosts.flatMap((host) => {
      const alike = fillers.find(({ bytes, text }) => bytes.length === host.bytes.length && !isAscii(text))
      const chosen = [...new Set([fillers[0], alike ?? fillers.at(-1)])].filter((filler) => filler !== undefined)
      return chosen.flatMap((filler) => host.bytes.map((_, cut) => ({ state, host, filler, cut })))
    })
  })
  const most = Math.min(MOST_INTERRUPTIONS * Math.min(atlas.groups.size, 4), MOST_IN_RUNS / count)
  for (const index of spread(places.length, most, seed)) {
    const { state, host, filler, cut } = places[index]
    const shifts = Buffer.from(walkTo(atlas, state).bytes)
    // With this padding, the run also starts a block for a loop that takes the whole input in blocks.
    const padding = count === WIDE && cut > 0 ? Math.floor((WIDE - shifts.length - cut) / filler.bytes.length) : 0
    const head = Buffer.concat([shifts, repeated(filler, padding), Buffer.from(host.bytes.slice(0, cut))])
    yield [head, repeated(filler, count), Buffer.from(host.bytes.slice(cut))]
    if (padding > 0) yield [head, repeated(filler, count)]
  }
}

function typicalOf(members: readonly Sequence[]): Sequence {
  return members.find(({ text }) => text === 'a') ?? members[members.length >> 1]
}

function repeated({ bytes }: Fragment, count: number): Buffer {
  return Buffer.alloc(count * bytes.length, Buffer.from(bytes))
}

/** Each bad or cut sequence, alone but for the shifts that lead to its state. */
export function* loneDamage(atlas: Atlas, wantsCuts: boolean, seed: number): Generator<Input> {
  for (const damage of atlas.damage()) {
    if ((damage.kind === 'cut') !== wantsCuts) continue
    for (const index of spread(damage.count, quotaOf(atlas, damage), seed))
      yield inState(atlas, damage.at(index), [], damage)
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
      for (const sequel of sequels.get(fragment.state) ?? []) yield inState(atlas, fragment, sequel, damage)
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
        if (head.state === state) yield { bytes: Buffer.from(head.bytes.concat(bytes, tail.bytes)), group: damage }
      }
    }
  }
}

/** Each class of damage after a long plain run, since a large chunk may go to other code than a short one. */
export function* deepDamage(atlas: Atlas, seed: number): Generator<Input> {
  for (const damage of atlas.damage()) {
    for (const index of spread(damage.count, damage.longest === 1 ? 8 : 2, seed)) {
      const { state, bytes } = damage.at(index)
      const plain = atlas.groups.get(state)?.find((group) => !isShift(group[0]))
      if (plain === undefined) continue
      const [before, after] = [4 * WIDE, damage.kind === 'cut' ? 0 : LANES].map((n) => repeated(typicalOf(plain), n))
      yield { bytes: Buffer.concat([Buffer.from(walkTo(atlas, state).bytes), before, Buffer.from(bytes), after]) }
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

function inState(atlas: Atlas, { state, bytes }: Fragment, sequel: readonly number[], group: DamageClass): Input {
  return { bytes: Buffer.from(walkTo(atlas, state).bytes.concat(bytes, sequel)), group }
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
