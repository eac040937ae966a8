// In a log, NULs often stand for bytes that are not written: room for later lines, a hole, or a write that is on its way.

import { HEAD_BYTES } from '../../bytes/fingerprint.js'
import { readMore } from '../../lines/read-more.js'
import { readRange, type Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'
import { hasRecords, type Settings, terminatorsOf } from '../../wide/options.js'
import type { WideReader } from '../../wide/reader.js'
import type { LogFingerprint, NulRun } from './listing.js'

const SCAN_BYTES = 256 * 1024
const BLOCK_BYTES = 4096
const ZEROS = new Uint8Array(BLOCK_BYTES)
/** Fewer NULs at the start of a file may belong to its first character or its BOM, in an encoding not yet known. */
const LEAST_FIRST_HOLE = 4
/** Where NULs are data, a hole is a whole block of them. */
const LEAST_HOLE_IN_DATA = 4096
/** Further on, only a run that no read can take in at once counts, so that the cut of the reads makes no difference. */
const LEAST_LATER_HOLE = 1024 * 1024
const UTF32BE_BOM_BYTE = 0xfe

/** This many runs of NULs are remembered from the start of a file, and as many from the latest bytes. */
const KEPT_RUNS = 8

/** The index of the first byte that is not NUL, or the length. */
function skipNuls(bytes: Uint8Array): number {
  let index = 0
  while (bytes[index] === 0 && Buffer.compare(bytes.subarray(index, index + BLOCK_BYTES), ZEROS) === 0)
    index += BLOCK_BYTES
  while (bytes[index] === 0) index++
  return index
}

/** The length of the bytes without the NULs at their end. */
export function trimNuls(bytes: Uint8Array): number {
  let end = bytes.length
  while (
    bytes[end - 1] === 0 &&
    end >= BLOCK_BYTES &&
    Buffer.compare(bytes.subarray(end - BLOCK_BYTES, end), ZEROS) === 0
  ) {
    end -= BLOCK_BYTES
  }
  while (bytes[end - 1] === 0) end--
  return end
}

/** The size of a file without the NULs at its end. */
export function* writtenSize(source: Source, size: number): Task<number> {
  const buffer = new Uint8Array(SCAN_BYTES)
  for (let end = size, length = BLOCK_BYTES; end > 0; length = SCAN_BYTES) {
    const start = Math.max(0, end - length)
    const kept = trimNuls(buffer.subarray(0, yield* source.read(buffer.subarray(0, end - start), start)))
    if (kept > 0) return start + kept
    end = start
  }
  return 0
}

/** Finds the end of a run of NULs, in flat memory. A preallocated file is scanned once, however often it is asked about. */
class NulScanner {
  private from = 0
  /** The NULs that it knows of end here. */
  end = 0
  private buffer: Uint8Array | undefined;

  /** The offset of the first other byte from `offset` on, if there is one. */
  *findData(source: Source, offset: number): Task<number | undefined> {
    if (offset < this.from || offset > this.end) this.from = this.end = offset
    this.buffer ??= new Uint8Array(SCAN_BYTES)
    for (;;) {
      const count = yield* source.read(this.buffer, this.end)
      const nuls = skipNuls(this.buffer.subarray(0, count))
      this.end += nuls
      if (nuls < count) return this.end
      if (count === 0) return undefined
    }
  }

  /** Returns whether it had taken any bytes for NULs, which it will now look at again. */
  forget(): boolean {
    const knew = this.end > this.from
    this.end = this.from
    return knew
  }
}

/** What a read has found: bytes for the reader, or a hole to pass. */
export type Reading = { readonly count: number } | { readonly holeEnd: number }

/** Tells the bytes that a writer wrote from the NULs that stand for none: space for later writes, and holes. */
export class WrittenBytes {
  /** The file has been looked at up to here. */
  end = 0
  private readonly scanner = new NulScanner()
  private readonly afterTruncation: boolean
  private readonly isFollowed: boolean

  /** In a file that is not followed, every byte counts as written. */
  constructor(isFollowed: boolean, afterTruncation: boolean) {
    this.isFollowed = isFollowed
    this.afterTruncation = afterTruncation
  }

  /** Reads into the room after the end of the reader's window. */
  *read(source: Source, reader: WideReader): Task<Reading | undefined> {
    const { settings, window, choice } = reader
    const offset = window.end
    const nulIsData = isNulData(settings)
    const unit = settings.recordLength ?? choice.codec.unitBytes ?? 1
    const bytes = window.view(offset, offset + (yield* readMore(source, reader)))
    this.end = offset + bytes.length
    if (!this.isFollowed || (nulIsData && (offset > 0 || settings.recordFormat))) return counted(bytes.length)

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

export function isNulData(settings: Settings): boolean {
  return hasRecords(settings) || terminatorsOf(settings).some((end) => end.includes('\0'))
}

/** The source as it was when the runs were still NULs. */
export function withNuls(source: Source, runs: readonly NulRun[] | undefined): Source {
  if (runs === undefined) return source
  return {
    size: source.size?.bind(source),
    *read(target, offset) {
      const count = yield* source.read(target, offset)
      for (const [start, end] of runs)
        target.fill(0, Math.max(0, start - offset), Math.max(0, Math.min(count, end - offset)))
      return count
    },
  }
}

/** The NULs that a reader has passed. If they are filled in later, that is no truncation, but those bytes are missed. */
export class PassedNuls {
  private runs: NulRun[]

  constructor(runs: readonly NulRun[] = []) {
    this.runs = [...runs]
  }

  /** Notes the runs of at least `least` NULs in the bytes at `offset`. */
  scan(bytes: Uint8Array, offset: number, least: number, warned = 0): void {
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    const needle = ZEROS.subarray(0, least)
    for (let start = buffer.indexOf(needle); start >= 0; ) {
      const end = start + skipNuls(bytes.subarray(start))
      this.add([offset + start, offset + end, warned])
      start = buffer.indexOf(needle, end)
    }
  }

  add(run: NulRun): void {
    const { runs } = this
    const last = runs.at(-1)
    if (last && run[1] <= last[1]) return
    if (last && run[0] <= last[1]) runs[runs.length - 1] = [last[0], run[1], last[2]]
    else if (runs.push(run) > 2 * KEPT_RUNS)
      runs.splice(runs.slice(0, KEPT_RUNS).findLastIndex(([start]) => start < HEAD_BYTES) + 1, 1)
  }

  /** Adds the runs to a fingerprint of the bytes as they were read. */
  mark(fingerprint: LogFingerprint | undefined): LogFingerprint | undefined {
    if (fingerprint === undefined || this.runs.length === 0) return fingerprint
    const { length, hash } = fingerprint
    const nuls = this.runs.filter(([start]) => start < length)
    return nuls.length > 0 ? { length, hash, nuls } : fingerprint
  }

  /** Calls `warn` once for each run that has other bytes by now. Of a long one, the two ends are looked at. */
  *check(source: Source, warn: (start: number, end: number) => void): Task<void> {
    for (const [index, [start, end, warned]] of this.runs.entries()) {
      const length = Math.min(end - start, SCAN_BYTES)
      for (const offset of warned ? [] : new Set([start, end - length])) {
        const bytes = yield* readRange(source, offset, length)
        if (trimNuls(bytes) === 0) continue
        warn(offset + skipNuls(bytes), end)
        this.runs[index] = [start, end, 1]
        break
      }
    }
  }
}
