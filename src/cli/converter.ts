import type { Codec } from '../../encodings/codec.js'
import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { hasRecords, terminatorsOf } from '../wide/options.js'
import type { WideReader } from '../wide/reader.js'
import { type Layout, LineWriter } from '../write/line-writer.js'
import type { WriteSettings } from '../write/options.js'
import { type Place, patternOf } from '../write/place.js'
import { Writer } from '../write/writer.js'
import type { Output } from './output.js'

/** How text goes out. With no `newline`, each line keeps its own. */
export interface Target extends WriteSettings, Layout {}

/** Moves text from readers to an output in another encoding, a block or a record at a time. */
export class Converter {
  readonly writer: Writer
  /** Present if the output has records. */
  private readonly records: LineWriter | undefined
  private lineEnds: { readonly codec: Codec; readonly pattern: RegExp | null } | undefined
  private readonly target: Target
  private readonly output: Output

  constructor(target: Target, output: Output) {
    this.target = target
    this.output = output
    this.writer = new Writer(target, (bytes) => output.write(bytes))
    if (target.recordLength ?? target.recordFormat) this.records = new LineWriter(this.writer, target, target)
  }

  /** Writes all the text that the reader has at hand. Before an error it writes all that precedes it, as iconv does. */
  drain(reader: WideReader): undefined {
    const { writer, records } = this
    writer.origin = { path: reader.settings.path, warnings: reader.warnings, terminators: null }
    if (records === undefined) this.drainText(reader)
    else
      for (let line = reader.next(); line !== undefined; line = reader.next()) records.write([line], reader.lineNumber)
    this.output.flush()
  }

  /** Ends the last block, and returns to the initial shift state. */
  finish(): void {
    ;(this.records ?? this.writer).end()
    this.output.flush()
  }

  private drainText(reader: WideReader): void {
    const inRecords = hasRecords(reader.settings)
    for (;;) {
      const place = { line: reader.lineCount + 1, column: reader.columnsTaken + 1, partial: '' }
      let text: string | undefined
      try {
        text = inRecords ? reader.next() : reader.nextBlock()
      } catch (error) {
        this.write(reader.takePartial(), reader, place)
        this.writer.settle()
        throw error
      }
      if (text !== undefined) this.write(inRecords ? text + (this.target.newline ?? '') : text, reader, place)
      if (inRecords || reader.done) this.writer.settle()
      if (text === undefined) return
    }
  }

  /** `place` is that of the text in the input. */
  private write(text: string, reader: WideReader, place: Place): void {
    const { writer, target } = this
    const { newline } = target
    const ends = this.lineEndsOf(reader)
    const block = newline === undefined || ends === null ? text : text.replace(ends, newline)
    // These bytes are written out before any codec is used again. Under skip-line the writer may hold a line back.
    const bytes = target.codec === utf8 && target.onInvalid !== 'skip-line' ? lendUtf8(block) : undefined
    if (bytes === undefined) {
      writer.origin = { ...writer.origin, terminators: ends && newline !== undefined ? patternOf([newline]) : ends }
      writer.write(block, place)
    } else writer.writeBytes(bytes)
  }

  private lineEndsOf({ settings, choice: { codec } }: WideReader): RegExp | null {
    if (codec !== this.lineEnds?.codec) this.lineEnds = { codec, pattern: patternOf(terminatorsOf(settings, codec)) }
    return this.lineEnds.pattern
  }
}
