// Node's own Gunzip drops the text of a call that ends in an error, good members and all, and takes a zero byte for the
// end of the archive. So only the inflating is left to it, and the members of RFC 1952 are framed here.

import { crc32, createInflateRaw, type InflateRaw } from 'node:zlib'
import { GZIP_START } from '../bytes/archives.js'
import { codedError, nameOf } from '../errors/coded-error.js'
import { Backlog } from '../sources/backlog.js'
import { moveInto, type Source } from '../sources/source.js'
import { awaiting, type Task } from '../sources/task.js'

/** The bits of FLG. */
const HAS_HEADER_CRC = 0x02
const HAS_EXTRA = 0x04
const HAS_NAME = 0x08
const HAS_COMMENT = 0x10
const RESERVED_FLAGS = 0xe0
/** MTIME, XFL and OS. */
const UNUSED_HEADER_BYTES = 6

const READ_BYTES = 64 * 1024
/** Deflate packs about 1,000 to 1 at most, so this bounds what one step can give. */
const STEP_BYTES = 16 * 1024
const PIECE_BYTES = 64 * 1024

/** The unpacked bytes of all the members of an archive. It owns `source`. A cut or damage is thrown after the text before it. */
export function gunzipSource(source: Source, name: string | undefined): Source {
  const archive = new Archive(new Backlog(source), name)
  return {
    startsAtZero: true,
    read: (target) => archive.read(target),
    *close() {
      archive.close()
      if (source.close) yield* source.close()
    },
  }
}

class Archive {
  private readonly buffer = new Uint8Array(READ_BYTES)
  /** The packed bytes at hand, which end at `offset` of the source. */
  private packed = this.buffer.subarray(0, 0)
  private offset = 0
  private member: Member | undefined
  /** From here to the damage that is known to follow, bytes are inflated one at a time. */
  private carefulFrom = Infinity
  private readonly source: Backlog
  private readonly name: string | undefined

  constructor(source: Backlog, name: string | undefined) {
    this.source = source
    this.name = name
  }

  *read(target: Uint8Array): Task<number> {
    for (;;) {
      if (this.member === undefined && !(yield* this.readHeader())) return 0
      this.member ??= new Member(this.position)
      const { member } = this
      const count = member.take(target)
      if (count > 0) return count
      if (member.damage) throw this.damaged(member.damage.message)
      if (member.ended) yield* this.readTrailer(member)
      else yield* this.step(member)
    }
  }

  close(): void {
    this.member?.close()
    this.member = undefined
  }

  /** The offset of the next packed byte. */
  private get position(): number {
    return this.offset - this.packed.length
  }

  private *step(member: Member): Task<void> {
    yield* this.need()
    const { position, packed, carefulFrom } = this
    const step = packed.subarray(0, Math.min(STEP_BYTES, Math.max(1, carefulFrom - position)))
    const { length } = member
    this.packed = packed.subarray(yield* awaiting(() => member.inflate(step)))
    if (!member.damage || carefulFrom !== Infinity || !this.source.reaches(member.start)) return
    // zlib has kept back the text of the call that failed. A second, slower approach brings out all before the damage.
    this.close()
    this.member = new Member(member.start, length)
    this.carefulFrom = position
    this.offset = member.start
    this.packed = packed.subarray(0, 0)
  }

  /** Returns false at the end of the archive. */
  private *readHeader(): Task<boolean> {
    if (!(yield* this.hasMore())) return false
    if (this.packed[0] === 0) {
      yield* this.readPadding()
      return false
    }
    for (const byte of GZIP_START) if ((yield* this.number(1)) !== byte) throw this.damaged('no gzip header')
    const flags = yield* this.number(1)
    if (flags & RESERVED_FLAGS) throw this.damaged('unknown header flags')
    yield* this.number(UNUSED_HEADER_BYTES)
    if (flags & HAS_EXTRA) yield* this.number(yield* this.number(2))
    for (const field of [HAS_NAME, HAS_COMMENT]) while (flags & field && (yield* this.number(1)) !== 0);
    if (flags & HAS_HEADER_CRC) yield* this.number(2)
    return true
  }

  /** Zeros may pad the end, as on a tape. Anywhere else they stand where data was lost. */
  private *readPadding(): Task<void> {
    const start = this.position
    while (yield* this.hasMore()) {
      const end = this.packed.findIndex((byte) => byte !== 0)
      this.packed = this.packed.subarray(end < 0 ? this.packed.length : end)
      if (end >= 0)
        throw this.damaged(`more data follows the zeros from byte ${start} on, so text may be missing there`)
    }
  }

  private *readTrailer({ checksum, length }: Member): Task<void> {
    if ((yield* this.number(4)) !== checksum) throw this.damaged('wrong checksum, so the text before may be wrong')
    if ((yield* this.number(4)) !== length % 2 ** 32) throw this.damaged('wrong length')
    this.close()
  }

  /** Passes a little-endian field, and gives its value. */
  private *number(size: number): Task<number> {
    let value = 0
    for (let index = 0; index < size; index++) {
      yield* this.need()
      value += this.packed[0] * 256 ** index
      this.packed = this.packed.subarray(1)
    }
    return value
  }

  private *need(): Task<void> {
    if (yield* this.hasMore()) return
    throw codedError('Z_BUF_ERROR', `${nameOf(this.name)}: the gzip data is cut short, at its byte ${this.offset}`)
  }

  private *hasMore(): Task<boolean> {
    if (this.packed.length === 0) {
      this.packed = this.buffer.subarray(0, yield* this.source.read(this.buffer, this.offset))
      this.offset += this.packed.length
    }
    return this.packed.length > 0
  }

  private damaged(problem: string): Error {
    const place = `near its byte ${this.position}`
    return codedError('Z_DATA_ERROR', `${nameOf(this.name)}: the gzip data is damaged ${place}: ${problem}`)
  }
}

/** The deflate stream of one member. */
class Member {
  /** Its offset in the archive. */
  readonly start: number
  checksum = 0
  length = 0
  ended = false
  damage: Error | undefined
  private readonly pieces: Uint8Array[] = []
  private readonly inflater: InflateRaw = createInflateRaw({ chunkSize: PIECE_BYTES })
  private settle = (): void => {}

  /** The first `delivered` bytes of its text are passed over. */
  constructor(start: number, delivered = 0) {
    this.start = start
    // Taken as they are made, since a stream that fails throws away what it holds.
    this.inflater.push = (piece: Uint8Array | null): boolean => {
      if (piece === null) return true
      if (this.length + piece.length > delivered) this.pieces.push(piece.subarray(Math.max(0, delivered - this.length)))
      this.checksum = crc32(piece, this.checksum)
      this.length += piece.length
      return true
    }
    this.inflater.on('error', (error) => {
      this.damage = error
      this.settle()
    })
  }

  /** Resolves to the count of bytes used, which falls short only where the stream ends or is damaged. */
  inflate(packed: Uint8Array): Promise<number> {
    const { inflater } = this
    const before = inflater.bytesWritten
    return new Promise((resolve) => {
      this.settle = () => {
        const used = inflater.bytesWritten - before
        this.ended = used < packed.length
        resolve(used)
      }
      inflater.write(packed, (error) => error || this.settle())
    })
  }

  /** Moves unpacked bytes to `target`, and returns the count. */
  take(target: Uint8Array): number {
    return moveInto(target, this.pieces)
  }

  close(): void {
    this.inflater.destroy()
  }
}
