import type { Codec, DecodeResult } from '../../encodings/codec.js'
import { isCount, mustBe } from '../errors/checks.js'

/** A codec that leaves more bytes than this unread, and still wants more, is taken to be stuck. */
const LONGEST_SEQUENCE = 64
const LARGEST_STATE = 2 ** 31 - 1

export function isCodec(value: unknown): value is Codec {
  const candidate = value as Partial<Codec> | null | undefined
  return typeof candidate?.decode === 'function' && typeof candidate.name === 'string'
}

export function checkEncoding(name: string, value: unknown): asserts value is string | Codec {
  if (typeof value !== 'string' && !isCodec(value)) {
    throw mustBe(name, 'a label, or a codec with a name and a decode function', value)
  }
}

function isState(value: unknown): boolean {
  return isCount(value) && value <= LARGEST_STATE
}

/** Calls a codec that may be faulty. Returns an answer that a caller can act on, or says why there is none. */
export function tryDecode(codec: Codec, bytes: Uint8Array, state: number, atEnd: boolean): DecodeResult | string {
  try {
    const result = codec.decode(bytes, state, atEnd)
    const flaw = flawOf(result, bytes.length)
    return flaw === undefined ? result : `${flaw}: ${JSON.stringify(result)}`
  } catch (error) {
    return `it threw ${error}`
  }
}

function flawOf(result: DecodeResult, given: number): string | undefined {
  if (typeof result?.text !== 'string') return 'the answer has no text'
  if (!isCount(result.read) || result.read > given) return `read is not between 0 and ${given}`
  if (!isState(result.state)) return 'state is not an integer from 0 to 2^31 - 1'
  const unread = given - result.read
  switch (result.status) {
    case 'done':
      return unread === 0 ? undefined : "'done' with bytes unread"
    case 'incomplete':
      if (unread === 0) return "'incomplete' with no byte unread"
      return unread <= LONGEST_SEQUENCE ? undefined : `still 'incomplete' after ${unread} bytes`
    case 'illegal':
      if (!isState(result.stateAfter ?? 0)) return 'stateAfter is not an integer from 0 to 2^31 - 1'
      return isCount(result.length) && result.length >= 1 && result.length <= unread
        ? undefined
        : `length is not between 1 and the ${unread} unread`
    default:
      return 'the status is unknown'
  }
}
