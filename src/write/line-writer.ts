import { concat } from '../../encodings/platform/index.js'
import { checkChoice, checkCount, invalidArgument, mustBe, show } from '../errors/checks.js'
import { lineTooLong } from '../errors/coded-error.js'
import type { WriteSettings } from './options.js'
import { patternOf, START } from './place.js'
import { blockedFraming, type Framing, fixedFraming, variableFraming } from './records.js'
import type { Emit, Writer } from './writer.js'

/** How lines are told apart in the output. */
export interface Layout {
  /** What follows each line. The default is LF. */
  newline?: string
  /** Pads each line with spaces to a record of this many bytes, with no terminator. */
  recordLength?: number
  /** Writes mainframe records that follow descriptor words: `'V'`, or `'VB'` to put them in blocks. */
  recordFormat?: 'V' | 'VB'
}

/** Writes whole lines or records. A line that fails leaves no byte. */
export class LineWriter {
  private readonly writer: Writer
  private readonly newline: string
  private readonly framing: Framing | undefined

  constructor(writer: Writer, { codec }: WriteSettings, layout: Layout) {
    const { newline = '\n' } = layout
    this.writer = writer
    this.newline = newline
    this.framing = framingOf(layout, codec, (bytes) => writer.writeBytes(bytes))
    // These would be written as they are spelt, though they are the reader's words for a choice of terminators.
    if (typeof newline !== 'string' || newline === 'any') throw mustBe('newline', 'the text of one terminator', newline)
    if (this.framing === undefined && codec.encode(newline, 0, true).status !== 'done') {
      throw invalidArgument(`${codec.name} cannot encode the newline ${show(newline)}`)
    }
    writer.origin = { ...writer.origin, terminators: patternOf(this.framing || newline === '' ? [] : [newline]) }
  }

  /** `first` is the number of the first of the lines. */
  write(lines: readonly string[], first: number): void {
    const { writer, newline, framing } = this
    if (lines.length === 0) return
    if (framing === undefined && writer.tryWhole(lines.join(newline) + newline, { ...START, line: first })) return
    for (const [index, text] of lines.entries()) {
      const line = first + index
      const bytes = writer.encodeLine(framing ? text : text + newline, { ...START, line }, framing?.lead)
      if (bytes === undefined) continue
      if (framing) this.addRecord(framing, bytes, line)
      else writer.writeBytes(bytes)
    }
  }

  /** Ends the last block, and returns to the initial shift state. */
  end(): void {
    this.framing?.flush?.()
    this.writer.end()
  }

  private addRecord(framing: Framing, text: Uint8Array, line: number): void {
    const { writer } = this
    const shift = writer.unshift()
    const data = shift.length === 0 ? text : concat([text, shift])
    if (data.length > framing.capacity) {
      const problem = `${data.length} bytes long when encoded, and a record holds ${framing.capacity}; it is never cut`
      throw lineTooLong(problem, { path: writer.origin.path, line, offset: writer.offset + framing.lead })
    }
    framing.add(data)
  }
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
