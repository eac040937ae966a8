// In a stateless encoding, one call of the codec serves all the records of a run. Each function returns false, and leaves
// the run empty, if they have to be decoded one by one.
import type { Codec } from '../../../encodings/codec.js'
import { allocate } from '../../../encodings/platform/index.js'
import type { ByteReader } from '../../bytes/byte-reader.js'
import type { Frame } from '../../bytes/records.js'
import type { ByteWindow } from '../../bytes/window.js'
import { decodeChecked } from './damage.js'
import { listedRecords, type Run } from './run.js'

/** LF in ASCII, EBCDIC, UTF-16 and UTF-32. */
const LINE_FEEDS = [[0x0a], [0x25], [0x15], [0x0a, 0], [0, 0x0a], [0x0a, 0, 0, 0], [0, 0, 0, 0x0a]]
const lineFeeds = new WeakMap<Codec, Uint8Array | undefined>()

let scratch: Uint8Array = new Uint8Array(0)

/** For records of one length in a single-byte encoding, which are cut by arithmetic. */
export function decodeEven({ window, framing }: ByteReader, run: Run, size: number): boolean {
  const {
    codec,
    end: { offset, recordEnd },
  } = run
  const length = codec.singleByte && codec.stateless && recordEnd === undefined ? framing?.recordLength : undefined
  const count = length ? Math.floor(Math.min(size, window.end - offset) / length) : 0
  if (length === undefined || count === 0) return false
  const { status, text } = decodeChecked(codec, window.view(offset, offset + count * length), 0, true)
  if (status !== 'done' || text.length !== count * length) return false
  const frameOf = (entry: number): Frame | undefined =>
    entry < count ? { start: offset + entry * length, end: offset + (entry + 1) * length, blockEnd: 0 } : undefined
  run.text = text
  run.records = { count, gap: 0, frameOf, endOf: (entry) => (entry + 1) * length, stateAfter: () => 0 }
  run.end = { offset: offset + text.length, state: 0, pending: '' }
  return true
}

/** For any others: their bytes are joined with an LF after each, and the text is cut at those. */
export function decodeJoined(window: ByteWindow, run: Run, frames: readonly Frame[]): boolean {
  const { codec } = run
  const lineFeed = codec.stateless ? lineFeedOf(codec) : undefined
  if (lineFeed === undefined) return false
  const { status, text } = decodeChecked(codec, join(window, frames, lineFeed), 0, true)
  if (status !== 'done') return false
  const ends = new Array<number>(frames.length)
  let index = -1
  for (let entry = 0; entry < frames.length; entry++) {
    const length = frames[entry].end - frames[entry].start
    index = codec.singleByte ? index + 1 + length : text.indexOf('\n', index + 1)
    if (index < 0 || length % lineFeed.length !== 0) return false
    ends[entry] = index
  }
  if (index !== text.length - 1) return false
  const { end, blockEnd } = frames[frames.length - 1]
  run.text = text
  run.records = listedRecords(frames, ends)
  run.end = { offset: end, state: 0, pending: '', blockEnd }
  return true
}

/** Lends a copy of the data of some records, with `separator` after each. */
function join(window: ByteWindow, frames: readonly Frame[], separator: Uint8Array): Uint8Array {
  const from = frames[0].start
  const bytes = window.view(from, frames[frames.length - 1].end)
  const room = frames.length * separator.length
  if (scratch.length < room + bytes.length) scratch = allocate(2 * (room + bytes.length))
  scratch.set(bytes, room)
  let length = 0
  for (const { start, end } of frames) {
    scratch.copyWithin(length, room + start - from, room + end - from)
    length += end - start
    for (let i = 0; i < separator.length; i++) scratch[length++] = separator[i]
  }
  return scratch.subarray(0, length)
}

function lineFeedOf(codec: Codec): Uint8Array | undefined {
  if (!lineFeeds.has(codec)) {
    const sized = LINE_FEEDS.filter(({ length }) => length === (codec.unitBytes ?? 1)).map((bytes) =>
      Uint8Array.from(bytes),
    )
    lineFeeds.set(
      codec,
      sized.find((bytes) => codec.decode(bytes, 0, true).text === '\n'),
    )
  }
  return lineFeeds.get(codec)
}
