import type { Codec } from '../../encodings/codec.js'
import { allowsEscape, hasByteUnits } from '../../encodings/shared/traits.js'
import { toHex } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { checkReplacement, ESCAPE_BASE } from '../errors/policy.js'
import { hasRecords, type Settings } from './options.js'

/** A message shows no more bytes than this. */
const SHOWN_BYTES = 16

export interface BadSequence {
  readonly codec: Codec
  /** A view into the window. */
  readonly bytes: Uint8Array
  readonly offset: number
  readonly state: number
  readonly stateAfter: number
  readonly kind: 'illegal' | 'incomplete' | 'short record'
  /** The length that a short record should have. */
  readonly recordBytes?: number
}

/** The error policy, and the second try of a line in the fallback encoding. */
export class Recovery {
  /** The bad sequences passed. */
  invalidCount = 0
  /** Whether the line is being read again in the fallback encoding, or that has failed. */
  private stage: 'first' | 'fallback' | 'failed' = 'first'
  private readonly settings: Settings

  constructor(settings: Settings) {
    this.settings = settings
  }

  /** The fallback encoding, while the line is being read in it. */
  get codec(): Codec | undefined {
    return this.stage === 'fallback' ? this.settings.fallback : undefined
  }

  /** Whether the line must be read again: in a fallback of several bytes a character, or in its own after that failed. */
  startsOver(bad: BadSequence): boolean {
    const fallback = this.fallbackFor(bad)
    if (fallback === undefined || fallback.singleByte || this.stage === 'failed') return false
    this.stage = this.stage === 'first' ? 'fallback' : 'failed'
    return true
  }

  /** Returns the text that stands for a bad sequence, returns `null` to drop its line, or throws. */
  replace(bad: BadSequence, toError: () => IllegalSequenceError): string | null {
    const { onInvalid } = this.settings
    const fallback = this.fallbackFor(bad)
    if (fallback?.singleByte) {
      const { status, text } = fallback.decode(bad.bytes, 0, true)
      if (status === 'done') return text
    }
    if (onInvalid === 'replace') return '\ufffd'
    if (onInvalid === 'skip-line') return null
    if (typeof onInvalid === 'function') return checkReplacement(onInvalid(toError()))
    // A BOM or detection may have chosen an encoding in which bytes cannot be escaped.
    if (onInvalid === 'throw' || !allowsEscape(bad.codec)) throw toError()
    return bad.bytes.reduce((text, byte) => text + String.fromCharCode(ESCAPE_BASE + byte), '')
  }

  /** The reader leaves the line, or starts on it afresh. */
  reset(): void {
    this.stage = 'first'
  }

  private fallbackFor(bad: BadSequence): Codec | undefined {
    return bad.kind === 'short record' || !hasByteUnits(bad.codec) ? undefined : this.settings.fallback
  }
}

export function describeBadSequence(settings: Settings, bad: BadSequence): string {
  const { codec, bytes, offset, kind } = bad
  if (kind === 'short record') {
    return `short last record at byte ${offset}: the input ends after ${bytes.length} of its ${bad.recordBytes} bytes`
  }
  const hex = toHex(bytes.subarray(0, SHOWN_BYTES)) + (bytes.length > SHOWN_BYTES ? ' …' : '')
  const state = codec.stateless ? '' : ` (shift state: ${codec.describeState?.(bad.state) ?? bad.state})`
  const found = `${codec.name} sequence ${hex} at byte ${offset}${state}`
  if (kind === 'illegal') return `invalid ${found}`
  return `incomplete ${found}: the ${hasRecords(settings) ? 'record' : 'input'} ends inside a character`
}
