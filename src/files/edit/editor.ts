import { type CodedError, codedError } from '../../errors/coded-error.js'
import type { WideReader } from '../../wide/reader.js'
import type { WriteSettings } from '../../write/options.js'
import type { Splice } from './splice.js'

/** Lays out the new file. For each line that the reader delivers, `open` is called, and then `keep` or `replace`. */
export interface Editor {
  /** Takes the line with its terminator, and returns it as the user is to see it. */
  open(line: string): string
  keep(): void
  /** Puts `texts` in its place. The one at `kept`, if that is not -1, is the line itself. */
  replace(texts: readonly string[], kept: number): void
  /** Called after the last line. */
  end(): void
}

/** What an editor works with. */
export interface Workpiece {
  readonly reader: WideReader
  readonly splice: Splice
  readonly writing: WriteSettings
  /** The user sees terminators, and may give others. */
  readonly keepEnds: boolean
}

/** For an edit that cannot be written so that it would be read back. */
export function cannotEdit(reader: WideReader, problem: string): CodedError {
  const { path } = reader.settings
  const line = reader.lineNumber
  return Object.assign(codedError('EILSEQ', `${path}:${line}: ${problem}; the file is unchanged`), { path, line })
}

export function damagedNeighbour(reader: WideReader): CodedError {
  return cannotEdit(reader, 'this line is damaged, and would read differently after the edit; change or delete it too')
}
