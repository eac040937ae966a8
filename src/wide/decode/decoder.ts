import type { Codec } from '../../../encodings/codec.js'
import type { StandIns } from '../../../encodings/shared/marks.js'
import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import type { ByteReader, LineEndHint } from '../../bytes/byte-reader.js'
import type { BrokenFrame } from '../../bytes/records.js'
import { Damage } from './damage.js'
import { decodeRecords } from './records.js'
import { Run } from './run.js'

/** After a seek, runs start small and grow, so that little work is wasted if another follows. */
const MIN_RUN_BYTES = 256
/** A small input is one run, and a look at the first line of a large one costs little. */
const FIRST_RUN_BYTES = 8 * 1024
/** A byte can become a two-byte code unit, and V8 is slow to make a string of about 128 KiB or more. */
const MAX_RUN_UNITS = 48 * 1024
/** ASCII stays one byte a character. Where its lines are long, a larger run is made and cut sooner without the kernel. */
const MAX_ASCII_BYTES = 120 * 1024
const LONG_LINE_BYTES = 1024

/** Why no run could be decoded: more input is needed, there is none left, or no record can be found. */
export type Stop = 'starved' | 'end' | BrokenFrame

/** The first step. It feeds the engine's bytes to a codec, a run at a time. */
export class Decoder {
  private size = FIRST_RUN_BYTES
  private readonly engine: ByteReader

  constructor(engine: ByteReader) {
    this.engine = engine
  }

  startSmall(): void {
    this.size = MIN_RUN_BYTES
  }

  /** Decodes the run after `previous`, whose text from `carryFrom` on is carried over into it. */
  decodeAfter(previous: Run, carryFrom: number, codec: Codec, standIns: StandIns): Run | Stop {
    const { engine, size } = this
    const carried = previous.text.slice(carryFrom)
    const run = new Run(engine.window, codec, carried === '' ? previous.end : previous.locate(carryFrom, 0))
    run.text = carried
    run.end = previous.end
    run.damage = new Damage(standIns, run.end.offset)
    const stop = engine.framing ? decodeRecords(engine, run, size) : this.decodeText(run)
    return stop ?? run
  }

  /** Sets the size of the next run by the last, which had this many line ends. */
  sizeAfter({ codec, text, start, end, damage }: Run, lines: number): void {
    const bytes = end.offset - start.offset
    const isAscii = bytes === text.length && damage.count === 0 && !codec.singleByte
    const most = isAscii && lines * LONG_LINE_BYTES < bytes ? MAX_ASCII_BYTES : MAX_RUN_UNITS * (codec.unitBytes ?? 1)
    this.size = damage.stopped ? Math.max(this.size >> 1, MIN_RUN_BYTES) : Math.min(4 * this.size, most)
  }

  private decodeText(run: Run): Stop | undefined {
    const { window } = this.engine
    const { offset, state } = run.end
    if (offset === window.end) return window.ended ? 'end' : 'starved'
    for (let { size } = this; ; size *= 2) {
      const bytes = this.engine.lendRun(offset, size, hintFor(run.codec))
      if (bytes === undefined) return 'starved'
      run.limit = offset + bytes.length
      const atEnd = window.ended && run.limit === window.end
      const result = run.damage.decode(run.codec, bytes, { index: run.text.length, offset, state }, atEnd, true)
      if (result.read > 0) {
        run.text += result.text
        run.end = { offset: offset + result.read, state: result.state, pending: '' }
        return undefined
      }
      if (size >= window.end - offset) return 'starved'
    }
  }
}

const ASCII_LINE_ENDS = [LINE_FEED]
/** NEL and LF. */
const EBCDIC_LINE_ENDS = [0x15, 0x25]

function hintFor({ nelEndsLine, unitBytes = 1 }: Codec): LineEndHint {
  return { bytes: nelEndsLine ? EBCDIC_LINE_ENDS : ASCII_LINE_ENDS, unitBytes }
}
