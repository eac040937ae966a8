import type { Codec } from '../../encodings/codec.js'
import { countCodePoints } from '../../encodings/shared/surrogates.js'
import { allowsEscape } from '../../encodings/shared/traits.js'
import { invalidArgument } from '../errors/checks.js'
import { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { checkReplacement, ESCAPE_BASE, type Policy } from '../errors/policy.js'

/** Where a piece of text stands. */
export interface TextPlace {
  readonly path: string | undefined
  /** The offset in the output of its first byte. */
  readonly offset: number
  /** The encoder's shift state there. */
  readonly state: number
  readonly line: number
  readonly column: number
  /** What ends a line in the text, as a global pattern. The default is LF, CRLF or CR. */
  readonly terminators?: RegExp | null
}

export interface Encoded {
  readonly chunks: readonly Uint8Array[]
  readonly state: number
  /** The characters that the encoding lacks and the policy dealt with. */
  readonly replaced: number
  /** Set if encoding stopped at a character. `chunks` then hold the text before it. */
  readonly error?: unknown
}

type Encoder = Codec & Required<Pick<Codec, 'encode'>>

export function checkEncoder(codec: Codec): Encoder {
  if (codec.encode === undefined)
    throw invalidArgument(`the codec ${codec.name} has no encode function, so it cannot write`)
  return codec as Encoder
}

/** The byte order mark of an encoding that has one. */
export function bomOf(codec: Codec): Uint8Array {
  if (!/^(UTF-(8|16|32)|CESU-8)/.test(codec.name)) {
    throw invalidArgument(`a byte order mark needs UTF-8, UTF-16 or UTF-32, and ${codec.name} has none`)
  }
  return checkEncoder(codec).encode('\ufeff', 0, true).bytes
}

/** What to do with a character that the encoding lacks: `onInvalid`, or to leave it out. */
export type WritePolicy = Policy | 'omit'

/** After a character that the encoding lacks, this much text is offered at a time, since more may be near. */
const CAUTIOUS_UNITS = 256

/** Encodes text under an error policy. It changes nothing, so a caller can still write all of the text or none. */
export function encodeText(codec: Codec, text: string, policy: WritePolicy, place: TextPlace): Encoded {
  const encoder = checkEncoder(codec)
  const chunks: Uint8Array[] = []
  const tracker = new PlaceTracker(text, place, codec)
  let { state } = place
  let replaced = 0
  const put = (piece: string): number => {
    const result = encoder.encode(piece, state, false)
    emit(result.bytes)
    state = result.state
    return result.read
  }
  const emit = (bytes: Uint8Array): void => {
    if (bytes.length > 0) chunks.push(bytes)
    tracker.offset += bytes.length
  }

  for (let index = 0, size = text.length; index < text.length; ) {
    let end = Math.min(index + size, text.length)
    if ((text.codePointAt(end - 1) as number) > 0xffff) end++
    index += put(text.slice(index, end))
    size = index === end ? 4 * size : CAUTIOUS_UNITS
    if (index === end) continue

    const codePoint = text.codePointAt(index) as number
    const character = String.fromCodePoint(codePoint)
    const toError = (): IllegalSequenceError => tracker.errorAt(index, character, state)
    try {
      if (policy === 'escape' && codePoint >> 8 === ESCAPE_BASE >> 8 && allowsEscape(codec)) {
        emit(Uint8Array.of(codePoint & 0xff))
      } else if (policy === 'replace') {
        if (put('\ufffd') === 0 && put('?') === 0) throw toError()
      } else if (typeof policy === 'function') {
        const replacement = checkReplacement(policy(toError())) ?? ''
        if (put(replacement) < replacement.length) throw toError()
      } else if (policy !== 'omit') throw toError()
    } catch (error) {
      return { chunks, state, replaced, error }
    }
    replaced++
    index += character.length
  }
  return { chunks, state, replaced }
}

/** Works out lines and columns as errors come, so that many errors still take one pass over the text. */
class PlaceTracker {
  offset: number
  private line: number
  private column: number
  private lineStart = 0
  private index = 0
  private readonly text: string
  private readonly place: TextPlace
  private readonly codec: Codec

  constructor(text: string, place: TextPlace, codec: Codec) {
    this.text = text
    this.place = place
    this.codec = codec
    this.offset = place.offset
    this.line = place.line
    this.column = place.column
  }

  errorAt(index: number, character: string, state: number): IllegalSequenceError {
    const { text, codec, place, offset } = this
    let counted = this.index
    const { terminators = /\r\n?|\n/g } = place
    for (const end of terminators === null ? [] : text.slice(this.index, index).matchAll(terminators)) {
      this.line++
      this.column = 1
      counted = this.lineStart = this.index + end.index + end[0].length
    }
    this.column += countCodePoints(text.slice(counted, index))
    this.index = index

    const code = `U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}`
    const shown = /\p{C}/u.test(character) ? code : `'${character}' (${code})`
    const problem = character.isWellFormed()
      ? `${codec.name} cannot encode ${shown}`
      : `${codec.name} cannot encode the lone surrogate ${code}`
    return new IllegalSequenceError(problem, {
      encoding: codec.name,
      offset,
      line: this.line,
      column: this.column,
      bytes: new Uint8Array(0),
      incomplete: false,
      partial: text.slice(this.lineStart, index),
      state,
      checkpoint: { version: 1, offset: place.offset, line: place.line - 1, encoding: codec.name, state: place.state },
      path: place.path,
      character,
    })
  }
}
