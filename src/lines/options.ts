import type { Checkpoint } from '../errors/checkpoint.js'
import { parseCheckpoint } from '../errors/checkpoint.js'
import { checkBoolean, checkCount, mustBe } from '../errors/checks.js'
import { autoParts } from '../wide/choice/load.js'
import { type ReaderOptions, resolveOptions, type Settings } from '../wide/options.js'

/** The options of `readLinesSync`. */
export interface LineOptions extends ReaderOptions {
  /** Keeps each line's terminator. */
  keepEnds?: boolean | undefined
  /** Resumes at a checkpoint, in its encoding. A source that cannot seek must already start at its offset. */
  from?: Checkpoint | undefined
  /** Stops before the first line that starts at or after this byte offset. */
  to?: number | undefined
  /** Keeps reading a file as it grows, through truncation and rotation, as `tail -F` does. `'once'` ends at the present end. */
  follow?: boolean | 'once' | undefined
  /** After a rotation, the old file is followed until it has been quiet for this many ms. The default is 1,000. */
  rotateWait?: number | undefined
  /** Starts at the last so many lines, of those before `to`, and numbers them from 1. `from` overrules it. */
  last?: number | undefined
  /** Gives the lines from the last to the first. The source must seek. `from` then goes on backwards. */
  reverse?: boolean | undefined
}

/** The options of `readLines`. */
export interface AsyncLineOptions extends LineOptions {
  /** Aborting closes the reader, which then throws the signal's reason. */
  signal?: AbortSignal | undefined
  /** Unpacks gzip, and reads anything else as it is. Offsets count unpacked bytes. */
  decompress?: boolean | undefined
}

/** The options of the two stream forms. */
export type LineStreamOptions = Omit<AsyncLineOptions, 'follow' | 'rotateWait' | 'reverse'>

export interface LineSettings extends Settings {
  readonly from: Checkpoint | undefined
  readonly follow: boolean | 'once'
  readonly rotateWait: number
  readonly last: number | undefined
  readonly reverse: boolean
  readonly decompress: boolean
}

export function resolveLineOptions(options: AsyncLineOptions): LineSettings {
  const settings = resolveOptions(options)
  // On the web this throws until they have come, as a label does for its tables.
  if (settings.encoding === 'auto') autoParts()
  const { keepEnds = false, follow = false, from, to = Infinity, signal } = options
  const { rotateWait = 1000, last, reverse = false, decompress = false } = options
  if (follow !== 'once' && typeof follow !== 'boolean') throw mustBe('follow', "true, false or 'once'", follow)
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw mustBe('signal', 'an AbortSignal', signal)
  // A spread would take longer than reading a small file does.
  return Object.assign(settings, {
    keepEnds: checkBoolean('keepEnds', keepEnds),
    to: to === Infinity ? to : checkCount('to', to, 0),
    from: from === undefined ? undefined : parseCheckpoint(from),
    follow,
    rotateWait: checkCount('rotateWait', rotateWait, 0),
    last: last === undefined ? undefined : checkCount('last', last, 0),
    reverse: checkBoolean('reverse', reverse),
    decompress: checkBoolean('decompress', decompress),
  })
}
