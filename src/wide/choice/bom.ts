import type { Codec } from '../../../encodings/codec.js'
import type { ByteWindow } from '../../bytes/window.js'
import { findBom, isPartialBom, MAX_BOM_BYTES } from '../../detect/bom.js'
import type { Settings } from '../options.js'

/** What a BOM at the start of the input has to say. */
export class BomReader {
  /** The bytes of a BOM that was dropped. */
  length = 0
  private readonly dropsBom: boolean

  constructor({ bom }: Settings) {
    this.dropsBom = bom
  }

  /** The first bytes of the input, or `undefined` if more must come to tell whether they are a BOM. */
  startOf(window: ByteWindow, declared: Settings['encoding']): Uint8Array | undefined {
    const start = window.view(0, Math.min(window.end, MAX_BOM_BYTES))
    return this.isHeeded(declared) && !window.ended && isPartialBom(start) ? undefined : start
  }

  /** Returns the encoding that a BOM at the start of these bytes decides on, if it does. */
  read(start: Uint8Array, declared: Settings['encoding']): Codec | undefined {
    const named = typeof declared === 'object' ? declared.codec : undefined
    const bom = this.isHeeded(declared) ? findBom(start, named) : undefined
    this.length = this.dropsBom ? (bom?.length ?? 0) : 0
    // With `bom: false`, a BOM only settles what the options left open.
    return this.dropsBom || named === undefined || named.unitBytes === bom?.codec.unitBytes ? bom?.codec : undefined
  }

  private isHeeded(declared: Settings['encoding']): boolean {
    return this.dropsBom || declared === 'auto' || declared?.eitherOrder === true
  }
}
