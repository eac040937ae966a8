import type { Codec } from '../../encodings/codec.js'

/** What a sample says in one encoding. */
export interface Reading {
  /** The text, with U+FFFD for each bad sequence. */
  readonly text: string
  /** The number of bad sequences. */
  readonly faults: number
  /** The bytes of a last character that the sample cuts. That is no fault. */
  readonly cut: number
}

/** Decodes a sample. Gives up, with `undefined`, if it has more than `mostFaults` bad sequences. */
export function readSample(codec: Codec, bytes: Uint8Array, mostFaults: number): Reading | undefined {
  let text = ''
  let state = 0
  let at = 0
  for (let faults = 0; faults <= mostFaults; faults++) {
    const result = codec.decode(bytes.subarray(at), state, false)
    text += result.text
    at += result.read
    if (result.status !== 'illegal') return { text, faults, cut: bytes.length - at }
    text += '\ufffd'
    at += result.length
    state = result.stateAfter ?? result.state
  }
  return undefined
}

/** Decodes a sample, however damaged it is. */
export function readAll(codec: Codec, bytes: Uint8Array): Reading {
  return readSample(codec, bytes, Infinity) as Reading
}

/** The number of UTF-16 code units outside ASCII that were decoded without fault. */
export function countNonAscii({ text, faults }: Reading): number {
  let count = 0
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) >= 0x80) count++
  return count - faults
}

export function countHighBytes(bytes: Uint8Array): number {
  let count = 0
  for (let at = 0; at < bytes.length; at++) count += bytes[at] >> 7
  return count
}
