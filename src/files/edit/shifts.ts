// A line's bytes mean what they do only in the shift state that the line before leaves. After an edit, that may be another.
import { concat } from '../../../encodings/platform/index.js'
import { nextLine } from '../../wide/lines.js'
import type { Settings } from '../../wide/options.js'
import { WideReader } from '../../wide/reader.js'
import type { Encoder } from '../../write/encoder.js'

/** What stands for a bad sequence. No valid text has a lone surrogate. */
const DAMAGE = '\udffe'
/** A reader that starts here looks for no BOM. */
const INSIDE = 4

/** Bytes that are no text, and the state that they lead to. */
export interface Shift {
  readonly bytes: Uint8Array
  readonly state: number
}

/** The first line of some bytes, with its terminator, and the state after it. */
export interface Reading {
  readonly text: string | undefined
  readonly state: number
}

export function isDamaged({ text = '' }: Reading): boolean {
  return !text.isWellFormed()
}

/** Finds shift sequences by trying them on the codec, so that it serves any codec. The reader judges the result. */
export class Shifts {
  private readonly codec: Encoder
  private readonly settings: Settings
  private readonly steps = new Map<number, readonly Shift[]>()
  private readonly ways = new Map<number, readonly Shift[]>()

  constructor(codec: Encoder, settings: Settings) {
    this.codec = codec
    this.settings = {
      ...settings,
      ...{ encoding: { codec, eitherOrder: false }, keepEnds: true, maxLineBytes: Infinity, onWarning() {} },
      ...{ onInvalid: 'replace', replacement: DAMAGE, recordFormat: undefined },
    }
  }

  /** With `isRecord`, the bytes are the data of one record. */
  read(bytes: Uint8Array, state: number, isRecord = false): Reading {
    if (bytes.length === 0) return { text: undefined, state }
    const settings = { ...this.settings, recordLength: isRecord ? bytes.length : undefined }
    const reader = new WideReader(settings, { version: 1, offset: INSIDE, line: 0, encoding: this.codec.name, state })
    reader.reserve(bytes.length).set(bytes)
    reader.window.commit(bytes.length)
    reader.window.ended = true
    return { text: nextLine(reader), state: reader.position().state }
  }

  /**
   * The shift that must come between an output in `state` and a line that was read in the state `was`, for the line to
   * read the same; and the state after that line. Usually it has no bytes.
   */
  bridge(state: number, line: Uint8Array, was: number, isRecord = false): Shift | undefined {
    const { text } = this.read(line, was, isRecord)
    const ways = this.waysFrom(state)
    const exact = ways.filter((way) => way.state === was)
    // What cannot be undone is a header, as in ISO-2022-KR. We could do without it, but other readers cannot.
    const isHeader = !this.waysFrom(was).some((way) => way.state === state)
    for (const way of new Set([...(isHeader ? exact : []), ways[0], ...exact, ...ways])) {
      const reading = this.read(concat([way.bytes, line]), state, isRecord)
      if (reading.text === text) return { bytes: way.bytes, state: reading.state }
    }
    return undefined
  }

  /** A way to each state that can be reached, the shortest first. */
  private waysFrom(start: number): readonly Shift[] {
    const known = this.ways.get(start)
    if (known) return known
    const ways = [this.settle(start)]
    for (let next = 0; next < ways.length && ways.length < MOST_STATES; next++) {
      for (const { bytes, state } of this.stepsFrom(ways[next].state)) {
        if (!ways.some((way) => way.state === state)) ways.push({ bytes: concat([ways[next].bytes, bytes]), state })
      }
    }
    this.ways.set(start, ways)
    return ways
  }

  /** From the state 4 up, UTF-7 owes the last bits of a character. A decoder in that state would take any digit for them. */
  private settle(state: number): Shift {
    const { codec } = this
    if (!codec.name.startsWith('UTF-7') || state < OWING) return { bytes: new Uint8Array(0), state }
    const bytes = codec.encode('', state, true).bytes.subarray(0, 1)
    return { bytes, state: codec.decode(bytes, state, false).state }
  }

  private stepsFrom(start: number): readonly Shift[] {
    const steps =
      this.steps.get(start) ??
      SEQUENCES.flatMap((bytes) => {
        const { status, text, state } = this.codec.decode(bytes, start, false)
        return status === 'done' && text === '' && state !== start ? [{ bytes, state }] : []
      })
    this.steps.set(start, steps)
    return steps
  }
}

const OWING = 4
/** No built-in encoding has as many. */
const MOST_STATES = 256
/** ISO 2022, section 14: a designation is ESC, one of these, and a final byte. `ESC $ B` is usual, and `ESC $ @` is not. */
const DESIGNATORS = ['(', ')', '*', '+', '-', '.', '/', '$', '$(', '$)', '$*', '$+']
const FINALS = 'BACDEFGHIJKLMNOPQRSTUVWXYZ@'

const SEQUENCES = [
  ...Array.from({ length: 256 }, (_, byte) => String.fromCharCode(byte)),
  ...['~{', '~}'],
  ...DESIGNATORS.flatMap((designator) => Array.from(FINALS, (final) => `\x1b${designator}${final}`)),
].map((text) => Buffer.from(text, 'latin1'))
