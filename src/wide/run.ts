import type { Codec, DecodeResult } from '../../encodings/codec.js'
import type { ByteWindow } from '../bytes/window.js'
import { codedError } from '../errors/coded-error.js'
import { LineFeeds } from './line-feeds.js'

/** After this many places in one run, more are likely to be asked for. */
const MANY_PLACES = 4

/** A place from which decoding can go on. */
export interface Position {
  readonly offset: number
  readonly state: number
  /** Text that comes before the bytes at `offset`: pushback, or the rest of a sequence of several code points. */
  readonly pending: string
}

/** Calls a codec, which may be the user's, and refuses an answer that would lose bytes or loop for ever. */
export function decodeChecked(codec: Codec, bytes: Uint8Array, state: number, atEnd: boolean): DecodeResult {
  const result = codec.decode(bytes, state, atEnd)
  const unread = bytes.length - result.read
  const sound =
    result.status === 'illegal'
      ? result.length >= 1 && result.length <= unread
      : result.status === (unread === 0 ? 'done' : 'incomplete')
  if (sound && result.read >= 0 && unread >= 0 && typeof result.text === 'string') return result
  const answer = JSON.stringify({ ...result, text: undefined })
  const message = `the codec ${codec.name} broke its contract: given ${bytes.length} bytes, it answered ${answer}`
  throw codedError('ERR_INVALID_RETURN_VALUE', message, TypeError)
}

/**
 * Text that was decoded from valid bytes in one go. Lines are cut from it with no thought for their byte offsets:
 * the offset of a place in the text is worked out on demand, by decoding the shortest prefix that reaches it.
 */
export class Run {
  readonly text: string
  readonly start: Position
  readonly end: Position
  readonly codec: Codec
  /** The end of the bytes that the decoder saw, which may be past those that it consumed. */
  private readonly limit: number
  /** The last answer of `locate`. Callers move forward, so each byte is decoded again about once. */
  private known: Position
  private knownIndex = 0
  /** Each code unit of the text is one of the bytes. */
  private isEven: boolean | undefined
  private asked = 0
  private lineFeeds: LineFeeds | undefined

  constructor(codec: Codec, text: string, start: Position, end: Position, limit: number) {
    this.codec = codec
    this.text = text
    this.start = start
    this.end = end
    this.limit = limit
    this.known = start
  }

  /** A run of no bytes. */
  static at(codec: Codec, position: Position): Run {
    const end = position.pending === '' ? position : { ...position, pending: '' }
    return new Run(codec, position.pending, position, end, position.offset)
  }

  /** The position just after `text[index - 1]`. The run's bytes must still be in the window. */
  locate(index: number, window: ByteWindow): Position {
    if (index === this.text.length && this.codec.stateless) return this.end
    const likely = this.guessOffset(index, window)
    if (likely !== undefined && this.codec.stateless) return { offset: likely, state: 0, pending: '' }
    if (index < this.knownIndex) {
      this.known = this.start
      this.knownIndex = 0
    }
    let { offset, state } = this.known
    let reached = this.knownIndex + this.known.pending.length
    // A code unit nearly always takes a byte or more, so this many bytes cannot go too far.
    let size = likely === undefined ? index - reached : Math.max(1, likely - offset)
    let shortest = false
    while (reached < index) {
      const to = Math.min(offset + size, this.limit)
      const step = this.codec.decode(window.view(offset, to), state, false)
      if (step.read === 0) {
        // The codec gave the rest of the text only because the input ended.
        if (to === this.limit) return { ...this.end, pending: this.text.slice(index) }
        size++
        shortest = true
      } else if (reached + step.text.length > index && size > 1 && !shortest) {
        size >>= 1
      } else {
        offset += step.read
        state = step.state
        reached += step.text.length
        size = index - reached
        shortest = false
      }
    }
    this.known = { offset, state, pending: this.text.slice(index, reached) }
    this.knownIndex = index
    return this.known
  }

  /** The offset that {@link locate} gives. In ISO 2022 each LF is a byte 0A, so only the state would need decoding. */
  offsetAt(index: number, window: ByteWindow): number {
    const known = this.codec.name.startsWith('ISO-2022-') ? this.guessOffset(index, window) : undefined
    return known ?? this.locate(index, window).offset
  }

  /** The offset at `index`, where it can be told without decoding. In a shifting encoding the state is still unknown. */
  private guessOffset(index: number, window: ByteWindow): number | undefined {
    const { codec, start, end, text } = this
    const width = codec.unitBytes ?? 1
    if (start.pending !== '') return undefined
    this.isEven ??= end.offset - start.offset === text.length * width && keepsInStep(codec)
    if (this.isEven) return start.offset + index * width
    // In EBCDIC, the byte 0A is no line feed.
    if (width === 1 && !codec.nelEndsLine && ++this.asked === MANY_PLACES)
      this.lineFeeds = new LineFeeds(text, window, start.offset, end.offset)
    return this.lineFeeds?.offsetAt(index)
  }

  /** How much of the text comes from the bytes before `offset`. */
  indexAt(offset: number, window: ByteWindow): number {
    const { start, codec } = this
    if (offset < start.offset) return 0
    if (offset >= this.end.offset) return this.text.length
    return start.pending.length + codec.decode(window.view(start.offset, offset), start.state, false).text.length
  }

  /** The offset of the character at `index`, past any shift sequences that lead up to it. */
  offsetOf(index: number, window: ByteWindow): number {
    const { offset, state } = this.locate(index, window)
    const after = this.locate(index + 1, window).offset
    return after === offset ? offset : offset + this.codec.decode(window.view(offset, after - 1), state, false).read
  }
}

/** Whether a text and bytes of equal length are certain to match unit for unit. */
function keepsInStep({ singleByte, name }: Codec): boolean {
  return singleByte === true || /^UTF-(8|16|32)/.test(name)
}
