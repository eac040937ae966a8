import type { Codec } from '../../encodings/codec.js'

/** A decoder in the shape of `TextDecoder`. A call without `stream: true` ends the input. */
export interface TextDecoderLike {
  decode(bytes?: Uint8Array, options?: { stream?: boolean }): string
}

/** A decoder in the shape of `StringDecoder` and of iconv-lite's. It is given `Buffer`s. */
export interface StringDecoderLike {
  write(bytes: Uint8Array): string
  end(): string | undefined
}

/** What the harness must know of a decoder. */
interface Described {
  /** What it decodes: a label, or a codec that defines the encoding. */
  readonly encoding: string | Codec
  /** `true`, the default: it throws at bad input. `false`: it writes U+FFFD and goes on. */
  readonly fatal?: boolean | undefined
  /** What a report calls it. */
  readonly name?: string | undefined
}

/** A decoder that keeps its own state. */
export interface DecoderSubject extends Described {
  /** Returns a new decoder. Each is used for one input. */
  create(): TextDecoderLike | StringDecoderLike
}

/** A decoder that takes a whole input at once. The laws about chunks are skipped. */
export interface WholeSubject extends Described {
  /** Returns the text of all of the bytes. */
  decode(bytes: Buffer): string
}
