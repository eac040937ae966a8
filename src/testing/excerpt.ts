import { decodeChunks } from './session.js'
import { type Atlas, isShift } from './structure/atlas.js'
import { closingOf } from './structure/repertoire.js'
import { isShiftStep, type Step } from './structure/steps.js'
import { Walk, walkTo } from './structure/walk.js'
import { type Subject, withBom } from './subject.js'
import { type Parties, Trial } from './trial.js'

/** A text; `null` for a rejection; or `undefined` for a crash. */
export type Reading = string | null | undefined

/** Some sequences of an input as an input of their own, with the shifts that lead to them and back. */
export class Excerpt {
  readonly trial: Trial
  private readonly parties: Parties
  private readonly unitsBefore: number
  private readonly unitsAfter: number
  /** Without this, the model is spared a slow reading. */
  private readonly mayOpenWithBom: boolean

  constructor(parties: Parties, atlas: Atlas, bytes: Uint8Array, first: Step, last = first) {
    const before = walkTo(atlas, first.state)
    const after = new Walk(atlas, last.verdict === 'valid' ? last.stateAfter : last.state)
    // A decoder may refuse a shift that leads to no character.
    if (isShiftStep(first)) addCharacter(atlas, before)
    if (isShiftStep(last)) addCharacter(atlas, after)
    const closing = last.verdict === 'cut' ? [] : closingOf(atlas.codec, after.state)
    const parts = [Buffer.from(before.bytes), bytes, Buffer.from([...after.bytes, ...closing])]
    this.trial = new Trial(parties, [Buffer.concat(parts)])
    this.parties = parties
    this.mayOpenWithBom = first.text === '' || first.text.startsWith('\ufeff')
    this.unitsBefore = before.text.length
    this.unitsAfter = after.text.length
  }

  readBy(reader: Subject): Reading {
    const { trial } = this
    const outcome = reader === this.parties.subject ? trial.outcome : decodeChunks(reader, trial.chunks)
    if (outcome.crash !== undefined) return undefined
    if (trial.isReportedIn(outcome, reader)) return null
    const text = this.mayOpenWithBom ? withBom(outcome.text, trial.validText, reader) : outcome.text
    return text.slice(this.unitsBefore, text.length - this.unitsAfter)
  }
}

/** The middle of the largest group is far from the rows that vendors have added. */
function addCharacter(atlas: Atlas, walk: Walk): void {
  const groups = walk.state === 0 ? [] : (atlas.groups.get(walk.state) ?? [])
  const [largest] = groups.filter((group) => !isShift(group[0])).sort((a, b) => b.length - a.length)
  if (largest) walk.append(largest[largest.length >> 1])
}

export function hexOf(bytes: Uint8Array, start: number, end: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex', start, end)
}
