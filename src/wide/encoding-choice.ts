import type { Codec } from '../../encodings/codec.js'
import { getEncoding } from '../../encodings/registry.js'
import { reversible } from '../../encodings/single-byte/reversible.js'
import { utf8 } from '../../encodings/unicode/utf8.js'
import type { ByteWindow } from '../bytes/window.js'
import type { Checkpoint } from '../errors/checkpoint.js'
import { invalidCheckpoint, isStateOf } from '../errors/checkpoint.js'
import { codeOf } from '../errors/coded-error.js'
import type { Warnings } from '../errors/warnings.js'
import type { AutoChoice, Decision, Evidence } from './choice/auto.js'
import { BomReader } from './choice/bom.js'
import { autoParts } from './choice/load.js'
import { Utf16Guard } from './choice/utf16-guard.js'
import { hasUsualLines, type Settings } from './options.js'

/** Which encoding is in force. A checkpoint, a BOM, the options and detection each have a say. */
export class EncodingChoice {
  codec: Codec = utf8
  /** Below 1 where detection had to guess. */
  confidence = 1
  /** Present once `'auto'` has been asked for, by the options or by a checkpoint. */
  auto: AutoChoice | undefined = undefined

  /** The start of the input has been looked at. */
  private opened = false
  private declared: Settings['encoding']
  /** The encoding that the options named, where a BOM has overruled it. */
  private overruled: string | undefined = undefined
  private readonly bom: BomReader
  private readonly guard: Utf16Guard
  private readonly settings: Settings
  private readonly window: ByteWindow
  private readonly warnings: Warnings

  constructor(settings: Settings, window: ByteWindow, warnings: Warnings) {
    this.settings = settings
    this.window = window
    this.bom = new BomReader(settings)
    this.guard = new Utf16Guard(settings.path)
    this.warnings = warnings
    this.declare(settings.encoding)
  }

  /** The bytes of a BOM that was dropped. */
  get bomLength(): number {
    return this.bom.length
  }

  /** `'auto'` has met nothing but ASCII. */
  get undecided(): boolean {
    return this.codec === this.auto?.ascii
  }

  /** No encoding was named, and the first line has yet to show that it is not UTF-16. */
  get unconfirmed(): boolean {
    return this.guard.armed
  }

  /** What the decoder calls illegal may be evidence for `'auto'`, and no fault. */
  get seeksEvidence(): boolean {
    const { auto } = this
    if (auto === undefined || typeof this.declared === 'object') return false
    return this.undecided || auto.reviews(this.codec)
  }

  /** The codec that reads the next bytes. */
  decoder(inFirstLine: boolean): Codec {
    return this.undecided ? this.needAuto().probe(inFirstLine) : this.codec
  }

  declare(encoding: Settings['encoding']): void {
    this.declared = encoding
    this.overruled = undefined
    this.use(encoding === 'auto' ? this.needAuto().ascii : (encoding?.codec ?? utf8))
    this.guard.armed = typeof encoding !== 'object' && hasUsualLines(this.settings)
  }

  use(codec: Codec): void {
    this.codec = this.settings.onInvalid === 'escape' ? reversible(codec) : codec
    this.confidence = 1
    this.guard.armed &&= codec === utf8 || this.undecided
    this.auto?.laterText.stop()
  }

  /** What a checkpoint must say for {@link resume} to arrive at this choice. */
  describe(): Pick<Checkpoint, 'auto' | 'declared' | 'confidence'> {
    if (this.undecided) return { auto: true }
    if (this.confidence < 1) return { confidence: this.confidence }
    return this.overruled === undefined ? {} : { declared: this.overruled }
  }

  resume(from: Checkpoint): void {
    const declared = typeof this.declared === 'object' ? this.declared : undefined
    if (from.auto) {
      if (declared === undefined) this.use(this.needAuto().ascii)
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
      // Detection has judged the first line already.
      if (this.declared === 'auto') this.guard.armed = false
      if (declared === undefined) this.confidence = from.confidence ?? 1
      if (this.confidence < 1) this.needAuto().laterText.watch(codec, from.offset)
    }
    this.overruled = from.declared
    const { codec } = this
    if (!isStateOf(codec, from.state)) throw invalidCheckpoint(`${from.state} is no shift state of ${codec.name}`)
  }

  /** The reader goes to this offset. */
  seek(offset: number): void {
    this.opened = offset !== 0
    this.guard.armed &&= offset === 0
  }

  /** Where the text at `offset` starts: after the BOM, once that has been read. */
  pastBom(offset: number): number {
    return offset === 0 && this.opened ? this.bom.length : offset
  }

  /** Called before anything at offset 0 is decoded. Returns false if it needs more input. */
  open(): boolean {
    if (this.opened) return true
    const start = this.bom.startOf(this.window, this.declared)
    if (start === undefined) return false
    this.readBom(start)
    if (!this.undecided && this.settings.newline === 'any') this.guard.glance(this.window)
    this.opened = !this.undecided || this.follow(this.needAuto().peek())
    return this.opened
  }

  readBom(start: Uint8Array): void {
    const codec = this.bom.read(start, this.declared)
    if (codec === undefined) return
    const named = typeof this.declared === 'object' ? this.declared.codec : undefined
    this.use(codec)
    this.guard.armed = false
    this.overruled = named === codec ? undefined : named?.name
  }

  /**
   * Where the choice {@link seeksEvidence}, judges what the decoder has called illegal. Returns whether the line is to be
   * read again, or `undefined` if it needs more input.
   */
  reconsider(evidence: Evidence): boolean | undefined {
    if (this.undecided) return this.follow(this.needAuto().decide(evidence)) || undefined
    const codec = this.needAuto().review(this.codec, evidence)
    if (codec === undefined || codec === this.codec) return codec && false
    this.codec = codec
    return true
  }

  /** Refuses an input that is plainly UTF-16 up to `end`, where a line ends or a bad sequence starts. */
  confirm(end: number): void {
    this.guard.check(this.window, end)
  }

  private needAuto(): AutoChoice {
    this.auto ??= new (autoParts().AutoChoice)(this.settings, this.window, this.warnings)
    return this.auto
  }

  /** Returns false if there is no decision yet. */
  private follow(decision: Decision | undefined): boolean {
    if (decision === undefined || decision.codec === this.auto?.ascii) return decision !== undefined
    const { codec, confidence, seenTo, evidence } = decision
    this.use(codec)
    this.confidence = confidence
    this.guard.armed = false
    if (evidence !== undefined) this.needAuto().laterText.watch(codec, seenTo, evidence)
    return true
  }
}

function builtIn(name: string): Codec {
  try {
    return getEncoding(name)
  } catch (error) {
    if (codeOf(error) !== 'ERR_ENCODING_NOT_SUPPORTED') throw error
    throw invalidCheckpoint(`its encoding ${name} is not built in; if the codec is your own, pass it as encoding`)
  }
}
