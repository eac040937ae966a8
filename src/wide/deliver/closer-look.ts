// The third step, for a line that is not plain: one that has damage for the policy to judge, may be too long, is suspect,
// or does not lie within one run.
import { deferred, ifLoaded } from '../../../encodings/platform/index.js'
import { isPadding } from '../../detect/signs/untidy.js'
import type { IllegalSequenceError } from '../../errors/illegal-sequence.js'
import { detach } from '../cursor.js'
import type { BadSequence } from '../decode/damage.js'
import { hasRecords, type Settings } from '../options.js'
import type { WideReader } from '../reader.js'
import type { Line } from './line.js'
import type { Excess } from './line-limit.js'

const forecast = deferred(() => import('./forecast.js'), 'encoding')

/** A shorter line is copied in less time than an error takes to make. */
const FORECAST_UNITS = 4096

/**
 * Takes one step on the line at the cursor. Returns the line if that ends it, `undefined` if the reader is done or needs
 * more bytes, and `null` if there is more to do.
 */
export function stepOn(reader: WideReader): string | null | undefined {
  const { cursor, settings } = reader
  const { text, end: runEnd, codec } = cursor.run
  // Between two runs there need be no line in progress, unless a BOM or shift sequences may be its start.
  const isBetweenRuns = reader.line === undefined && !cursor.hasLineEnd && cursor.index === text.length
  if (isBetweenRuns && codec.stateless && runEnd.offset > 0 && runEnd.offset < settings.to) {
    const outcome = reader.nextRun()
    reader.done = false
    if (outcome !== 'end') return outcome === 'moved' ? null : undefined
  }
  const settled = cursor.run.damage.count > 0 ? settleWholeLine(reader) : undefined
  if (settled !== undefined) return settled
  reader.done =
    reader.line === undefined && cursor.run.end.offset >= settings.to && cursor.position().offset >= settings.to
  if (reader.done) return undefined
  const line = reader.openLine()
  skipLitter(reader, line)
  const { end } = cursor
  const mark = cursor.run.damage.count === 0 ? end : findMarkToJudge(reader, line)
  if (mark >= end && cursor.hasLineEnd) return finish(reader, line)
  const outcome = advance(reader, line, Math.min(mark, end))
  return outcome === 'end' ? finishInput(reader, line) : outcome === 'moved' ? null : undefined
}

/** Adds the text up to `index` to the line, and passes the bad sequence that is there, or else goes on to the next run. */
export function advance(reader: WideReader, line: Line, index: number): 'moved' | 'starved' | 'end' {
  const { cursor } = reader
  checkLength(reader, line, index)
  gather(reader, line, index)
  if (line.fate === 'long') reader.release(line)
  if (cursor.findMark() === cursor.index) {
    judge(reader, line, cursor.badSequence)
    return 'moved'
  }
  const outcome = reader.nextRun()
  if (outcome !== 'end' || cursor.index === cursor.run.text.length) return outcome
  // No text can follow the run's, so a terminator at its end is whole.
  cursor.list.seal()
  return 'moved'
}

/** Under `tidy`, passes the litter at the start of a line. It may be gigabytes long, and is no part of the line. */
export function skipLitter(reader: WideReader, line: Line): void {
  const { cursor, litter } = reader
  if (litter === undefined || !line.isFresh) return
  const end = litter.skipLeading(cursor.run.text, cursor.index)
  if (end === cursor.index) return
  reader.holdPlace(line)
  cursor.pass(end)
  line.take(cursor)
}

/** Shows the watch the line's text, which ends at the cursor. */
export function inspect(reader: WideReader, line: Line, terminator: string | undefined): void {
  if (reader.recovery.codec !== undefined) return
  const locate = (): { offset: number; bytes: Uint8Array } => {
    const offset = reader.textStart(line)
    return { offset, bytes: reader.window.view(offset, Math.max(offset, reader.cursor.position().offset)) }
  }
  const { text, head, columnsTaken } = line
  reader.watch.inspect({ number: reader.lineCount + 1, text, head, starts: columnsTaken === 0, terminator, locate })
}

/** Deals with a damaged line that lies in one run and is to be dropped or read in the fallback, if nothing else is in doubt. */
function settleWholeLine(reader: WideReader): string | null | undefined {
  const { cursor, recovery, settings, line } = reader
  if (!reader.isAtWholeLine) return undefined
  const { entry, end, index, run } = cursor
  if (reader.litter && (run.records || reader.litter.skipLeading(run.text, index) > index)) return undefined
  if (cursor.findUnjudged() >= end || reader.limit.findLong(entry + 1, line) === entry) return undefined
  if (settings.fallback === undefined && settings.onInvalid === 'skip-line') {
    reader.passLine(false)
    return null
  }
  const text = recovery.fallbackLine(cursor)
  if (text === undefined) return undefined
  const { invalidCount, terminator } = cursor
  reader.passLine(true)
  cursor.addInvalid(invalidCount + 1 - cursor.invalidCount)
  return withEnd(settings, text, terminator)
}

function withEnd({ keepEnds, tidy, newline, rawEnds, copy }: Settings, body: string, terminator: string): string {
  const text = keepEnds ? body + (tidy && newline === 'any' && !rawEnds ? terminator.slice(-2) : terminator) : body
  return copy ? detach(text) : text
}

/** The others stand in the text as they should, or are in a line that will not be delivered. */
function findMarkToJudge({ cursor, choice, limit, settings }: WideReader, line: Line): number {
  if (choice.unconfirmed || limit.isNear(line)) return cursor.findMark()
  return line.fate === 'delivered' || settings.tidy ? cursor.findUnjudged() : Infinity
}

function gather({ cursor }: WideReader, line: Line, index: number): void {
  const { damage } = cursor.run
  let surplus = 0
  for (let mark = damage.countBefore(cursor.index); mark < damage.count && damage.index(mark) < index; mark++)
    surplus += damage.width(mark) - 1
  line.append(cursor.pass(index), surplus)
}

/** Ends the line at its terminator. Returns `null` if it is dropped. */
function finish(reader: WideReader, line: Line): string | null {
  const { choice, cursor, settings } = reader
  const { end, terminator } = cursor
  checkLength(reader, line, end)
  // The first byte of the terminator is as much as a reader of LF alone would have waited for.
  if (choice.unconfirmed) choice.confirm(cursor.run.locate(end + Math.min(1, terminator.length), 0).offset)
  gather(reader, line, end)
  if (line.fate === 'delivered') inspect(reader, line, hasRecords(settings) ? undefined : terminator)
  reader.closeLine(line)
  const body = line.fate === 'delivered' ? line.text : line.kept
  return body === undefined ? null : withEnd(settings, body, terminator)
}

/** The input has ended, and with it any line that has begun. */
function finishInput(reader: WideReader, line: Line): string | null | undefined {
  const { text } = line
  const kept = reader.litter && line.fate === 'delivered' ? reader.litter.findTrailing(text) : text.length
  if (kept < text.length) {
    line.clear()
    line.append(text.slice(0, kept))
  }
  reader.done = line.empty && line.fate !== 'long'
  if (reader.done) return undefined
  reader.jump({ ...reader.cursor.run.end, recordEnd: undefined })
  return finish(reader, line)
}

/** Applies the fallback and the policy to the bad sequence at the cursor. */
function judge(reader: WideReader, line: Line, bad: BadSequence): void {
  const { cursor, recovery, choice, limit, settings } = reader
  const end = bad.offset + bad.length
  const endsInput = bad.kind === (hasRecords(settings) ? 'short record' : 'incomplete')
  if (settings.tidy && endsInput && isPadding(recovery.bytesOf(bad))) {
    cursor.passBadSequence()
    cursor.addInvalid(-1)
    return
  }
  const mayBeCut = settings.onOverflow !== 'throw' && line.fate === 'delivered' && limit.isNear(line)
  if (mayBeCut && end > limit.end(line)) overflow(reader, line, cursor.index, settings.maxLineBytes)
  let replacement: string | null = ''
  if (line.fate === 'delivered') {
    if (recovery.startsOver(bad)) {
      reader.reread(line)
      return
    }
    if (choice.unconfirmed) choice.confirm(end)
    replacement = recovery.replace(bad, () => toError(reader, line, bad))
    if (replacement === null) line.fate = 'invalid'
    else line.forecast?.learn(bad.offset, bad.length, replacement)
  }
  line.appendReplacement(replacement ?? '')
  cursor.passBadSequence()
}

function toError(reader: WideReader, line: Line, bad: BadSequence): IllegalSequenceError {
  const error = reader.toError(line, reader.recovery.describe(bad, line.frame?.end), bad)
  const { length } = line.text
  if (length < FORECAST_UNITS || typeof reader.settings.onInvalid !== 'function') return error
  line.forecast ??= ifLoaded(() => new (forecast().Forecast)(reader.window))
  const text = line.forecast?.around(line.text, reader.cursor) ?? line.text
  const set = (value: string): void => void Object.defineProperty(error, 'partial', { value, writable: true })
  return Object.defineProperty(error, 'partial', { get: () => text.slice(0, length), set })
}

function checkLength(reader: WideReader, line: Line, index: number): void {
  const excess = reader.limit.measure(line, index)
  if (excess !== undefined) overflow(reader, line, index, excess)
}

function overflow(reader: WideReader, line: Line, index: number, excess: Excess): void {
  const { choice, window, settings } = reader
  // The likely cause comes first. It is judged by the bytes up to the limit, which are here however they were cut.
  if (choice.unconfirmed) choice.confirm(Math.min(line.start.locate().offset + settings.maxLineBytes, window.end))
  reader.limit.apply(line, index, excess)
  reader.holdPlace(line)
}
