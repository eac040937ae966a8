import { concat } from '../../encodings/platform/index.js'
import { Warnings } from '../errors/warnings.js'
import { type Encoded, encodeText, settledLength } from './encode-text.js'
import type { Rules, WriteSettings } from './options.js'
import { LINE_ENDS, LINE_ENDS_WITH_NEL, type Origin, type Place, placeAfter, START } from './place.js'

/** Takes bytes that it may keep. */
export type Emit = (bytes: Uint8Array) => void

/** Of a line that came in several pieces, an error's `partial` has no more than this from the earlier ones. */
const LONGEST_PARTIAL = 16 * 1024
const NO_BYTES = /* @__PURE__ */ new Uint8Array(0)

/**
 * Turns a text that comes in pieces into bytes, which are the same wherever it was cut. It does no I/O. Before an error
 * it emits all that precedes the character.
 */
export class Writer {
  /** The characters that the error policy replaced or left out. */
  replaced = 0
  origin: Origin
  /** Of the next byte. */
  offset = 0
  /** The shift state there. A caller that has put other bytes in the output sets it. */
  state = 0
  /** Text that waits for what follows it. */
  private held = ''
  /** The place of `uncounted`, the last text that was written. Lines are counted only once more comes. */
  private place = START
  private uncounted = ''
  private readonly rules: Rules
  private readonly skipsLines: boolean
  private readonly emit: Emit

  constructor(settings: WriteSettings, emit: Emit, path?: string, start = { offset: 0, state: 0 }) {
    this.offset = start.offset
    this.state = start.state
    const terminators = settings.codec.nelEndsLine ? LINE_ENDS_WITH_NEL : LINE_ENDS
    this.origin = { path, terminators, warnings: new Warnings(settings.onWarning, path) }
    this.skipsLines = settings.onInvalid === 'skip-line'
    this.rules = this.skipsLines ? { ...settings, onInvalid: 'list' } : settings
    this.emit = emit
    // The settings may serve again, and the receiver owns what it gets.
    if (settings.bom) this.writeBytes(concat([settings.bom]))
  }

  /** A caller that knows the place of the text in its source spares the counting. */
  write(text: string, place?: Place): void {
    if (place !== undefined && this.held === '') this.moveTo(place)
    const all = this.held + text
    const lineEnd = this.skipsLines ? (this.lineEndsIn(text).at(-1) ?? 0) : 0
    if (this.skipsLines && lineEnd === 0) {
      this.held = all
      return
    }
    const cut = this.skipsLines ? this.held.length + lineEnd : settledLength(this.rules, all)
    this.held = all.slice(cut)
    this.put(all.slice(0, cut))
  }

  /** Writes what is held back, and `last`. Nothing that follows will be joined to it. */
  settle(last = ''): void {
    const text = this.held + last
    this.held = ''
    this.put(text)
  }

  /** Settles, and returns to the initial shift state. */
  end(last = ''): void {
    this.settle(last)
    if (this.state !== 0) this.writeBytes(this.unshift())
  }

  /** Writes bytes that are already in the encoding. No text may be held back. */
  writeBytes(bytes: Uint8Array): void {
    this.offset += bytes.length
    if (bytes.length > 0) this.emit(bytes)
  }

  /**
   * Encodes many lines at once, and changes nothing. Returns `undefined` if they must go one at a time, since one needs
   * an error, a warning or the user's function.
   */
  trial(text: string): Encoded | undefined {
    const { origin, state } = this
    const encoded = encodeText(this.rules, text, { origin, place: START, offset: 0, state, isTrial: true })
    return encoded.failure ? undefined : encoded
  }

  /** Writes all of some lines, if `trial` can, and returns whether it did. */
  tryLines(lines: readonly string[], newline: string): boolean {
    let end = 0
    return this.tryText(lines.join(newline) + newline, () => lines.map((line) => (end += line.length + newline.length)))
  }

  /** The same for a text. If lines must be dropped, `ends` is asked for the index after each. */
  private tryText(text: string, ends: () => readonly number[]): boolean {
    const all = this.trial(text)
    const kept = all?.lacking?.length ? this.trial(withoutLines(text, ends(), all.lacking)) : all
    if (all === undefined || kept === undefined) return false
    this.replaced += all.replaced
    this.state = kept.state
    this.writeBytes(kept.bytes)
    return true
  }

  /**
   * Returns the bytes of a whole line for the caller to write, or `undefined` if the line is dropped. They will start
   * `lead` bytes past the present offset.
   */
  encodeLine(text: string, place: Place, lead = 0): Uint8Array | undefined {
    const { bytes, state, replaced, failure } = this.encode(text, place, lead)
    if (failure) throw failure.error
    this.replaced += replaced
    if (this.skipsLines && replaced > 0) return undefined
    this.state = state
    return bytes
  }

  /** Returns the bytes that go back to the initial shift state, for the caller to write. */
  unshift(): Uint8Array {
    if (this.rules.codec.stateless) return NO_BYTES
    const { bytes } = this.rules.codec.encode('', this.state, true)
    this.state = 0
    return bytes
  }

  private put(text: string): void {
    if (text === '') return
    const place = this.placeOf(text)
    this.uncounted = text
    if (this.skipsLines) {
      if (!this.tryText(text, () => [...this.lineEndsIn(text), text.length])) this.putLines(text, place)
      return
    }
    const { bytes, state, replaced, failure } = this.encode(text, place)
    this.state = state
    this.replaced += replaced
    this.writeBytes(bytes)
    if (failure === undefined) return
    this.held = ''
    throw failure.error
  }

  private putLines(text: string, { line }: Place): void {
    let start = 0
    for (const [count, end] of [...this.lineEndsIn(text), text.length].entries()) {
      const bytes = this.encodeLine(text.slice(start, end), { ...START, line: line + count })
      if (bytes) this.writeBytes(bytes)
      start = end
    }
  }

  private encode(text: string, place: Place, lead = 0): Encoded {
    return encodeText(this.rules, text, { origin: this.origin, place, offset: this.offset + lead, state: this.state })
  }

  /** The index after each line end. A CR that ends the text may be half of one. */
  private lineEndsIn(text: string): number[] {
    const { terminators } = this.origin
    const ends: number[] = []
    const settled = text.endsWith('\r') ? text.slice(0, -1) : text
    while (terminators?.test(settled)) ends.push(terminators.lastIndex)
    return ends
  }

  /** The place of `next`, which follows all that has been written. */
  private placeOf(next: string): Place {
    const { uncounted, origin } = this
    if (uncounted === '') return this.place
    const isCutLineEnd = uncounted.endsWith('\r') && `\r${next[0]}`.match(origin.terminators ?? /^/)?.[0].length === 2
    const place = placeAfter(this.place, isCutLineEnd ? uncounted.slice(0, -1) : uncounted, origin.terminators)
    this.moveTo({ ...place, partial: place.partial.slice(-LONGEST_PARTIAL) })
    return this.place
  }

  private moveTo(place: Place): void {
    this.place = place
    this.uncounted = ''
  }
}

/** The text without the lines that have one of some indexes. Both lists are in order. */
function withoutLines(text: string, ends: readonly number[], indexes: readonly number[]): string {
  let kept = ''
  let from = 0
  let line = 0
  for (const index of indexes) {
    if (index < from) continue
    while (ends[line] <= index) line++
    kept += text.slice(from, line === 0 ? 0 : ends[line - 1])
    from = ends[line]
  }
  return kept + text.slice(from)
}
