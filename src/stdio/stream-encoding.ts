import type { Codec } from '../../encodings/codec.js'
import { getEncoding, smallerSetOf } from '../../encodings/registry.js'
import type { SmallerSet } from '../../encodings/shared/entry.js'
import { findBom, isPartialBom, MAX_BOM_BYTES } from '../detect/bom.js'
import type { EncodingChoice } from '../wide/encoding-choice.js'
import type { Settings } from '../wide/options.js'
import type { Contents } from './contents.js'
import { NO_BYTES } from './shift.js'

/**
 * The encoding that both sides of a stream use. The wide reader sees a BOM only if it starts at offset 0. This sees it
 * also after byte calls, after a seek, and on a stream that only writes.
 */
export class StreamEncoding {
  /** {@link heedBom} has nothing to do. */
  isSettled = false
  /** The caller has chosen an encoding for a later part of the file, on which the BOM has no say. */
  private isOverruled = false
  /** The first bytes of the file, as far as they are known. */
  private head = NO_BYTES
  /** The codecs that the stream has had, by name, so that a position can bring back the user's own. */
  private readonly past = new Map<string, Codec>()
  /** The name of the codec that the options gave. */
  private readonly first: string
  private declared: Settings['encoding']
  private readonly choice: EncodingChoice
  private readonly contents: Contents

  constructor(choice: EncodingChoice, contents: Contents, declared: Settings['encoding']) {
    this.declared = declared
    this.first = choice.codec.name
    this.choice = choice
    this.contents = contents
  }

  get codec(): Codec {
    return this.choice.codec
  }

  /** The set that the caller's label names, while its encoding is in force and has more. */
  get smallerSet(): SmallerSet | undefined {
    const { declared } = this
    const label = typeof declared === 'object' && declared.codec === this.codec ? declared.label : undefined
    return label === undefined ? undefined : smallerSetOf(label)
  }

  /** A BOM has decided the encoding, and is no part of the text. */
  get hasBom(): boolean {
    return !this.isOverruled && this.choice.bomLength > 0
  }

  /** The file has a BOM, and the caller has chosen another encoding for this part of it. */
  get overrulesBom(): boolean {
    const bom = this.isOverruled ? findBom(this.wholeHead(), this.codec) : undefined
    return bom !== undefined && bom.codec.name !== this.codec.name
  }

  /** Takes note of bytes that were read or written at `offset`. */
  note(offset: number, bytes: Uint8Array): void {
    if (offset >= MAX_BOM_BYTES || offset > this.head.length) return
    const fresh = bytes.subarray(0, MAX_BOM_BYTES - offset)
    this.head = Buffer.concat([this.head.subarray(0, offset), fresh, this.head.subarray(offset + fresh.length)])
    this.isSettled = this.isOverruled
  }

  /** The first bytes of the file may be other than those noted. */
  forgetHead(): void {
    this.head = NO_BYTES
    this.isSettled = this.isOverruled
  }

  /** Lets a BOM decide. Returns whether that changed the encoding. */
  heedBom(): boolean {
    if (this.isSettled) return false
    const { name } = this.codec
    this.choice.readBom(this.wholeHead())
    this.isSettled = !isPartialBom(this.head)
    return this.codec.name !== name
  }

  /** The text from `offset` on is in another encoding. A label such as `utf-16` still takes its order from the BOM. */
  declare(encoding: NonNullable<Settings['encoding']>, offset: number): void {
    const unitBytes = encoding !== 'auto' && encoding.eitherOrder ? encoding.codec.unitBytes : undefined
    if (unitBytes !== undefined) this.heedBom()
    const takesOrder = unitBytes !== undefined && findBom(this.head)?.codec.unitBytes === unitBytes
    this.leave(offset > 0 && !takesOrder)
    this.choice.declare(encoding)
    this.declared = encoding
  }

  /** Goes back to the encoding of a stored position. If that is the options' own, the BOM may not have been seen then. */
  restore(codec: Codec, offset: number, overrulesBom: boolean): void {
    if (codec === this.codec && !overrulesBom && !this.overrulesBom) return
    this.leave(offset > 0 && (overrulesBom || codec.name !== this.first))
    this.choice.use(codec)
  }

  /** The codec of a stored position, if there is one of that name. */
  named(name: string | undefined): Codec | undefined {
    if (name === undefined || name === this.codec.name) return this.codec
    try {
      return this.past.get(name) ?? getEncoding(name)
    } catch {
      return undefined
    }
  }

  private wholeHead(): Uint8Array {
    const { length } = this.head
    if (isPartialBom(this.head)) this.note(length, this.contents.read(length, MAX_BOM_BYTES - length))
    return this.head
  }

  private leave(overrules: boolean): void {
    this.past.set(this.codec.name, this.codec)
    this.isOverruled = overrules
    this.isSettled = overrules
  }
}
