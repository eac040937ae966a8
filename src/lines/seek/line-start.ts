import type { Codec } from '../../../encodings/codec.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import type { Checkpoint } from '../../errors/checkpoint.js'
import type { Warning } from '../../errors/warnings.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { nextLine } from '../../wide/lines.js'
import { hasUsualLines, terminatorsOf } from '../../wide/options.js'
import type { WideReader } from '../../wide/reader.js'
import { Driver } from '../driver.js'
import { ready } from '../input.js'
import type { LineSettings } from '../options.js'
import { SourceFiller } from '../source-filler.js'

/** What the start of an input has settled. */
export interface Origin {
  /** The checkpoint of offset 0, in the encoding in force. */
  readonly first: Checkpoint
  readonly codec: Codec
  readonly bomLength: number
  readonly confidence: number
  /** The start of the line in which `'auto'` came to its choice. */
  readonly asciiEnd: number
  /** The reader that has been through the start. */
  readonly reader: WideReader
}

/** The place for a reader that is not to detect, as it starts inside a line or sees only some ASCII. UTF-8 reads that as well. */
export function withoutAuto(place: Checkpoint): Checkpoint {
  return place.auto ? { ...place, encoding: utf8.name, auto: undefined } : place
}

/** Undoes `withoutAuto` for a place that a reader has come to from `start`. */
export function withAutoOf(start: Checkpoint, place: Checkpoint): Checkpoint {
  return start.auto ? { ...place, encoding: start.encoding, auto: true } : place
}

/** A source throws this at the present end of a followed file, which is no line end. */
export const NOT_YET_WRITTEN: unique symbol = Symbol('not yet written')

/** The settings of a pass that only finds where lines end. It drops no line, fails at none and warns of nothing. */
export const LENIENT = { onInvalid: 'replace', onOverflow: 'truncate', onWarning(): void {} } as const

/** A multiple of every code unit. */
const PROBE_BYTES = 4096
/** Only the ends of lines matter here, so a longer one passes in flat memory. */
const KEPT_LINE_BYTES = 1024 * 1024

/** Finds where lines start in a source that seeks, for readers that will begin there. It asks the core reader, so the two always agree. */
export class Surveyor {
  /** A warning about the input as a whole, such as a close call of `'auto'`. A reader at a checkpoint would not know of it. */
  doubt: Warning | undefined
  private readonly source: Source
  private readonly settings: LineSettings
  private readonly async: boolean

  constructor(source: Source, settings: LineSettings, async: boolean) {
    // Every driver shares the source, and none closes it.
    this.source = { read: (target, offset) => source.read(target, offset), size: source.size?.bind(source) }
    // What is wrong with a line is for the reader that delivers it to report. It moves no line end, whatever the policy.
    const onWarning = (warning: Warning): void => {
      if (warning.code === 'WARN_UNSURE' || warning.code === 'WARN_RECORDS') this.doubt ??= warning
    }
    const lenient = { ...LENIENT, maxLineBytes: KEPT_LINE_BYTES, onWarning }
    this.settings = { ...settings, ...lenient, keepEnds: false, copy: false, decompress: false }
    this.async = async
  }

  /** Reads every line from `from` to `to`, whatever is in it. */
  driver(from?: Checkpoint, to = Infinity): Driver {
    return new Driver(new SourceFiller(ready(this.source), { ...this.settings, from, to }, this.async), this.async)
  }

  /** Reads until a BOM or detection has had its say, or `'auto'` has met only ASCII up to the offset `enough`. */
  *settle(enough = Infinity, from?: Checkpoint): Task<Origin> {
    const driver = this.driver(from, this.settings.to)
    let asciiEnd = 0
    yield* driver.pull((reader) => {
      const { choice, window, cursor } = reader
      for (;;) {
        // A plain line decides nothing.
        if (choice.undecided && cursor.next >= cursor.limit) asciiEnd = reader.checkpoint().offset
        if (nextLine(reader) === undefined) break
        if (!choice.undecided && !choice.unconfirmed) return true
      }
      return (!choice.unconfirmed && window.end >= (choice.undecided ? enough : PROBE_BYTES)) || undefined
    })
    const { reader } = driver
    const { choice } = reader
    const { codec, bomLength, confidence } = choice
    const first: Checkpoint = { version: 1, offset: 0, line: 0, encoding: codec.name, state: 0, ...choice.describe() }
    return { first, codec, bomLength, confidence, asciiEnd, reader }
  }

  /** Whether a line start can be told without reading all that comes before it. */
  canSeek(codec: Codec): boolean {
    const { recordLength, recordFormat, fallback } = this.settings
    if (!codec.stateless || recordFormat !== undefined) return false
    if (recordLength !== undefined) return true
    // In a multi-byte fallback, the byte of an unusual terminator may be the second half of a character.
    const mixed = fallback !== undefined && !fallback.singleByte && !hasUsualLines(this.settings)
    return codec.findBoundary !== undefined && !mixed
  }

  /** A line start at or soon after `target`, found by reading only from there. `undefined` if the input ends first. */
  *lineStartAfter({ first, codec, bomLength }: Origin, target: number): Task<Checkpoint | undefined> {
    const { recordLength } = this.settings
    const past = Math.max(1, target - bomLength)
    // The first record starts at 0, with its BOM.
    const start = recordLength
      ? { ...first, offset: bomLength + Math.ceil(past / recordLength) * recordLength }
      : yield* this.passTerminator(first, codec, bomLength + past)
    return start && start.offset < (yield* (this.source as Required<Source>).size()) ? { ...start, line: 0 } : undefined
  }

  /** A line start after `floor` and before `end`: within `reach` bytes of that, or further back if a line is long. */
  *lineStartBefore(origin: Origin, end: number, reach: number, floor = 0): Task<Checkpoint | undefined> {
    for (let target = end - reach; target > floor; target -= 3 * (end - target)) {
      try {
        const start = yield* this.lineStartAfter(origin, target)
        if (start !== undefined && start.offset < end) return start
      } catch (error) {
        if (error !== NOT_YET_WRITTEN) throw error
      }
    }
    return undefined
  }

  private *passTerminator(first: Checkpoint, codec: Codec, target: number): Task<Checkpoint | undefined> {
    const unit = codec.unitBytes ?? 1
    const offset = yield* this.findBoundary(codec, Math.ceil(target / unit) * unit)
    if (offset === undefined) return undefined
    // A terminator such as '\n\n' overlaps itself. A match is sure only if no other can have begun just before it.
    // Those of 'any' end in the same place wherever a reader comes in.
    const least = this.settings.newline === 'any' ? 0 : terminatorsOf(this.settings)[0].length - 1
    // A reader that is to give one line reads little.
    const driver = this.driver(withoutAuto({ ...first, offset }), least === 0 ? offset + 1 : Infinity)
    for (;;) {
      const line = yield* driver.pull(nextLine)
      if (line === undefined) return undefined
      if (line.length >= least) return withAutoOf(first, driver.checkpoint())
    }
  }

  private *findBoundary(codec: Codec, from: number): Task<number | undefined> {
    for (let offset = from; ; offset += PROBE_BYTES) {
      const bytes = yield* readRange(this.source, offset, PROBE_BYTES)
      const index = bytes.length === 0 ? -1 : (codec.findBoundary?.(bytes) ?? -1)
      if (index >= 0) return offset + index
      if (bytes.length < PROBE_BYTES) return undefined
    }
  }
}
