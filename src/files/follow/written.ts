import { readMore } from '../../lines/read-more.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { hasRecords, terminatorsOf } from '../../wide/options.js'
import type { WideReader } from '../../wide/reader.js'
import { NulScanner, skipNuls, trimNuls } from './nuls.js'

/** Fewer NULs at the start of a file may belong to its first character or its BOM, in an encoding not yet known. */
const LEAST_FIRST_HOLE = 4
/** Where NULs are data, a hole is a whole block of them. */
const LEAST_HOLE_IN_DATA = 4096
/** Further on, only a run that no read can take in at once counts, so that the cut of the reads makes no difference. */
const LEAST_LATER_HOLE = 1024 * 1024
const UTF32BE_BOM_BYTE = 0xfe

/** What a read has found: bytes for the reader, or a hole to pass. */
export type Reading = { readonly count: number } | { readonly holeEnd: number }

/** Tells the bytes that a writer wrote from the NULs that stand for none: space for later writes, and holes. */
export class Written {
  /** The file has been looked at up to here. */
  end = 0
  private readonly scanner = new NulScanner()
  private readonly afterTruncation: boolean

  constructor(afterTruncation: boolean) {
    this.afterTruncation = afterTruncation
  }

  /** Reads into the room after the end of the reader's window. */
  *read(source: Source, reader: WideReader): Task<Reading | undefined> {
    const { settings, window, choice } = reader
    const offset = window.end
    const nulIsData = hasRecords(settings) || terminatorsOf(settings).some((end) => end.includes('\0'))
    const unit = settings.recordLength ?? choice.codec.unitBytes ?? 1
    const bytes = window.view(offset, offset + (yield* readMore(source, reader)))
    this.end = offset + bytes.length
    if (nulIsData && (offset > 0 || settings.recordFormat)) return counted(bytes.length)

    const nuls = skipNuls(bytes)
    const isBlank = nuls > 0 && nuls === bytes.length
    const dataAt = isBlank ? yield* this.scanner.findData(source, this.end) : offset + nuls
    if (dataAt === undefined) this.end = this.scanner.end
    else if (nuls > 0) {
      // A writer may have filled them in during the scan.
      if (isBlank && skipNuls(yield* readRange(source, offset, nuls)) < nuls) return yield* this.read(source, reader)
      const holeEnd = dataAt - (dataAt % unit)
      const least = offset > 0 ? LEAST_LATER_HOLE : nulIsData ? LEAST_HOLE_IN_DATA : this.leastFirstHole(bytes[nuls])
      if (holeEnd - offset >= least && reader.position().offset === offset) return { holeEnd }
    }
    if (nulIsData || (isBlank && dataAt !== undefined)) return counted(bytes.length)
    // The last code unit may end in NULs of its own.
    return counted(Math.min(bytes.length, unit * Math.ceil((offset + trimNuls(bytes)) / unit) - offset))
  }

  /** Returns whether any NULs were taken on trust. The next read looks at all of them again. */
  lookAgain(): boolean {
    return this.scanner.forget()
  }

  private leastFirstHole(firstData: number): number {
    return this.afterTruncation && firstData !== UTF32BE_BOM_BYTE ? 1 : LEAST_FIRST_HOLE
  }
}

function counted(count: number): Reading | undefined {
  return count > 0 ? { count } : undefined
}
