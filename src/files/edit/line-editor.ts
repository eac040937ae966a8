import { concat } from '../../../encodings/platform/index.js'
import { show } from '../../errors/checks.js'
import type { Position } from '../../wide/decode/run.js'
import { terminatorsOf } from '../../wide/options.js'
import type { WideReader } from '../../wide/reader.js'
import type { Encoder } from '../../write/encoder.js'
import { patternOf, START } from '../../write/place.js'
import { Writer } from '../../write/writer.js'
import { cannotEdit, damagedNeighbour, type Editor, type Workpiece } from './editor.js'
import { isDamaged, Shifts } from './shifts.js'
import type { Splice } from './splice.js'

/** New lines are encoded together, up to this many code units. */
const BATCH_UNITS = 32 * 1024
/** In UTF-7, the last bits of a line may be in the byte after it. */
const SHARED_BYTES = 1

/**
 * The editor of lines that have terminators. It is either copying the old file or writing new lines, and asks for a
 * line's place only where it turns from one to the other.
 */
export class LineEditor implements Editor {
  /** The open line, and its terminator. */
  private line = ''
  private own = ''
  /** The last terminator of the output. */
  private ending = ''
  /** While it is copying: the offset from which the old bytes are the new ones, in the same shift state. */
  private copyFrom: number | undefined = 0
  /** The output ends in the old file's last line so far. */
  private endsInOld = false
  /** New lines that have yet to be encoded, and the numbers of those that they replace. */
  private texts: string[] = []
  private numbers: number[] = []
  private units = 0
  /** Under `tidy`, where the last line ended. The reader forgets where a line started if it has dropped many NULs or BOMs there. */
  private lastEnd: Position = { offset: 0, state: 0, pending: '' }
  private readonly terminators: readonly string[]
  /** Those that a longer one starts with, as CRLF does with CR. */
  private readonly openEnded: readonly string[]
  /** Present for the user's own terminators, which may begin in the text before them, as `\n\n` can. */
  private readonly pattern: RegExp | null
  private readonly firstNewline: string
  private readonly keepEnds: boolean
  private readonly codec: Encoder
  private readonly reader: WideReader
  private readonly splice: Splice
  private readonly writer: Writer
  private readonly shifts: Shifts

  constructor({ reader, splice, writing, keepEnds }: Workpiece) {
    const { settings } = reader
    const terminators = terminatorsOf(settings, writing.codec)
    this.terminators = terminators
    this.openEnded = terminators.filter((one) => terminators.some((other) => other !== one && other.startsWith(one)))
    this.pattern = settings.newline === 'any' ? null : patternOf(terminators)
    this.firstNewline = settings.newline === 'any' ? '\n' : [settings.newline].flat()[0]
    this.keepEnds = keepEnds
    this.codec = writing.codec
    this.reader = reader
    this.splice = splice
    this.writer = new Writer(writing, (bytes) => splice.add(bytes), settings.path)
    this.writer.origin = { ...this.writer.origin, terminators: null }
    this.shifts = new Shifts(writing.codec, settings)
  }

  open(line: string): string {
    this.line = line
    this.own = this.terminatorOf(line)
    return this.keepEnds ? line : line.slice(0, line.length - this.own.length)
  }

  keep(): void {
    if (this.copyFrom === undefined) this.rejoin()
    this.ending = this.own
    if (this.reader.litter) this.lastEnd = this.reader.position()
  }

  replace(texts: readonly string[], kept: number): void {
    const { own } = this
    this.endsInOld = false
    const usual = own || this.ending || this.firstNewline
    if (this.copyFrom !== undefined) this.stopCopying(this.start())
    for (let at = 0; at < texts.length; at++) {
      const text = texts[at]
      const isLast = at === texts.length - 1
      const given = this.keepEnds ? this.terminatorOf(text) : ''
      if (at === kept) this.keepAmongNew(own === '' && !isLast ? usual : '')
      else if (given !== '') this.put(text.slice(0, -given.length), given)
      // An empty line is known only by its terminator.
      else this.put(text, isLast && text !== '' ? own : usual)
    }
    if (this.reader.litter) this.lastEnd = this.reader.position()
  }

  end(): void {
    const { reader, writer, splice, shifts, copyFrom } = this
    const { end } = reader.window
    if (copyFrom !== undefined) {
      splice.add({ start: copyFrom, end })
      return
    }
    this.flush()
    // What follows the last line is litter or shift sequences, and stays unless it would now be text.
    const place = reader.checkpoint()
    const isSame = writer.state === place.state && place.offset < end
    if (!isSame && !this.endsInOld) writer.end()
    if (isSame || shifts.read(this.bytesOf(place.offset, end), 0).text === undefined) {
      splice.add({ start: place.offset, end })
    }
  }

  private terminatorOf(line: string): string {
    const { terminators } = this
    for (let at = 0; at < terminators.length; at++) if (line.endsWith(terminators[at])) return terminators[at]
    return ''
  }

  /** A BOM belongs to the file, and not to its first line. */
  private start(): Position {
    const start = this.reader.startOfLast() ?? this.lastEnd
    return start.offset > 0 ? start : { ...start, offset: this.reader.choice.bomLength }
  }

  private bytesOf(start: number, end: number): Uint8Array {
    const { window } = this.reader
    return window.view(Math.max(start, window.start), Math.min(end, window.end))
  }

  private stopCopying({ offset, state }: Position): void {
    this.splice.add({ start: this.copyFrom as number, end: offset })
    this.copyFrom = undefined
    this.writer.state = state
  }

  /** `terminator` is for a last line that had none, and is no longer the last. */
  private keepAmongNew(terminator: string): void {
    if (terminator !== '' && !this.takes(terminator)) {
      this.put(this.textIfWhole(), terminator)
      return
    }
    this.rejoin()
    if (this.copyFrom !== undefined) this.stopCopying(this.reader.position())
    if (terminator !== '') this.queue(terminator)
    this.ending = terminator || this.own
  }

  /** Whether the line reads the same with a terminator. One that ends in litter, or inside a character, may not. */
  private takes(terminator: string): boolean {
    const { shifts } = this
    const { offset, state } = this.start()
    const end = this.reader.position()
    const bytes = this.bytesOf(offset, end.offset)
    const ended = concat([bytes, this.codec.encode(terminator, end.state, true).bytes])
    return shifts.read(ended, state).text === shifts.read(bytes, state).text + terminator
  }

  /** For a line that must be written anew though it has not changed. */
  private textIfWhole(): string {
    const { offset, state } = this.start()
    const bytes = this.bytesOf(offset, this.reader.position().offset + SHARED_BYTES)
    if (isDamaged(this.shifts.read(bytes, state))) throw damagedNeighbour(this.reader)
    return this.line
  }

  /** Goes on with the line's own bytes after new ones, or after a gap. */
  private rejoin(): void {
    const { writer, splice } = this
    const start = this.start()
    if (!this.startsWithLitter(start)) this.separate(this.line)
    this.flush()
    this.endsInOld = true
    if (writer.state === start.state) {
      this.copyFrom = start.offset
      return
    }
    const end = this.reader.position()
    const shift = this.shifts.bridge(writer.state, this.bytesOf(start.offset, end.offset + SHARED_BYTES), start.state)
    // No shift leads into the middle of a base64 digit.
    if (shift === undefined) {
      this.queue(this.textIfWhole())
      return
    }
    splice.add(shift.bytes)
    splice.add({ start: start.offset, end: end.offset })
    writer.state = shift.state
    if (shift.state === end.state) this.copyFrom = end.offset
  }

  private startsWithLitter({ offset, state }: Position): boolean {
    const { litter } = this.reader
    if (litter === undefined) return false
    const { text } = this.codec.decode(this.bytesOf(offset, this.reader.position().offset), state, false)
    return litter.skipLeading(text, 0) > 0
  }

  private put(text: string, terminator: string): void {
    const { pattern } = this
    const line = text + terminator
    if (pattern && text.search(pattern) < 0 && line.search(pattern) >>> 0 < text.length) {
      throw cannotEdit(this.reader, `the end of the new line would be read as part of the ${show(terminator)} after it`)
    }
    this.separate(line)
    this.queue(line)
    this.ending = terminator
  }

  /** Keeps a line's start out of the terminator before it: after a lone CR, an empty line's LF becomes CRLF. */
  private separate(line: string): void {
    const { terminators, ending } = this
    if (!this.openEnded.includes(ending)) return
    const joins = (next: string): boolean =>
      terminators.some((longer) => longer.length > ending.length && (ending + next).startsWith(longer))
    if (!joins(line)) return
    const glue = ['\r', '\r\r'].find((added) => terminators.includes(added + line) && !joins(added + line))
    if (glue === undefined) {
      throw cannotEdit(this.reader, `the start of this line would be read as part of the ${show(ending)} before it`)
    }
    this.queue(glue)
  }

  private queue(text: string): void {
    this.endsInOld = false
    this.texts.push(text)
    this.numbers.push(this.reader.lineNumber)
    this.units += text.length
    if (this.units >= BATCH_UNITS) this.flush()
  }

  private flush(): void {
    const { writer, texts, numbers } = this
    if (texts.length === 0) return
    writer.offset = this.splice.length
    if (!writer.tryLines(texts, '')) {
      for (const [at, text] of texts.entries()) {
        writer.writeBytes(writer.encodeLine(text, { ...START, line: numbers[at] }) as Uint8Array)
      }
    }
    this.texts = []
    this.numbers = []
    this.units = 0
  }
}
