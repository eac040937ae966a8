// The framing of records, as src/bytes/ reads it.
import { concat } from '../../encodings/platform/index.js'
import { ByteBuilder } from '../../encodings/shared/byte-builder.js'
import { invalidArgument } from '../errors/checks.js'
import type { Encoder } from './encoder.js'
import type { Emit } from './writer.js'

/** A way to lay out records. */
export interface Framing {
  /** The most bytes of data in a record. */
  readonly capacity: number
  /** How far past the bytes that have been emitted the next record's data will start, if it opens no new block. */
  readonly lead: number
  add(bytes: Uint8Array, start: number, end: number): void
  /** Emits what has been added, but for the records that wait for their block to fill. */
  emit(): void
  endBlock?(): void
}

/** A descriptor word is a big-endian 16-bit length that counts its own 4 bytes, then two zero bytes. */
export const WORD_BYTES = 4
export const LONGEST_RECORD = 0xffff
/** The largest block that z/OS takes on a disk. */
export const LONGEST_BLOCK = 32_760
/** A loop copies this many bytes in the time that it takes to make a view of them. */
const SHORT_BYTES = 32

/** Records of one length, padded with spaces. */
export function fixedFraming(length: number, codec: Encoder, emit: Emit): Framing {
  const unitBytes = codec.unitBytes ?? 1
  if (length % unitBytes !== 0) {
    throw invalidArgument(`a record of ${length} bytes holds no whole number of ${codec.name} code units`)
  }
  // ISO-2022-KR starts with a header, so only the last unit is the space.
  const { status, bytes } = codec.encode(' ', 0, true)
  if (status !== 'done') throw invalidArgument(`${codec.name} has no space to pad records with`)
  const space = bytes.subarray(-unitBytes)
  const records = new Records(emit)
  const { out } = records
  return {
    capacity: length,
    get lead() {
      return out.count
    },
    add(data, start, end) {
      const recordEnd = out.count + length
      out.reserve(length)
      records.copy(data, start, end)
      if (unitBytes === 1) Uint8Array.prototype.fill.call(out.bytes, space[0], out.count, recordEnd)
      else while (out.count < recordEnd) out.pushAll(space)
      out.count = recordEnd
    },
    emit: () => records.emit(),
  }
}

/** The format V: each record follows its descriptor word. */
export function variableFraming(emit: Emit): Framing {
  const records = new Records(emit)
  return {
    capacity: LONGEST_RECORD - WORD_BYTES,
    get lead() {
      return records.out.count + WORD_BYTES
    },
    add: (data, start, end) => records.addDescribed(data, start, end),
    emit: () => records.emit(),
  }
}

/** The format VB: such records, in blocks that follow a descriptor word of their own. */
export function blockedFraming(emit: Emit): Framing {
  const blocks = new Records(emit)
  const block = new Records((bytes) => blocks.addDescribed(bytes, 0, bytes.length))
  return {
    capacity: LONGEST_BLOCK - 2 * WORD_BYTES,
    get lead() {
      return blocks.out.count + block.out.count + 2 * WORD_BYTES
    },
    add(data, start, end) {
      if (block.out.count + 2 * WORD_BYTES + end - start > LONGEST_BLOCK) block.emit()
      block.addDescribed(data, start, end)
    },
    emit: () => blocks.emit(),
    endBlock: () => block.emit(),
  }
}

/** Records that wait to be emitted together. */
class Records {
  readonly out = new ByteBuilder(LONGEST_BLOCK)
  private readonly receiver: Emit

  constructor(receiver: Emit) {
    this.receiver = receiver
  }

  copy(data: Uint8Array, start: number, end: number): void {
    const { out } = this
    if (end - start > SHORT_BYTES) {
      out.pushAll(new Uint8Array(data.buffer, data.byteOffset + start, end - start))
      return
    }
    out.reserve(end - start)
    const { bytes } = out
    let { count } = out
    for (let at = start; at < end; at++) bytes[count++] = data[at]
    out.count = count
  }

  addDescribed(data: Uint8Array, start: number, end: number): void {
    this.out.pushPair(WORD_BYTES + end - start)
    this.out.pushPair(0)
    this.copy(data, start, end)
  }

  emit(): void {
    const { bytes, count } = this.out
    this.out.count = 0
    if (count > 0) this.receiver(concat([bytes.subarray(0, count)]))
  }
}
