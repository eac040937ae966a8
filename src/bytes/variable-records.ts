// z/OS formats V and VB. A descriptor word is a big-endian 16-bit length that counts its own 4 bytes, then two zero
// bytes. One stands before each record, and in VB one also stands before each block of records.
import { toHex } from '../errors/coded-error.js'
import { type BrokenFrame, type Frame, type Framing, type RecordFormat, WORD_BYTES } from './records.js'
import type { ByteWindow } from './window.js'

/** A block descriptor with this bit in its first byte has a length of 31 bits, as large blocks on tape do. */
const EXTENDED = 0x80
/** This many descriptors in a row are no chance. */
const CONVINCING_CHAIN = 3

/** The length that the descriptor word at `at` gives, or 0 if those bytes are none. */
function lengthAt(bytes: Uint8Array, at: number): number {
  const length = (bytes[at] << 8) | bytes[at + 1]
  return bytes[at + 2] === 0 && bytes[at + 3] === 0 && length >= WORD_BYTES ? length : 0
}

export function variableRecords(format: RecordFormat): Framing {
  const isBlocked = format === 'VB'
  const frame: Framing['frame'] = (window, offset, lastBlockEnd) => {
    const isInBlock = offset < lastBlockEnd
    if (offset === window.end && window.ended && isInBlock) {
      const problem = `the input ends at byte ${offset}, inside a block that should go on to byte ${lastBlockEnd}`
      return { problem, offset, length: 0 }
    }
    const startsBlock = isBlocked && !isInBlock
    const word = startsBlock ? offset + WORD_BYTES : offset
    const start = word + WORD_BYTES
    if (start > window.end) return cutShort(window, offset, start, lastBlockEnd)

    const blockEnd = startsBlock ? offset + blockLength(window.view(offset, word)) : lastBlockEnd
    if (startsBlock && blockEnd < start) return broken(window, 'block', offset, 'it gives no length of a block')
    const end = word + lengthAt(window.buffer, word - window.start)
    if (end === word) return broken(window, 'record', word, whyNoRecord(window.view(word, start)))
    if (isBlocked && end > blockEnd) {
      return broken(window, 'record', word, `the record would pass the end of its block, at byte ${blockEnd}`)
    }
    return end > window.end ? cutShort(window, offset, end, lastBlockEnd) : { start, end, blockEnd }
  }
  return { frame }
}

function blockLength(word: Uint8Array): number {
  if (word[0] < EXTENDED) return lengthAt(word, 0)
  return ((word[0] - EXTENDED) << 24) | (word[1] << 16) | (word[2] << 8) | word[3]
}

/** A record that the input ends in is a short one from its descriptor on, even if it has no data yet. */
function cutShort(window: ByteWindow, start: number, end: number, blockEnd: number): Frame | undefined {
  return window.ended ? { start, end, blockEnd } : undefined
}

function whyNoRecord(word: Uint8Array): string {
  const isSegment = word[2] >= 1 && word[2] <= 3 && word[3] === 0
  if (isSegment) return 'it starts a segment of a spanned record (VBS), which cannot be read'
  return 'it must be a length of at least 4 and two zero bytes; check recordFormat, and that the transfer kept the descriptors'
}

function broken(window: ByteWindow, kind: string, offset: number, reason: string): BrokenFrame {
  const hex = toHex(window.view(offset, offset + WORD_BYTES))
  return { problem: `broken ${kind} descriptor ${hex} at byte ${offset}: ${reason}`, offset, length: WORD_BYTES }
}

/** The format whose descriptors an input starts with: `null` for none, and `undefined` if more bytes must tell. */
export function findRecordFormat(bytes: Uint8Array, ended: boolean): RecordFormat | null | undefined {
  let at = 0
  for (let count = 0; count < CONVINCING_CHAIN && !(ended && at === bytes.length && at > 0); count++) {
    if (at + WORD_BYTES > bytes.length) {
      if (!ended) return undefined
      if (count < 2) return null
      break
    }
    const length = lengthAt(bytes, at)
    if (length === 0) return null
    if (count === 0 && isBlock(bytes, length)) return 'VB'
    at += length
  }
  return 'V'
}

/** Whether what an input starts with is a block of records, and not one record. `undefined` if more bytes must tell. */
export function startsWithBlock(bytes: Uint8Array, ended: boolean): boolean | undefined {
  return ended || bytes.length >= Math.max(WORD_BYTES, lengthAt(bytes, 0))
    ? isBlock(bytes, lengthAt(bytes, 0))
    : undefined
}

function isBlock(bytes: Uint8Array, length: number): boolean {
  let at = WORD_BYTES
  while (at < length && lengthAt(bytes, at) > 0) at += lengthAt(bytes, at)
  return at === length && length > WORD_BYTES && length <= bytes.length
}
