// A run of many records. No character lies across two of them, but the shift state carries over.
import { deferred, ifLoaded } from '../../../encodings/platform/index.js'
import type { ByteReader } from '../../bytes/byte-reader.js'
import type { BrokenFrame, Frame } from '../../bytes/records.js'
import { listedRecords, type Run } from './run.js'

const recordsTogether = deferred(() => import('./records-together.js'), 'encoding')

/** A longer record is decoded in pieces, so that the limit on a line can stop it before memory runs out. */
const PIECE_BYTES = 64 * 1024

/** Fills in an empty run with about `size` bytes of records. Returns what prevents that, if anything does. */
export function decodeRecords(engine: ByteReader, run: Run, size: number): 'starved' | 'end' | BrokenFrame | undefined {
  const { window } = engine
  const { offset, state } = run.end
  const together = ifLoaded(recordsTogether)
  if (together?.decodeEven(engine, run, size)) return undefined
  const frames = engine.frameRecords(offset, run.end, size)
  if (!Array.isArray(frames)) return frames
  if (frames.length === 0 || (frames[0].end > window.end && !window.ended)) return 'starved'
  const [{ start, end, blockEnd }] = frames
  if (end <= window.end) {
    if (frames.length === 1 || !together?.decodeJoined(window, run, frames)) decodeEach(engine, run, frames)
    return undefined
  }
  if (offset === window.end) return 'end'
  run.text = run.damage.addShortRecord(start, window.end - start, state)
  run.records = listedRecords(frames, [])
  run.end = { offset: window.end, state, pending: '', blockEnd, recordEnd: end }
  return undefined
}

function decodeEach({ window }: ByteReader, run: Run, frames: readonly Frame[]): void {
  const { codec, damage } = run
  const ends: number[] = []
  const states: number[] = []
  for (const { start, end, blockEnd } of frames) {
    const bytes = window.view(start, Math.min(end, start + PIECE_BYTES))
    const at = { index: run.text.length, offset: start, state: run.end.state }
    const { text, read, state } = damage.decode(codec, bytes, at, end - start <= PIECE_BYTES, ends.length === 0)
    const isWhole = start + read === end
    if (read === 0 && !isWhole) break
    run.text += isWhole ? `${text}\n` : text
    run.end = { offset: start + read, state, pending: '', blockEnd, recordEnd: isWhole ? undefined : end }
    if (!isWhole) break
    ends.push(run.text.length - 1)
    states.push(state)
    if (damage.stopped) break
  }
  run.records = listedRecords(frames, ends, states)
}
