import { LINE_FEED } from '../../encodings/simd/line-rules.js'
import { ByteLines } from '../bytes/byte-lines.js'
import { endsAfter } from '../bytes/records.js'
import { codedError } from '../errors/coded-error.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { takePartial } from '../wide/blocks.js'
import { nextChar, skipLine, startOver, stepBack } from '../wide/characters.js'
import type { Position } from '../wide/decode/run.js'
import { nextLine } from '../wide/lines.js'
import { hasRecords } from '../wide/options.js'
import { WideReader } from '../wide/reader.js'
import { DelimitedReader } from './delimited.js'
import type { StreamSettings } from './options.js'
import { PartialResult } from './partial-result.js'

/** All that it takes to go on reading somewhere. `line` counts the lines before it: all of them, unless it is `relative`. */
export type Place = Position & { readonly line: number; readonly relative?: true }

/** An offset of which nothing else is known. */
export function placeAt(offset: number, state = 0): Place {
  return { offset, state, pending: '', line: 0, ...(offset > 0 && { relative: true }) }
}

/** Fills the start of `room` with the bytes at `offset`, and returns their count. */
type Reader = (room: Uint8Array, offset: number) => number

/** The reading side of a stream: one window, over which the byte engine and the wide reader take turns. */
export class Input {
  readonly wide: WideReader
  /** How much to ask of the device at a time. */
  readSize: number
  private readonly bytes: ByteLines
  private readonly delimited: DelimitedReader
  private readonly readDevice: Reader
  private readonly settings: StreamSettings
  /** Which of the two readers holds the position. */
  private wideActive = true
  /** Where the wide reader left off. Byte reads leave its shift state and its record alone. */
  private left: Position = placeAt(0)
  /** An error that came with a partial line. The next read fails with it, even if its cause has passed. */
  private owed: { readonly error: unknown } | undefined
  /** The last bad sequence, so that a retry reports the very same error. */
  private lastIllegal: IllegalSequenceError | undefined
  /** What `fgetwc` just returned, and how to step back over it. */
  private lastChar: { readonly char: string; readonly undo: () => void } | undefined
  /** The position at which wide pushback began. */
  private beforePushback: Position | undefined

  constructor(readDevice: Reader, settings: StreamSettings, readSize: number) {
    this.readDevice = readDevice
    this.settings = settings
    this.readSize = readSize
    this.wide = new WideReader(settings)
    this.bytes = new ByteLines(this.wide.window)
    this.delimited = new DelimitedReader(this.bytes, settings, this.wide.warnings)
  }

  get lineCount(): number {
    return this.wideActive ? this.wide.lineCount : this.bytes.lineCount
  }

  /** It is below 0 if more bytes were pushed back than had been read. */
  get offset(): number {
    const { cursor, line } = this.wide
    if (!this.wideActive) return this.bytes.offset
    return line === undefined ? cursor.run.offsetAt(cursor.index, cursor.entry) : line.start.locate().offset
  }

  position(): Position {
    if (this.wideActive) return this.wide.position()
    const { offset } = this.bytes
    return { offset, state: this.left.state, pending: '', ...endsAfter(offset, this.left) }
  }

  /** The place once pushback is dropped. */
  place(): Place {
    const position = this.position()
    const { offset, state, pending } = position
    const own = this.beforePushback?.offset === offset ? this.beforePushback.pending.length : pending.length
    const due = pending.slice(Math.max(0, pending.length - own))
    const records = endsAfter(offset, position)
    const lines = { line: this.lineCount, ...(this.wide.warnings.isRelative && { relative: true as const }) }
    return { offset: Math.max(offset, 0), state, pending: due, ...lines, ...records }
  }

  /** The device has said that it has no more, and all that it gave has been read. */
  get atEnd(): boolean {
    const { window } = this.wide
    if (!window.ended) return false
    const { offset, pending } = this.position()
    return offset === window.end && pending === ''
  }

  forgetEnd(): void {
    this.wide.window.ended = false
  }

  /** Drops all that is buffered. The device stands at `place`. */
  restart(place: Place): void {
    const { offset, state, pending, line } = place
    this.wide.window.restart(offset)
    this.wide.warnings.isRelative = place.relative === true
    this.beforePushback = undefined
    this.owed = undefined
    this.reposition({ offset, state, pending, ...(hasRecords(this.settings) && endsAfter(offset, place)) }, line)
  }

  /** Goes on at `position` with the buffered bytes, and with nothing decoded. */
  reposition(position: Position, lineCount: number): void {
    this.wide.seek(position, lineCount)
    this.wideActive = true
    this.forgetIllegal()
  }

  readWideLine(): string | null {
    const { wide } = this
    this.turnWide()
    try {
      for (;;) {
        const line = nextLine(wide)
        if (line !== undefined) return line
        if (!this.feedWide()) return null
      }
    } catch (thrown) {
      const givesPartial = this.settings.partialLine === 'return' && !(thrown instanceof RangeError)
      const partial = givesPartial ? takePartial(wide) : ''
      throw this.failure(this.prepareRetry(thrown), partial)
    }
  }

  readChar(): string | null {
    const { wide } = this
    this.turnWide()
    const before = [wide.position(), wide.lineCount, wide.line?.columnsTaken ?? 0] as const
    try {
      let char = nextChar(wide)
      while (char === undefined && this.feedWide()) char = nextChar(wide)
      if (char === undefined) return null
      if (before[0].offset >= wide.window.start) this.lastChar = { char, undo: () => stepBack(wide, ...before) }
      return char
    } catch (thrown) {
      throw this.prepareRetry(thrown)
    }
  }

  unreadChar(char: string): void {
    const { lastChar } = this
    if (this.wideActive && lastChar?.char === char) lastChar.undo()
    else {
      const position = this.position()
      if (this.beforePushback?.offset !== position.offset) this.beforePushback = position
      this.reposition({ ...position, pending: char + position.pending }, this.lineCount)
    }
    this.forgetIllegal()
    this.forgetEnd()
  }

  skipLine(): Uint8Array | null {
    this.owed = undefined
    this.turnWide()
    try {
      let bytes = skipLine(this.wide)
      while (bytes === undefined && this.feedWide()) bytes = skipLine(this.wide)
      return bytes?.slice() ?? null
    } finally {
      startOver(this.wide)
    }
  }

  readLine(): Uint8Array | null {
    this.turnToBytes()
    return this.delimited.takePlainLine() ?? this.readDelimited(LINE_FEED)
  }

  readDelimited(delimiter: number): Uint8Array | null {
    this.turnToBytes()
    return this.delimited.read(delimiter, () => {
      try {
        return this.fill()
      } catch (error) {
        throw this.failure(error, this.settings.partialLine === 'return' ? this.bytes.take(Infinity) : '')
      }
    })
  }

  readByte(): number | null {
    this.turnToBytes()
    return this.bytes.available > 0 || this.fill() ? this.bytes.takeByte() : null
  }

  read(target: Uint8Array): number {
    let count = 0
    this.turnToBytes()
    try {
      while (count < target.length && (this.bytes.available > 0 || this.fill())) {
        const piece = this.bytes.take(target.length - count)
        target.set(piece, count)
        count += piece.length
      }
    } catch (error) {
      throw new PartialResult(count, error)
    }
    return count
  }

  unreadByte(byte: number): void {
    if (this.wideActive) this.leaveWide()
    this.bytes.pushBack(Uint8Array.of(byte))
    this.forgetEnd()
  }

  private turnWide(): void {
    this.lastChar = undefined
    if (this.owed !== undefined) this.payOwed()
    if (!this.wideActive) this.reposition(this.position(), this.bytes.lineCount)
  }

  private turnToBytes(): void {
    if (this.wideActive) this.leaveWide()
    if (this.owed !== undefined) this.payOwed()
  }

  private leaveWide(): void {
    const position = this.wide.position()
    const { offset, state, pending } = position
    const { codec } = this.wide.choice
    const encoded = pending === '' ? undefined : codec.encode?.(pending, state, false)
    if (pending !== '' && (encoded?.status !== 'done' || encoded.state !== state)) {
      const problem = `${JSON.stringify(pending)} is waiting to be read, and has no bytes in ${codec.name} at this place`
      throw codedError('EILSEQ', `${problem}; read it with fgetwc, or drop it with fpurge`)
    }
    this.bytes.seek(offset, this.wide.lineCount)
    if (encoded !== undefined) this.bytes.pushBack(encoded.bytes)
    this.left = position
    this.wideActive = false
    this.wide.window.altered = true
    this.forgetIllegal()
  }

  /** The caller has moved, or turned to bytes, so what is known about the characters ahead no longer holds. */
  private forgetIllegal(): void {
    if (this.owed?.error instanceof IllegalSequenceError) this.owed = undefined
    this.lastIllegal = undefined
    this.lastChar = undefined
  }

  private payOwed(): never {
    const error = this.owed?.error
    this.owed = undefined
    throw error
  }

  /** What to throw for an error that struck after `partial` was read. */
  private failure(error: unknown, partial: string | Uint8Array): unknown {
    if (partial.length === 0) return error
    this.owed = { error }
    return new PartialResult(partial, error)
  }

  /** Returns the error to report. */
  private prepareRetry(error: unknown): unknown {
    if (!(error instanceof IllegalSequenceError)) return error
    startOver(this.wide)
    // A cut character is not the end of the file: the next read looks for the rest of it.
    if (error.incomplete) this.forgetEnd()
    const last = this.lastIllegal
    if (last?.message === error.message && last.offset === error.offset) return last
    this.lastIllegal = error
    return error
  }

  /** Gives the wide reader more input. Returns false if it is done. */
  private feedWide(): boolean {
    if (!this.wide.done) {
      this.fill()
      return true
    }
    // Only a BOM or shift sequences can be left, and the position passes them.
    takePartial(this.wide)
    return false
  }

  /** Reads from the device, unless it has already said that it has no more. Returns false at the end. */
  private fill(): boolean {
    const { window } = this.wide
    if (window.ended) return false
    const room = this.wideActive ? this.wide.reserve(this.readSize) : window.reserve(this.readSize, this.bytes.offset)
    const count = this.readDevice(room, window.end)
    window.commit(count)
    window.ended = count === 0
    return count > 0
  }
}
