import { concat } from '../../../encodings/platform/index.js'
import { lineTooLong } from '../../errors/coded-error.js'
import type { Position } from '../../wide/decode/run.js'
import type { WideReader } from '../../wide/reader.js'
import type { Encoder } from '../../write/encoder.js'
import { LineWriter } from '../../write/line-writer.js'
import { LONGEST_BLOCK, LONGEST_RECORD, WORD_BYTES } from '../../write/records.js'
import { Writer } from '../../write/writer.js'
import { cannotEdit, damagedNeighbour, type Editor, type Workpiece } from './editor.js'
import { isDamaged, Shifts } from './shifts.js'
import { lengthOf, type Piece, type Splice } from './splice.js'

const SPACE = 0x20

/** The editor of records, of one length or after descriptor words. */
export class RecordEditor implements Editor {
  /** The open record, and the places before and after it. */
  private text = ''
  private start: Position
  private after: Position
  /** The shift state of the output. */
  private state = 0
  /** The last new record. It waits, since the record after it may need a shift, and have no room for that. */
  private held: Uint8Array | undefined = undefined
  private heldNumber = 0
  private readonly blocks: Blocks | undefined
  /** The bytes before a record's data. */
  private readonly lead: number
  private readonly codec: Encoder
  private readonly reader: WideReader
  private readonly splice: Splice
  private readonly writer: Writer
  private readonly records: LineWriter
  private readonly shifts: Shifts

  constructor({ reader, splice, writing }: Workpiece) {
    const { settings, choice } = reader
    const { recordLength, recordFormat } = settings
    splice.add({ start: 0, end: choice.bomLength })
    this.start = this.after = { offset: choice.bomLength, state: 0, pending: '' }
    this.blocks = recordFormat === 'VB' ? new Blocks(splice, choice.bomLength) : undefined
    this.lead = recordFormat ? WORD_BYTES : 0
    this.codec = writing.codec
    this.reader = reader
    this.splice = splice
    const hold = (record: Uint8Array): void => {
      this.held = record
      this.heldNumber = reader.lineNumber
    }
    this.writer = new Writer(writing, hold, settings.path)
    this.records = new LineWriter(this.writer, writing, { recordLength, recordFormat: recordFormat && 'V' })
    this.shifts = new Shifts(writing.codec, settings)
  }

  open(text: string): string {
    this.text = text
    this.start = this.after
    this.after = this.reader.position()
    return text
  }

  keep(): void {
    const { start, after, state } = this
    if (state !== start.state) {
      this.keepInOtherState()
      return
    }
    this.release()
    if (this.blocks?.isChanged) this.checkWhole()
    this.add({ start: this.recordStart, end: after.offset })
    this.state = after.state
  }

  replace(texts: readonly string[], kept: number): void {
    if (this.blocks) this.release()
    this.blocks?.change()
    for (const [at, text] of texts.entries()) {
      if (at !== kept) this.put(text)
      else {
        if (at < texts.length - 1) this.checkWhole()
        this.keep()
      }
    }
  }

  end(): void {
    const { offset } = this.after
    this.release()
    this.blocks?.startAt(offset)
    // Under `tidy`, padding may follow.
    this.splice.add({ start: offset, end: this.reader.window.end })
  }

  private get opensBlock(): boolean {
    const { offset, blockEnd = 0 } = this.start
    return this.blocks !== undefined && offset >= blockEnd
  }

  private get recordStart(): number {
    return Math.min(this.start.offset + (this.opensBlock ? WORD_BYTES : 0), this.after.offset)
  }

  /** Lends the bytes of the open record. */
  private get bytes(): Uint8Array {
    return this.reader.window.view(this.recordStart, this.after.offset)
  }

  /** Only as the end of the file is a short record one. */
  private checkWhole(): void {
    const { bytes, reader } = this
    if (bytes.length !== (reader.settings.recordLength ?? (bytes[0] << 8) + bytes[1]) || bytes.length < this.lead) {
      throw cannotEdit(reader, 'this record is cut short, so it cannot stay beside the edit; change or delete it too')
    }
  }

  private keepInOtherState(): void {
    const { bytes, held, lead, start, shifts } = this
    const data = bytes.subarray(lead)
    const shift = shifts.bridge(this.state, data, start.state, true)
    const before = shift && held && this.endWith(held, shift.bytes)
    if (shift && (before || shift.bytes.length === 0)) {
      this.held = before ?? held
      this.state = start.state
      this.keep()
      this.state = shift.state
      return
    }
    this.checkWhole()
    const hasDamage = isDamaged(shifts.read(data, start.state, true))
    if (shift && lead > 0) {
      this.release()
      this.blocks?.change()
      this.held = described([shift.bytes, data])
      this.heldNumber = this.reader.lineNumber
      this.state = shift.state
      // It may end inside a sequence, which a shift after it would join.
      if (hasDamage) this.release()
    } else if (hasDamage) throw damagedNeighbour(this.reader)
    else this.put(this.text)
  }

  /** The record with a shift at its end, which takes the place of padding. `undefined` if there is too little of that. */
  private endWith(record: Uint8Array, shift: Uint8Array): Uint8Array | undefined {
    if (this.lead > 0) return described([record.subarray(this.lead), shift])
    const space = this.codec.encode(' ', 0, true).bytes.at(-1)
    const end = record.length - shift.length
    const hasRoom = end >= 0 && record.subarray(end).every((byte) => byte === space)
    return hasRoom ? concat([record.subarray(0, end), shift]) : undefined
  }

  private put(text: string): void {
    const { writer, state, lead } = this
    let end = text.length
    // Padding makes up for these, so a field can grow into them.
    while (lead === 0 && text.charCodeAt(end - 1) === SPACE) end--
    this.release()
    this.blocks?.change()
    writer.state = state
    writer.offset = this.splice.length
    this.records.write([text.slice(0, end)], this.reader.lineNumber)
    if (!this.codec.stateless)
      this.state = this.shifts.read((this.held as Uint8Array).subarray(lead), state, true).state
  }

  private release(): void {
    const { held, reader } = this
    const most = this.blocks ? LONGEST_BLOCK - WORD_BYTES : this.lead > 0 ? LONGEST_RECORD : Infinity
    if (held && held.length > most) {
      const problem = `${held.length - WORD_BYTES} bytes long when encoded, and a record holds ${most - WORD_BYTES}; it is never cut`
      throw lineTooLong(problem, { path: reader.settings.path, line: this.heldNumber, offset: this.splice.length })
    }
    if (held) this.add(held)
    this.held = undefined
    if (this.opensBlock) this.blocks?.startAt(this.start.offset)
  }

  private add(record: Piece): void {
    ;(this.blocks ?? this.splice).add(record)
  }
}

/** The blocks of the format VB. One with no change is copied, and any other is made anew, or split if it has grown too long. */
class Blocks {
  isChanged = false
  private records: Piece[] = []
  private start: number
  private readonly splice: Splice

  constructor(splice: Splice, start: number) {
    this.splice = splice
    this.start = start
  }

  change(): void {
    this.isChanged = true
  }

  add(record: Piece): void {
    this.records.push(record)
  }

  /** Ends the block, as the old file's next one starts at `offset`. */
  startAt(offset: number): void {
    const { splice, records, start } = this
    if (offset === start) return
    if (!this.isChanged) splice.add({ start, end: offset })
    for (let first = 0, end = 0; this.isChanged && first < records.length; first = end) {
      let length = WORD_BYTES
      do length += lengthOf(records[end++])
      while (end < records.length && length + lengthOf(records[end]) <= LONGEST_BLOCK)
      splice.add(wordFor(length))
      for (const record of records.slice(first, end)) splice.add(record)
    }
    this.start = offset
    this.records = []
    this.isChanged = false
  }
}

function described(data: readonly Uint8Array[]): Uint8Array {
  return concat([wordFor(data.reduce((length, part) => length + part.length, WORD_BYTES)), ...data])
}

function wordFor(length: number): Uint8Array {
  return Uint8Array.of(length >> 8, length, 0, 0)
}
