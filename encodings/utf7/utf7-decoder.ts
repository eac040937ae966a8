import type { DecodeResult } from '../codec.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import { decodeSingles, isLineEnd, stopIn } from '../shared/shifting.js'
import { isLowSurrogate, isSurrogate } from '../shared/surrogates.js'
import { TextBuilder } from '../shared/text-builder.js'
import { type Dialect, MINUS } from './utf7-dialects.js'
import { ALIGNED, afterZeros, DIRECT, sharedBitsIn, sharing, zerosIn } from './utf7-state.js'

/** The first six bits of every low surrogate. */
const LOW_SURROGATE_BITS = 0b110111

export function decodeUtf7(dialect: Dialect, bytes: Uint8Array, state: number): DecodeResult {
  return new Utf7Decoding(dialect, bytes, state).finish()
}

/** One call of `decode`. The byte that opens a run is read together with the run's first character. */
class Utf7Decoding {
  private readonly dialect: Dialect
  private readonly bytes: Uint8Array
  private readonly out = new TextBuilder()
  /** The position after the last whole character. */
  private read = 0
  private state: number

  constructor(dialect: Dialect, bytes: Uint8Array, state: number) {
    this.dialect = dialect
    this.bytes = bytes
    this.state = state
  }

  finish(): DecodeResult {
    while (this.read < this.bytes.length) {
      const stop = this.state === DIRECT ? this.readDirect() : this.readBase64(this.read)
      if (stop !== undefined) return stop
    }
    return { status: 'done', read: this.read, text: this.out.finish(), state: this.state }
  }

  /** Rule 1 of RFC 2152, and then the run that follows. */
  private readDirect(): DecodeResult | undefined {
    const { bytes, dialect } = this
    const at = decodeSingles(dialect.readDirectly, bytes, this.read, this.out)
    this.read = at
    if (at === bytes.length) return undefined
    if (bytes[at] !== dialect.opener) return this.stop(illegal(1), DIRECT)
    if (at + 1 === bytes.length || bytes[at + 1] !== MINUS) return this.readBase64(at + 1)
    this.out.push(dialect.opener)
    this.read += 2
    return undefined
  }

  /** Rule 2: the sextets from `from` to the end of their run. */
  private readBase64(from: number): DecodeResult | undefined {
    const { bytes, out } = this
    const { sextets, isImap } = this.dialect
    // The last `count` of `bits` are the start of a code unit. The count starts below 0 to drop the bits that are shared.
    let bits = 0
    let count = zerosIn(this.state) - sharedBitsIn(this.state)
    // A high surrogate that waits for its other half, and the position after it.
    let high = 0
    let highEnd = 0
    let highState = 0
    for (let at = from; at < bytes.length; ) {
      const sextet = sextets[bytes[at]]
      if (sextet < 0) return high === 0 ? this.endRun(at) : this.stop(illegal(highEnd - this.read), highState)
      const wasShared = count < 0
      count += 6
      bits = ((bits << 6) | sextet) & ((1 << count) - 1)
      at++
      if (count >= 16) {
        count -= 16
        const unit = bits >> count
        bits &= (1 << count) - 1
        const end = bits === 0 ? at : at - 1
        const state = bits === 0 ? afterZeros(count) : sharing(unit, 6 - count)
        if (high === 0 && isSurrogate(unit) && !isLowSurrogate(unit)) {
          high = unit
          highEnd = end
          highState = state
        } else if (high === 0 && (isLowSurrogate(unit) || (isImap && unit >= 0x20 && unit < 0x7f))) {
          return this.stop(illegal(end - this.read), state)
        } else {
          if (high !== 0) out.push(high)
          out.push(unit)
          high = 0
          this.read = end
          this.state = state
        }
      } else if (wasShared && bits === 0) {
        // Only a state from the encoder leads here, since it could not know that padding would follow.
        this.read = at
        this.state = afterZeros(count)
      }
      if (high !== 0 && !mayStartLowSurrogate(bits, count)) return this.stop(illegal(highEnd - this.read), highState)
    }
    return this.read === bytes.length ? undefined : this.stop(INCOMPLETE, this.state)
  }

  /** The byte at `at` is no digit of base64. */
  private endRun(at: number): DecodeResult | undefined {
    const { readDirectly, isImap } = this.dialect
    const byte = this.bytes[at]
    // What lies before it is an opener with no run, or the start of a character.
    if (at > this.read) return this.stop(illegal(at - this.read), byte === MINUS ? ALIGNED : DIRECT)
    if (byte !== MINUS) {
      if (readDirectly[byte] === 0 || (isImap && !isLineEnd(byte))) return this.stop(illegal(1), DIRECT)
      this.out.push(byte)
    }
    this.read++
    this.state = DIRECT
    return undefined
  }

  private stop(verdict: Verdict, stateAfter: number): DecodeResult {
    return stopIn(this.state, this.read, verdict, this.out, stateAfter)
  }
}

function mayStartLowSurrogate(bits: number, count: number): boolean {
  return count < 6 ? bits === LOW_SURROGATE_BITS >> (6 - count) : bits >> (count - 6) === LOW_SURROGATE_BITS
}
