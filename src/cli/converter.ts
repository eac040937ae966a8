import type { Codec } from '../../encodings/codec.js'
import { lendUtf8 } from '../../encodings/simd/fast-encode.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import { nextBlock, nextJoined, takePartial } from '../wide/blocks.js'
import { nextLine } from '../wide/lines.js'
import { hasRecords, terminatorsOf } from '../wide/options.js'
import type { WideReader } from '../wide/reader.js'
import { isUnicode } from '../write/encoder.js'
import { type Layout, LineWriter } from '../write/line-writer.js'
import type { WriteSettings } from '../write/options.js'
import { type Place, patternOf, START } from '../write/place.js'
import { Writer } from '../write/writer.js'
import type { Output } from './output.js'

/** What the reader writes for a bad sequence that is to be left out. No valid text has a lone surrogate. */
export const OMITTED = '\udffe'
const EACH_OMITTED = /\udffe(?<![\ud800-\udbff].)/g

/** Less text than this is not worth encoding by itself. */
const LEAST_UNITS = 8 * 1024

/** How text goes out. With no `newline`, each line keeps its own. */
export interface Target extends WriteSettings, Layout {}

/** Where the bytes go. */
export type Sink = Pick<Output, 'write' | 'flush'> & Partial<Pick<Output, 'declare'>>

/** Moves text from readers to an output in another encoding, a block or a record at a time. */
export class Converter {
  readonly writer: Writer
  /** Present if the output has records. */
  private readonly records: LineWriter | undefined
  private lineEnds: { readonly codec: Codec; readonly pattern: RegExp | null } | undefined
  private readonly target: Target
  private readonly output: Sink

  constructor(target: Target, output: Sink) {
    this.target = target
    this.output = output
    output.declare?.(target.codec)
    this.writer = new Writer(target, (bytes) => output.write(bytes))
    if (target.recordLength ?? target.recordFormat) this.records = new LineWriter(this.writer, target, target)
  }

  /** Writes all the text that the reader has at hand. Before an error it writes all that precedes it, as iconv does. */
  drain(reader: WideReader): undefined {
    const { writer, records } = this
    writer.origin = { path: reader.settings.path, warnings: reader.warnings, terminators: null }
    if (records !== undefined) this.drainLines(reader, (lines, first) => records.write(lines, first))
    else if (hasRecords(reader.settings) && !this.hasEveryCharacter) {
      this.drainLines(reader, (lines, first) => this.writeRecords(lines, first))
    } else this.drainText(reader)
    this.output.flush()
  }

  flush(): void {
    this.output.flush()
  }

  /** Ends the last block, and returns to the initial shift state. */
  finish(): void {
    ;(this.records ?? this.writer).end()
    this.output.flush()
  }

  /** The writer will have no error and no warning, and so needs no place in the input. */
  private get hasEveryCharacter(): boolean {
    return isUnicode(this.target.codec)
  }

  private drainText(reader: WideReader): void {
    const { newline = '' } = this.target
    const take = hasRecords(reader.settings) ? () => nextJoined(reader, newline) : () => nextBlock(reader)
    const least = this.hasEveryCharacter ? LEAST_UNITS : 0
    for (let block: string | undefined = ''; block !== undefined; ) {
      const place = { line: reader.lineCount + 1, column: (reader.line?.columnsTaken ?? 0) + 1, partial: '' }
      let text = ''
      try {
        do {
          block = take()
          text += this.rewrite(block ?? '', reader)
        } while (block !== undefined && text.length < least)
      } catch (error) {
        this.write(text + this.rewrite(takePartial(reader), reader), reader, place)
        this.writer.settle()
        throw error
      }
      this.write(text, reader, place)
    }
    if (reader.done) this.writer.settle()
  }

  /** Hands on the lines at hand in arrays, each with the number of its first. */
  private drainLines(reader: WideReader, write: (lines: string[], first: number) => void): void {
    for (let line = this.takeLine(reader); line !== undefined; line = this.takeLine(reader)) {
      const first = reader.lineNumber
      const lines = reader.offerPlainLines() ? reader.cursor.takeAll([line]) : [line]
      write(reader.settings.replacement === OMITTED ? lines.map(withoutOmitted) : lines, first)
    }
  }

  private takeLine(reader: WideReader): string | undefined {
    try {
      return nextLine(reader)
    } catch (error) {
      const place = { ...START, line: reader.lineCount + 1 }
      if (this.records === undefined) this.write(this.rewrite(takePartial(reader), reader), reader, place)
      this.writer.settle()
      throw error
    }
  }

  /** Records of the input. No mark joins the record before it, and an error names its record. */
  private writeRecords(records: readonly string[], first: number): void {
    const { writer } = this
    const { newline = '' } = this.target
    if ((newline !== '' || !/[^\0-\xff]/.test(records.join(''))) && writer.tryLines(records, newline)) return
    for (const [index, text] of records.entries()) {
      writer.write(text + newline, { ...START, line: first + index })
      writer.settle()
    }
  }

  /** The text with the output's line ends. */
  private rewrite(text: string, reader: WideReader): string {
    const { newline } = this.target
    const ends = this.lineEndsOf(reader)
    return newline === undefined || ends === null ? text : text.replace(ends, newline)
  }

  /** `place` is that of the text in the input. */
  private write(text: string, reader: WideReader, place: Place): void {
    const { writer, target } = this
    const { newline } = target
    if (text === '') return
    const omits = reader.settings.replacement === OMITTED
    // These bytes are written out before any codec is used again. Under skip-line the writer may hold a line back.
    const lends = target.codec === utf8 && target.onInvalid !== 'skip-line'
    const bytes = lends ? lendUtf8(text, omits ? OMITTED.charCodeAt(0) : 0) : undefined
    if (bytes === undefined) {
      const ends = this.lineEndsOf(reader)
      writer.origin = { ...writer.origin, terminators: ends && newline !== undefined ? patternOf([newline]) : ends }
      writer.write(omits ? withoutOmitted(text) : text, place)
      if (ends === null) writer.settle()
    } else writer.writeBytes(bytes)
  }

  private lineEndsOf({ settings, choice: { codec } }: WideReader): RegExp | null {
    if (codec !== this.lineEnds?.codec) this.lineEnds = { codec, pattern: patternOf(terminatorsOf(settings, codec)) }
    return this.lineEnds.pattern
  }
}

function withoutOmitted(text: string): string {
  return text.includes(OMITTED) ? text.replace(EACH_OMITTED, '') : text
}
