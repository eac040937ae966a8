import type { Codec } from '../codec.js'
import type { ByteBuilder } from '../shared/byte-builder.js'
import { type CodeTable, readTable } from '../shared/code-table.js'
import { InverseTable } from '../shared/inverse-table.js'
import { badPair, isUpperGraphic, multiByteCodec } from '../shared/multi-byte.js'
import { once } from '../shared/once.js'
import { INCOMPLETE, illegal, type Verdict } from '../shared/sequence.js'
import type { TextBuilder } from '../shared/text-builder.js'

/** Comes before the number of a plane and a pair of that plane. */
const SINGLE_SHIFT_2 = 0x8e
/** The byte of a plane is its number plus this. */
const PLANE_BASE = 0xa0
const LAST_PLANE = 16

interface Plane {
  readonly byte: number
  readonly file: string
  table(): CodeTable
  inverse(): InverseTable
}

/** The planes of CNS 11643 that have characters. */
const PLANES = [1, 2, 3, 4, 5, 6, 7, 15].map((number): Plane => {
  const file = `cns11643-${number}`
  const table = once(() => readTable([file]))
  return { byte: PLANE_BASE + number, file, table, inverse: once(() => new InverseTable(table())) }
})
const FURTHER_PLANES = PLANES.slice(1)

export const EUC_TW_TABLES: readonly string[] = PLANES.map(({ file }) => file)

/** EUC-TW: plane 1 of CNS 11643 in two bytes, and any plane in four, as glibc reads it. */
export function loadEucTw(): Codec {
  return multiByteCodec({ name: 'EUC-TW', table: PLANES[0].table(), decodeOther, encodeOther })
}

function decodeOther(bytes: Uint8Array, at: number, out: TextBuilder): Verdict {
  if (bytes[at] !== SINGLE_SHIFT_2) return isUpperGraphic(bytes[at]) ? badPair(bytes, at) : illegal(1)
  if (at + 1 === bytes.length) return INCOMPLETE
  const planeByte = bytes[at + 1]
  if (planeByte <= PLANE_BASE || planeByte > PLANE_BASE + LAST_PLANE) return badPair(bytes, at)
  for (let i = 2; i < 4; i++) {
    if (at + i === bytes.length) return INCOMPLETE
    if (!isUpperGraphic(bytes[at + i])) return illegal(bytes[at + i] < 0x80 ? i : i + 1)
  }
  const plane = PLANES.find(({ byte }) => byte === planeByte)
  const character = plane?.table().characterOf((bytes[at + 2] << 8) | bytes[at + 3])
  if (!character) return illegal(4)
  out.pushCharacter(character)
  return 4
}

function encodeOther(codePoint: number, out: ByteBuilder): boolean {
  for (const plane of FURTHER_PLANES) {
    const pair = plane.inverse().codeOf(codePoint)
    if (pair === 0) continue
    out.push(SINGLE_SHIFT_2)
    out.push(plane.byte)
    out.pushPair(pair)
    return true
  }
  return false
}
