import type { Codec, DecodeResult } from '../../../encodings/codec.js'
import { Marks, markingForms, type StandIns } from '../../../encodings/shared/marks.js'
import { TextBuilder } from '../../../encodings/shared/text-builder.js'
import { codedError } from '../../errors/coded-error.js'

/** Stands for a bad sequence that the policy has yet to judge. As a lone surrogate, it is part of no terminator. */
export const UNJUDGED = 0xdfff

export const NO_STAND_INS: StandIns = { perByte: new Uint16Array(256), whole: 0 }

export interface BadSequence {
  readonly codec: Codec
  readonly offset: number
  readonly length: number
  readonly state: number
  readonly stateAfter: number
  readonly kind: 'illegal' | 'incomplete' | 'short record'
}

type Details = Pick<BadSequence, 'state' | 'stateAfter' | 'kind'>
type Decoded = Pick<DecodeResult, 'text' | 'read' | 'state'>

const USUAL: Details = { state: 0, stateAfter: 0, kind: 'illegal' }

/** The marks of a run, and the decoding that makes them. */
export class Damage extends Marks {
  /** The offset in the source that the marks count from. */
  readonly origin: number
  /** Decoding has come to a bad sequence that has no stand-in. */
  stopped = false
  private details: Details[] | undefined = undefined

  constructor(standIns: StandIns, origin: number) {
    super(standIns)
    this.origin = origin
  }

  get mayBeUnjudged(): boolean {
    return this.count > 0 && (this.standIns.whole === UNJUDGED || this.details !== undefined)
  }

  describe(mark: number, codec: Codec): BadSequence {
    const { state, stateAfter, kind } = this.details?.[mark] ?? USUAL
    return { codec, offset: this.origin + this.offset(mark), length: this.length(mark), state, stateAfter, kind }
  }

  /** Whether each stand-in has as many code units as its sequence has. */
  isEven(unitBytes: number): boolean {
    for (let mark = 0; mark < this.count; mark++) if (this.width(mark) * unitBytes !== this.length(mark)) return false
    return true
  }

  /**
   * Decodes the bytes at `offset` into text that will be at `index` of the run's. It stops before a bad sequence with no
   * stand-in, unless that `isFirst` in the run: then the reader has come to it, and it is marked for the policy.
   */
  decode(codec: Codec, bytes: Uint8Array, at: Start, atEnd: boolean, isFirst: boolean): Decoded {
    const marking = this.standIns === NO_STAND_INS ? undefined : markingForms.get(codec.decode)
    let { state } = at
    let text = ''
    for (let read = 0; ; ) {
      const rest = read === 0 ? bytes : bytes.subarray(read)
      this.moveBase(at, text.length, read)
      const result = marking ? marking(rest, state, atEnd, this) : decodeChecked(codec, rest, state, atEnd)
      const isOver = result.status === 'done' || (result.status === 'incomplete' && !atEnd)
      if (isOver && read === 0) return result
      text += result.text
      read += result.read
      state = result.state
      if (isOver) return { text, read, state }

      const isIllegal = result.status === 'illegal'
      const length = isIllegal ? result.length : bytes.length - read
      const stateAfter = (isIllegal ? result.stateAfter : undefined) ?? state
      this.moveBase(at, text.length, read)
      const standIn = isIllegal ? this.standInFor(bytes.subarray(read, read + length)) : ''
      this.stopped = standIn === '' && this.standIns.whole === 0
      if (this.stopped && !(isFirst && read === 0)) return { text, read, state }
      text += standIn || this.addUnjudged(length)
      this.explainLast({ state, stateAfter, kind: result.status as Details['kind'] })
      read += length
      state = stateAfter
      if (this.stopped || read === bytes.length) return { text, read, state }
    }
  }

  /** Marks the bytes at `offset` as a record that the input ends in, and returns its stand-in. */
  addShortRecord(offset: number, length: number, state: number): string {
    this.baseOffset = offset - this.origin
    const text = this.addUnjudged(length)
    this.explainLast({ state, stateAfter: state, kind: 'short record' })
    return text
  }

  private moveBase({ index, offset }: Start, units: number, read: number): void {
    this.baseIndex = index + units
    this.baseOffset = offset + read - this.origin
  }

  private standInFor(bytes: Uint8Array): string {
    const out = new TextBuilder()
    this.pass(bytes, 0, bytes.length, out)
    return out.finish()
  }

  private addUnjudged(length: number): string {
    this.add(0, 1, 0, length)
    return String.fromCharCode(UNJUDGED)
  }

  private explainLast(details: Details): void {
    this.details ??= []
    this.details[this.count - 1] = details
  }
}

/** Where a stretch of a run starts, in its text and in the source. */
interface Start {
  readonly index: number
  readonly offset: number
  readonly state: number
}

/** Calls a codec, which may be the user's, and refuses an answer that would lose bytes or loop for ever. */
export function decodeChecked(codec: Codec, bytes: Uint8Array, state: number, atEnd: boolean): DecodeResult {
  const result = codec.decode(bytes, state, atEnd)
  const unread = bytes.length - result.read
  const sound =
    result.status === 'illegal'
      ? result.length >= 1 && result.length <= unread
      : result.status === (unread === 0 ? 'done' : 'incomplete')
  if (sound && result.read >= 0 && unread >= 0 && typeof result.text === 'string') return result
  const answer = JSON.stringify({ ...result, text: undefined })
  const message = `the codec ${codec.name} broke its contract: given ${bytes.length} bytes, it answered ${answer}`
  throw codedError('ERR_INVALID_RETURN_VALUE', message, TypeError)
}
