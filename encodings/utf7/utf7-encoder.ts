import type { EncodeResult } from '../codec.js'
import { ByteBuilder } from '../shared/byte-builder.js'
import { isSurrogate } from '../shared/surrogates.js'
import { type Dialect, MINUS } from './utf7-dialects.js'
import { ALIGNED, DIRECT, sharedBitsIn, sharing, zerosIn } from './utf7-state.js'

/** The last two or four bits of a run wait in the state, until the next character or the end fills their sextet. */
export function encodeUtf7(dialect: Dialect, text: string, initialState: number, atEnd: boolean): EncodeResult {
  const { opener, sextets, writtenDirectly, isImap } = dialect
  const out = new ByteBuilder(3 * text.length)
  let state = initialState
  for (let read = 0; read < text.length; read++) {
    const codePoint = text.codePointAt(read) as number
    if (isSurrogate(codePoint)) return { status: 'illegal', read, bytes: out.finish(), state }
    if (codePoint < 0x80 && writtenDirectly[codePoint] !== 0) {
      state = endRun(dialect, state, isImap || codePoint === MINUS || sextets[codePoint] >= 0, out)
      out.push(codePoint)
    } else if (codePoint === opener && (isImap || state === DIRECT)) {
      state = endRun(dialect, state, true, out)
      out.pushPair((opener << 8) | MINUS)
    } else {
      state = writeUnit(dialect, state, text.charCodeAt(read), out)
      if (codePoint > 0xffff) state = writeUnit(dialect, state, text.charCodeAt(++read), out)
    }
  }
  if (atEnd) state = endRun(dialect, state, true, out)
  return { status: 'done', read: text.length, bytes: out.finish(), state }
}

/** Writes a code unit in base64, and returns the new state. */
function writeUnit(dialect: Dialect, before: number, unit: number, out: ByteBuilder): number {
  // A decoder has passed a sextet that ends in zeros, which this unit may not start with. So it gets a run of its own.
  let state = zerosIn(before) > 0 ? endRun(dialect, before, true, out) : before
  if (state === DIRECT) {
    out.push(dialect.opener)
    state = ALIGNED
  }
  // The 1 that marks the length of the state's bits lies above them all, so it is never written.
  const bits = (state << 16) | unit
  let count = sharedBitsIn(state) + 16
  for (; count >= 6; count -= 6) out.push(dialect.alphabet.charCodeAt((bits >> (count - 6)) & 0x3f))
  return sharing(bits, count)
}

/** Pads and ends the run, if one is open, and returns the new state. */
function endRun({ alphabet }: Dialect, state: number, withMinus: boolean, out: ByteBuilder): number {
  if (state === DIRECT) return DIRECT
  const count = sharedBitsIn(state)
  if (count > 0) out.push(alphabet.charCodeAt((state << (6 - count)) & 0x3f))
  if (withMinus) out.push(MINUS)
  return DIRECT
}
