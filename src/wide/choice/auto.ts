import type { Codec } from '../../../encodings/codec.js'
import { getEncoding } from '../../../encodings/registry.js'
import { hasByteUnits, readsAscii } from '../../../encodings/shared/traits.js'
import { LINE_FEED } from '../../../encodings/simd/line-rules.js'
import { utf8 } from '../../../encodings/unicode/utf8.js'
import { describeArchive } from '../../bytes/archives.js'
import { findRecordFormat } from '../../bytes/variable-records.js'
import type { ByteWindow } from '../../bytes/window.js'
import { asciiProbe, HZ_SHIFT, probeFor } from '../../detect/ascii-probe.js'
import type { Grounds, Verdict } from '../../detect/detection.js'
import { detection } from '../../detect/load.js'
import { type CodedError, codedError, nameOf } from '../../errors/coded-error.js'
import type { Warnings } from '../../errors/warnings.js'
import { hasRecords, hasUsualLines, type Settings, terminatorsOf } from '../options.js'
import { EmojiForm } from './emoji-form.js'
import { LaterText } from './later-text.js'
import { LookAhead } from './look-ahead.js'
import { withoutDescriptors } from './record-text.js'
import { describeRival } from './rival.js'

/** A sample reaches this far past the first evidence, and this far back into its line. */
const SAMPLE_BYTES = 16 * 1024
const CONTEXT_BYTES = 4 * 1024

const LONGEST_DESIGNATION = 4

const NUL = 0x00
const ESCAPE = 0x1b
const TILDE = 0x7e
/** LF and CR. */
const ASCII_LINE_ENDS = [LINE_FEED, 0x0d]
/** With EBCDIC's NEL and LF. */
const LINE_ENDS = [...ASCII_LINE_ENDS, 0x15, 0x25]

/** What the probe does not pass, or a bad sequence in the encoding that was chosen. */
export interface Evidence {
  readonly offset: number
  readonly length: number
  readonly lineStart: number
  /** The number of its line. */
  readonly line: number
}

/** What `'auto'` has made of some evidence. */
export interface Decision {
  readonly codec: Codec
  readonly confidence: number
  /** The words that a guess rests on, and the offset up to which they were sought. */
  readonly evidence?: Grounds
  readonly seenTo: number
}

/** The evidence was none after all. */
const STILL_OPEN: Decision = { codec: asciiProbe, confidence: 1, seenTo: 0 }

/** The part of `'auto'` that takes a sample and has it judged. Each method gives `undefined` if it needs more input. */
export class AutoChoice {
  /** The encoding until there is evidence. */
  readonly ascii: Codec = asciiProbe
  /** The driver's source seeks, and the driver serves `lookAhead`. */
  canLookAhead = false
  lookAhead: LookAhead | undefined = undefined
  readonly laterText: LaterText
  private readonly emojiForm: EmojiForm
  /** A finished line is held back for a sample. It would be judged now if the window had stalled. */
  holdsLine = false
  /** The offset of the evidence whose line has proved to be no certain UTF-8. */
  private doubted = -1
  /** A NUL in the first line is a sign of UTF-16 or UTF-32. Later it is only a stray byte. */
  private nulIsEvidence: boolean
  private hzIsEvidence: boolean
  private readonly nulEndsLine: boolean
  private readonly settings: Settings
  private readonly window: ByteWindow
  private readonly warnings: Warnings

  constructor(settings: Settings, window: ByteWindow, warnings: Warnings) {
    this.settings = settings
    this.window = window
    this.warnings = warnings
    this.laterText = new LaterText(settings, window, warnings)
    this.emojiForm = new EmojiForm(window, settings.candidates)
    this.nulEndsLine = terminatorsOf(settings).join('').includes('\0')
    this.nulIsEvidence = !this.nulEndsLine
    this.hzIsEvidence = hasUsualLines(settings)
  }

  /** The codec that finds the first evidence. */
  probe(inFirstLine: boolean): Codec {
    return probeFor(...(this.nulIsEvidence && inFirstLine ? ['\0'] : []), ...(this.hzIsEvidence ? [HZ_SHIFT] : []))
  }

  /**
   * Decides at the very start, where the probe could pass what is no ASCII: half of a line end in UTF-16LE, or a blank
   * record in EBCDIC. The bytes at hand are searched for a NUL, though only an empty first line waits for one.
   */
  peek(): Decision | undefined {
    const { window, settings } = this
    if (!this.nulIsEvidence) return STILL_OPEN
    if (window.end === 1 && !window.ended && !window.stalled && window.indexOf(LINE_FEED, 0) === 0) return undefined
    const hasNul = settings.recordFormat === undefined && (window.indexOf(NUL, 0) ?? Infinity) < CONTEXT_BYTES
    if (!hasNul && !(hasRecords(settings) && this.canLookAhead)) return STILL_OPEN
    const sample = this.sample(0, 0)
    if (sample === undefined) return undefined
    const { encoding } = this.judge(sample, 0)
    if (encoding === null || readsAscii(getEncoding(encoding))) return STILL_OPEN
    return this.decide({ offset: 0, length: 0, lineStart: 0, line: 1 })
  }

  decide({ offset, lineStart, line }: Evidence): Decision | undefined {
    const { window, warnings } = this
    const [first] = window.view(offset, offset + 1)
    if (first === TILDE && this.hzIsEvidence && window.indexOf(HZ_SHIFT.charCodeAt(1), offset) === offset + 1)
      return this.decideOnHz(offset)
    // The sample starts on a code unit of any width, or on a record's descriptor.
    const skipped = this.settings.recordFormat ? 0 : Math.max(0, offset - CONTEXT_BYTES - lineStart)
    const start = lineStart + skipped - (skipped % 4)
    if (first > 0x7f && this.isUtf8Line(start, offset))
      return this.settle({ codec: utf8, confidence: 1, seenTo: offset })
    const near = this.sample(start, offset)
    const sample = near && this.widen(near, start)
    if (near === undefined || sample === undefined) return undefined

    const { encoding, confidence, rival, evidence } = this.judge(sample, start)
    const codec = encoding === null ? undefined : getEncoding(encoding)
    const isStrayNul = encoding === 'US-ASCII' || (this.settings.tidy && sample.every((byte) => byte === NUL))
    if (first === NUL && isStrayNul) {
      this.nulIsEvidence = false
      return STILL_OPEN
    }
    // The lines that have been delivered as ASCII rule out EBCDIC, UTF-16 and UTF-32.
    if (codec === undefined || (lineStart > 0 && codec.nelEndsLine)) throw this.refusal(near, start)
    const seenTo = this.lookAhead?.end ?? start + near.length
    if (lineStart > 0 && !hasByteUnits(codec)) {
      const problem = `at byte ${lineStart}, the text looks like ${codec.name}, but the lines before were ASCII`
      const advice = 'cut the file there, and read each part in its own encoding'
      warnings.report('WARN_MIXED_WIDTH', `${problem}; ${advice}`, { line, offset: lineStart })
      return { codec: utf8, confidence: 0.5, seenTo }
    }
    if (rival !== undefined) {
      const problem = `${codec.name} was guessed, but it was a close call`
      warnings.report('WARN_UNSURE', `${problem}: ${describeRival(rival)}`, { line, offset })
    }
    return this.settle({ codec, confidence, evidence, seenTo })
  }

  /** Whether the next bad sequence in the chosen encoding is to be reviewed. */
  reviews(codec: Codec): boolean {
    return !codec.stateless || this.laterText.awaitsFault || this.emojiForm.mayChange(codec)
  }

  /** Meets a bad sequence in the chosen encoding. Returns that, or another form of it that has the sequence. */
  review(codec: Codec, { offset, length, lineStart, line }: Evidence): Codec | undefined {
    const { window } = this
    const start = Math.max(lineStart, window.start)
    this.laterText.meetFault(window.view(start, offset + length), { line, offset: start })
    if (codec.stateless) return this.emojiForm.review(codec, start, offset)
    const bytes = window.view(offset, Math.min(offset + LONGEST_DESIGNATION, window.end))
    if (bytes[0] !== ESCAPE) return codec
    if (bytes.length < LONGEST_DESIGNATION && !window.ended && !bytes.includes(LINE_FEED)) return undefined
    return detection().findWiderForm(codec.name, bytes, this.settings.candidates) ?? codec
  }

  private settle(decision: Decision): Decision {
    this.lookAhead = undefined
    this.holdsLine = false
    return decision
  }

  /** A line that is certainly UTF-8 decides by itself, whatever has come after it, so that it never has to wait. */
  private isUtf8Line(start: number, evidence: number): boolean {
    const { window, settings } = this
    if (this.doubted === evidence || hasRecords(settings)) return false
    const ends = terminatorsOf(settings).map((terminator) => terminator.charCodeAt(0))
    const end = Math.min(...ends.map((code) => (code < 0x80 ? window.indexOf(code, evidence) : undefined) ?? Infinity))
    if (end >= evidence + SAMPLE_BYTES) return false
    const hints = { candidates: settings.candidates }
    if (detection().isCertainUtf8(window.view(start, end + 1), hints)) return true
    this.doubted = evidence
    return false
  }

  /** HZ is ASCII, and a line of ASCII never waits for a stream. So there the first `~{` is judged by its line alone. */
  private decideOnHz(offset: number): Decision | undefined {
    const { window } = this
    const lineEnds = this.canLookAhead ? [] : ASCII_LINE_ENDS.map((byte) => window.indexOf(byte, offset) ?? Infinity)
    const end = Math.min(offset + CONTEXT_BYTES, ...lineEnds)
    if (window.end < end && !window.ended && !(window.stalled && this.mayEndLine(offset))) return undefined
    const verdict = detection().recognise(window.view(offset, Math.min(end, window.end)), this.settings.candidates)
    this.hzIsEvidence = false
    if (!verdict?.encoding?.startsWith('HZ')) return STILL_OPEN
    return { codec: getEncoding(verdict.encoding), confidence: verdict.confidence, seenTo: end }
  }

  /** The bytes from `start` to well past the evidence. */
  private sample(start: number, evidence: number): Uint8Array | undefined {
    const { window } = this
    const end = evidence + SAMPLE_BYTES
    const isShort = window.end < end && !window.ended
    const mayDo = isShort && this.mayEndLine(evidence)
    this.holdsLine = mayDo && !window.stalled
    return isShort && !(mayDo && window.stalled) ? undefined : window.view(start, Math.min(end, window.end))
  }

  /** A quiet log may never fill a sample. A finished line must then do, but a half-written one can wait. */
  private mayEndLine(from: number): boolean {
    return !hasUsualLines(this.settings) || LINE_ENDS.some((byte) => this.window.indexOf(byte, from) !== undefined)
  }

  /** If it comes to a guess and the source seeks, the sample is what `detectEncoding` would take of the whole input. */
  private widen(near: Uint8Array, start: number): Uint8Array | undefined {
    const { window } = this
    if (this.lookAhead?.start !== start) {
      this.lookAhead = undefined
      const isAll = near.length < SAMPLE_BYTES || (!this.nulEndsLine && near.includes(NUL))
      if (!this.canLookAhead || isAll || detection().recognise(near, this.settings.candidates)) return near
      this.lookAhead = new LookAhead(start, !this.nulEndsLine)
      this.lookAhead.take(window.view(start, window.end))
    }
    const { lookAhead } = this
    return lookAhead.wanted === undefined || window.ended || window.stalled ? lookAhead.sample : undefined
  }

  private judge(sample: Uint8Array, start: number): Verdict {
    const { candidates, recordFormat } = this.settings
    const judge = (bytes: Uint8Array): Verdict => detection().judge(bytes, { candidates, head: this.window.head })
    if (recordFormat !== undefined) return judge(withoutDescriptors(sample))
    // In EBCDIC the reader goes on to warn of descriptors that it was not told of.
    const ofRecords = start === 0 && findRecordFormat(sample, true) ? judge(withoutDescriptors(sample)) : undefined
    return ofRecords?.encoding && getEncoding(ofRecords.encoding).nelEndsLine ? ofRecords : judge(sample)
  }

  private refusal(sample: Uint8Array, start: number): CodedError {
    const { candidates, recordFormat, path } = this.settings
    const format = start === 0 && recordFormat === undefined ? findRecordFormat(sample, true) : undefined
    const other = candidates && detection().judge(sample, { candidates: undefined }).encoding
    let problem = 'looks binary or damaged; if it is text, name its encoding'
    const archive = describeArchive(this.window.head)
    if (archive) problem = `looks binary; ${archive}`
    else if (format) problem = `starts with record descriptor words; set recordFormat to '${format}'`
    else if (other) problem = `fits none of the candidates, and looks like ${other}; add that, or name the encoding`
    return codedError('EFTYPE', `${nameOf(path)}: cannot detect the encoding: the data at byte ${start} ${problem}`)
  }
}
