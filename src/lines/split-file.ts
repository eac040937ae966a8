import type { Codec } from '../../encodings/codec.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { checkCount, invalidArgument } from '../errors/checks.js'
import { hasUsualLines } from '../wide/options.js'
import type { PieceReader } from '../wide/piece-reader.js'
import { createFeed } from './create-feed.js'
import type { Feed } from './feed.js'
import { type Input, ready } from './input.js'
import { type AsyncLineOptions, type LineSettings, resolveLineOptions } from './options.js'
import { readRange, type Source } from './source.js'
import { AsyncRunner, type Task } from './task.js'

/** The options of `splitFile`. Read the parts with the same ones. */
export interface SplitOptions extends Omit<AsyncLineOptions, 'follow' | 'from' | 'to'> {
  /** How many parts to make. */
  parts: number
}

/** A share of a file, as plain JSON. Spread it into a reader's options. Its lines are numbered from 1. */
export interface FilePart {
  readonly from: Checkpoint
  readonly to: number
}

/** A multiple of every code unit. */
const PROBE_BYTES = 4096

/** `splitFile`, for an input that has been recognised. */
export async function splitInput(input: Input, options: SplitOptions): Promise<FilePart[]> {
  const settings = resolveLineOptions(options)
  const parts = checkCount('parts', options.parts, 1)
  if (settings.from !== undefined || settings.to !== Infinity || settings.follow) {
    throw invalidArgument('splitFile cuts a whole file, and takes none of from, to and follow')
  }
  const runner = new AsyncRunner()
  const source = await runner.run(input.open(true, { async: true }))
  try {
    return await runner.run(new Cutter(input, source, settings, options.signal).cut(parts))
  } finally {
    if (source.close) await runner.run(source.close())
  }
}

class Cutter {
  private readonly input: Input
  private readonly source: Source
  private readonly settings: LineSettings

  constructor(file: Input, source: Source, settings: LineSettings, signal: AbortSignal | undefined) {
    // Every feed shares the one descriptor, and none closes it.
    this.source = {
      size: source.size,
      read(target, offset) {
        signal?.throwIfAborted()
        return source.read(target, offset)
      },
    }
    this.input = ready(this.source, file.name)
    // Bad sequences are for the readers of the parts to report. They move no line end, whatever the policy.
    this.settings = { ...settings, onInvalid: 'replace', onWarning() {}, keepEnds: false }
  }

  *cut(parts: number): Task<FilePart[]> {
    if (this.source.size === undefined)
      throw invalidArgument(`splitFile needs a regular file, and ${this.input.name} is none`)
    const size = yield* this.source.size()
    const probe = this.feedFrom(undefined)
    yield* probe.pull(settleEncoding)
    const { choice } = probe.reader
    const { codec, bomLength } = choice
    const first: Checkpoint = { version: 1, offset: 0, line: 0, encoding: codec.name, state: 0, ...choice.describe() }
    const cuts = [first]

    for (let part = 1; part < parts; part++) {
      const target = Math.ceil((size * part) / parts)
      const last = cuts[part - 1]
      if (last.offset >= target) cuts.push(last)
      else if (this.canSeek(codec))
        cuts.push(yield* this.seekCut(first, Math.max(target, bomLength), codec, bomLength, size))
      else cuts.push(yield* this.scanCut(last, target))
    }
    return cuts.map((from, part) => ({ from: { ...from, line: 0 }, to: cuts[part + 1]?.offset ?? size }))
  }

  private feedFrom(from: Checkpoint | undefined, to = Infinity): Feed {
    return createFeed(this.input, { ...this.settings, from, to }, true)
  }

  private canSeek(codec: Codec): boolean {
    const { recordLength, fallback } = this.settings
    if (!codec.stateless) return false
    if (recordLength !== undefined) return true
    // In a multi-byte fallback, the byte of an unusual terminator may be the second half of a character.
    const mixed = fallback !== undefined && !fallback.singleByte && !hasUsualLines(this.settings)
    return codec.findBoundary !== undefined && !mixed
  }

  /** The first line start at or after `target`, by reading every line since the last cut. */
  private *scanCut(last: Checkpoint, target: number): Task<Checkpoint> {
    const feed = this.feedFrom(last, target)
    while (yield* feed.pull(() => feed.pollBatch()));
    return feed.checkpoint()
  }

  /** A line start at or soon after `target`, by reading only from there. */
  private *seekCut(first: Checkpoint, target: number, codec: Codec, bomLength: number, size: number): Task<Checkpoint> {
    const { recordLength, newline } = this.settings
    if (recordLength !== undefined) {
      // The first record starts at 0, with its mark.
      const offset = bomLength + Math.max(1, Math.ceil((target - bomLength) / recordLength)) * recordLength
      return { ...first, offset: Math.min(offset, size) }
    }
    const unit = codec.unitBytes ?? 1
    const start = yield* this.findBoundary(codec, target - (target % unit), size - (size % unit))
    const feed = this.feedFrom({ ...first, offset: start })
    // A terminator such as '\n\n' overlaps itself. A match is sure only if no other can have begun just before it.
    const least = newline === 'any' ? 0 : newline.length - 1
    for (;;) {
      const line = yield* feed.pull((reader) => reader.next())
      if (line === undefined) return { ...first, offset: size }
      if (line.length >= least) return feed.checkpoint()
    }
  }

  private *findBoundary(codec: Codec, from: number, size: number): Task<number> {
    for (let offset = from; offset < size; offset += PROBE_BYTES) {
      const index = codec.findBoundary?.(yield* readRange(this.source, offset, PROBE_BYTES)) ?? -1
      if (index >= 0) return offset + index
    }
    return size
  }
}

/** Reads until a mark or detection has had its say. */
function settleEncoding(reader: PieceReader): true | undefined {
  while (reader.next() !== undefined) if (!reader.choice.undecided && !reader.choice.unconfirmed) return true
  return undefined
}
