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
  /** `true`, the default: it rejects bad input. `false`: it writes U+FFFD and goes on. */
  readonly fatal?: boolean | undefined
  /** What a report calls it. */
  readonly name?: string | undefined
}

/** A decoder in JavaScript. */
interface InProcess extends Described {
  /**
   * Whether something that it threw is its way to reject an input. Anything else is a crash. By default, all is a
   * rejection but a `ReferenceError`, a stack overflow, and a slip such as reading a property of `undefined`.
   */
  isRejection?: ((error: unknown) => boolean) | undefined
}

/** A decoder that keeps its own state. */
export interface DecoderSubject extends InProcess {
  /** Returns a new decoder. Only the law `reuse` gives one a second input. */
  create(): TextDecoderLike | StringDecoderLike
}

/** A decoder that takes a whole input at once. The laws about chunks are skipped. */
export interface WholeSubject extends InProcess {
  /** Returns the text of all of the bytes. */
  decode(bytes: Buffer): string
}

/** A decoder in any language. Death by a signal, or no answer in time, is a fault and not a rejection. */
export interface ProgramSubject extends Described {
  /** The milliseconds that it has for one input, its start included. The default is 5,000. */
  readonly timeout?: number | undefined
}

/** A program that runs once for each input, as `iconv` does. */
export interface CommandSubject extends ProgramSubject {
  /**
   * The program and its arguments, run with no shell. It gets bytes on its standard input, and writes UTF-8 to its
   * standard output. A status other than 0 rejects the input.
   */
  readonly command: readonly string[]
}

/** A program that runs once, and answers one input after another. */
export interface DriverSubject extends ProgramSubject {
  /**
   * The program and its arguments, run with no shell. For each input it reads a line of chunks in hex, with commas
   * between. It answers with a line: `ok`, a space and the text's UTF-8 in hex; or `error`.
   */
  readonly driver: readonly string[]
}
