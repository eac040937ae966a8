import { concat } from '../../../encodings/platform/index.js'
import { WORD_BYTES } from '../../bytes/records.js'

/** CR is the same byte in EBCDIC and in ASCII. Two of them keep UTF-16 in step. */
const SEPARATOR = Uint8Array.of(0x0d, 0x0d)

/** The text of variable records, for detection: a sample that starts at a descriptor word, without those words. */
export function withoutDescriptors(sample: Uint8Array): Uint8Array {
  const isWord = (at: number): boolean => sample[at + 2] === 0 && sample[at + 3] === 0
  const parts: Uint8Array[] = []
  for (let at = 0; at + WORD_BYTES <= sample.length; ) {
    // Another word follows that of a block or of an empty record.
    const length = isWord(at + WORD_BYTES) ? WORD_BYTES : isWord(at) ? (sample[at] << 8) | sample[at + 1] : 0
    if (length < WORD_BYTES) return concat([...parts, sample.subarray(at)])
    parts.push(sample.subarray(at + WORD_BYTES, at + length))
    at += length
    if (length > WORD_BYTES && at <= sample.length) parts.push(SEPARATOR)
  }
  return concat(parts)
}
