import type { BrokenFrame, Frame, Framing, RecordPlace } from './records.js'
import { ByteWindow } from './window.js'

/** How a line end looks in the bytes of an encoding. It is a hint, since only the decoded text can tell for sure. */
export interface LineEndHint {
  /** Bytes of which a line end has one. */
  readonly bytes: readonly number[]
  readonly unitBytes: number
}

/**
 * The `fgetln` engine. It owns the window, and frames its bytes as runs and records for the decoder. It decodes
 * nothing and does no I/O.
 */
export class ByteReader {
  readonly window = new ByteWindow()
  /** Where records start and end, if the input has those in place of terminators. */
  readonly framing: Framing | undefined

  constructor(framing: Framing | undefined) {
    this.framing = framing
  }

  /**
   * Lends a run of the bytes from `from` on: all if they fit in `size`, or else up to a line end if it can.
   * While the input is flowing, the start of a line at the end of the bytes is held back.
   */
  lendRun(from: number, size: number, hint: LineEndHint): Uint8Array | undefined {
    const { bytes, unitBytes } = hint
    const { window } = this
    const to = window.end
    const isAll = to - from <= size
    if (isAll && !window.flowing) return window.view(from, to)
    // The first of the fewest equal parts that fit, in whole code units. So no run is a tiny rest.
    const limit = isAll ? to : from + 4 * Math.ceil((to - from) / Math.ceil((to - from) / size) / 4)
    let last = from - 1
    for (const byte of bytes) last = window.lastIndexOf(byte, last + 1, limit) ?? last
    const end = last < from ? limit : from + unitBytes * Math.ceil((last + 1 - from) / unitBytes)
    return isAll && (last < from || end > to) ? undefined : window.view(from, end)
  }

  /** The whole records from a place on that fit in `size` bytes. The first is there even if it is long, short or broken. */
  frameRecords(offset: number, { blockEnd = 0, recordEnd }: RecordPlace, size: number): Frame[] | BrokenFrame {
    const { window } = this
    const framing = this.framing as Framing
    const first =
      recordEnd === undefined ? framing.frame(window, offset, blockEnd) : { start: offset, end: recordEnd, blockEnd }
    if (first === undefined || 'problem' in first) return first ?? []
    const limit = Math.min(offset + size, window.end)
    const frames = [first]
    for (let last = first; last.end < limit; frames.push(last)) {
      const next = framing.frame(window, last.end, last.blockEnd)
      if (next === undefined || 'problem' in next || next.end > limit) break
      last = next
    }
    return frames
  }
}
