import type { Codec } from '../../encodings/codec.js'
import { allowsEscape, hasByteUnits } from '../../encodings/shared/traits.js'
import { toHex } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { checkReplacement, ESCAPE_BASE } from '../errors/policy.js'
import type { Settings } from './options.js'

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
}

/** Whether the fallback encoding applies to this bad sequence, and to how much. */
export function fallbackScope({ fallback }: Settings, bad: BadSequence): 'bytes' | 'line' | undefined {
  if (fallback === undefined || bad.kind === 'short record' || !hasByteUnits(bad.codec)) return undefined
  return fallback.singleByte ? 'bytes' : 'line'
}

/** The error policy: returns the text that stands for a bad sequence, returns `null` to drop its line, or throws. */
export function recover(settings: Settings, bad: BadSequence, toError: () => IllegalSequenceError): string | null {
  const { fallback, onInvalid } = settings
  if (fallback !== undefined && fallbackScope(settings, bad) === 'bytes') {
    const { status, text } = fallback.decode(bad.bytes, 0, true)
    if (status === 'done') return text
  }
  if (onInvalid === 'replace') return '\ufffd'
  if (onInvalid === 'skip-line') return null
  if (typeof onInvalid === 'function') return checkReplacement(onInvalid(toError()))
  // A byte order mark or detection may have chosen an encoding in which bytes cannot be escaped.
  if (onInvalid === 'throw' || !allowsEscape(bad.codec)) throw toError()
  return bad.bytes.reduce((text, byte) => text + String.fromCharCode(ESCAPE_BASE + byte), '')
}

export function describeBadSequence({ recordLength }: Settings, bad: BadSequence): string {
  const { codec, bytes, offset, kind } = bad
  if (kind === 'short record') {
    return `short last record at byte ${offset}: the input ends after ${bytes.length} of its ${recordLength} bytes`
  }
  const hex = toHex(bytes.subarray(0, SHOWN_BYTES)) + (bytes.length > SHOWN_BYTES ? ' …' : '')
  const state = codec.stateless ? '' : ` (shift state: ${codec.describeState?.(bad.state) ?? bad.state})`
  const found = `${codec.name} sequence ${hex} at byte ${offset}${state}`
  if (kind === 'illegal') return `invalid ${found}`
  return `incomplete ${found}: the ${recordLength === undefined ? 'input' : 'record'} ends inside a character`
}
