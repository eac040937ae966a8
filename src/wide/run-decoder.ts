import type { Codec, DecodeResult } from '../../encodings/codec.js'
import type { ByteReader, LineEndHint } from '../bytes/byte-reader.js'
import type { BadSequence } from './recovery.js'
import { decodeChecked, type Position, Run } from './run.js'

/** Runs start small and grow while all goes well, so that a seek or a bad byte wastes little work. */
const MIN_RUN_BYTES = 256
/** A byte can become a two-byte code unit, and V8 is slow to make a string of about 128 KiB or more. */
const MAX_RUN_BYTES = 48 * 1024

/** Why no run could be decoded: more input is needed, there is none left, or a bad sequence comes first. */
export type Stop = 'starved' | 'end' | BadSequence

type Illegal = Extract<DecodeResult, { status: 'illegal' }>

/** Feeds the engine's bytes to a codec, a run at a time. */
export class RunDecoder {
  private size = MIN_RUN_BYTES
  private isNew = true
  private readonly engine: ByteReader
  /** The last run, if a bad sequence stopped it. The codec need not be asked about that again. */
  private stopped: { readonly run: Run; readonly result: Illegal } | undefined

  constructor(engine: ByteReader) {
    this.engine = engine
  }

  startSmall(): void {
    this.size = MIN_RUN_BYTES
  }

  /**
   * Decodes the run after `previous`, whose text from `carryFrom` on is carried over into it. With `recordEnd`, the
   * input is taken to end there.
   */
  decodeAfter(previous: Run, carryFrom: number, codec: Codec, recordEnd: number | undefined): Run | Stop {
    const { window } = this.engine
    const { offset, state } = previous.end
    const available = recordEnd ?? window.end
    if (offset === available) return recordEnd !== undefined || window.ended ? 'end' : 'starved'
    if (available > window.end) {
      if (!window.ended) return 'starved'
      if (offset === window.end) return 'end'
      return { ...this.bad(codec, previous.end, window.end - offset, 'short record'), recordBytes: available - offset }
    }
    if (previous === this.stopped?.run && codec === previous.codec) {
      return this.illegal(codec, previous.end, this.stopped.result)
    }

    // A large file is worth the kernel from its first run on.
    if (this.isNew && window.flowing) this.size = MAX_RUN_BYTES
    this.isNew = false
    const mayWait = window.flowing && recordEnd === undefined
    for (let { size } = this; ; size *= 2) {
      const bytes = this.engine.lendRun(offset, available, size, hintFor(codec), mayWait)
      if (bytes === undefined) return 'starved'
      const limit = offset + bytes.length
      const atEnd = limit === available && (window.ended || recordEnd !== undefined)
      const result = decodeChecked(codec, bytes, state, atEnd)
      if (result.read > 0) {
        const carried = carryFrom < previous.text.length
        const start = carried ? previous.locate(carryFrom, window) : previous.end
        const end: Position = { offset: offset + result.read, state: result.state, pending: '' }
        const run = new Run(
          codec,
          carried ? previous.text.slice(carryFrom) + result.text : result.text,
          start,
          end,
          limit,
        )
        this.size = Math.min(result.status === 'illegal' ? size : 4 * size, MAX_RUN_BYTES)
        // A verdict that rests on the end of the input may change when a file grows.
        this.stopped = result.status === 'illegal' && !atEnd ? { run, result } : undefined
        return run
      }
      if (result.status === 'illegal') return this.illegal(codec, previous.end, result)
      if (mayWait && size >= available - offset) return 'starved'
      if (limit === available) return atEnd ? this.bad(codec, previous.end, limit - offset, 'incomplete') : 'starved'
    }
  }

  private illegal(codec: Codec, at: Position, { length, stateAfter }: Illegal): BadSequence {
    this.size = Math.max(this.size >> 1, MIN_RUN_BYTES)
    return this.bad(codec, at, length, 'illegal', stateAfter)
  }

  private bad(
    codec: Codec,
    at: Position,
    length: number,
    kind: BadSequence['kind'],
    stateAfter = at.state,
  ): BadSequence {
    const { offset, state } = at
    return { codec, bytes: this.engine.window.view(offset, offset + length), offset, state, stateAfter, kind }
  }
}

const LINE_FEED = [0x0a]
/** NEL and LF. */
const EBCDIC_LINE_ENDS = [0x15, 0x25]

function hintFor({ nelEndsLine, unitBytes = 1 }: Codec): LineEndHint {
  return { bytes: nelEndsLine ? EBCDIC_LINE_ENDS : LINE_FEED, unitBytes }
}
