import type { Codec } from '../../../encodings/codec.js'
import { getEncoding } from '../../../encodings/registry.js'
import { once } from '../../../encodings/shared/once.js'
import { checkEncoding } from '../contract.js'
import { classifyDamage, type DamageClass } from './damage.js'
import { explore, type Sequence } from './explore.js'
import { encodeWhole, LANDMARKS, repertoireOf } from './repertoire.js'
import { isAscii, isLineEnd, readSteps } from './steps.js'

/** An atlas can take tens of megabytes, so only this many are kept. */
const KEPT = 3
const recent = new Map<Codec, Atlas>()

export function atlasOf(encoding: string | Codec): Atlas {
  checkEncoding('encoding', encoding)
  const codec = typeof encoding === 'string' ? getEncoding(encoding) : encoding
  const atlas = recent.get(codec) ?? new Atlas(codec)
  recent.delete(codec)
  recent.set(codec, atlas)
  if (recent.size > KEPT) recent.delete(recent.keys().next().value as Codec)
  return atlas
}

/** The structure of an encoding: its states, sequences and faults. It is learnt through the codec contract alone. */
export class Atlas {
  readonly codec: Codec
  /** All valid sequences where they are few, and a sample of the longest where they are not. */
  readonly sequences: readonly Sequence[]
  /** The sequences of each state, in groups of one shape. A choice by group makes a rare shape as likely as any. */
  readonly groups = new Map<number, Sequence[][]>()
  readonly damage: () => readonly DamageClass[]
  readonly repertoire: () => readonly string[]

  private readonly routes = new Map<number, Map<number, Sequence[]>>()
  private readonly shifts = new Map<number, Map<number, Sequence>>()

  constructor(codec: Codec) {
    const prefixes = explore(codec)
    const states = new Set(prefixes.map(({ state }) => state))
    const found = [...prefixes.flatMap(({ completions }) => completions), ...landmarksIn(codec)]
    this.codec = codec
    this.sequences = found.filter(({ state }) => states.has(state))
    this.damage = once(() => classifyDamage(codec, prefixes, this.sequences))
    this.repertoire = once(() =>
      repertoireOf(
        codec,
        this.sequences.map(({ text }) => text),
      ),
    )
    this.index(states)
  }

  /** The fewest sequences that lead from one state to another, if any do. */
  route(from: number, to: number): readonly Sequence[] | undefined {
    let routes = this.routes.get(from)
    if (routes === undefined) {
      routes = new Map([[from, []]])
      for (const [state, route] of routes) {
        // The longer shifts were found last. They go first, as a designation must come before its SO.
        for (const [next, shift] of [...(this.shifts.get(state) ?? [])].reverse())
          if (!routes.has(next)) routes.set(next, [...route, shift])
      }
      this.routes.set(from, routes)
    }
    return routes.get(to)
  }

  private index(states: ReadonlySet<number>): void {
    const byShape = new Map<number, Map<number, Sequence[]>>()
    for (const state of states) {
      byShape.set(state, new Map())
      this.shifts.set(state, new Map())
    }
    for (const sequence of this.sequences) {
      const { state, stateAfter } = sequence
      if (!states.has(stateAfter)) continue
      const shifts = this.shifts.get(state) as Map<number, Sequence>
      if (isBetterShift(sequence, shifts.get(stateAfter))) shifts.set(stateAfter, sequence)
      const groups = byShape.get(state) as Map<number, Sequence[]>
      const shape = shapeOf(sequence)
      if (groups.has(shape)) groups.get(shape)?.push(sequence)
      else groups.set(shape, [sequence])
    }
    for (const [state, groups] of byShape) {
      this.groups.set(
        state,
        [...groups].sort(([a], [b]) => a - b).map(([, group]) => group),
      )
    }
  }
}

/** A shift has no text, or changes the state. */
export function isShift({ text, state, stateAfter }: Sequence): boolean {
  return text === '' || state !== stateAfter
}

/** The less text the better. Of two escapes of one length, the later is for the newer edition of a set. */
function isBetterShift({ text, bytes }: Sequence, known: Sequence | undefined): boolean {
  if (known === undefined || text.length < known.text.length) return true
  return text === '' && bytes.length > 1 && bytes.length === known.bytes.length
}

const landmarks = new Set(LANDMARKS)

/** A number that sequences of one shape share. The plainer the shape, the lower. */
function shapeOf(sequence: Sequence): number {
  const { bytes, text } = sequence
  let sort = 2 + Math.min(text.length, 2)
  if (isLineEnd(text)) sort = 1
  else if (isAscii(text)) sort = 0
  else if (landmarks.has(text)) sort = 5
  else if (text.length > 1 && (text.codePointAt(0) as number) <= 0xffff) sort = 6
  return (isShift(sequence) ? 1024 : 0) + 8 * bytes.length + sort
}

/** A sample of a large tree would miss most of these. */
function landmarksIn(codec: Codec): Sequence[] {
  return LANDMARKS.flatMap((char) => {
    const bytes = encodeWhole(codec, char) ?? new Uint8Array()
    const steps = readSteps(codec, bytes).filter(({ verdict }) => verdict === 'valid')
    return steps.map(({ state, start, end, text, stateAfter }) => {
      return { state, bytes: [...bytes.subarray(start, end)], text, stateAfter }
    })
  })
}
