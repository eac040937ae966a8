// A line's own bytes. Where they are is worked out only when they are asked for.
import { allocateSmall } from '../../encodings/platform/index.js'
import { codedError } from '../errors/coded-error.js'
import type { WideReader } from './reader.js'

/** A line as it is in the source. */
export interface RawLine {
  /** A copy, with the terminator or the descriptor words, the shift sequences, a BOM and what `tidy` dropped. */
  readonly bytes: Uint8Array
  /** Where those start. */
  readonly offset: number
}

export function rawLine(reader: WideReader): RawLine {
  if (reader.truncated === reader.lineNumber)
    throw noRawLine('cannot give a line that was truncated; raise maxLineBytes')
  const offset = reader.lineNumber === reader.lineCount ? reader.startOfLast()?.offset : undefined
  if (offset === undefined) {
    throw noRawLine("must directly follow a line; to be given a damaged one, read with onInvalid: 'replace'")
  }
  const end = reader.position().offset
  const bytes = allocateSmall(end - offset)
  bytes.set(reader.window.view(offset, end))
  return { bytes, offset }
}

export function noRawLine(problem: string): Error {
  return codedError('ERR_INVALID_STATE', `raw() ${problem}`)
}
