import type { Arbitrary } from 'fast-check'
import { once } from '../../encodings/shared/once.js'
import { cutPlans } from './arbitraries/chunkings.js'
import { damagedBytes, damageKindsOf } from './arbitraries/damaged-bytes.js'
import { shiftSequences } from './arbitraries/shift-sequences.js'
import { textIn } from './arbitraries/text-in.js'
import { validBytes } from './arbitraries/valid-bytes.js'
import { cutAt, every } from './cuts.js'
import { fc } from './fast-check.js'
import { Program } from './programs/program.js'
import { inTurns, Ration } from './programs/sample.js'
import { remembered } from './remembered.js'
import { type Atlas, atlasOf, isShift } from './structure/atlas.js'
import { choices } from './structure/walk.js'
import { isCommand, isReplacing, takesChunks } from './subject.js'
import {
  boms,
  buriedDamage,
  damageWithSequel,
  deepDamage,
  encoded,
  type Input,
  interruptions,
  largeDamage,
  largeTexts,
  loneDamage,
  repertoireTexts,
  specimens,
  spread,
  tours,
} from './sweeps.js'
import { type Parties, Trial } from './trial.js'

const NOTHING = new Uint8Array()
/** Longer than the buffers that decoders tend to have. */
const LONG_INPUT_BYTES = 140_000
const SHORT_INPUT_BYTES = 32
/** This many bad sequences are tried in both ways of ending an input. */
const FEW_INPUTS = 2000
const MOST_CUT_SPECIMENS = 300
/** The size of an input of valid sequences. A command gets them in fewer and larger inputs. */
export const TOUR = 4096
const COMMAND_TOUR = 65_536
/** A sample has at least this many inputs, however low `runs` is. */
const SMALLEST_SAMPLE = 16

/** The inputs of one run. They depend on the seed alone, so a law meets the same ones with or without the others. */
export class Corpus {
  /** A few valid sequences of each shape, each alone. */
  readonly specimens: Iterable<Trial>
  /** Every valid sequence. */
  readonly tours: Iterable<Trial>
  /** Every bad sequence, or a spread of them. */
  readonly illegal: Iterable<Trial>
  readonly cut: Iterable<Trial>
  /** Damage that something follows. */
  readonly sequels: Iterable<Trial>
  /** Damage inside a long valid run. */
  readonly buried: Iterable<Trial>
  /** Damage after thousands of valid sequences. */
  readonly deep: Iterable<Trial>
  /** The BOMs, and valid, damaged and mutated inputs, each in one piece. */
  readonly random: Iterable<Trial>
  /** The same, and a specimen of each shape of sequence, cut into chunks. */
  readonly chunked: Iterable<Trial>
  /** For a command: its share of the sequences that a decoder may refuse. */
  readonly optional: Ration | undefined
  /** For a command: its share of each sort of input. */
  readonly rations: Ration[] = []

  private readonly parties: Parties
  private readonly atlas: Atlas
  private readonly seed: number
  private readonly runs: number
  private readonly isRationed: boolean
  private readonly tour: number

  constructor(parties: Parties, atlas: Atlas, seed: number, runs: number, isRationed: boolean) {
    this.parties = parties
    this.atlas = atlas
    this.seed = seed
    this.runs = runs
    this.isRationed = isRationed
    this.tour = isRationed ? COMMAND_TOUR : TOUR
    const inputs = once(() => this.randomInputs())
    this.specimens = this.sweep('lone characters', 1 / 4, specimens(atlas, seed), Infinity)
    this.tours = remembered(this.uncut(tours(atlas, this.tour), Infinity))
    this.illegal = this.sweep('bad sequences', 5 / 4, loneDamage(atlas, false, seed), FEW_INPUTS)
    this.cut = this.sweep('cut sequences', 1 / 4, loneDamage(atlas, true, seed), Infinity)
    this.sequels = this.sweep('bad sequences before other bytes', 3 / 8, damageWithSequel(atlas, seed), 0)
    this.buried = this.sweep('bad sequences inside long text', 1 / 4, buriedDamage(atlas, seed), 0)
    this.deep = isRationed
      ? this.sample('bad sequences after very long text', 1 / 16, () => deepDamage(atlas, seed))
      : { [Symbol.iterator]: () => this.uncut(deepDamage(atlas, seed), 0) }
    this.random = isRationed
      ? this.sample('BOMs and random inputs', 5 / 8, () => [...boms(), ...inputs()])
      : remembered(this.uncutInTurns(inputs))
    this.chunked = takesChunks(parties.subject) ? remembered(this.cutUp(inputs)) : []
    this.optional = isRationed ? this.ration('sequences that a decoder may refuse', 3 / 4) : undefined
  }

  /** One large chunk of each kind of text that the subject reads rightly when it is short. Nothing is kept. */
  *large(readsRightly: (trial: Trial) => boolean): Generator<Trial> {
    for (const [short, large] of largeTexts(this.atlas)) {
      if (readsRightly(this.inOnePiece(short, false))) yield* this.uncut([large()], 1)
    }
  }

  /** Sequences with a run of so many others in their midst, as a chunk of its own. */
  *interrupted(count: number): Generator<Trial> {
    const all = Array.from(interruptions(this.atlas, count, this.seed), (chunks) => new Trial(this.parties, chunks))
    yield* isCommand(this.parties.subject)
      ? this.ration(`runs of ${count} inside a sequence`, 1 / 16).of(inTurns(all, this.seed, () => 0))
      : all
  }

  /** Inputs of each sort again, for a path that takes only an aligned chunk. A program has its own memory. */
  *aligned(): Generator<Trial> {
    if (this.parties.subject instanceof Program) return
    for (const trials of [this.specimens, this.tours, this.buried, this.random]) {
      for (const trial of trials) yield trial.aligned()
    }
  }

  /** Only a decoder that replaces gets far into this. */
  largeDamage(): Iterable<Trial> {
    return isReplacing(this.parties.subject) ? this.uncut(largeDamage(this.atlas), 0) : []
  }

  /** Every character that the model can write. This is megabytes for Unicode, so nothing is kept. */
  *repertoire(): Generator<Trial> {
    // GBK reads all of GB18030, but writes only part of it.
    const atlas = this.atlas.codec.name === 'GBK' ? atlasOf('GB18030') : this.atlas
    for (const input of encoded(atlas.codec, repertoireTexts(atlas, this.tour))) yield this.inOnePiece(input, false)
  }

  /** The tours a byte at a time, and one long input in large chunks. */
  *bulk(): Generator<Trial> {
    const all = [...tours(this.atlas, TOUR)]
    const step = Math.ceil(all.length / 16)
    for (let i = Math.abs(this.seed) % step; i < all.length; i += step) yield this.cutEvery(1, all[i].bytes)
    const pattern = all.find(({ bytes }) => bytes.length > 0)?.bytes ?? NOTHING
    const copies = pattern.length === 0 ? 0 : Math.ceil(LONG_INPUT_BYTES / pattern.length)
    yield this.cutEvery(4099, Buffer.concat(Array.from({ length: copies }, () => pattern)))
  }

  draw<T>(arbitrary: Arbitrary<T>, share = 1): T[] {
    return fc.sample(arbitrary, { seed: this.seed, numRuns: Math.ceil(this.runs * share), examples: [], path: '' })
  }

  /** The inputs of a sweep. A command gets a sample, whose size is that share of `runs`. */
  private sweep(name: string, share: number, inputs: Iterable<Input>, alsoStreamed: number): Iterable<Trial> {
    return this.isRationed ? this.sample(name, share, () => inputs) : remembered(this.uncut(inputs, alsoStreamed))
  }

  private sample(name: string, share: number, inputs: () => Iterable<Input>): Iterable<Trial> {
    const ration = this.ration(name, share)
    const trials = once(() =>
      inTurns(inputs(), this.seed, ({ group }) => group).map((input) => this.inOnePiece(input, false)),
    )
    return { [Symbol.iterator]: () => ration.of(trials()) }
  }

  private ration(name: string, share: number): Ration {
    const ration = new Ration(name, Math.max(SMALLEST_SAMPLE, Math.ceil(this.runs * share)))
    this.rations.push(ration)
    return ration
  }

  private randomInputs(): Input[] {
    const { atlas } = this
    const { codec } = atlas
    const valid: Input[] = [
      ...this.draw(validBytes(codec), 1 / 4),
      ...encoded(codec, this.draw(textIn(codec), 1 / 8)),
      ...(atlas.sequences.some(isShift) ? this.draw(shiftSequences(codec), 1 / 4) : []),
    ]
    const damaged = damageKindsOf(atlas).length > 0 ? this.draw(damagedBytes(codec), 3 / 8) : []
    const sources = [...valid, ...damaged]
    const mutated = this.draw(fc.tuple(choices(), mutations()), 1 / 4).map(([source, mutate]): Input => {
      return { bytes: mutate(sources[source % sources.length].bytes) }
    })
    return [...sources, ...mutated]
  }

  private *cutUp(inputs: () => readonly Input[]): Generator<Trial> {
    const all = [...specimens(this.atlas, this.seed)]
    for (const index of spread(all.length, MOST_CUT_SPECIMENS, this.seed)) {
      const { bytes } = all[index]
      const places = every(1, bytes.length).slice(-8)
      const plans = [places, ...places.flatMap((place) => [[place], [place, place]]), [0]]
      for (const offsets of plans) yield new Trial(this.parties, cutAt(bytes, offsets))
    }
    for (const { bytes } of boms()) yield this.cutEvery(1, bytes)
    const plans = this.draw(cutPlans())
    for (const [i, { bytes }] of inputs().entries()) {
      yield new Trial(this.parties, cutAt(bytes, plans[i % plans.length](bytes.length)))
      if (bytes.length <= SHORT_INPUT_BYTES) yield this.cutEvery(1, bytes)
    }
  }

  private cutEvery(size: number, bytes: Uint8Array): Trial {
    return new Trial(this.parties, cutAt(bytes, every(size, bytes.length)))
  }

  /** Each input as a single call, and the first so many as a stream too. */
  private *uncut(inputs: Iterable<Input>, alsoStreamed: number): Generator<Trial> {
    let count = takesChunks(this.parties.subject) ? 0 : Infinity
    for (const input of inputs) {
      yield this.inOnePiece(input, false)
      if (count++ < alsoStreamed) yield this.inOnePiece(input, true)
    }
  }

  private *uncutInTurns(inputs: () => readonly Input[]): Generator<Trial> {
    yield* this.uncut(boms(), Infinity)
    for (const [i, input] of inputs().entries()) yield this.inOnePiece(input, i % 2 === 1)
  }

  /** Many decoders take another path for a single call than for a stream that a later call ends. */
  private inOnePiece({ bytes, text }: Input, streamed: boolean): Trial {
    return new Trial(this.parties, streamed ? [bytes, NOTHING] : [bytes], text)
  }
}

/** A few edits, each of which removes up to two bytes and may insert one. They reach damage that has no class. */
function mutations(): Arbitrary<(bytes: Uint8Array) => Uint8Array> {
  const edit = fc.tuple(choices(), fc.nat(2), fc.array(fc.nat(0xff), { maxLength: 1 }))
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) => (original) => {
    const bytes = [...original]
    for (const [place, removed, inserted] of edits) bytes.splice(place % (bytes.length + 1), removed, ...inserted)
    return Buffer.from(bytes)
  })
}
