/**
 * The codec contract. Every built-in encoding implements it, and so can yours: pass the object as `encoding`.
 *
 * A codec is a set of pure functions. It remembers nothing between calls: no pending bytes, and no mode. What it must
 * know of the bytes before is the shift state, an integer from 0 to 2^31 - 1 that is 0 at the start of a text. So a byte
 * offset and a state are all that it takes to resume, and a call that failed fails in the same way when repeated.
 */
export interface Codec {
  /** The canonical name. It appears in errors and in checkpoints. */
  readonly name: string

  /**
   * Decodes the longest run of whole, valid sequences at the start of `bytes`, and says why it stopped.
   *
   * - A character is in `text` as soon as its last byte is in `bytes`, and a sequence is `'illegal'` as soon as no
   *   further byte could change that verdict or its length. A reader relies on both to deliver a line without waiting.
   * - `text` is well-formed UTF-16. `bytes` is neither changed nor kept.
   * - A byte order mark is ordinary text (U+FEFF). The reader deals with it.
   * - `atEnd` says that no byte follows. Most decoders ignore it, since `'incomplete'` at the end means that all the
   *   unread bytes are one cut sequence. It serves a decoder that would rather reject only some of them.
   */
  decode(bytes: Uint8Array, state: number, atEnd: boolean): DecodeResult

  /**
   * Encodes `text` up to the first character that the encoding lacks. A lone surrogate is such a character, and so is
   * one that would not decode to itself. If `atEnd` is set and all of the text was encoded, the bytes end in the initial
   * shift state. `state` is 0, or comes from `encode`, or from `decode` when a stream turns from reading to writing.
   */
  encode?(text: string, state: number, atEnd: boolean): EncodeResult

  /**
   * Whether the last code unit of `text` may be written as one code with a character that follows, as か is with U+309A
   * in JIS X 0213. `encode` writes all that it is given, so a writer that may get more text holds that unit back.
   */
  joinsNext?(text: string): boolean

  /** Names a shift state for a person, such as `'JIS X 0208'`. Returns `undefined` for a value that is no state. */
  describeState?(state: number): string | undefined

  /** The state is always 0, and no sequence is over 4 bytes. `onInvalid: 'escape'` needs this and one-byte code units. */
  readonly stateless?: boolean

  /** Every character is one byte. As a `fallback`, such an encoding decodes just the bad bytes. */
  readonly singleByte?: boolean

  /** The bytes in a code unit. The default is 1. */
  readonly unitBytes?: 1 | 2 | 4

  /** NEL (U+0085) ends a line under `newline: 'any'`, as in EBCDIC. */
  readonly nelEndsLine?: boolean

  /**
   * For a stateless encoding: an index in `bytes` (its length included), as low as is practical, at which a sequence
   * is certain to start whatever came before them, even in damaged input; or -1. `bytes` starts on a code unit.
   * With this, `splitFile` can seek. Without it, `splitFile` scans.
   */
  findBoundary?(bytes: Uint8Array): number
}

/** What was decoded before the stop. */
interface Decoded {
  /** The bytes consumed. The next call starts here. */
  readonly read: number
  readonly text: string
  /** The shift state at `read`. */
  readonly state: number
}

/** The answer of {@link Codec.decode}. */
export type DecodeResult =
  | (Decoded & {
      /** `'done'`: every byte was read. `'incomplete'`: the unread bytes begin a sequence, and need more to finish. */
      readonly status: 'done' | 'incomplete'
    })
  | (Decoded & {
      /** A bad sequence starts at `read`. */
      readonly status: 'illegal'
      /** Its length in bytes, at least 1. It never covers a line end that follows. */
      readonly length: number
      /** The shift state for a caller that skips the bad sequence, where that is not `state`. */
      readonly stateAfter?: number
    })

/** The answer of {@link Codec.encode}. */
export interface EncodeResult {
  /** `'illegal'`: the encoding lacks the character at `read`. */
  readonly status: 'done' | 'illegal'
  /** The UTF-16 code units consumed. */
  readonly read: number
  /** The caller owns these bytes. */
  readonly bytes: Uint8Array
  /** The shift state after `bytes`. */
  readonly state: number
}
