import type { Codec } from '../../../encodings/codec.js'
import { type CodedError, codedError, nameOf } from '../../errors/coded-error.js'
import type { Contents } from '../contents.js'
import { INITIAL, type Shift } from '../shift.js'
import { closing, isInSequence, type Pen, penAt, type Stroke } from './pen.js'

/** Two shift states that lead to the same text must meet within this many bytes. */
const LOOKAHEAD_BYTES = 1024

/**
 * Guards the text after a write in mid-file. In an encoding that shifts, those bytes would read as other characters,
 * and with no error, if the write ended in another state or inside a sequence.
 */
export class OverwriteGuard {
  /** An offset at or after which the device holds nothing. */
  private end = Infinity
  private readonly contents: Contents
  private readonly path: string | undefined

  constructor(contents: Contents, path: string | undefined) {
    this.contents = contents
    this.path = path
  }

  /** The stream has moved, and the file may have grown. */
  restart(): void {
    this.end = Infinity
  }

  hasBytesAt(offset: number): boolean {
    if (offset < this.end && this.contents.read(offset, 1).length === 0) this.end = offset
    return offset < this.end
  }

  /** Returns the stroke, marked if it must not be closed. Throws if it would change how other bytes read. */
  admit(codec: Codec, from: Pen, offset: number, stroke: Stroke): Stroke {
    if (codec.stateless || !this.hasBytesAt(offset)) return stroke
    if (from.after === 'found' && isInSequence(from)) throw this.refusal(codec, offset, 'start inside a sequence')
    const end = offset + stroke.bytes.length
    if (!this.hasBytesAt(end)) return stroke
    const { pen } = stroke
    if (pen.after === 'text') {
      const patch: Stroke = { ...stroke, pen: { ...pen, after: 'patch' } }
      const old = this.contents.shiftAt(codec, end)
      if (old?.state === pen.state && old.cut.length === 0) return patch
      const closed = closing(codec, pen)
      if (this.readsAsBefore(codec, end + closed.bytes.length, closed.pen.shift)) return stroke
      if (this.readsAsBefore(codec, end, pen.shift)) return patch
    } else if (this.readsAsBefore(codec, end, pen.shift)) return stroke
    throw this.refusal(codec, offset, `change how the text from byte ${end} on reads`)
  }

  private readsAsBefore(codec: Codec, offset: number, shift: Shift): boolean {
    const ahead = this.contents.read(offset, LOOKAHEAD_BYTES)
    if (ahead.length === 0) return true
    const old = this.contents.shiftAt(codec, offset) ?? INITIAL
    if (old.cut.length > 0 || shift.cut.length > 0) return false
    const [before, after] = [old, shift].map(({ state }) => codec.decode(ahead, state, false))
    if (before.text !== after.text || before.read !== after.read) return false
    // Text in the initial state relies on no designation, so one that is not in use does no harm.
    const isAtRest = closing(codec, penAt({ ...INITIAL, state: after.state })).bytes.length === 0
    return before.state === after.state || (before.state === 0 && isAtRest)
  }

  private refusal(codec: Codec, offset: number, effect: string): CodedError {
    const problem = `a write at byte ${offset} would ${effect}, since ${codec.name} has shift states`
    const advice = 'write a new file, or open this one with no encoding to patch its bytes'
    return codedError('EILSEQ', `${nameOf(this.path)}: ${problem}; ${advice}`)
  }
}
