import { isStateOf } from '../errors/checkpoint.js'
import { isCount, show } from '../errors/checks.js'
import { codedError } from '../errors/coded-error.js'
import { SEEK_CUR, SEEK_END, SEEK_SET, type Whence } from './device.js'
import { placeAt } from './input.js'
import { clearerr } from './status.js'
import { attempt, EOF, type OpenStream, type Stream } from './stream.js'

/** A place in a stream with its shift state, as plain JSON. A checkpoint is one too. */
export interface StreamPosition {
  readonly offset: number
  readonly state: number
  /** The lines before `offset`, for the sake of errors. */
  readonly line?: number
  /** `line` does not count from the start of the file, as after `fseek`. */
  readonly relative?: true
  /** The encoding that `state` belongs to. */
  readonly encoding?: string
  /** `fsetencoding` chose `encoding`, although the file's BOM names another. */
  readonly overrulesBom?: boolean
  /** Text that is still due from the sequence before `offset`, which held several code points. */
  readonly pending?: string
  /** Under `recordFormat`: the end of the block that `offset` lies in. */
  readonly blockEnd?: number
  /** Likewise, of the record. */
  readonly recordEnd?: number
}

// It is named, so that a call for each line makes no closure.
const tell = (stream: OpenStream): number => (stream.writing ? stream.output.tell() : Math.max(stream.input.offset, 0))

/** The byte offset of the next read or write, or -1. On a pipe it counts from the opening of the stream. */
export function ftell(fp: Stream): number {
  return attempt(fp, EOF, tell, false)
}

/** Moves to a byte offset, and drops pushback. The shift state is the initial one, unless the offset does not change. */
export function fseek(fp: Stream, offset: number, whence: Whence = SEEK_SET): number {
  const move = (stream: OpenStream): number => {
    if (!Number.isSafeInteger(offset) || ![SEEK_SET, SEEK_CUR, SEEK_END].includes(whence)) {
      const expected = 'a whole number and SEEK_SET, SEEK_CUR or SEEK_END'
      throw codedError('EINVAL', `fseek takes ${expected}, not ${show(offset)} and ${show(whence)}`)
    }
    stream.prepareSeek()
    const here = stream.input.place()
    const target = whence === SEEK_CUR ? here.offset + offset : offset
    if (target < 0 && whence !== SEEK_END)
      throw codedError('EINVAL', `cannot seek to ${target}, which is before the start`)
    stream.seek(target, whence === SEEK_END ? SEEK_END : SEEK_SET, (reached) =>
      reached === here.offset && reached > 0 ? here : placeAt(reached),
    )
    return 0
  }
  return attempt(fp, EOF, move, false)
}

/** Clears the flags and moves to the start. If that fails, `errno` says why. */
export function rewind(fp: Stream): void {
  clearerr(fp)
  fseek(fp, 0, SEEK_SET)
}

/** The position with its shift state, or `null` on failure. */
export function fgetpos(fp: Stream): StreamPosition | null {
  const describe = (stream: OpenStream): StreamPosition => {
    const { input, encoding } = stream
    if (stream.writing) {
      stream.output.heedBom()
      stream.output.endCharacter()
    } else stream.heedBom()
    const { pending, ...place } = stream.writing
      ? { ...placeAt(stream.output.tell()), ...stream.position() }
      : input.place()
    return {
      ...place,
      ...(!input.wide.choice.undecided && { encoding: encoding.codec.name }),
      ...(encoding.overrulesBom && { overrulesBom: true }),
      ...(pending && { pending }),
    }
  }
  return attempt(fp, null, describe, false)
}

/** Goes back, or forward, to a position from `fgetpos`, with its shift state and its encoding. */
export function fsetpos(fp: Stream, pos: StreamPosition): number {
  const move = (stream: OpenStream): number => {
    const { offset, state, line = 0, pending = '', encoding, blockEnd = 0, recordEnd = 0 } = pos ?? {}
    const codec = stream.encoding.named(encoding)
    const hasCounts = [offset, state, line, blockEnd, recordEnd].every(isCount)
    if (!(hasCounts && typeof pending === 'string' && codec && isStateOf(codec, state))) {
      throw codedError('EINVAL', `${JSON.stringify(pos)} is not a position that fgetpos gave`)
    }
    stream.seek(offset, SEEK_SET, () => {
      stream.encoding.restore(codec, offset, pos.overrulesBom === true)
      // Only `fgetpos` gives a place inside the first line. A checkpoint with no line before it is the start of a part.
      const isUncounted = offset > 0 && (pos.line === undefined || (line === 0 && 'version' in pos))
      return {
        offset,
        state,
        pending,
        line,
        blockEnd,
        recordEnd,
        ...((pos.relative || isUncounted) && { relative: true }),
      }
    })
    return 0
  }
  return attempt(fp, EOF, move, false)
}
