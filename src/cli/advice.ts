import { isAscii } from 'node:buffer'
import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { detection } from '../detect/load.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { hasRecords } from '../wide/options.js'
import type { WideReader } from '../wide/reader.js'

/** What broken hardware and a mishandled EOF leave. */
const STRAY_BYTE = 0xff
/** The sample reaches this far on each side of the bad sequence. */
const REACH_BYTES = 32 * 1024
/** A line of another encoding is seldom valid UTF-8 by chance, so a few valid ones among the bad make a mixed file. */
const BAD_LINES_PER_GOOD = 10

const READ_ON = '--on-invalid replace reads on past the damage'

/**
 * What to try about a bad sequence, going by the bytes that the reader still holds.
 * `passedNonAscii` says that text other than ASCII has been read before those bytes.
 */
export function advise(error: IllegalSequenceError, reader: WideReader, passedNonAscii: boolean): string {
  const { window, choice, settings } = reader
  const { codec } = choice
  if (settings.fallback !== undefined || !hasByteUnits(codec)) return `the input is damaged; ${READ_ON}`
  const sample = window.view(
    Math.max(window.start, error.offset - REACH_BYTES),
    Math.min(window.end, error.offset + REACH_BYTES),
  )
  const { good, bad } = sortLines(sample, codec)
  const provenUtf8 =
    codec === utf8 && (choice.bomLength > 0 || passedNonAscii || good * BAD_LINES_PER_GOOD > bad.length)
  const { encoding } = detection().judge(provenUtf8 ? Buffer.concat(bad) : sample, { candidates: settings.candidates })
  const other = encoding === null || encoding === codec.name ? undefined : encoding
  const cut = `the input seems to be cut short; ${READ_ON}`

  // A record is short in any encoding.
  if (error.incomplete && (other === undefined || provenUtf8 || error.bytes.length > 1 || hasRecords(settings)))
    return cut
  const mostlyValid = provenUtf8 || good > bad.length
  if (encoding === null && !mostlyValid)
    return 'the input looks like binary data, or like damaged text in another encoding'
  if (other !== undefined && !provenUtf8) return `the input looks like ${other}; try -e ${other.toLowerCase()}`
  if (codec !== utf8) return `the input looks like damaged ${codec.name}; ${READ_ON}`
  if (other === undefined && error.bytes[0] === STRAY_BYTE) return `the input has a stray byte; ${READ_ON}`
  const fallback = other !== undefined && hasByteUnits(getEncoding(other)) ? other : 'windows-1252'
  return `the input looks like UTF-8 mixed with ${fallback}; try --fallback ${fallback.toLowerCase()}, or --on-invalid replace`
}

/** Counts the lines that are valid and more than ASCII, and collects those that are not valid. */
function sortLines(sample: Uint8Array, codec: Codec): { good: number; bad: Uint8Array[] } {
  const bad: Uint8Array[] = []
  let good = 0
  for (let start = 0, end = 0; start < sample.length; start = end) {
    end = sample.indexOf(LINE_FEED, start) + 1 || sample.length
    const line = sample.subarray(start, end)
    if (codec.decode(line, 0, true).status !== 'done') bad.push(line)
    else if (!isAscii(line)) good++
  }
  return { good, bad }
}
