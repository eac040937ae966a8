import type { Source } from '../../sources/source.js'
import type { Task } from '../../sources/task.js'

const SCAN_BYTES = 256 * 1024
const BLOCK_BYTES = 4096
const ZEROS = new Uint8Array(BLOCK_BYTES)

/** The index of the first byte that is not NUL, or the length. */
export function skipNuls(bytes: Uint8Array): number {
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
export class NulScanner {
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
