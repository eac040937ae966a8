import type { Codec } from '../../encodings/codec.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import type { Policy } from './policy.js'

interface Options {
  readonly encoding: unknown
  readonly fallback: Codec | undefined
  readonly onInvalid: Policy
}

/** What to try about a bad sequence, to follow the problem in a message. A handler has made its choice, and gets none. */
export function remedies(
  { encoding, fallback, onInvalid }: Options,
  { codec, kind }: { readonly codec: Codec; readonly kind: string },
  hasBom: boolean,
): string {
  if (typeof onInvalid === 'function') return ''
  const readOn = "onInvalid: 'replace' to read on"
  if (kind === 'short record') return `; check the length of the records, or set ${readOn}`
  const mixed = fallback === undefined && hasByteUnits(codec) ? 'fallback if the input mixes two, ' : ''
  // A BOM or a checkpoint has the last word on the encoding.
  if (hasBom || (encoding === undefined && codec.name !== 'UTF-8')) return `; set ${mixed && `${mixed}or `}${readOn}`
  const choice =
    encoding === undefined
      ? "no encoding was named, so set encoding to a label or 'auto'"
      : `if the encoding is wrong, set encoding to ${encoding === 'auto' ? 'the right one' : "another or 'auto'"}`
  return `; ${choice}, ${mixed}or ${readOn}`
}
