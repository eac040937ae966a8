import { read } from 'node:fs'
import { calling } from '../descriptor.js'
import { changedMeanwhile } from '../untouched.js'

/** Bytes of the old file. */
interface Range {
  readonly start: number
  readonly end: number
}

/** A part of the new file. */
export type Piece = Range | Uint8Array

const BLOCK_BYTES = 256 * 1024
const MOST_PIECES = 4096

export function lengthOf(piece: Piece): number {
  return 'start' in piece ? piece.end - piece.start : piece.length
}

/** The new file, as a list of new bytes and ranges of the old one. A range costs nothing until it is written. */
export class Splice {
  /** Of the new file so far. */
  length = 0
  private pieces: Piece[] = []
  private newBytes = 0
  /** The bytes of the old file that were read last, and their offset. */
  private block = Buffer.alloc(0)
  private blockStart = 0
  private readonly fd: number
  private readonly path: string

  constructor(fd: number, path: string) {
    this.fd = fd
    this.path = path
  }

  /** It should be written before more is added. */
  get isFull(): boolean {
    return this.newBytes >= BLOCK_BYTES || this.pieces.length >= MOST_PIECES
  }

  add(piece: Piece): void {
    const length = lengthOf(piece)
    if (length === 0) return
    const last = this.pieces.at(-1)
    this.length += length
    if (!('start' in piece)) this.newBytes += length
    if (last && 'start' in last && 'start' in piece && last.end === piece.start) {
      this.pieces[this.pieces.length - 1] = { start: last.start, end: piece.end }
    } else this.pieces.push(piece)
  }

  /** Hands the bytes of the pieces to `write`, which may not keep them, and empties the list. */
  async drain(write: (bytes: Uint8Array) => Promise<void>): Promise<void> {
    const out = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, this.length))
    let filled = 0
    for (const piece of this.pieces) {
      const length = lengthOf(piece)
      for (let done = 0; done < length; ) {
        if ('start' in piece && !this.holds(piece.start + done)) await this.readBlock(piece.start + done)
        const [bytes, from] = 'start' in piece ? [this.block, piece.start + done - this.blockStart] : [piece, done]
        const count = Math.min(length - done, bytes.length - from, out.length - filled)
        out.set(count === bytes.length ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset + from, count), filled)
        done += count
        filled += count
        if (filled < out.length) continue
        await write(out)
        filled = 0
      }
    }
    if (filled > 0) await write(out.subarray(0, filled))
    this.pieces = []
    this.newBytes = 0
  }

  /** Lends the bytes of the old file from `offset` on: some, unless it ends there. */
  async peek(offset: number): Promise<Uint8Array> {
    const room = this.block.buffer.byteLength === BLOCK_BYTES ? this.block.buffer : new ArrayBuffer(BLOCK_BYTES)
    const count = await calling<number>((done) => read(this.fd, Buffer.from(room), 0, BLOCK_BYTES, offset, done))
    this.block = Buffer.from(room, 0, count)
    this.blockStart = offset
    return this.block
  }

  private holds(offset: number): boolean {
    return offset >= this.blockStart && offset < this.blockStart + this.block.length
  }

  private async readBlock(offset: number): Promise<void> {
    if ((await this.peek(offset)).length === 0) throw changedMeanwhile(this.path)
  }
}
