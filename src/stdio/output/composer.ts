import type { Codec } from '../../../encodings/codec.js'
import type { Warnings } from '../../errors/warnings.js'
import { encodeText, settledLength } from '../../write/encode-text.js'
import { bomOf, checkEncoder } from '../../write/encoder.js'
import type { Rules } from '../../write/options.js'
import { LINE_ENDS, type Origin, START } from '../../write/place.js'
import type { Contents } from '../contents.js'
import type { StreamSettings } from '../options.js'
import { INITIAL, NO_BYTES, shiftAfter } from '../shift.js'
import type { StreamEncoding } from '../stream-encoding.js'
import { OverwriteGuard } from './overwrite.js'
import { closing, isInSequence, joined, noStroke, type Pen, penAt, rawStroke, type Stroke } from './pen.js'

/** Works out the bytes for a call, so that the file decodes to what was written. It writes nothing. */
export class Composer {
  /** A stream that appends writes over nothing, and leaves the BOM and the state at the end to its `Outlet`. */
  private readonly guard: OverwriteGuard | undefined
  readonly encoding: StreamEncoding
  private readonly contents: Contents
  private readonly settings: StreamSettings
  private readonly origin: Origin

  constructor(
    encoding: StreamEncoding,
    contents: Contents,
    settings: StreamSettings,
    warnings: Warnings,
    appends: boolean,
  ) {
    this.origin = { path: settings.path, warnings, terminators: LINE_ENDS }
    this.encoding = encoding
    this.contents = contents
    this.settings = settings
    this.guard = appends ? undefined : new OverwriteGuard(contents, settings.path)
  }

  get codec(): Codec {
    return this.encoding.codec
  }

  /** The pen at `offset`. Seeks and byte reads lose track of the state, so the bytes before it have the say. */
  start(offset: number, state: number): Pen {
    if (!this.codec.stateless || this.settings.writeBom) this.encoding.heedBom()
    this.guard?.restart()
    return penAt(this.guard && (this.contents.shiftAt(this.codec, offset) ?? { ...INITIAL, state }))
  }

  overwrites(offset: number): boolean {
    return this.guard?.hasBytesAt(offset) === true
  }

  /** Throws if the text cannot be written here. */
  text(pen: Pen, offset: number, text: string): Stroke {
    const { codec, settings } = this
    // Without its BOM, the rest of the file would read in another encoding.
    const keepsBom = offset === 0 && this.encoding.hasBom && this.overwrites(0) && !text.startsWith('\ufeff')
    const bom = this.bomAt(pen, offset, settings.writeBom || keepsBom)
    if (text === '') return bom.bytes.length > 0 && !this.overwrites(0) ? bom : noStroke(pen)

    const lead = joined(bom, pen.after === 'bytes' || isInSequence(pen) ? closing(codec, pen) : noStroke(pen))
    const context = {
      origin: this.origin,
      place: START,
      offset: offset + lead.bytes.length,
      state: lead.pen.state,
      isAtomic: true,
    }
    const { bytes, state, failure } = encodeText(this.rules, text, context)
    if (failure) throw failure.error
    if (bytes.length === 0) return noStroke(pen)
    const shift = shiftAfter(codec, lead.pen.shift, bytes)
    const stroke = joined(lead, { bytes, pen: { state, shift, after: 'text' } })
    return this.guard?.admit(codec, pen, offset, stroke) ?? stroke
  }

  /** What must come before raw bytes, which are meant for the initial state. Throws if they cannot be written here. */
  beforeBytes(pen: Pen, offset: number, bytes: Uint8Array): Stroke {
    const { codec } = this
    const bom = this.bomAt(pen, offset, this.settings.writeBom)
    if (codec.stateless) return bom
    const lead = joined(bom, pen.after === 'bytes' ? noStroke(pen) : closing(codec, pen))
    if (this.overwrites(offset)) this.guard?.admit(codec, pen, offset, joined(lead, rawStroke(codec, lead.pen, bytes)))
    return lead
  }

  /** Whether a combining mark after this text could change its bytes. */
  mayJoin(text: string): boolean {
    return settledLength(this.rules, text) < text.length
  }

  /** The bytes after the last line feed, which line buffering keeps back where it can tell them apart. */
  unfinishedBytes(text: string): number {
    const { codec } = this
    if (!codec.stateless) return 0
    const rest = checkEncoder(codec).encode(text.slice(text.lastIndexOf('\n') + 1), 0, false)
    return rest.status === 'done' ? rest.bytes.length : 0
  }

  /** Bytes in the encoding that a BOM has chosen, which can hold any text. Those that are no text stay as they are. */
  recode(from: Codec, bytes: Uint8Array): Uint8Array {
    const { status, text } = from.decode(bytes, 0, true)
    return status === 'done' ? checkEncoder(this.codec).encode(text, 0, true).bytes : bytes
  }

  private get rules(): Rules {
    const { fit, onInvalid } = this.settings
    return { codec: checkEncoder(this.codec), fit, onInvalid, smallerSet: this.encoding.smallerSet }
  }

  private bomAt(pen: Pen, offset: number, isWanted: boolean): Stroke {
    return { bytes: isWanted && offset === 0 && this.guard ? bomOf(this.codec) : NO_BYTES, pen }
  }
}
