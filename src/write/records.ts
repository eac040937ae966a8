// The framing of records, as src/bytes/ reads it.
import { concat } from '../../encodings/platform/index.js'
import { invalidArgument } from '../errors/checks.js'
import type { Encoder } from './encoder.js'
import type { Emit } from './writer.js'

/** A way to lay out records. */
export interface Framing {
  /** The most bytes of data in a record. */
  readonly capacity: number
  /** How far past the bytes that have been emitted the next record's data will start, if it opens no new block. */
  readonly lead: number
  add(data: Uint8Array): void
  /** Emits the records that wait for their block to fill. */
  flush?(): void
}

/** A descriptor word is a big-endian 16-bit length that counts its own 4 bytes, then two zero bytes. */
const WORD_BYTES = 4
const LONGEST_RECORD = 0xffff
/** The largest block that z/OS takes on a disk. */
const LONGEST_BLOCK = 32_760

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
  const padding = new Uint8Array(length).map((_, index) => space[index % unitBytes])
  return { capacity: length, lead: 0, add: (data) => emit(concat([data, padding.subarray(data.length)])) }
}

/** The format V: each record follows its descriptor word. */
export function variableFraming(emit: Emit): Framing {
  return {
    capacity: LONGEST_RECORD - WORD_BYTES,
    lead: WORD_BYTES,
    add: (data) => emit(described([data], data.length)),
  }
}

/** The format VB: such records, in blocks that follow a descriptor word of their own. */
export function blockedFraming(emit: Emit): Framing {
  let records: Uint8Array[] = []
  let length = 0
  const flush = (): void => {
    if (length > 0) emit(described(records, length))
    records = []
    length = 0
  }
  return {
    capacity: LONGEST_BLOCK - 2 * WORD_BYTES,
    get lead() {
      return length + 2 * WORD_BYTES
    },
    add(data) {
      if (this.lead + data.length > LONGEST_BLOCK) flush()
      records.push(described([data], data.length))
      length += WORD_BYTES + data.length
    },
    flush,
  }
}

function described(parts: readonly Uint8Array[], length: number): Uint8Array {
  const whole = WORD_BYTES + length
  return concat([Uint8Array.of(whole >> 8, whole, 0, 0), ...parts])
}
