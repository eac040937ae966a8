import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { hasByteUnits } from '../../encodings/shared/traits.js'
import { reversible } from '../../encodings/single-byte/single-byte.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import type { ByteWindow } from '../bytes/window.js'
import { asciiProbe, firstLineProbe } from '../detect/ascii-probe.js'
import { findBom, isPartialBom, MAX_BOM_BYTES } from '../detect/bom.js'
import { detectEncoding } from '../detect/detect-encoding.js'
import { findUnmarkedUnicode } from '../detect/unmarked-unicode.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { codedError, nameOf } from '../errors/coded-error.js'
import { invalidCheckpoint, isStateOf } from './checkpoint.js'
import { hasUsualLines, type Settings } from './options.js'

/** `'auto'` looks this far past the first evidence, and this far back into its line. */
const SAMPLE_BYTES = 16 * 1024
const CONTEXT_BYTES = 4 * 1024

const LINE_FEED = 0x0a
/** LF and CR, and EBCDIC's NEL and LF. */
const LINE_END_BYTES = [LINE_FEED, 0x0d, 0x15, 0x25]

/** UTF-16 without a mark shows within this many bytes, and lines are checked until they cover the second number. */
const UNMARKED_SAMPLE_BYTES = 1024
const UNMARKED_ENOUGH_BYTES = 8

/** Which encoding is in force. A checkpoint, a byte order mark, the options and detection each have a say. */
export class EncodingChoice {
  codec: Codec = utf8
  /** The bytes of a mark that was dropped. */
  bomLength = 0
  /** Below 1 where detection had to guess. */
  confidence = 1
  /** No encoding was named, and the first line has yet to show that it is not UTF-16. */
  unconfirmed = false

  /** The start of the input has been looked at for a BOM. */
  private opened = false
  private declared: Settings['encoding']
  private overruled: string | undefined
  private nulIsEvidence: boolean
  private readonly settings: Settings

  constructor(settings: Settings) {
    this.settings = settings
    this.nulIsEvidence = !settings.newline.includes('\0')
    this.declare(settings.encoding)
  }

  /** `'auto'` has met nothing but ASCII. */
  get undecided(): boolean {
    return this.codec === asciiProbe
  }

  /** The codec that reads the next bytes. */
  decoder(inFirstLine: boolean): Codec {
    return this.undecided && this.nulIsEvidence && inFirstLine ? firstLineProbe : this.codec
  }

  declare(encoding: Settings['encoding']): void {
    this.declared = encoding
    this.overruled = undefined
    this.use(encoding === 'auto' ? asciiProbe : (encoding?.codec ?? utf8))
    this.unconfirmed = typeof encoding !== 'object' && hasUsualLines(this.settings)
  }

  use(codec: Codec): void {
    this.codec = this.settings.onInvalid === 'escape' ? reversible(codec) : codec
    this.unconfirmed &&= codec === utf8 || codec === asciiProbe
  }

  /** What a checkpoint must say for {@link resume} to arrive at this choice. */
  describe(): Pick<Checkpoint, 'auto' | 'declared'> {
    if (this.undecided) return { auto: true }
    return this.overruled === undefined ? {} : { declared: this.overruled }
  }

  resume(from: Checkpoint): void {
    const declared = typeof this.declared === 'object' ? this.declared : undefined
    if (from.auto) {
      if (declared === undefined) this.use(asciiProbe)
    } else if (from.encoding !== declared?.codec.name) {
      const codec = builtIn(from.encoding)
      const agrees =
        declared === undefined ||
        declared.codec === codec ||
        declared.codec.name === from.declared ||
        (declared.eitherOrder && declared.codec.unitBytes === codec.unitBytes)
      if (!agrees) {
        const advice = `to mix the two, name ${declared.codec.name} as the fallback; to start again, drop the checkpoint`
        throw invalidCheckpoint(`it is for the encoding ${codec.name}, not ${declared.codec.name}; ${advice}`)
      }
      this.use(codec)
    }
    this.overruled = from.declared
    const { codec } = this
    if (!isStateOf(codec, from.state)) throw invalidCheckpoint(`${from.state} is no shift state of ${codec.name}`)
  }

  /** The reader goes to this offset. */
  seek(offset: number): void {
    this.opened = offset !== 0
    this.unconfirmed &&= offset === 0
  }

  /** Where the text at `offset` starts: after the BOM, once that has been read. */
  pastBom(offset: number): number {
    return offset === 0 && this.opened ? this.bomLength : offset
  }

  /** Called before anything at offset 0 is decoded. Returns false if it needs more input. */
  open(window: ByteWindow): boolean {
    if (this.opened) return true
    const start = window.view(0, Math.min(window.end, MAX_BOM_BYTES))
    if (this.heedsBom && !window.ended && isPartialBom(start)) return false
    this.readBom(start)
    this.opened = !this.undecided || !this.nulIsEvidence || this.lookAheadForUnicode(window)
    return this.opened
  }

  readBom(start: Uint8Array): void {
    const declared = typeof this.declared === 'object' ? this.declared.codec : undefined
    const bom = this.heedsBom ? findBom(start, declared) : undefined
    this.bomLength = this.settings.bom ? (bom?.length ?? 0) : 0
    // With `bom: false`, a mark only settles what the options left open.
    if (bom === undefined || (!this.settings.bom && declared && declared.unitBytes !== bom.codec.unitBytes)) return
    this.use(bom.codec)
    this.unconfirmed = false
    this.overruled = declared === bom.codec ? undefined : declared?.name
  }

  /** Chooses an encoding by a sample around the `evidence` offset. Returns false if it needs more input. */
  detect(window: ByteWindow, lineStart: number, evidence: number): boolean {
    // The sample starts on a code unit of any width.
    const start = lineStart + 4 * Math.floor(Math.max(0, evidence - CONTEXT_BYTES - lineStart) / 4)
    const sample = this.sample(window, start, evidence)
    if (sample === undefined) return false
    const { encoding, confidence } = detectEncoding(sample)
    const codec = encoding === null ? undefined : getEncoding(encoding)
    // The lines that have been delivered as ASCII rule out UTF-16, UTF-32 and EBCDIC.
    if (codec === undefined || (lineStart > 0 && (!hasByteUnits(codec) || codec.nelEndsLine))) {
      const problem = `cannot detect the encoding: the data at byte ${start} looks binary or damaged; if it is text, name its encoding`
      throw codedError('EFTYPE', `${nameOf(this.settings.path)}: ${problem}`)
    }
    const onlyStrayNuls = this.nulIsEvidence && hasByteUnits(codec) && isPlainAscii(sample)
    this.nulIsEvidence = false
    if (onlyStrayNuls) return true
    this.use(codec)
    this.confidence = confidence
    this.unconfirmed = false
    return true
  }

  /** Refuses an input that is plainly UTF-16 up to `end`, where a line ends or a bad sequence starts. */
  confirm(window: ByteWindow, end: number): void {
    const name =
      window.start > 0 ? undefined : findUnmarkedUnicode(window.view(0, Math.min(end, UNMARKED_SAMPLE_BYTES)))
    if (name !== undefined) {
      const problem = `the first line looks like ${name} without a byte order mark`
      const advice = `name the encoding: '${name.toLowerCase()}', or 'utf-8' to read the bytes as they are`
      throw codedError('EFTYPE', `${nameOf(this.settings.path)}:1:1: ${problem}; ${advice}`)
    }
    this.unconfirmed = end < UNMARKED_ENOUGH_BYTES
  }

  /**
   * A line end in UTF-16LE begins with an ASCII one, so the probe alone could deliver half of it. The bytes at hand are
   * searched for a NUL first, though only an empty first line waits for one. Returns false if it needs more input.
   */
  private lookAheadForUnicode(window: ByteWindow): boolean {
    if (window.end === 1 && !window.ended && !window.stalled && window.indexOf(LINE_FEED, 0) === 0) return false
    if ((window.indexOf(0, 0) ?? Infinity) >= CONTEXT_BYTES) return true
    const sample = this.sample(window, 0, 0)
    if (sample === undefined) return false
    const { encoding } = detectEncoding(sample)
    return encoding === null || hasByteUnits(getEncoding(encoding)) || this.detect(window, 0, 0)
  }

  /** The bytes from `start` to well past the evidence, or `undefined` if they have yet to come. */
  private sample(window: ByteWindow, start: number, evidence: number): Uint8Array | undefined {
    const end = evidence + SAMPLE_BYTES
    const waits = window.end < end && !window.ended && !(window.stalled && this.mayEndLine(window, evidence))
    return waits ? undefined : window.view(start, Math.min(end, window.end))
  }

  /** A quiet log may never fill a sample. A finished line must then do, but a half-written one can wait. */
  private mayEndLine(window: ByteWindow, from: number): boolean {
    return !hasUsualLines(this.settings) || LINE_END_BYTES.some((byte) => window.indexOf(byte, from) !== undefined)
  }

  private get heedsBom(): boolean {
    return this.settings.bom || this.declared === 'auto' || this.declared?.eitherOrder === true
  }
}

function isPlainAscii(bytes: Uint8Array): boolean {
  return asciiProbe.decode(bytes, 0, true).status === 'done'
}

function builtIn(name: string): Codec {
  try {
    return getEncoding(name)
  } catch {
    throw invalidCheckpoint(`its encoding ${name} is not built in; if the codec is your own, pass it as encoding`)
  }
}
