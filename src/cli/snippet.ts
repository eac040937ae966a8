import { toHex } from '../errors/coded-error.js'
import type { IllegalSequenceError } from '../errors/illegal-sequence.js'
import { terminatorsOf } from '../wide/options.js'
import type { WideReader } from '../wide/reader.js'
import { printable } from './terminal.js'

/** A snippet shows about this many code units on each side. */
const REACH = 30
const MAX_SEQUENCE_BYTES = 4

/** How a snippet shows a bad sequence. */
export function markBadBytes(bytes: Uint8Array): string {
  return `<${toHex(bytes.subarray(0, 2 * MAX_SEQUENCE_BYTES))}>`
}

/** The part of the line around the bad sequence that the reader is at, safe to print on a terminal. */
export function snippetAt(
  error: IllegalSequenceError,
  reader: WideReader,
  highlight = (mark: string): string => mark,
): string {
  const tail = reader.line?.tail.slice(-REACH - 1) ?? ''
  // The cut may have fallen inside the mark of an earlier bad sequence, or inside a surrogate pair.
  const before = tail.length > REACH ? `…${tail.slice(1).replace(/^[\dA-F ]*>/, '')}` : tail
  const shown = (text: string): string => printable(text.replace(/\p{Cs}/gu, ''))
  return shown(before) + shown(restOfLine(error, reader)).replace(/^<[\dA-F ]+>/, highlight)
}

/** The bad sequence and a little of what follows, as far as the reader holds it. */
function restOfLine(error: IllegalSequenceError, { window, choice, settings }: WideReader): string {
  const { codec } = choice
  const { recordLength } = settings
  const recordEnd = Math.max(error.checkpoint.offset, choice.bomLength) + (recordLength ?? Infinity)
  const end = Math.min(error.offset + MAX_SEQUENCE_BYTES * (REACH + 2), recordEnd, window.end)
  const terminators = terminatorsOf(settings, codec)
  let text = ''
  for (let { offset, state } = error; offset < end; ) {
    const result = codec.decode(window.view(offset, end), state, false)
    const inLine = terminators.reduce((rest, terminator) => rest.split(terminator, 1)[0], result.text)
    const room = Math.max(0, REACH - text.length)
    if (inLine.length > room || (room === 0 && inLine === result.text)) return `${text}${inLine.slice(0, room)}…`
    text += inLine
    if (inLine !== result.text || result.status !== 'illegal') break
    offset += result.read + result.length
    text += markBadBytes(window.view(offset - result.length, offset))
    state = result.stateAfter ?? result.state
  }
  return text || markBadBytes(error.bytes)
}
