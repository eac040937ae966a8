import { LineReader } from './line-reader.js'
import type { OpenLine } from './open-line.js'
import type { Position } from './run.js'

/** `nextBlock` keeps a shorter line whole, so that the choice of an encoding can still read it again. */
const LONG_LINE = 16 * 1024

/** The core reader, for the APIs that also take text in pieces other than lines: characters, blocks, partial lines. */
export class WideReader extends LineReader {
  /** The code points of the current line that have been delivered. */
  get columnsTaken(): number {
    return this.line?.columnsTaken ?? 0
  }

  /** The text of the current line that has been decoded and not delivered. */
  get unfinished(): string {
    return this.line?.body.text ?? ''
  }

  /** The offset of {@link position}, which is cheaper to find alone. */
  get offset(): number {
    const { cursor } = this
    return this.line === undefined ? cursor.run.offsetAt(cursor.index, this.window) : this.position().offset
  }

  /** One code point. */
  nextChar(): string | undefined {
    const { cursor } = this
    this.done = false
    if (this.line?.empty === false && this.line.fate === 'delivered') this.reread(this.line)
    for (;;) {
      const line = this.openLine()
      this.skipLitter(line)
      if (line.fate !== 'delivered') {
        const kept = this.readLine()
        if (kept === undefined) return undefined
        if (kept !== null) this.seek({ ...this.position(), pending: kept }, this.lineCount - 1)
      } else if (!line.empty) {
        // What stands for a bad sequence is read as pushback is.
        const replacement = line.take(cursor.run, cursor.index)
        this.jump({ ...cursor.run.end, pending: replacement })
        line.take(cursor.run, 0)
      } else if (cursor.index < cursor.run.text.length) return this.takeChar(line)
      else {
        const outcome = this.advance(line)
        if (outcome === 'moved') continue
        this.done = outcome === 'end' && cursor.run.end.offset !== line.frame?.end
        if (outcome === 'starved' || this.done) return undefined
        this.jump(cursor.run.end)
        this.close(line)
      }
    }
  }

  /**
   * As much text as is at hand, terminators included: many lines, or part of a long one. It needs `keepEnds`.
   * A line is cut only if no policy can want it whole. `mayDrop` says that an `onInvalid` function may.
   */
  nextBlock(mayDrop = false): string | undefined {
    const { plain } = this
    if (plain.next < plain.limit || this.offerNextRun()) return plain.takeText()
    const { onInvalid, onOverflow, fallback, tidy } = this.settings
    const wantsLines =
      mayDrop || onInvalid === 'skip-line' || onOverflow !== 'throw' || (fallback !== undefined && !fallback.singleByte)
    const line = (!wantsLines && !tidy && this.takeRunOfLongLine()) || this.next()
    if (line !== undefined || wantsLines || (this.line?.body.text.length ?? 0) < LONG_LINE) return line
    // Litter is known only by the end of the input.
    return tidy && this.tail(1) <= '\x1a' ? undefined : this.takePartial()
  }

  /** Reads on through all the lines at hand, and makes no strings of the plain ones. */
  passLines(): void {
    const { plain } = this
    do plain.next = plain.limit
    while (this.offerNextRun() || this.next() !== undefined)
  }

  /** One line or more as one text, with LF after each. */
  nextJoined(): string | undefined {
    const { plain } = this
    if (plain.next < plain.limit || this.offerNextRun()) return plain.takeJoined()
    const line = this.next()
    return line === undefined ? undefined : `${line}\n`
  }

  /** Delivers the text of the unfinished line, and moves to the first byte that has not been decoded. */
  takePartial(): string {
    const { line } = this
    if (line?.fate !== 'delivered') return ''
    if (!line.empty) this.inspect(line, line.body.text, this.cursor.index, undefined)
    return this.release(line)
  }

  /** For a reader that waits for the rest of a line. Bytes that were appended to UTF-16 would never end it, so it warns now. */
  inspectUnfinished(): void {
    const { line, choice, cursor } = this
    if (line?.empty === false && choice.codec.unitBytes === 2)
      this.inspect(line, line.body.text, cursor.index, undefined)
  }

  /** Passes the rest of the line, whatever is in it, and lends its bytes. */
  skipLine(): Uint8Array | undefined {
    const line = this.openLine()
    const { offset } = line.start(this.window)
    line.fate = 'skipped'
    line.kept = undefined
    if (this.readLine() === undefined) {
      // A BOM or shift sequences at the end make no line, but they are bytes all the same.
      const { end } = this.cursor.run
      if (!this.done || end.offset === offset) return undefined
      this.seek(end, this.lineCount)
    }
    return this.window.view(offset, this.position().offset)
  }

  /** Forgets what has been worked out about the unfinished line, so that the next call starts on it afresh. */
  startOver(): void {
    const { line } = this
    if (line === undefined) return
    if (line.fate === 'skipped') line.fate = 'delivered'
    this.rereadAfresh(line)
  }

  /** Steps back to `position`, which is one character before the present one. */
  stepBack(position: Position, lineCount: number, columnsTaken: number): void {
    const frame = this.line?.frame
    this.seek(position, lineCount)
    Object.assign(this.openLine(), { columnsTaken, frame })
  }

  /** The last code units of the unfinished line. */
  tail(length: number): string {
    return this.line?.body.tail(length) ?? ''
  }

  /** Delivers the next run of a long line, or else nothing. A string of several runs would be slow to make. */
  private takeRunOfLongLine(): string {
    const { cursor, choice } = this
    const line = this.openLine()
    if (line.columnsTaken === 0 && (choice.unconfirmed || choice.undecided)) return ''
    while (cursor.findTerminator() < 0 && this.advance(line) === 'moved')
      if (line.body.text.length >= LONG_LINE) return this.takePartial()
    return ''
  }

  private takeChar(line: OpenLine): string {
    const { cursor } = this
    const start = cursor.index
    const end = start + ((cursor.run.text.codePointAt(start) as number) > 0xffff ? 2 : 1)
    const endsLine = cursor.findTerminator() === start && cursor.terminatorLength === end - start
    const char = cursor.take(end)
    line.take(cursor.run, end)
    line.columnsTaken++
    if (endsLine) this.close(line)
    return char
  }
}
