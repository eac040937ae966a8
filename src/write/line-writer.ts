import { concat, indexOf } from '../../encodings/platform/index.js'
import { allowsEscape } from '../../encodings/shared/traits.js'
import { checkChoice, checkCount, invalidArgument, mustBe, show } from '../errors/checks.js'
import { lineTooLong } from '../errors/coded-error.js'
import type { WriteSettings } from './options.js'
import { patternOf } from './place.js'
import { blockedFraming, type Framing, fixedFraming, variableFraming } from './records.js'
import type { Emit, Writer } from './writer.js'

/** How lines are told apart in the output. */
export interface Layout {
  /** What follows each line. The default is LF. */
  newline?: string | undefined
  /** Pads each line with spaces to a record of this many bytes, with no terminator. */
  recordLength?: number | undefined
  /** Writes mainframe records that follow descriptor words: `'V'`, or `'VB'` to put them in blocks. */
  recordFormat?: 'V' | 'VB' | undefined
}

/** Writes whole lines or records. A line that fails leaves no byte. */
export class LineWriter {
  private readonly writer: Writer
  private readonly newline: string
  private readonly framing: Framing | undefined
  /** The byte of LF, if many records can be encoded as one text and then cut at it. */
  private readonly separator: number | undefined

  constructor(writer: Writer, { codec }: WriteSettings, layout: Layout) {
    const { newline = '\n' } = layout
    this.writer = writer
    this.newline = newline
    this.framing = framingOf(layout, codec, (bytes) => writer.writeBytes(bytes))
    const lineFeed = allowsEscape(codec) ? codec.encode('\n', 0, true).bytes : []
    this.separator = lineFeed.length === 1 ? lineFeed[0] : undefined
    // These would be written as they are spelt, though they are the reader's words for a choice of terminators.
    if (typeof newline !== 'string' || newline === 'any') throw mustBe('newline', 'the text of one terminator', newline)
    if (this.framing === undefined && codec.encode(newline, 0, true).status !== 'done') {
      throw invalidArgument(`${codec.name} cannot encode the newline ${show(newline)}`)
    }
    writer.origin = { ...writer.origin, terminators: patternOf(this.framing || newline === '' ? [] : [newline]) }
  }

  /** `first` is the number of the first of the lines. */
  write(lines: readonly string[], first: number): void {
    if (lines.length === 0) return
    try {
      if (!(this.framing ? this.tryRecords(this.framing, lines) : this.writer.tryLines(lines, this.newline)))
        this.writeEach(lines, first)
    } finally {
      this.framing?.emit()
    }
  }

  /** Ends the last block, and returns to the initial shift state. */
  end(): void {
    this.framing?.endBlock?.()
    this.framing?.emit()
    this.writer.end()
  }

  private tryRecords(framing: Framing, lines: readonly string[]): boolean {
    const { writer, separator } = this
    const encoded = separator === undefined || lines.length === 1 ? undefined : writer.trial(`${lines.join('\n')}\n`)
    if (encoded === undefined) return false
    const { bytes, replaced, lacking = [] } = encoded
    const ends = indexesOf(bytes, separator as number)
    // A record may have that byte in its data, or be too long.
    if (ends.length !== lines.length || ends.some((end, at) => end - (at && ends[at - 1] + 1) > framing.capacity))
      return false
    for (let at = 0, textEnd = 0, passed = 0; at < ends.length; at++) {
      const before = passed
      textEnd += lines[at].length + 1
      while (passed < lacking.length && lacking[passed] < textEnd) passed++
      if (passed === before) framing.add(bytes, at && ends[at - 1] + 1, ends[at])
    }
    writer.replaced += replaced
    return true
  }

  private writeEach(lines: readonly string[], first: number): void {
    const { writer, newline, framing } = this
    for (let at = 0; at < lines.length; at++) {
      const line = first + at
      const bytes = writer.encodeLine(
        framing ? lines[at] : lines[at] + newline,
        { line, column: 1, partial: '' },
        framing?.lead,
      )
      if (bytes === undefined) continue
      if (framing) this.addRecord(framing, bytes, line)
      else writer.writeBytes(bytes)
    }
  }

  private addRecord(framing: Framing, text: Uint8Array, line: number): void {
    const { writer } = this
    const shift = writer.unshift()
    const data = shift.length === 0 ? text : concat([text, shift])
    if (data.length > framing.capacity) {
      const problem = `${data.length} bytes long when encoded, and a record holds ${framing.capacity}; it is never cut`
      throw lineTooLong(problem, { path: writer.origin.path, line, offset: writer.offset + framing.lead })
    }
    framing.add(data, 0, data.length)
  }
}

function indexesOf(bytes: Uint8Array, byte: number): number[] {
  const indexes: number[] = []
  for (let at = indexOf(bytes, byte); at >= 0; at = indexOf(bytes, byte, at + 1)) indexes.push(at)
  return indexes
}

function framingOf(layout: Layout, codec: WriteSettings['codec'], emit: Emit): Framing | undefined {
  const { recordLength, recordFormat } = layout
  if (recordFormat === undefined) {
    return recordLength === undefined
      ? undefined
      : fixedFraming(checkCount('recordLength', recordLength, 1), codec, emit)
  }
  if (recordLength !== undefined) {
    throw invalidArgument('recordLength is for records of one length, and cannot be used with recordFormat')
  }
  return checkChoice('recordFormat', recordFormat, ['V', 'VB']) === 'V' ? variableFraming(emit) : blockedFraming(emit)
}
