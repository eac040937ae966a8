import type { Codec } from '../codec.js'

/** A character set that some labels name, though they lead to an encoding that has more. */
export type SmallerSet = 'JIS X 0208' | 'GB 2312' | 'Big5' | 'KS X 1001'

/**
 * What the registry knows of an encoding before its first use. Labels are separated by spaces. Case and punctuation are
 * ignored, so one spelling of each is enough; and `cp932` and `ibm930` stand for every way to write a page's number.
 */
export interface EncodingEntry {
  /** The canonical name, which is also a label. */
  readonly name: string
  /** Its other labels, apart from the next three kinds. */
  readonly labels: string
  /** The labels that leave the byte order to a BOM. */
  readonly orderless?: string
  /** The labels under which a writer starts with a BOM. */
  readonly signed?: string
  readonly smaller?: { readonly set: SmallerSet; readonly labels: string }
  /** Every file in encodings/tables/ that it may load, to decode or to encode. */
  readonly tables?: readonly string[]
  /** Makes the codec. The registry keeps the result. */
  load(): Codec
}
